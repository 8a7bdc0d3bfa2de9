import errno
from pathlib import Path

import pytest

from camcore import InputError
from camcore_exports.folder import write_together
from camcore_exports.names import safe_stem


def content(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("method", ["write_bytes", "replace"])
@pytest.mark.parametrize("failing_call", [1, 2, 3])
@pytest.mark.parametrize("trouble", [OSError(errno.ENOSPC, "No space left"), KeyboardInterrupt()])
def test_a_failure_leaves_the_folder_as_it_was(
    tmp_path, monkeypatch, method, failing_call, trouble
):
    write_together(tmp_path, {"a": b"old", "c": b"old"})
    real, calls = getattr(Path, method), iter(range(1, 99))

    def failing(*arguments):
        if next(calls) == failing_call:
            raise trouble
        return real(*arguments)

    monkeypatch.setattr(Path, method, failing)
    with pytest.raises(InputError if isinstance(trouble, OSError) else KeyboardInterrupt):
        write_together(tmp_path, dict.fromkeys("abc", b"new"))
    assert content(tmp_path) == {"a": b"old", "c": b"old"}


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("feed-cam", "feed-cam"),
        ("../../etc/passwd", "etc_passwd"),
        ("C:\\cams\\one", "C_cams_one"),
        ("Größe 凸轮", "Größe_凸轮"),
        ("NUL", "cam-NUL"),
        ("...", "cam"),
        ("ä" * 200, "ä" * 60),
    ],
)
def test_names_become_plain_file_names(name, stem):
    assert safe_stem(name) == stem
