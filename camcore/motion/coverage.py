"""Where a table's rows lie in their segment: round the whole turn, or over one stretch of it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from camcore.errors import InputError
from camcore.geometry.arrays import NOISE, Reals
from camcore.motion.segment import Place
from camcore.motion.smoothing import FEWEST_READINGS

NEAR = 0.1  # share of the lift within which two positions may be meant as one
_SAME = 0.25  # share of a step within which two angles are one, rounded differently
_WIDE = 30.0  # degrees without a row that are left out, and not only sparse
_LEVEL = 15.0  # degrees without a row, or without a change, that may be a dwell
_MARGIN = 5.0  # degrees of a dwell's rows that are kept, since rounding hides a gentle start
_STILL = 0.05  # share of the steepest slope below which a table is coming to rest
_NEARBY = 6  # rows on each side of a place that show the trend there
_LOCAL = 0.15  # share of the table beyond which rows are too far apart to show a trend
_TREND_DEGREE = 5
_SIGNIFICANT = 8  # standard errors


@dataclass(frozen=True, eq=False)
class Coverage:
    """The readings to fit, in order of cam angle."""

    angles: Reals
    positions: Reals
    row_angles: Reals  # the cam angle of each of the file's rows, in the file's order
    periodic: bool = False
    closure: float = 0.0  # drift over the turn that was taken out
    gap: tuple[float, float] | None = None  # a wide one that the curve has to cross unguided


def cover(angles: Reals, positions: Reals, place: Place) -> Coverage:
    step = float(np.median(np.diff(np.unique(angles))))
    laid = (_in_turn if place.whole_turn else _in_segment)(angles, positions, place, step)
    return _filled(_without_stray_ends(laid), step)


def _in_segment(angles: Reals, positions: Reals, place: Place, step: float) -> Coverage:
    """At their own cam angles if those are in the segment, and otherwise from its start."""
    slack = _SAME * step
    if np.ptp(angles) > place.span + slack:  # they may wrap through 360°
        sites = np.unique(angles % 360)
        first = np.roll(sites, -1)[np.diff(sites, append=sites[0] + 360).argmax()]
        angles = first + _past(angles, first)
    reach, into = float(np.ptp(angles)), angles - angles.min()
    if reach > place.span + slack:
        remedy = "Leave this as the only segment" if reach > 360 - 2 * step else "Lengthen it"
        raise InputError(
            f"the rows cover {reach:.6g}° of cam angle, but {place.key}.span is {place.span:g}. "
            f"{remedy}, remove rows, or check angle_unit."
        )
    lead = float(_past(angles.min(), place.start))
    if reach > place.span - slack:
        lead, into = 0.0, into * (place.span / reach)
    laid = place.start + into + (lead if lead + reach <= place.span + NOISE else 0.0)
    return _ordered(laid, positions)


def _in_turn(angles: Reals, positions: Reals, place: Place, step: float) -> Coverage:
    first, lift = angles.min(), np.ptp(positions)
    repeats = np.abs(angles - first - 360) < _SAME * step
    whole = _ordered(first + _past(np.where(repeats, first, angles), first), positions, ~repeats)
    x, y = _without_base_circle(whole.angles, whole.positions)
    gaps = np.diff(x, append=x[0] + 360)
    low = np.maximum(y, np.roll(y, -1)) - y.min() <= NEAR * lift
    flat = (y == y.min()) & (y == np.roll(y, -1))
    wide = gaps > np.where(flat & (len(x) < len(whole.angles)), step, max(_WIDE, 2.5 * step))
    # The table's ends face the base circle, or failing that are the file's own.
    ends = wide & low if np.any(wide & low) else wide & ((x == x[-1]) | (gaps > 180))
    if ends.any():
        start = np.roll(x, -1)[np.argmax(gaps * ends)]
        lobe = _ordered(start + _past(x, start), y)
        return replace(lobe, row_angles=whole.row_angles)
    x, y = whole.angles, whole.positions
    closure = _step_at_seam(x, y) if np.ptp(angles) < 360 + step else 0.0
    if abs(closure) > NEAR * lift:
        raise InputError(
            f"the table starts at {y[0]:.6g} and ends at {y[-1]:.6g} {place.unit}, so it does not "
            "close. Add the return, or check angle_unit."
        )
    return Coverage(x, y - closure * (x - first) / 360, whole.row_angles, True, closure)


def _past(angles: Reals, first: Reals | float) -> Reals:
    """Degrees beyond `first`, within one turn."""
    return np.maximum((angles - first + NOISE) % 360 - NOISE, 0)


def _ordered(angles: Reals, positions: Reals, kept: np.ndarray | slice = slice(None)) -> Coverage:
    order = np.argsort(angles[kept], kind="stable")
    return Coverage(angles[kept][order], positions[kept][order], angles)


def _without_base_circle(x: Reals, y: Reals) -> tuple[Reals, Reals]:
    """A turn's rows, less the inside of their longest run at exactly the lowest position."""
    raised = np.flatnonzero(y > y.min())
    if not len(raised):
        return x, y
    firsts, lasts = x[(raised + 1) % len(x)], x[np.roll(raised, -1) - 1]
    counts = np.diff(raised, append=raised[0] + len(x)) - 1
    lengths = np.where(counts > 1, _past(lasts, firsts), 0)
    into = _past(x, firsts[lengths.argmax()])
    inside = (into > _MARGIN) & (into < lengths.max() - _MARGIN)
    if lengths.max() < _WIDE or np.sum(~inside) < FEWEST_READINGS:
        return x, y
    return x[~inside], y[~inside]


