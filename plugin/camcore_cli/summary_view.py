"""A summary as a person reads it in a terminal."""

from pathlib import Path

from camcore.summary import Summary
from camcore_cli.terminal import say, show_findings, show_table
from camcore_exports.rows import COLUMNS, cam_rows, motion_rows, size_rows


def show_summary(summary: Summary, file: Path, folder: Path | None = None) -> None:
    say(f"{summary.name}\n", "bold")
    if summary.motion:
        show_table(("Motion", *COLUMNS), motion_rows(summary.motion, summary.position_unit))
    for cam in summary.cams:
        say("")
        show_table((cam.name if len(summary.cams) > 1 else "Cam", *COLUMNS), cam_rows(summary, cam))
        for title, value in size_rows(summary, cam):
            say(f"{title}: {value}")
    say("")
    for path in summary.toolpaths:
        say(
            f"{path.file}: {path.contour_blocks} blocks a lap, {path.deviation.min:+.5f} to "
            f"{path.deviation.max:+.5f} {summary.units} from mid-zone"
        )
    show_findings(summary.findings, file)
    if folder and summary.files:
        say(f"Wrote to {folder}: {', '.join(summary.files)}", "green")
    elif summary.ok:
        say("The design passes.", "green")
    else:
        say("The design fails." + (" Nothing was written." if folder else ""), "bold red")
