"""`camcore check`."""

import typer

from camcore import load
from camcore_cli import building
from camcore_cli.summary_view import show_summary
from camcore_cli.terminal import FAILED, AsJson, DesignFile, guarded


def check(design: DesignFile, as_json: AsJson = False) -> None:
    """Analyse a design, and write nothing."""
    with guarded(design, as_json):
        summary = building.check(load(design))
    if as_json:
        print(summary.to_json())
    else:
        show_summary(summary, design)
    raise typer.Exit(0 if summary.ok else FAILED)


def register(app: typer.Typer) -> None:
    app.command()(check)
