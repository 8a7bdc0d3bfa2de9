"""A whole turn of motion: segments joined up, with exact derivatives through jerk."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from camcore.errors import Finding, InputError
from camcore.geometry.arrays import NOISE, Reals
from camcore.geometry.extremes import Extent, Functions, extents
from camcore.geometry.spans import Span, Turn
from camcore.motion.assembly import assemble
from camcore.motion.laws import ORDERS
from camcore.motion.segment import SHORTEST_SPAN, SPAN_ROUNDING, Piece, Segment

MAX_SEGMENTS = 1000
QUANTITIES = ("position", "velocity", "acceleration", "jerk")
_STEP = 1e-6  # share of its peak by which a derivative must change at a join to be a step
_CORNER = 1e-3  # a smaller step in velocity comes from rounded figures, and makes no corner
_CORNER_STATIONS = 1.0
_CORNER_SAMPLES = 17
_GAUSS = np.polynomial.legendre.leggauss(8)


@dataclass(frozen=True)
class State:
    """The follower's motion at some cam angles. Derivatives are per radian of cam angle."""

    angle: Reals  # degrees
    position: Reals
    velocity: Reals
    acceleration: Reals
    jerk: Reals
    pace: Reals  # radians of cam angle per station: zero in a corner
    surge: Reals  # change of velocity per station

    def after(self, radians: Reals) -> "State":
        """The motion continued by its Taylor series, blind to any join that comes first."""
        h, v, a, j = radians, self.velocity, self.acceleration, self.jerk
        position = self.position + h * (v + h * (a / 2 + h * j / 6))
        return replace(self, position=position, velocity=v + h * (a + h * j / 2))


class Motion:
    """The follower's position as a function of cam angle.

    `position_unit` ("mm", "in" or "deg") is what a table that states its own unit is converted to.
    """

    def __init__(self, segments: Sequence[Segment], position_unit: str = "mm") -> None:
        self.strokes, shapes = assemble(segments, resolve_spans(segments), position_unit)
        pieces = [(index, piece) for index, shape in enumerate(shapes) for piece in shape.pieces]
        findings = [finding for shape in shapes for finding in shape.findings]
        self._pieces = [piece for _, piece in pieces]
        sampled = [p.at(np.linspace(p.start, p.end, p.samples)) for p in self._pieces]
        scale = np.maximum(np.abs(np.hstack(sampled)).max(axis=1), NOISE)
        steps = [sampled[i][:, 0] - sampled[i - 1][:, -1] for i in range(len(sampled))]
        self.findings = (*findings, *_discontinuities(pieces, steps, scale))
        self.turn, self._sources = _lay_out(pieces, steps, scale)

    def at(self, angles: ArrayLike) -> State:
        """The motion at cam angles in degrees; at a join, that of the segment which begins."""
        return self.along(self.turn.station(np.asarray(angles, float)))

    def along(self, stations: Reals) -> State:
        index, into = self.turn.locate(np.ravel(stations))
        angle = np.ravel(self.turn.angle(stations))
        pace = np.radians(self.turn.turning[index])
        rows, surge = np.empty((ORDERS, len(index))), np.zeros(len(index))
        order = np.argsort(index, kind="stable")
        for here in np.split(order, np.flatnonzero(np.diff(index[order])) + 1):
            if len(here):
                piece, step = self._sources[index[here[0]]]
                rows[:, here] = piece.at(angle[here])
                if step:
                    rows[1, here] -= step * (1 - into[here] / _CORNER_STATIONS)
                    surge[here] = step / _CORNER_STATIONS
        columns = (angle, *rows, pace, surge + rows[2] * pace)
        return State(*(column.reshape(np.shape(stations)) for column in columns))

    def measure(self, functions: Functions, segment: int | None = None) -> dict[str, Extent]:
        """Extents of functions of station, over the turn or one segment, corners aside."""
        return extents(functions, self.turn.grid(corners=False, segment=segment), self.turn.angle)

    @cached_property
    def extents(self) -> dict[str, Extent]:
        """Of each of `QUANTITIES`."""

        def quantities(stations: Reals) -> dict[str, Reals]:
            state = self.along(stations)
            return {name: getattr(state, name) for name in QUANTITIES}

        return self.measure(quantities)

    @cached_property
    def jerk_integral(self) -> float:
        """∫ jerk² dθ within the segments, with θ in radians."""
        nodes, weights = _GAUSS
        total = 0.0
        for piece in self._pieces:
            cuts = np.union1d(np.linspace(piece.start, piece.end, piece.samples), piece.knots)
            widths = np.diff(cuts)
            jerk = piece.at(np.ravel(cuts[:-1, None] + widths[:, None] * (nodes + 1) / 2))[3]
            total += float(jerk.reshape(-1, len(nodes)) ** 2 @ weights @ np.radians(widths))
        return total / 2


def resolve_spans(segments: Sequence[Segment]) -> list[float]:
    """Each segment's span, the last one making up the turn."""
    for index, segment in enumerate(segments[:-1]):
        if segment.span is None:
            raise InputError(
                f"motion[{index + 1}].span: this key is missing. Only the last segment may omit it."
            )
    spans = [segment.span or 0.0 for segment in segments[:-1]]
    rest, last = 360 - sum(spans), segments[-1].span
    if rest < SHORTEST_SPAN - NOISE:
        raise InputError(
            f"motion: the spans before the last segment add up to {sum(spans):.10g}°, which leaves "
            "it nothing of 360°. Shorten them."
        )
    if last is not None and abs(last - rest) > SPAN_ROUNDING:
        raise InputError(
            f"motion: the spans add up to {sum(spans) + last:.10g}°, not 360°. Make the last span "
            f"{rest:.10g}, or leave it out."
        )
    return [*spans, rest]


def _lay_out(
    pieces: Sequence[tuple[int, Piece]], steps: Sequence[Reals], scale: Reals
) -> tuple[Turn, list[tuple[Piece, float]]]:
    """The spans of the turn, and for each its piece and the step in velocity that it bridges."""
    spans, sources, shift = [], [], 0.0
    ends = [*(piece.start for _, piece in pieces[1:]), 360.0]
    for (segment, piece), step, end in zip(pieces, steps, ends, strict=True):
        if abs(step[1]) > _CORNER * scale[1]:
            start, shift = piece.start + shift, shift + _CORNER_STATIONS
            spans.append(
                Span(start, piece.start + shift, piece.start, segment, "corner", _CORNER_SAMPLES)
            )
            sources.append((piece, float(step[1])))
        spans.append(
            Span(
                piece.start + shift,
                end + shift,
                piece.start,
                segment,
                "dwell" if piece.dwell else "move",
                piece.samples,
            )
        )
        sources.append((piece, 0.0))
    return Turn(tuple(spans)), sources


def _discontinuities(
    pieces: Sequence[tuple[int, Piece]], steps: Sequence[Reals], scale: Reals
) -> list[Finding]:
    remedies = {
        1: "The follower takes a blow there. Match the velocities, or use a law that starts and "
        "ends at rest.",
        2: "That excites vibration at speed. Match the accelerations, or use a law such as "
        "cycloidal or modified_sine.",
    }
    findings = []
    for (segment, piece), step in zip(pieces, steps, strict=True):
        order = next((k for k in remedies if abs(step[k]) > _STEP * scale[k]), None)
        if order:
            message = (
                f"motion[{segment + 1}]: {QUANTITIES[order]} steps by {step[order]:+.4g} per "
                f"rad{'²' if order == 2 else ''} at {piece.start:.6g}°. {remedies[order]}"
            )
            findings.append(Finding("discontinuity", "warning", message, piece.start))
    return findings
