"""A motion from a table of lift against angle, smoothed to continuous acceleration."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from camcore.errors import Finding, InputError, blame
from camcore.files.table import MAX_BYTES
from camcore.files.text import read_bytes
from camcore.geometry.arrays import NOISE
from camcore.motion.chain import Chain
from camcore.motion.coverage import NEAR, Coverage, cover
from camcore.motion.easing import End, eased
from camcore.motion.lift_file import LiftFile, Rows
from camcore.motion.segment import (
    AT_REST,
    SPAN_ROUNDING,
    Place,
    Rates,
    Segment,
    Shape,
    Solution,
    standstill,
)
from camcore.motion.smoothing import DEGREE, Smoothed, smooth
from camcore.settings import Named, NonNegative, Number, or_auto

MAX_UNSMOOTHED_ROWS = 10_000  # each is a polynomial of its own
_SLIGHT = 0.02  # share of the lift by which a table may end off zero, or off its start
_FAR = 0.01  # share of the lift by which a row may be moved unremarked; twice that for noise
_LEEWAY = 1e-3  # share of the lift by which the curve may pass the rows, noise aside
_FEW_ROWS = 20  # with fewer, noise cannot be told from shape
_ROUGH = 1.5
_SAMPLES = 4  # to a link


@dataclass(frozen=True)
class TableSolution(Solution):
    rows: int
    first: float  # cam angle at which the fitted rows begin
    last: float
    noise: float  # the rows' standard deviation, as the fit shows it
    moved_max: float  # from a row to the motion
    moved_max_at: float
    moved_rms: float


@dataclass(frozen=True, eq=False)
class _Fit:
    rows: Rows
    coverage: Coverage
    curve: Smoothed
    roughness: float  # its peak acceleration, over that with the smoothing left to choose

    @property
    def lift(self) -> float:
        return float(np.ptp(self.rows.positions))

    @property
    def reach(self) -> tuple[float, float]:
        return float(self.coverage.angles[0]), float(self.coverage.angles[-1])

    @property
    def ends(self) -> tuple[float, float]:
        """The positions there. A reading that the scatter accounts for stands as it is."""
        read, fitted = self.coverage.positions[[0, -1]], self.curve.spline(self.reach)
        start, end = np.where(np.abs(read - fitted) < _LEEWAY * self.lift, read, fitted)
        return float(start), float(end)


class LiftTable(LiftFile, Segment):
    """The motion in a file of lift against angle. Where it has no rows, the follower dwells."""

    law: Named[Literal["table"]] = "table"
    smoothing: Annotated[float | Literal["auto"], or_auto(NonNegative)] = Field(
        default="auto", description="The positions' standard deviation; 0 to pass through them"
    )
    to: Number | None = Field(default=None, description="Default: where the table ends")

    def final_position(self, place: Place) -> float | None:
        if self.to is not None or place.whole_turn:
            return self.to
        fit = self._fit(place)
        start, end = fit.ends
        return next((x for x in (0.0, start) if abs(end - x) <= _SLIGHT * fit.lift), end)

    def joins(self, place: Place) -> tuple[Rates, Rates]:
        return AT_REST, AT_REST

    def shape(self, place: Place) -> Shape:
        fit = self._fit(place)
        with blame(self.file):
            chain = self._chain(fit, place)
        whole = chain.repeated() if place.whole_turn else chain
        angles = fit.coverage.row_angles % 360 if place.whole_turn else fit.coverage.row_angles
        moved = np.abs(whole.at(angles)[0] - fit.rows.positions)
        solution = TableSolution(
            len(moved),
            *fit.reach,
            fit.curve.noise,
            float(moved.max()),
            float(angles[moved.argmax()]),
            float(np.sqrt(np.mean(moved**2))),
        )
        findings = (*fit.rows.findings, *self._findings(fit, solution, place))
        if not fit.lift:
            still = standstill(place.start, place.end, float(chain.series[0, 0]))
            return Shape((still,), findings, solution)
        stated = np.append(fit.rows.positions, chain.at(chain.breaks[[0, -1]])[0])
        leeway = float(np.clip(3 * fit.curve.noise / fit.lift, _LEEWAY, _FAR))
        pieces = chain.pieces(place, _SAMPLES)
        return Shape(pieces, findings, solution, (stated.min(), stated.max()), leeway)

    def _fit(self, place: Place) -> _Fit:
        content = hashlib.sha256(read_bytes(self.file, MAX_BYTES)).digest()
        with blame(self.file):
            return _fit(self, Place(place.key, place.start, place.span, place.unit), content)

    def _chain(self, fit: _Fit, place: Place) -> Chain:
        """The curve, with any ends that it has eased into a dwell or a neighbour."""
        if fit.coverage.periodic:
            end = float(fit.curve.spline(360.0))
            if self.to is not None and abs(self.to - end) > _SLIGHT * fit.lift + NOISE:
                raise InputError(
                    f"the rows fill the turn and end it at {end:.6g} {place.unit}, but "
                    f"{place.key}.to is {self.to:g}. Leave out 'to'."
                )
            return Chain.of(fit.curve.breaks, DEGREE, fit.curve.spline)
        (first, last), (start, end) = fit.reach, fit.ends
        if place.whole_turn:
            on_base = max(abs(start), abs(end)) <= NEAR * fit.lift
            before = after = self.to if self.to is not None else 0.0 if on_base else start
            rooms = [(360 - (last - first)) / 2] * 2
            needs = f"a lobe must start and end at {before:.6g}"
            remedy = f"Give span = {last - first:.6g}, and add segments for the rest of the turn"
        else:
            before, after = place.position, self.final_position(place) or 0.0
            rooms = [first - place.start, place.end - last]
            needs = f"{place.key} runs from {before:.6g} to {after:.6g}"
            remedy = "Change 'to' here or in the segment before, or 'scale'"
        if max(abs(start - before), abs(end - after)) > NEAR * fit.lift + NOISE:
            raise InputError(
                f"the rows run from {start:.6g} to {end:.6g} {place.unit} over "
                f"{last - first:.6g}°, but {needs}. {remedy}."
            )
        ends = (
            End(position, AT_REST, room) if room > SPAN_ROUNDING else End(position, rates, 0.0)
            for position, rates, room in zip(
                (before, after), (place.before, place.after), rooms, strict=True
            )
        )
        return eased(fit.curve, *ends)

    def _findings(self, fit: _Fit, found: TableSolution, place: Place) -> Iterator[Finding]:
        unit, laid = place.unit, fit.coverage
        done = list(fit.rows.conversions)
        if laid.closure:
            done.append(f"a drift of {laid.closure:.3g} {unit} over the turn taken out")
        where = "round the turn"
        if not laid.periodic:
            where = f"from {found.first % 360:.6g}° to {found.last % 360 or 360:.6g}°"
            if found.last - found.first < place.span - SPAN_ROUNDING:
                where += ", with a dwell for the rest"
        yield place.note(
            "table",
            f"{found.rows} rows of {self.file.name}{''.join(f', {x}' for x in done)}, give the "
            f"motion {where}. Smoothing moved them by {found.moved_rms:.3g} {unit} RMS, and at "
            f"most {found.moved_max:.3g} {unit} at {found.moved_max_at:.1f}°.",
        )

        def warning(message: str, at: float) -> Finding:
            return Finding("table", "warning", f"{place.key}: {message}", at)

        far = np.clip(5 * found.noise, _FAR * fit.lift, 2 * _FAR * fit.lift)
        if found.moved_max > far + NOISE:
            yield warning(
                f"the motion is {found.moved_max:.3g} {unit} from the row at "
                f"{found.moved_max_at:.1f}°. Check that row, that the table meets its neighbours "
                "in position and velocity, and 'smoothing'.",
                found.moved_max_at,
            )
        if fit.roughness > _ROUGH:
            yield warning(
                f"with smoothing = {self.smoothing:g} the motion follows the rows' noise or "
                f"rounding, which makes its peak acceleration {fit.roughness:.3g} times as high. "
                'Give smoothing = "auto".',
                place.start,
            )
        if laid.gap:
            low, high = (angle % 360 for angle in laid.gap)
            message = f"with no rows from {low:.6g}° to {high:.6g}°, the motion there is a guess."
            yield warning(message + " Add rows.", low)
        lowest = float(fit.rows.positions.min())
        if place.whole_turn and abs(lowest) > NEAR * fit.lift + NOISE:
            yield warning(
                f"the lowest row is {lowest:.6g} {unit}, but the follower is on the base circle at "
                "0. If the rows are radii, or the gauge was not zeroed, subtract that from them.",
                float(laid.row_angles[fit.rows.positions.argmin()] % 360),
            )


@lru_cache(maxsize=4)  # comparing laws works the same segment out many times
def _fit(segment: LiftTable, place: Place, content: bytes) -> _Fit:
    rows = segment.rows(place.unit)
    noise = None if segment.smoothing == "auto" else segment.smoothing
    if noise == 0 and len(rows.angles) > MAX_UNSMOOTHED_ROWS:
        raise InputError(
            f"{len(rows.angles):,} rows are too many for smoothing = 0, whose limit is "
            f'{MAX_UNSMOOTHED_ROWS:,}. Give smoothing = "auto", which leaves exact rows alone.'
        )
    laid = cover(rows.angles, rows.positions, place)
    fitted = partial(smooth, laid.angles, laid.positions, periodic=laid.periodic)
    few = len(np.unique(rows.angles)) < _FEW_ROWS
    curve = free = fitted(noise=0.0 if few else None, resolution=rows.resolution)
    if noise is not None:
        curve = fitted(noise=noise)
    peak, least = (np.abs(c.at(c.breaks)[2]).max() + NOISE for c in (curve, free))
    return _Fit(rows, laid, curve, float(peak / least))