def _step_at_seam(x: Reals, y: Reals) -> float:
    """How far above its start a turn ends."""
    if len(x) < 4 * _NEARBY:
        return 0.0
    rows = np.arange(-_NEARBY, _NEARBY)
    return _step(x[rows] - 360 * (rows < 0), y[rows], rows < 0)


def _without_stray_ends(laid: Coverage) -> Coverage:
    """With a first or last row brought into line, since a curve's free end would chase it."""
    x, y = laid.angles, laid.positions.copy()
    if laid.periodic or len(x) < 4 * _NEARBY:
        return laid
    for rows in (np.arange(2 * _NEARBY), -1 - np.arange(2 * _NEARBY)):
        if np.ptp(x[rows]) < _LOCAL * np.ptp(x):
            y[rows[0]] -= _step(x[rows], y[rows], rows == rows[0])
    return replace(laid, positions=y)


def _step(x: Reals, y: Reals, raised: NDArray[np.bool_]) -> float:
    """How far some rows lie above the trend of all; 0 unless that stands clear of the scatter."""
    trend = np.vander((x - x.mean()) / max(np.ptp(x), NOISE), _TREND_DEGREE + 1)
    terms = np.column_stack([raised, trend])
    inverse = np.linalg.pinv(terms)
    fitted = inverse @ y
    scatter = np.linalg.norm(y - terms @ fitted) / np.sqrt(len(x) - len(fitted))
    error = _SIGNIFICANT * float(scatter * np.linalg.norm(inverse[0]))
    return float(fitted[0]) if abs(fitted[0]) > max(error, NOISE) else 0.0


def _filled(laid: Coverage, step: float) -> Coverage:
    """With readings put in across dwells whose rows were left out, where a spline would bulge."""
    x, y = laid.angles, laid.positions
    if laid.periodic:
        x, y = np.append(x, x[0] + 360), np.append(y, y[0])

    def change(at: Reals, by: float) -> Reals:
        return np.abs(np.interp(at + by, x, y, period=360 if laid.periodic else None) - y)

    gaps, window = np.diff(x), max(step, 3.0)
    behind, ahead = change(x, -window), change(x, window)
    still = np.maximum.reduce([behind[:-1], np.abs(np.diff(y)), ahead[1:]]) <= _STILL * ahead.max()
    sparse = gaps > max(_LEVEL, 1.5 * step)
    added = np.concatenate(
        [
            x[:0],
            *(
                np.linspace(x[k], x[k + 1], int(np.ceil(gaps[k] / window)) + 1)[1:-1]
                for k in np.flatnonzero(sparse & still)
            ),
        ]
    )
    filled = _ordered(
        np.append(laid.angles, added), np.append(laid.positions, np.interp(added, x, y))
    )
    k = int(np.argmax(gaps * ~still))
    gap = (x[k], x[k + 1]) if not still[k] and gaps[k] > max(_WIDE, 2.5 * step) else None
    return replace(laid, angles=filled.angles, positions=filled.positions, gap=gap)
