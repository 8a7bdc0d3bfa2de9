"""Measuring and wrapping text. A height is that of the capitals, in millimetres, as in a DXF."""

import unicodedata
from functools import cache, lru_cache
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

SMALL, NORMAL, LARGE = 1.8, 2.5, 3.5  # from the series of ISO 3098
CAPITAL = 0.729  # of the font's em
FONT = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
_FOREIGN = 1.2  # ems allowed for a character that must come from another font
_UNPRINTABLE = ("Cc", "Cs", "Zl", "Zp")


@cache
def _font() -> FT2Font:
    font = FT2Font(str(FONT))
    font.set_size(72, 1000)  # an em of 1000 pixels
    return font


def in_font(character: str) -> bool:
    return bool(_font().get_char_index(ord(character)))


def foreign_in(text: str) -> frozenset[str]:
    return frozenset(character for character in text if not in_font(character))


@lru_cache(maxsize=32)
def fallbacks(foreign: frozenset[str]) -> tuple[list[str], set[str]]:
    """Installed font families that have these letters, and the letters that none has."""
    missing, families = set(foreign), []
    for entry in font_manager.fontManager.ttflist if missing else ():
        if missing and entry.style == "normal" and "Last Resort" not in entry.name:
            try:
                font = FT2Font(entry.fname)
            except (OSError, RuntimeError):  # removed or damaged since matplotlib listed it
                continue
            if found := {c for c in missing if font.scalable and font.get_char_index(ord(c))}:
                missing -= found
                families.append(entry.name)
    return families, missing


@cache
def _advance(character: str) -> float:
    if not in_font(character):
        return _FOREIGN
    return _font().load_char(ord(character)).linearHoriAdvance / 65536 / 1000


def width(text: str, height: float) -> float:
    return sum(map(_advance, text)) * height / CAPITAL


def one_line(text: str) -> str:
    """A user's text with a space for each line break or control character."""
    return "".join(" " if unicodedata.category(c) in _UNPRINTABLE else c for c in text).strip()


def wrap(text: str, height: float, room: float) -> list[str]:
    """Lines no wider than `room`, broken at spaces where there are any."""
    lines, start, used = [], 0, 0.0
    for end, character in enumerate(text):
        used += width(character, height)
        if used > room and character != " " and end > start:
            cut = text.rfind(" ", start, end) + 1 or end
            lines.append(text[start:cut].rstrip())
            start, used = cut, width(text[cut : end + 1], height)
    return [*lines, text[start:]]
