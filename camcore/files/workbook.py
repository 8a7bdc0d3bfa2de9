"""A sheet of an Excel workbook as lines of text, so that one reader serves both."""

import io
import re
import warnings
import zipfile
from itertools import islice
from typing import Any

from camcore.errors import InputError
from camcore.files.cells import quoted
from camcore.files.layout import MAX_TITLE_LINES

MAX_UNPACKED_BYTES = 400_000_000
MAX_COLUMNS = 200
_SHEET_ROWS = 1_048_576
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def sheet_lines(data: bytes, sheet: str | None, setting: str) -> list[str]:
    """One line a row, with semicolons between cells. `setting` is how a user names a sheet."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise InputError(
                f"this workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB. "
                "Save the sheet as CSV."
            )
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            rows = _rows(_chosen(book.worksheets, sheet, setting), _SHEET_ROWS)
            return [";".join(map(_text, row)).rstrip(";") for row in rows]
    except InputError:
        raise
    except Exception:  # a damaged file fails anywhere in openpyxl, with any error
        raise InputError(
            "cannot be read as an .xlsx workbook: it is damaged, locked or of another kind. Save "
            "it as .xlsx or CSV."
        ) from None


def _chosen(sheets: list[Any], name: str | None, setting: str) -> Any:
    if name is None:
        found = [sheet for sheet in sheets if _has_numbers(sheet)] or sheets[:1]
        cause, sheets = "more than one sheet holds numbers", found
    else:
        found = [sheet for sheet in sheets if sheet.title.casefold() == name.casefold()]
        cause = f"there is no sheet {quoted(name)}"
    if len(found) != 1:
        titles = ", ".join(quoted(sheet.title) for sheet in sheets)
        raise InputError(f"{cause}. Give {setting} one of: {titles}.")
    return found[0]


def _rows(sheet: Any, most: int) -> Any:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut the rows short
    return (row[:MAX_COLUMNS] for row in islice(sheet.iter_rows(values_only=True), most))


def _has_numbers(sheet: Any) -> bool:
    rows = _rows(sheet, MAX_TITLE_LINES)
    return sum(sum(bool(re.match(r"-?\d", str(cell))) for cell in row) > 1 for row in rows) > 1


def _text(cell: object) -> str:
    return "" if cell is None else re.sub(r"[;\s]+", " ", str(cell))
