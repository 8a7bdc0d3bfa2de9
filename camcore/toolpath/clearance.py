"""Whether a program keeps off what is not its to cut: hub, floor, and the walls of openings."""

from collections.abc import Iterator

import numpy as np

from camcore.errors import Finding
from camcore.geometry.arrays import NOISE, Points, Reals
from camcore.part.part import Cutout, Part
from camcore.toolpath.moves import Moves
from camcore.toolpath.reach import groove_width
from camcore.toolpath.tool import top_of, working_depth
from camcore.units import from_mm

LEVEL_MM = 0.003  # heights this close are the same: more than any post's rounding
_SAMPLES = np.linspace(0, 1, 17)
_MOST_ACROSS = 50  # points across a groove


def level(part: Part) -> float:
    return from_mm(LEVEL_MM, part.units)


def inside(cutout: Cutout, moves: Moves) -> np.ndarray:
    """Which moves begin and end in an opening."""
    return _contains(cutout, moves.start) & _contains(cutout, moves.end)


def overcut(part: Part, cutout: Cutout, moves: Moves, reach: float) -> tuple[float, int]:
    """How far moves in an opening cut beyond its wall, and the line that does so."""
    moves = moves.below(top_of(part, cutout.centre) - level(part)).distinct()
    if not len(moves):
        return 0.0, 0
    points = moves.at(_SAMPLES).ravel()
    distance = Moves.along(cutout.contour).least_distance(points)
    beyond = reach - np.where(_contains(cutout, points), distance, -distance)
    return float(beyond.max()), int(moves.line[beyond.argmax() // len(_SAMPLES)])


def stock_in(part: Part, cutout: Cutout, moves: Moves, reach: float) -> float:
    """The most that is left, at full depth, on the round wall of an opening."""
    wall = Moves.along(cutout.contour)
    points = wall[wall.sweep != 0].at(_SAMPLES).ravel()
    deep = moves.below(level(part) - part.cam.thickness).distinct()
    return float(deep.least_distance(points).max()) - reach


def collisions(part: Part, moves: Moves, reach: float, allowed: float) -> Iterator[Finding]:
    """Of moves outside the openings, with the hub and with a groove's floor."""
    if part.hub and len(low := moves.below(part.hub.length - level(part))):
        gaps = low.distances(np.zeros(len(low), complex), np.arange(len(low)))
        if (hits := gaps - reach < part.hub.diameter / 2 - allowed).any():
            message = f"line {low.line[hits][0]}: the tool strikes the hub. Keep it above "
            message += f"Z{part.hub.length:g}, or outside a diameter of {part.hub.diameter:g}."
            yield Finding("hub_collision", "error", message)
    floor = -working_depth(part)
    if part.outer_diameter and len(low := moves.below(floor - max(level(part), allowed))):
        message = f"line {low.line[0]}: the tool goes below the groove's floor, at Z{floor:g}."
        yield Finding("gouge", "error", message)


def blind_rapids(part: Part, moves: Moves) -> Iterator[Finding]:
    """Rapid moves in the metal's own space, other than straight up out of it."""
    low = moves[moves.rapid].below(-level(part))
    if (blind := (low.lengths > level(part)) | (low.z_end < low.z_start)).any():
        message = f"line {low.line[blind][0]}: a rapid move runs below the top face. The stock is "
        yield Finding("rapid", "warning", message + "not simulated: make sure it is gone there.")


def ridge(part: Part, deep: Moves, reach: float, allowed: float) -> Iterator[Finding]:
    """Metal left standing between the flanks of a groove."""
    turn, angles = part.flanks[0].surface.turn, np.arange(0.0, 360.0, 2.0)
    inner, outer = (flank.band.middle.at(turn.station(angles)).point for flank in part.flanks)
    count = min(int(2 * groove_width(part) / reach) | 1, _MOST_ACROSS)
    across: Reals = np.linspace(0, 1, count + 2)[1:-1]
    points = inner[:, None] + (outer - inner)[:, None] * across
    left = deep.least_distance(points.ravel()) - reach
    if left.max() > allowed:
        at = float(angles[left.argmax() // count])
        message = f"metal is left standing in the groove at {at:.1f}°. Rough out its middle."
        yield Finding("uncut", "error", message, at)


def _contains(cutout: Cutout, points: Points) -> np.ndarray:
    within = np.abs(points - cutout.centre) < cutout.diameter / 2
    if not cutout.corners:
        return within
    first, second, third, _ = cutout.corners
    local = (points - first) / (second - first)
    width = abs(third - second) / abs(second - first)
    return within | (
        (np.abs(local.real - 0.5) < 0.5 + NOISE) & (np.abs(local.imag - width / 2) < width / 2)
    )
