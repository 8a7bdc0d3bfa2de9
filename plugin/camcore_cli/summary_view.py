"""A summary as a person reads it in a terminal."""

from pathlib import Path

from camcore.geometry.extremes import Extent
from camcore.summary import CamSummary, Summary
from camcore_cli.terminal import say, show_findings, show_table

_COLUMNS = ("min", "at", "max", "at")


def extent_row(title: str, extent: Extent, form: str = "z.3f") -> list[str]:
    low, high = (extent.min, extent.min_at), (extent.max, extent.max_at)
    return [title, *(text for v, at in (low, high) for text in (f"{v:{form}}", f"{at:.1f}°"))]


def show_summary(summary: Summary, file: Path, folder: Path | None = None) -> None:
    motion, moved = summary.motion, summary.position_unit
    say(f"{summary.name}\n", "bold")
    show_table(
        ("Motion", *_COLUMNS),
        [
            extent_row(f"position, {moved}", motion.position),
            extent_row(f"velocity, {moved}/rad", motion.velocity),
            extent_row(f"acceleration, {moved}/rad²", motion.acceleration),
            extent_row(f"jerk, {moved}/rad³", motion.jerk),
        ],
    )
    for cam in summary.cams:
        _show_cam(summary, cam)
    for path in summary.toolpaths:
        say(
            f"{path.file}: {path.contour_blocks} blocks a lap, {path.deviation.min:+.5f} to "
            f"{path.deviation.max:+.5f} {summary.units} from the middle of the zone"
        )
    say("")
    show_findings(summary.findings, file)
    if folder and summary.files:
        say(f"Wrote to {folder}: {', '.join(summary.files)}", "green")
    elif summary.ok:
        say("The design passes.", "green")
    else:
        say("The design fails." + (" Nothing was written." if folder else ""), "bold red")


def _show_cam(summary: Summary, cam: CamSummary) -> None:
    units, moved, zone = summary.units, summary.position_unit, cam.tolerance
    say("")
    show_table(
        (cam.name if len(summary.cams) > 1 else "Cam", *_COLUMNS),
        [
            extent_row(f"radius, {units}", cam.radius),
            extent_row("pressure angle, deg", cam.pressure_angle, "z.2f"),
            extent_row(f"follower error, worst case, ± {moved}", cam.error.worst_case, ".5f"),
            extent_row(f"follower error, RSS, ± {moved}", cam.error.rss, ".5f"),
            *(extent_row(f"  from {key}", e, "z.5f") for key, e in cam.error.sources.items()),
        ],
    )
    sizes = {
        "Base radius": cam.base_radius,
        "Least convex radius": cam.min_convex_radius,
        "Least concave radius": cam.min_concave_radius,
        "Face width": cam.face_width,
    }
    say(" ".join(f"{name} {size:.3f} {units}." for name, size in sizes.items() if size is not None))
    say(f"Profile zone {zone.lower:+z.4f} to {zone.upper:+z.4f} {units}, {zone.direction}.")
