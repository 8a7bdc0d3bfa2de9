"""Pairs, grooves and slides for tests, and their followers ridden by plain geometry."""

import numpy as np

from support.designs import FOLLOWERS, rise_and_fall, table
from support.riding import ride

ROLLERS = [kind for kind in FOLLOWERS if kind.endswith("roller")]
ARMS = [kind for kind in FOLLOWERS if kind.startswith("oscillating")]
# Each differs from the first contact in every dimension, so that a mix-up shows.
SECONDS = {
    "translating_roller": {"distance": 112, "radius": 9, "offset": -7},
    "translating_flat": {"distance": 98, "offset": -5},
    "oscillating_roller": {"angle": 85, "radius": 7, "arm_length": 55},
    "oscillating_flat": {"angle": 55, "offset": 12},
}
SLIDE = {"arm_length": 120, "angle": -8}


def pair(kind, **changes):
    cam = {"type": "conjugate", **changes.pop("cam", {})}
    follower = {"second": SECONDS[kind], **changes.pop("follower", {})}
    return table(kind, cam=cam, follower=follower, **changes)


def groove(kind, **changes):
    cam = {"type": "groove", "groove_depth": 8, "clearance": 0.06, **changes.pop("cam", {})}
    return table(kind, cam=cam, **changes)


def slide(kind, reverse=False, make=table, **changes):
    return make(kind, output=SLIDE | {"reverse": reverse}, motion=rise_and_fall(20), **changes)


MECHANISMS = {
    **{f"plate {kind}": table(kind) for kind in FOLLOWERS},
    **{f"pair {kind}": pair(kind) for kind in FOLLOWERS},
    **{f"groove {kind}": groove(kind) for kind in ROLLERS},
    **{f"slide {kind}": slide(kind) for kind in ARMS},
    "reversed slide, pair": slide("oscillating_flat", True, pair, rotation="ccw"),
    "reversed slide, groove": slide("oscillating_roller", True, groove, follower={"side": "right"}),
}


def keys(stated):
    """The tolerance key of every dimension that a design's table states."""
    follower = stated["follower"]
    found = [key for key in follower if key not in ("type", "side", "second")]
    found += [f"second.{key}" for key in follower.get("second", ())]
    return found + [f"output.{key}" for key in SLIDE if "output" in stated]


def rest(stated, outline, angles, far=False, changes=None):
    """L or ξ with the follower against an outline: cam b or a groove's outer flank, if `far`.

    `changes` are added to dimensions, by tolerance key.
    """
    follower, rotation = _changed(stated["follower"], changes, ""), stated.get("rotation", "cw")
    if not far:
        return ride(outline, follower, angles, rotation)
    if "second" not in follower:
        turns = np.exp((-1j if rotation == "cw" else 1j) * np.radians(angles))
        return np.array([_inside(outline * turn, follower) for turn in turns])
    second = follower | _changed(follower["second"], changes, "second.")
    if "angle" in second:  # the same follower, on the other side
        second["side"] = "left" if follower.get("side") == "right" else "right"
        return second["angle"] - ride(outline, second, angles, rotation)
    # The same follower, once everything is turned through 180°.
    across = second["distance"] * np.exp(1j * np.radians(follower.get("face_angle", 0)))
    second["offset"] = across.imag - second["offset"]
    return across.real - ride(-outline, second, angles, rotation)


def position(stated, outline, angles, far=False, changes=None):
    """As `rest`, but from position 0 of the nominal follower, and at the slide if there is one."""
    base = stated["cam"]["base_radius"] * np.exp(1j * np.linspace(0, 2 * np.pi, 60_001))
    moved = rest(stated, outline, angles, far, changes) - ride(base, stated["follower"], [0])
    if "output" not in stated:
        return moved
    nominal, actual = stated["output"], _changed(stated["output"], changes, "output.")
    angle = actual["angle"] + (-moved if nominal["reverse"] else moved)
    zero = nominal["arm_length"] * np.sin(np.radians(nominal["angle"]))
    return actual["arm_length"] * np.sin(np.radians(angle)) - zero


def _changed(sizes, changes, prefix):
    changed = [key for key in sizes if prefix + key in (changes or ())]
    return sizes | {key: sizes[key] + changes[prefix + key] for key in changed}


def _inside(points, follower):
    """How far a roller can move outwards before it meets a wall of points."""
    radius = follower["radius"]
    if follower["type"] == "translating_roller":
        points = points - 1j * follower["offset"]
        near = points[(np.abs(points.imag) < radius) & (points.real > 0)]
        return (near.real - np.sqrt(radius**2 - near.imag**2)).min()
    seen = follower["pivot_distance"] - (
        points if follower.get("side") == "right" else points.conj()
    )
    arm = follower["arm_length"]
    near = seen[(np.abs(np.abs(seen) - arm) < radius) & (seen.imag > 0)]
    cosine = (arm**2 + np.abs(near) ** 2 - radius**2) / (2 * arm * np.abs(near))
    return np.degrees((np.angle(near) - np.arccos(cosine)).min())
