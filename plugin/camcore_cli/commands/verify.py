"""`camcore verify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from camcore import load
from camcore.summary import to_json
from camcore_cli.terminal import FAILED, AsJson, DesignFile, guarded, say, show_findings, show_table
from camcore_exports.rows import COLUMNS, extent_row

if TYPE_CHECKING:
    from camcore_exports.gcode import Verification


def verify(
    design: DesignFile,
    program: Annotated[Path, typer.Argument(metavar="PROGRAM", help="A G-code or 3B file.")],
    process: Annotated[
        str | None, typer.Option(metavar="mill|edm", help="Default: what the program shows.")
    ] = None,
    cam: Annotated[str | None, typer.Option(metavar="a|b", help="Of a conjugate pair.")] = None,
    tool_diameter: Annotated[
        float | None, typer.Option(metavar="D", help="The cutter's, instead of the design's.")
    ] = None,
    offset: Annotated[
        float | None, typer.Option(metavar="R", help="The wire's last, instead of the design's.")
    ] = None,
    register: Annotated[
        float | None, typer.Option(metavar="R", help="What G41 and G42 apply; 0 for wear only.")
    ] = None,
    start: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="X Y", help="Where a program of relative moves begins."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Measure any G-code program against the design."""
    from camcore_exports import gcode

    with guarded(design, as_json):
        result = gcode.verify(
            load(design),
            program,
            process=process,
            cam=cam,
            tool_diameter=tool_diameter,
            offset=offset,
            register=register,
            start=start,
        )
    if as_json:
        print(to_json(result))
    else:
        _show(result, program)
    raise typer.Exit(0 if result.conforms else FAILED)


def _show(result: "Verification", program: Path) -> None:
    units, moved = result.units, result.position_unit
    tool = f"a wire at an offset of {result.reach:g} {units}"
    if result.process == "mill":
        tool = f"a cutter of diameter {2 * result.reach:g} {units}"
    say(f"{result.name}, cut by {result.file} with {tool}\n", "bold")
    rows = [
        extent_row(f"from mid-zone, {units}", result.deviation, "+z.5f"),
        extent_row(f"follower error, {moved}", result.follower_error, "+z.5f"),
        extent_row(f"acceleration ripple, {moved}/rad²", result.ripple, "+z.3f"),
    ]
    show_table(("As cut", *COLUMNS), rows)
    say(f"Least margin to the zone's limits: {result.margin:z.5f} {units}")
    if result.ripple_at_speed is not None:
        say(f"Ripple at speed: {result.ripple_at_speed:.1f} {moved}/s²")
    if result.minutes is not None:
        say(f"Estimated time: {result.minutes:.1f} min")
    say("")
    show_findings(result.findings, program)
    if result.conforms:
        say("The program conforms.", "green")
    else:
        say("The program does not conform.", "bold red")


def register(app: typer.Typer) -> None:
    app.command()(verify)
