"""Seeded random designs of every kind, awkward ones included. Many of them are rightly refused."""

import random

import camcore
from camcore.motion.laws import LAWS

AT_REST = [law for law in LAWS if not law.startswith("half") and law != "constant_velocity"]
MILL_POSTS = ["linuxcnc"]
EDM_POSTS = ["iso"]


def random_table(seed, folder):
    """A design as a table. A motion table that it names is written into `folder`."""
    rng = random.Random(seed)
    units = rng.choice(["mm", "mm", "in"])
    per_mm = 1 if units == "mm" else 1 / 25.4
    size = 2.5 * 400 ** rng.random() * per_mm  # the base radius of a cam 5 mm to 2 m across
    kind = rng.choices(["plate", "groove", "conjugate"], [6, 1, 1])[0]
    follower, lift = _follower(rng, size, kind)
    table = {
        "units": units,
        "rotation": rng.choice(["cw", "ccw"]),
        "cam": _cam(rng, size, kind),
        "follower": follower,
        "tolerances": {
            "profile": rng.choice(["IT6", "IT9", size / 2000, {"upper": 0, "lower": -size / 900}]),
            "profile_direction": rng.choice(["normal", "radial"]),
            **{k: 0.01 * per_mm for k in follower if k in ("offset", "radius", "arm_length")},
        },
        "dxf": {"style": rng.choice(["polyline", "polyline", "arcs", "lines", "spline"])},
    }
    if table["dxf"]["style"] != "spline":
        table["dxf"]["version"] = rng.choice(["R12", "R2010"])
    if "pivot_distance" in follower and rng.random() < 0.2:
        table["output"] = {"arm_length": 2 * size, "angle": -5, "reverse": rng.random() < 0.3}
        lift *= size / 30
    table["motion"] = _motion(rng, lift, folder / f"{seed}.csv")
    if rng.random() < 0.3:
        table |= {"rpm": 30, "loads": {"preload": 5000, "spring_rate": 1}}
    if rng.random() < 0.7:
        table["mill"] = _mill(rng, size, table)
    if kind != "groove" and rng.random() < 0.7:
        table["edm"] = _edm(rng, size, per_mm)
    if kind == "plate" and rng.random() < 0.15:
        _to_a_whisker_from_undercut(rng, table)
    elif rng.random() < 0.08:
        table["cam"]["base_radius"] = "auto"
    return table


def _cam(rng, size, kind):
    cam = {"type": kind, "base_radius": size, "thickness": size * rng.uniform(0.1, 0.5)}
    if rng.random() < 0.6:
        cam["bore"] = size * rng.uniform(0.3, 0.6)
        if rng.random() < 0.5:
            cam["keyway"] = {"width": size / 8, "depth": size / 16, "angle": rng.uniform(0, 360)}
    if rng.random() < 0.3:
        cam["hub"] = {"diameter": size * 0.9, "length": size / 4}
    cam["holes"] = [
        {"diameter": size / 6, "radius": size * 0.65, "angle": 120 * n + rng.uniform(0, 90)}
        for n in range(rng.choice([0, 0, 1, 3]))
    ]
    if kind == "groove":
        cam |= {"groove_depth": cam["thickness"] * 0.6, "clearance": rng.choice([0, size / 500])}
    if kind == "conjugate":
        cam["spacing"] = rng.choice([0, size / 10])
    return cam


