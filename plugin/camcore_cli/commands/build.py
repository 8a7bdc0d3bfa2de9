"""`camcore build`."""

from pathlib import Path
from typing import Annotated

import typer

from camcore import load
from camcore.errors import CamError, blame
from camcore_cli.building import KINDS, try_build
from camcore_cli.summary_view import show_summary
from camcore_cli.terminal import FAILED, AsJson, progress, report


def build(
    designs: Annotated[list[Path], typer.Argument(metavar="DESIGN...", help="TOML design files.")],
    folder: Annotated[
        Path, typer.Option("-o", "--output", metavar="DIR", help="Where to write.")
    ] = Path("out"),
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="KINDS", help=f"Some of, with commas: {', '.join(KINDS)}."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Make a design's files."""
    status = 0
    for file in designs:
        try:
            with blame(file), progress(str(file)) as step:
                summary = try_build(load(file), folder, ",".join(only) if only else None, step)
        except CamError as error:
            status = max(status, report(error, as_json))
            continue
        if as_json:
            print(summary.to_json())
        else:
            show_summary(summary, file, folder)
        status = max(status, 0 if summary.ok else FAILED)
    raise typer.Exit(status)


def register(app: typer.Typer) -> None:
    app.command()(build)
