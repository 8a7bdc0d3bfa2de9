"""Design files."""

from os import PathLike
from pathlib import Path

from camcore.design import MAX_NAME, Design
from camcore.errors import blame
from camcore.files.text import read_toml


def load(path: str | PathLike[str]) -> Design:
    """Read a TOML design file. Raises `InputError`, naming the file and each key at fault."""
    file = Path(path)
    table = read_toml(file)
    with blame(file):
        return Design.read({"name": file.stem[:MAX_NAME]} | table, file.absolute().parent)
