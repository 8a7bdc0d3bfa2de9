"""What a release saved, or a program written against it, must go on working.

Never edit a `release-*` folder to make a test pass. For a new release, add a folder of its own
designs, the summaries that it builds from them, a script, and the lines of `interface()`.
"""

import importlib
import inspect
import json
import runpy
import shutil
from pathlib import Path

import pydantic
import pytest
import typer

from camcore_cli.app import make_app
from support.command import run_json

HERE = Path(__file__).parent
RELEASES = sorted(HERE.glob("release-*"))
PUBLIC = [
    "camcore",
    "camcore.inspection",
    "camcore.studies",
    "camcore_cli",
    "camcore_cq",
    "camcore_exports",
    "camcore_exports.gcode",
    "camcore_exports.inspection",
]
DESIGNED = {"motion", "cams", "follower", "sizing", "fit", "name", "units", "files"}


def interface():
    """Every public name with its arguments or fields, and every command with its flags."""
    found = {}
    for module in map(importlib.import_module, PUBLIC):
        for name in module.__all__:
            item = getattr(module, name)
            if inspect.isfunction(item):
                words = inspect.signature(item).parameters
            elif issubclass(item, pydantic.BaseModel):
                words = item.model_fields
            else:
                fields = getattr(item, "__dataclass_fields__", {}).values()
                words = [f.name for f in fields if f.repr and not f.name.startswith("_")]
            found[f"{module.__name__}.{name}"] = list(words)
    commands = [("camcore", typer.main.get_command(make_app()))]
    for name, command in commands:
        found[name] = [flag for p in command.params for flag in p.opts if flag.startswith("-")]
        commands += [(f"{name} {n}", c) for n, c in getattr(command, "commands", {}).items()]
    return found


def assert_kept(old, new, same_figures, path):
    """Every field is still there. Toolpaths may be planned anew, but the cam must not change."""
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), path
        for key, value in old.items():
            if not key.endswith("_at"):  # of equal extremes, any may be named
                assert_kept(value, new[key], same_figures, f"{path}.{key}")
    elif isinstance(old, list):
        assert len(old) == len(new) if same_figures else bool(new) >= bool(old), path
        for index, pair in enumerate(zip(old, new, strict=False)):
            assert_kept(*pair, same_figures, f"{path}[{index}]")
    elif same_figures:
        assert new == (pytest.approx(old, 1e-3, 1e-4) if isinstance(old, float) else old), path


@pytest.mark.parametrize("saved", sorted(HERE.glob("release-*/*.json")), ids=lambda p: p.stem)
def test_a_saved_design_gives_its_saved_summary(saved, tmp_path):
    summary = run_json(
        "build", saved.with_suffix(".toml"), "-o", tmp_path, "--only", "dxf,mill,edm"
    )
    for key, value in json.loads(saved.read_text(encoding="utf-8")).items():
        assert_kept(value, summary[key], key in DESIGNED, key)
    assert all(toolpath["conforms"] for toolpath in summary["toolpaths"])


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_script_still_runs(release, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(release, tmp_path / "copy"))
    assert runpy.run_path("script.py")["scan"].verdict == "pass"


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_no_name_argument_or_flag_has_gone(release):
    present = interface()
    for line in (release / "interface.txt").read_text().splitlines():
        name, _, words = line.partition(":")
        assert set(words.split()) <= set(present[name]), name
