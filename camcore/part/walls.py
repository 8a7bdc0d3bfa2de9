"""Checks that bore, keyway, holes, hub and groove leave metal between them."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from camcore.errors import Finding
from camcore.geometry.arrays import NOISE
from camcore.geometry.contour import Contour
from camcore.part.part import Cutout, Flank, Part
from camcore.units import round_down, round_up


def check_walls(part: Part) -> Iterator[Finding]:
    for cutout in part.cutouts:
        yield from _inside_the_part(part, cutout)
        yield from _clear_of_the_hub(part, cutout)
    for first, second in combinations(part.cutouts, 2):
        if _distance(first, second.centre) <= second.diameter / 2 + NOISE:
            yield _breakthrough(
                f"{second.key}: this hole runs into {first.key}. Move it or make it smaller."
            )
    inner = part.flanks[0].surface.radius
    if part.hub and part.hub.diameter / 2 > inner.min + NOISE:
        yield Finding(
            "hub_overhang",
            "error" if part.outer_diameter else "warning",
            f"cam.hub.diameter: a hub of {part.hub.diameter:g} overhangs {part.flanks[0].title} at "
            f"{inner.min_at:.1f}°, in the follower's way. Keep it within "
            f"{round_down(2 * inner.min + NOISE, 4):g}.",
            inner.min_at,
        )
    if part.outer_diameter:
        outer = part.flanks[1].band.least.radius
        if outer.max >= part.outer_diameter / 2:
            yield _breakthrough(
                f"cam.outer_diameter: the groove breaks the rim of a {part.outer_diameter:g} disc "
                f"at {outer.max_at:.1f}°. Make it larger than {round_up(2 * outer.max, 4):g}.",
                outer.max_at,
            )


def _inside_the_part(part: Part, cutout: Cutout) -> Iterator[Finding]:
    flank, radius = part.flanks[0], cutout.diameter / 2
    wall, at = _wall(flank, cutout.centre)
    if part.outer_diameter and wall < 0:  # not in the middle of a groove cam: try its ring
        flank = part.flanks[1]
        wall, at = _wall(flank, cutout.centre)
        if abs(cutout.centre) + radius >= part.outer_diameter / 2:
            yield _breakthrough(
                f"{cutout.key}: this hole breaks the rim. Move it in, or raise cam.outer_diameter."
            )
    if wall <= radius + NOISE:
        smaller = f"Keep its diameter under {round_down(2 * wall):g}" if wall > 0 else "Move it"
        yield _breakthrough(
            f"{cutout.key}: a diameter of {cutout.diameter:g} breaks through {flank.title} at "
            f"{at:.1f}°. {smaller}, or raise cam.base_radius.",
            at,
        )
    elif cutout.keyway:
        out = Contour.of(cutout.corners).deviation(flank.band.least)
        if out.max >= -NOISE:
            yield _breakthrough(
                f"cam.keyway.depth: at {cutout.keyway.depth:g} the keyway breaks through "
                f"{flank.title} at {out.max_at:.1f}°, by {out.max:.3g}. Make it shallower, turn it "
                "towards the lobe, or raise cam.base_radius.",
                out.max_at,
            )


def _wall(flank: Flank, point: complex) -> tuple[float, float]:
    """How deep in the flank's material a point lies, at worst, and the cam angle nearest to it."""
    foot = flank.band.least.foot(np.array([point]))
    return -float(foot.distance[0]), float(flank.surface.turn.angle(foot.station)[0])


def _clear_of_the_hub(part: Part, cutout: Cutout) -> Iterator[Finding]:
    if part.hub is None:
        return
    distance, radius = abs(cutout.centre), cutout.diameter / 2
    farthest = max([distance + radius, *map(abs, cutout.corners)])
    if distance - radius - NOISE <= part.hub.diameter / 2 <= farthest + NOISE:
        yield _breakthrough(
            f"{cutout.key}: this opening breaks through the wall of the {part.hub.diameter:g} hub. "
            f"Make cam.hub.diameter larger than {round_up(2 * farthest, 4):g}, or change it."
        )


def _distance(cutout: Cutout, point: complex) -> float:
    """From a point to an opening; zero or less inside it."""
    to_circle = abs(point - cutout.centre) - cutout.diameter / 2
    if not cutout.corners:
        return to_circle
    first, second, third, _ = cutout.corners
    local = (point - first) / (second - first) * abs(second - first)
    x, y = np.clip([local.real, local.imag], 0, [abs(second - first), abs(third - second)])
    return min(to_circle, abs(local - complex(x, y)))


def _breakthrough(message: str, at: float | None = None) -> Finding:
    return Finding("breakthrough", "error", message, at)
