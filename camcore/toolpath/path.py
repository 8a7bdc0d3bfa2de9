"""A toolpath: what a machine is to do, step by step, in no control's dialect."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from camcore.errors import Finding
from camcore.geometry.contour import Contour
from camcore.geometry.spans import Turn
from camcore.part.part import Flank

Role = Literal["lead", "rough", "finish", "tab"]


@dataclass(frozen=True)
class Note:
    text: str


@dataclass(frozen=True)
class SegmentNote:
    """Introduces the stretch of a cut that makes one motion segment."""

    segment: int


@dataclass(frozen=True)
class Pause:
    """A stop for the operator."""

    reason: str


@dataclass(frozen=True)
class Rapid:
    to: complex | None = None
    z: float | None = None


@dataclass(frozen=True)
class Plunge:
    z: float
    feed: float


@dataclass(frozen=True)
class Cut:
    """Follow `path`, which starts where the tool is."""

    path: Contour
    role: Role
    feed: float | None = None


Step = Note | SegmentNote | Pause | Rapid | Plunge | Cut


@dataclass(frozen=True)
class Toolpath:
    flank: Flank
    start: complex
    reach: float  # from the tool's centre to the finished surface, on the finishing pass
    steps: tuple[Step, ...]
    remarks: tuple[str, ...] = ()  # for the program's header
    findings: tuple[Finding, ...] = ()


def by_segment(lap: Contour, turn: Turn, role: Role, feed: float | None = None) -> Iterator[Step]:
    """A fitted lap as cuts, each introduced by the motion segment that it makes."""
    assert lap.stations is not None
    spans = turn.locate((lap.stations[:-1] + lap.stations[1:]) / 2)[0]
    segments = np.array([turn.spans[span].segment for span in spans])
    for edges in np.split(np.arange(len(lap)), np.flatnonzero(np.diff(segments)) + 1):
        yield SegmentNote(int(segments[edges[0]]))
        yield Cut(Contour(lap.points[edges[0] : edges[-1] + 2], lap.sweeps[edges]), role, feed)


def starting_stations(flank: Flank) -> list[float]:
    """Where a cut might begin, best first: the base circle, other dwells, the highest point.

    A mark matters least on the base circle; the highest point always has room beside it.
    """
    curve = flank.surface
    dwells = [span for span in curve.turn.spans if span.kind == "dwell"]
    middles = np.array([(span.start + span.end) / 2 for span in dwells])
    radii = np.abs(curve.at(middles).point).round(6)
    order = np.lexsort((np.array([span.start - span.end for span in dwells]), radii))
    lowest, highest = curve.turn.station(np.array([curve.radius.min_at, curve.radius.max_at]))
    return [*middles[order].tolist(), float(lowest), float(highest)]
