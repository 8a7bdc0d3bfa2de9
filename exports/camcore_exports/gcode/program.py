"""From a part to a proven program: plan, print, read back, measure, annotate."""

from dataclasses import dataclass

from camcore.errors import Finding, InputError, refusal
from camcore.geometry.arrays import NOISE
from camcore.geometry.contour import Contour
from camcore.model import Model
from camcore.part.part import Part
from camcore.toolpath.measure import Lap, ToolpathSummary
from camcore.toolpath.mill import mill_path
from camcore.toolpath.settings import Edm, Mill
from camcore.toolpath.wire import wire_path
from camcore.units import fixed, from_mm
from camcore_exports.gcode.annotation import header, segment_notes
from camcore_exports.gcode.post import Post, load_post
from camcore_exports.gcode.reader import Travel, read_moves
from camcore_exports.gcode.writer import Writer

DEFAULT_TOLERANCE_MM = 0.002
FLOOR_STEPS = 2
_ROUNDING_STEPS = 1.25  # of the tolerance, kept back for printing


@dataclass(frozen=True)
class Program:
    text: str
    summary: ToolpathSummary
    findings: tuple[Finding, ...]
    laps: tuple[Lap, ...]  # the finishing cut on each flank, as read back from the text


def post_and_tolerance(part: Part, settings: Mill | Edm) -> tuple[Post, float]:
    """The post, and the `path_tolerance` in force. Raises `InputError` if either is unusable."""
    process = "mill" if isinstance(settings, Mill) else "edm"
    post = load_post(settings.post, process)
    floor, stated = FLOOR_STEPS * post.step(part.units), settings.path_tolerance
    if stated and stated < floor * (1 - NOISE):
        raise InputError(
            f"{process}.path_tolerance: {stated:g} is finer than this post can print. Use at least "
            f"{fixed(floor, post.decimals[part.units])}."
        )
    tenth = part.flanks[0].band.zone.half_width / 5
    return post, stated or max(min(tenth, from_mm(DEFAULT_TOLERANCE_MM, part.units)), floor)


def make_program(model: Model, part: Part, settings: Mill | Edm, stem: str) -> Program:
    post, tolerance = post_and_tolerance(part, settings)
    budget = tolerance - _ROUNDING_STEPS * post.step(part.units)
    fields = {"tolerance": fixed(tolerance, post.decimals[part.units])}
    if isinstance(settings, Mill):
        toolpath = mill_path(part, settings, budget)
        fields["spindle_rpm"] = f"{settings.spindle_rpm:.0f}"
    else:
        toolpath = wire_path(part, settings, budget)
    writer = Writer(post, part.units, segment_notes(model, toolpath.flank))
    blocks = writer.blocks(toolpath, fields)

    moves = read_moves("\n".join(block.text for block in blocks))
    finish = [move for move in moves if blocks[move.line].role == "finish"]
    lap = Lap(toolpath.flank, _contour(finish), toolpath.reach)
    measured = lap.measure()
    whole = _contour(moves).deviation(toolpath.flank.band.middle)
    error, at = max(
        (measured.deviation.peak, measured.deviation.peak_at),
        (toolpath.reach - whole.min, whole.min_at),
    )
    if not error <= tolerance:
        raise refusal(
            "read_back",
            f"{post.process}: the program read back {error:.3g} {part.units} off the profile at "
            f"{at:.1f}°, outside path_tolerance = {tolerance:g}, and was not written.",
            at,
        )
    summary = ToolpathSummary(
        measured.deviation,
        measured.follower_error,
        file=f"{stem}-{post.process}.{post.extension}",
        process=post.process,
        post=settings.post,
        path_tolerance=tolerance,
        contour_blocks=len(finish),
    )
    comments = [
        block for line in header(model, toolpath, summary) for block in writer.comment(line)
    ]
    text = "".join(block.text + "\n" for block in (*comments, *blocks))
    return Program(text, summary, toolpath.findings, (lap,))


def _contour(moves: list[Travel]) -> Contour:
    return Contour.of([moves[0].start, *(m.end for m in moves)], [m.sweep for m in moves])
