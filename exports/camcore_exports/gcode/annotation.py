"""What a program says about itself: the tolerance zone, and the error the follower will see."""

from camcore import __version__
from camcore.model import Model
from camcore.part.part import Flank
from camcore.toolpath.measure import ToolpathSummary
from camcore.toolpath.path import Toolpath


def header(model: Model, toolpath: Toolpath, proof: ToolpathSummary) -> list[str]:
    design, flank = model.design, toolpath.flank
    zone, units, moved = flank.band.zone, design.units, design.position_unit
    worst, rss = flank.envelope.extents()
    return [
        f"Cam: {model.name_of(flank)}",
        f"Written by camcore {__version__}. X0 Y0 is the cam's centre"
        + (", Z0 its top face." if proof.process == "mill" else "."),
        *toolpath.remarks,
        f"Tolerance zone: {zone.lower:+z.5f} to {zone.upper:+z.5f} {units}, {flank.band.direction}",
        f"Measured deviation from mid-zone: {proof.deviation.min:+z.5f} to "
        f"{proof.deviation.max:+z.5f} {units}",
        f"Follower error as cut: {proof.follower_error.min:+z.5f} to "
        f"{proof.follower_error.max:+z.5f} {moved}",
        f"Follower error, worst case: ±{worst.max:.5f} {moved} at {worst.max_at:.1f}°",
        f"Follower error, RSS: ±{rss.max:.5f} {moved} at {rss.max_at:.1f}°",
    ]


def segment_notes(model: Model, flank: Flank) -> list[str]:
    notes = []
    for index, stroke in enumerate(model.motion.strokes):
        worst, rss = flank.envelope.extents(index)
        notes.append(
            f"Segment {index + 1}: {stroke.start:g}-{stroke.end:g}° {stroke.law}, worst case "
            f"{worst.max:.5f} RSS {rss.max:.5f} {model.design.position_unit}"
        )
    return notes
