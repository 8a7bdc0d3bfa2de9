"""Prints a toolpath in an ISO dialect."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from camcore.geometry.contour import Contour
from camcore.toolpath.path import Cut, Note, Pause, Plunge, Rapid, SegmentNote, Step, Toolpath
from camcore.units import Units, fixed, from_mm
from camcore_exports.gcode.comments import comment_lines
from camcore_exports.gcode.post import Post

MAX_RADIUS_MM = 10_000.0  # beyond it, single-precision controls lose micrometres
_FLAT = 0.25  # printing steps: an arc that stands less far off its chord is a line
_SHORTEST_ARC = 20  # printing steps: rounding could turn a shorter arc into a full circle
_NEIGHBOURS = np.add.outer([-1, 0, 1], [-1j, 0, 1j]).ravel()


@dataclass(frozen=True)
class Block:
    text: str
    role: str | None = None  # of the cut that it belongs to


@dataclass
class Writer:
    """Keeps the control's modal state while it prints. Positions are whole printing steps."""

    post: Post
    units: Units
    segment_notes: Sequence[str]
    _here: complex = field(init=False, default=0j)
    _feed: str = field(init=False, default="")

    def blocks(self, toolpath: Toolpath, fields: Mapping[str, str]) -> list[Block]:
        self._here = self._snap(toolpath.start)
        fields = {
            "units": "G21" if self.units == "mm" else "G20",
            "x": self._number(self._here.real),
            "y": self._number(self._here.imag),
            **fields,
        }
        return [
            *(Block(line.format_map(fields)) for line in self.post.start),
            *(block for step in toolpath.steps for block in self._step(step)),
            *(Block(line.format_map(fields)) for line in self.post.end),
        ]

    def comment(self, text: str) -> Iterator[Block]:
        return (Block(f"({line})") for line in comment_lines(text))

    def _step(self, step: Step) -> Iterator[Block]:
        match step:
            case Note(text):
                yield from self.comment(text)
            case SegmentNote(segment):
                yield from self.comment(self.segment_notes[segment])
            case Pause(reason):
                yield from self.comment(reason)
                yield Block("M00")
            case Rapid(to, z):
                words = self._move_to(self._snap(to)) if to is not None else ""
                yield Block(f"G0{words}{self._z(z)}")
            case Plunge(z, feed):
                yield Block(f"G1{self._z(z)}{self._feed_word(feed)}")
            case Cut(path, role, feed):
                for words in self._edges(path):
                    yield Block(words + self._feed_word(feed), role)

    def _edges(self, path: Contour) -> Iterator[str]:
        step, largest = self.post.step(self.units), from_mm(MAX_RADIUS_MM, self.units)
        too_flat = np.abs(path.curvatures) * largest < 1
        path = path.divided(np.where(too_flat, np.sqrt(path.heights / (_FLAT * step)), 1))
        straight = (np.abs(path.curvatures) * largest < 1) | (path.lengths < _SHORTEST_ARC * step)
        straight &= (path.heights <= 2 * _FLAT * step) | (path.lengths < 4 * step)
        for point, centre, sweep, line in zip(
            path.points[1:], path.centres, path.sweeps, straight, strict=True
        ):
            start, end = self._here, self._snap(point)
            if end == start:
                continue
            if line:
                yield "G1" + self._move_to(end)
                continue
            # Of the printable centres nearby, take the one most nearly equidistant from both ends.
            # A dwell keeps the cam's own centre.
            centres = self._snap(centre) + _NEIGHBOURS * (abs(centre) > step / 100)
            mismatch = np.abs(np.abs(centres - start) - np.abs(centres - end))
            shift = np.abs(centres - centre / step) * (1 - np.cos(sweep / 2))
            arm = centres[np.argmin(mismatch + shift)] - start
            words = f" I{self._number(arm.real)} J{self._number(arm.imag)}"
            yield ("G3" if sweep > 0 else "G2") + self._move_to(end) + words

    def _snap(self, point: complex) -> complex:
        return complex(np.round(point / self.post.step(self.units)))

    def _number(self, steps: float) -> str:
        return fixed(steps * self.post.step(self.units), self.post.decimals[self.units])

    def _move_to(self, end: complex) -> str:
        self._here = end
        return f" X{self._number(end.real)} Y{self._number(end.imag)}"

    def _z(self, z: float | None) -> str:
        return "" if z is None else f" Z{fixed(z, self.post.decimals[self.units])}"

    def _feed_word(self, feed: float | None) -> str:
        word = "" if feed is None else f" F{fixed(feed, 1 if self.units == 'mm' else 2)}"
        changed, self._feed = word != self._feed, word
        return word if changed else ""