def _follower(rng, size, kind):
    """The follower, and a lift that suits it."""
    shapes = ["roller"] if kind == "groove" else ["roller", "roller", "flat"]
    swings, shape = rng.random() < 0.5, rng.choice(shapes)
    follower = {"type": f"{'oscillating' if swings else 'translating'}_{shape}"}
    if shape == "roller":
        knife = kind != "groove" and rng.random() < 0.25
        follower["radius"] = 0 if knife else size * rng.uniform(0.1, 0.4)
    if swings:
        follower |= {
            "pivot_distance": size * rng.uniform(2, 3),
            "side": rng.choice(["left", "right"]),
        }
    if swings and shape == "roller":
        follower["arm_length"] = follower["pivot_distance"] * rng.uniform(0.75, 1)
    else:
        follower["offset"] = size * rng.choice([0, rng.uniform(-0.3, 0.3)])
    if not swings and shape == "flat":
        follower["face_angle"] = rng.choice([0, rng.uniform(-20, 20)])
    if kind == "conjugate":
        follower["second"] = {"angle": rng.uniform(65, 80)} if swings else {"distance": 3.2 * size}
    lift = rng.uniform(1, 14) if swings else size * rng.uniform(0.02, 0.5)
    return follower, lift / 2 if shape == "flat" else lift


def _motion(rng, lift, file):
    style = rng.choices(
        ["plain", "no dwell", "many", "short", "corners", "circle"], [9, 3, 2, 2, 2, 0.3]
    )[0]
    if style == "circle":
        return [{"law": "dwell"}]
    if style == "many":
        lobes = rng.randint(2, 6)
        strokes = [(360 / lobes / 2, to * lift / lobes**2) for _ in range(lobes) for to in (1, 0)]
    elif style == "no dwell":
        rise = rng.uniform(120, 240)
        strokes = [(rise, lift), (360 - rise, 0)]
    else:
        rise, top, fall = rng.uniform(70, 150), rng.uniform(5, 50), rng.uniform(70, 150)
        strokes = [(rise, lift), (top, None), (fall, 0), (360 - rise - top - fall, None)]
    if style == "short":
        span = 10 ** rng.uniform(-2, 0)
        strokes[1:2] = [
            (span, rng.choice([None, lift * (1 + (span / 150) ** 2)])),
            (top - span, None),
        ]
    if style == "corners":
        laws = [
            "constant_velocity",
            "half_harmonic_end",
            "half_cycloidal_end",
            "half_cycloidal_start",
        ]
    motion, position = [], 0
    for span, to in strokes:
        if to is None:
            motion.append({"law": "dwell", "span": span})
            continue
        motion.append(
            {"law": rng.choice(laws if style == "corners" else AT_REST), "span": span, "to": to}
        )
        position = to
    assert position == 0
    shift = rng.randrange(len(motion))
    return motion[shift:] + motion[:shift]


def _mill(rng, size, table):
    roller = table["follower"].get("radius") or size / 5
    return {
        "post": rng.choice(MILL_POSTS),
        "tool_diameter": roller * rng.uniform(0.5, 1.5),
        "step_down": table["cam"]["thickness"] * rng.uniform(0.4, 1.2),
        "feed": 300 if table["units"] == "mm" else 12,
        "spindle_rpm": 3000,
        "finish_allowance": rng.choice([0, roller / 40]),
    }


def _edm(rng, size, per_mm):
    offsets = [0.216, 0.163, 0.147, 0.135][-rng.randint(1, 4) :]
    return {
        "post": rng.choice(EDM_POSTS),
        "wire_diameter": 0.25 * per_mm,
        "offsets": [offset * per_mm for offset in offsets],
        "tab": size / 12,
    }


def _to_a_whisker_from_undercut(rng, table):
    """Trade base radius for roller radius, or take it away from a flat face's cam."""
    try:
        (cam,) = camcore.analyse(camcore.Design(**table)).summary.cams
    except (camcore.CamError, ValueError):
        return
    spare = cam.min_convex_radius - cam.base_radius * 10 ** rng.uniform(-5, -2)
    for key in ("bore", "keyway", "hub", "holes"):
        table["cam"].pop(key, None)
    table["cam"]["base_radius"] = cam.base_radius - spare
    if "radius" in table["follower"]:
        table["follower"]["radius"] += spare
    elif "pivot_distance" in table["follower"]:
        table["follower"]["offset"] -= spare
