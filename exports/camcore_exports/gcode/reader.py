"""Reads the moves of a printed program, as a control would."""

import cmath
import math
import re
from dataclasses import dataclass

_WORD = re.compile(r"([A-Z])([-+]?[\d.]+)")


@dataclass(frozen=True)
class Travel:
    """One move in the XY plane. `line` counts from 0."""

    line: int
    start: complex
    end: complex
    sweep: float  # radians, counter-clockwise; 0 on a line
    rapid: bool


def read_moves(text: str) -> list[Travel]:
    """Absolute G0 to G3 with incremental centres, and G92."""
    moves: list[Travel] = []
    here: complex | None = None
    for number, line in enumerate(text.splitlines()):
        words = {letter: float(value) for letter, value in _WORD.findall(line.partition("(")[0])}
        if "X" not in words:
            continue
        end, sweep = complex(words["X"], words["Y"]), 0.0
        if here is not None and words["G"] in (2, 3):
            centre, way = here + complex(words["I"], words["J"]), 1 if words["G"] == 3 else -1
            turned = way * cmath.phase((end - centre) / (here - centre)) % math.tau
            sweep = way * (turned or math.tau)
        if here is not None and words["G"] != 92:
            moves.append(Travel(number, here, end, sweep, words["G"] == 0))
        here = end
    return moves
