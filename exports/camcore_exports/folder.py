"""Writing files so that they appear together or not at all."""

import os
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from camcore.errors import InputError, blame


def write_together(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write every file, or leave the folder as it was."""
    made = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".camcore-", dir=folder) as staging:
            _stage_and_swap(Path(staging), folder, files)
    except BaseException as error:
        for path in made:
            with suppress(OSError):
                path.rmdir()
        if not isinstance(error, OSError):
            raise
        with blame(folder):
            raise InputError(
                f"cannot write here ({error.strerror or error}), so nothing was changed. Close any "
                "program that holds the files, free some space, or choose another folder."
            ) from None


def write_file(path: Path, data: bytes) -> None:
    write_together(path.parent, {path.name: data})


def _stage_and_swap(staging: Path, folder: Path, files: Mapping[str, bytes]) -> None:
    new, old = staging / "new", staging / "old"
    new.mkdir()
    old.mkdir()
    for name, data in files.items():
        if (folder / name).is_dir():
            raise IsADirectoryError(f"{name} is a folder")
        (new / name).write_bytes(data)
    try:
        for name in files:
            if os.path.lexists(folder / name):
                (folder / name).replace(old / name)
            (new / name).replace(folder / name)
    except BaseException:
        for name in files:
            if os.path.lexists(old / name):
                (old / name).replace(folder / name)
            elif not (new / name).exists():
                (folder / name).unlink()
        raise
