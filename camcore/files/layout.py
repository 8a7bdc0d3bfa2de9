"""How a table lies in its lines: the separator, the header, and where the rows begin and end."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from camcore.errors import InputError
from camcore.files.cells import figure, unit_named

MAX_TITLE_LINES = 1000
_SEPARATORS = (";", "|", "\t", None, ",")  # None is any run of blanks; a comma may be a decimal
_SAMPLE = 60
_COMMENT = re.compile(r"\s*(#(?![0-9]|N/A|NV|[A-Z/0]+[!?]|##+[,;\t])|//|%|!|\$\$)")
_NO_VALUE = re.compile(r"#.*|[+-]?(n/?a|nan|inf|infinity|null|none|err|error)", re.IGNORECASE)
_HEADING = re.compile(r"(?<![a-z])(angle|theta|lift|position|radius|x|y)(?![a-z])", re.IGNORECASE)
_MOST_CELL_LINES = 20


def split(line: str, separator: str | None) -> list[str]:
    """A line's cells, without quotes or the empty cells at its end."""
    if separator is None:
        return [cell.strip('"') for cell in line.split()]
    if '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_row(line: str) -> bool:
    """False for a blank line, a rule and a comment."""
    return line[:1].isdigit() or bool(
        line.strip(' \t\f\xa0,;|"-=_+*`') and not _COMMENT.match(line)
    )


@dataclass(frozen=True)
class Layout:
    separator: str | None
    numeric: tuple[int, ...]  # the columns that usually hold numbers
    width: int  # how many cells a row usually has

    def fits(self, line: str) -> bool:
        return is_row(line) and _numeric(split(line, self.separator)) == self.numeric

    def is_prose(self, line: str) -> bool:
        """True for a title or a footer, and false for a row, even one with a slip in it."""
        cells = split(line, self.separator)
        if not is_row(line) or not cells:
            return True
        labelled = self.numeric[0] > 0 or re.search(r"\s-?\d+[.,]\d+$", cells[0])
        if labelled and len(cells) == self.width and _numeric(cells):
            return False  # its first cell is a label like the other rows', or a word and a number
        first = next(filter(None, cells), "")
        if figure(first) or _NO_VALUE.fullmatch(first):
            return len(cells) > self.width and len(_numeric(cells)) < len(self.numeric)
        dated = re.match(r"\d+[-./]\d+[-./]\d+", first) and len(cells) != self.width
        return bool(dated or re.search(r"[^\W\d]{3}", first)) or not _numeric(cells)

    def headers(self, above: Sequence[str]) -> list[str]:
        """The columns' names from the lines above the rows, joined to a row of units."""
        texts = [line for line in above if re.search(r"[^\W\d_]|°", line)]
        names = self.names(texts[-1]) if texts else []
        if names and len(texts) > 1 and _are_units(names):
            upper = self.names(texts[-2])
            if upper:
                units = names + [""] * len(upper)
                return [f"{name} {unit}".strip() for name, unit in zip(upper, units, strict=False)]
        # A remark may stand between the header and the rows.
        return names or next(filter(None, map(self.names, texts[-2:-4:-1])), [])

    def names(self, line: str) -> list[str]:
        bare = re.sub(r"^\s*(#|//|%|!|\$\$)+ *(?=[^\s,;|])", "", line)
        if self.separator is not None:
            names = split(bare, self.separator)
            if len(names) > 1 and not _numeric(names):
                return names
        for text in (bare.strip(), line.strip()):
            words: list[str] = []
            for word in text.split():
                if words and (word[0] in "([/" or unit_named(word)) and not unit_named(words[-1]):
                    words[-1] += f" {word}"
                else:
                    words.append(word)
            by_gaps = re.split(r"\s*\t\s*|\s{2,}", text)
            by_units = re.split(r"(?<=[)\]])\s+", text)
            for names in (by_gaps, words, by_units, re.findall(r'"([^"]*)"', text)):
                if len(names) == self.width and not _numeric(names):
                    return [name.strip('"') for name in names]
        return []


def detect(lines: Sequence[str]) -> Layout:
    """The separator under which most lines are alike and hold two numbers or more."""
    rows = [line for line in lines[:: len(lines) // (20 * _SAMPLE) + 1] if is_row(line)]
    rows = rows[:: len(rows) // _SAMPLE + 1]
    best, best_score = None, (0, 0)
    for separator in _SEPARATORS:
        cells = [split(line, separator) for line in rows]
        patterns = [_numeric(row) for row in cells]
        for pattern, count in Counter(p for p in patterns if len(p) > 1).most_common(1):
            alike = [row for row, p in zip(cells, patterns, strict=True) if p == pattern]
            # A separator left inside a cell, or standing as one, shows a split in the wrong place.
            debris = sum(bool(re.search(r"\t|^[,;|]|[,;|]$", c)) for row in alike for c in row)
            if (count, -debris) > best_score:
                width = Counter(map(len, alike)).most_common(1)[0][0]
                best, best_score = Layout(separator, pattern, width), (count, -debris)
    if best is None:
        raise InputError(
            "found no rows of two numbers or more. Give one reading a line, with its numbers "
            "separated by commas, semicolons, tabs or spaces."
        )
    return best


def extent(lines: Sequence[str], layout: Layout) -> tuple[int, int]:
    """The first line of the rows and the one after the last, faulty rows included."""
    start = next((i for i, line in enumerate(lines[:MAX_TITLE_LINES]) if layout.fits(line)), None)
    if start is None:
        raise InputError(
            f"no rows of numbers begin in the first {MAX_TITLE_LINES} lines. Shorten the title."
        )
    for index in range(start - 1, -1, -1):
        if not layout.is_prose(lines[index]):
            start = index
        elif is_row(lines[index]):
            break
    above = [i for i in range(start) if is_row(lines[i])][-2:]
    if len(above) == 2 and _is_row_under_header(*(layout.names(lines[i]) for i in above)):
        start = above[1]
    stop = len(lines)
    while layout.is_prose(lines[stop - 1]) and not layout.fits(lines[stop - 1]):
        stop -= 1
    if lines[start].strip() == str(sum(map(is_row, lines[start + 1 : stop]))):
        start += 1  # scanners write the number of points first
    return start, stop


def _numeric(cells: Sequence[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(cells) if figure(cell))


def _are_units(names: Sequence[str]) -> bool:
    """A row of units may hold others than lengths and angles, such as mm/rad."""
    plain = [name for name in names if not unit_named(name)]
    return len(plain) < len(names) and all(re.fullmatch(r"\W*|[\[(].*|\S+/\S+", n) for n in plain)


def _is_row_under_header(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether words that would pass for a header are a spoilt first row under the true one."""
    headed = sum(bool(_HEADING.search(name)) for name in upper) > 1
    known = _are_units(lower) or any(map(_HEADING.search, lower))
    return headed and len(lower) == len(upper) and not known


def join_quoted(lines: list[str]) -> None:
    """Put a quoted cell that runs over several lines on the first, and leave the others blank."""
    for index in [i for i, line in enumerate(lines) if line.count('"') % 2]:
        if re.search(r'(^|[,;\t])"[^",;\t][^"]*$', lines[index]):
            below = lines[index + 1 : index + _MOST_CELL_LINES]
            more = next((n for n, line in enumerate(below, 1) if line.count('"') % 2), 0)
            joined = " ".join([lines[index], *below[:more]])
            lines[index : index + more + 1] = [joined, *[""] * more]
