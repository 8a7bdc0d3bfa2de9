"""Every snippet in the README and the manual runs.

A page's blocks run in order, in a folder that holds a copy of `examples`:

- `python` blocks share one namespace;
- in `sh` blocks, each `camcore` line must succeed, or end with the status in `# exits N`;
- a `toml` block is laid, table by table, over the feed cam, and must give a design without errors.
  If its first line is a comment such as `# mine.toml`, it is saved under that name instead.
"""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import camcore
from support.command import run
from support.designs import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def run_toml(code):
    if name := re.match(r"# (\S+\.toml)\n", code):
        Path(name[1]).write_text(code, encoding="utf-8")
        return
    base = tomllib.loads((EXAMPLES / "feed-cam.toml").read_text(encoding="utf-8"))
    del base["limits"], base["tolerances"], base["loads"], base["drawing"]
    summary = camcore.analyse(camcore.Design(**base | tomllib.loads(code))).summary
    assert summary.ok, summary.findings


def run_shell(code):
    for line in code.splitlines():
        if line.startswith("camcore "):
            status = re.search(r"# exits (\d)", line)
            command, _, target = line.partition(" > ")
            result = run(*shlex.split(command, True)[1:], status=int(status[1]) if status else 0)
            if target:
                Path(target.split()[0]).write_text(result.stdout, encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_snippets_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    text, namespace = page.read_text(encoding="utf-8"), {"__name__": "snippet"}
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for language, code in re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S):
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        elif language == "toml":
            run_toml(code)
        elif language == "sh":
            run_shell(code)
    prose = re.sub(r"^```.*?^```", "", text, flags=re.M | re.S)
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", prose):
        assert (page.parent / target).exists(), target
