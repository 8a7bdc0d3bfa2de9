"""A design's files, made in memory."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from camcore.analysis import Analysis, analyse, with_findings
from camcore.arguments import one_of
from camcore.design import Design
from camcore.errors import DesignError, InputError
from camcore.summary import Summary
from camcore.toolpath.settings import PROCESSES
from camcore_cli.kernel import Kernel, KernelMissingError, in_this_process
from camcore_exports.drawing import drawing_files, font_warnings
from camcore_exports.dxf import contour_dxf, dxf_tolerance
from camcore_exports.gcode.program import post_and_tolerance
from camcore_exports.names import part_stem, safe_stem
from camcore_exports.results import programs_of
from camcore_exports.stl import stl_bytes
from camcore_exports.table import profile_csv

KINDS = ("step", "stl", "dxf", "drawing", *PROCESSES, "table", "report")
Progress = Callable[[str], None]


@dataclass(frozen=True)
class Made:
    """Files by name. A design with errors has none, and its summary says why."""

    summary: Summary
    files: dict[str, bytes] = field(default_factory=dict)


def quiet(step: str) -> None:
    """Show no progress."""


def chosen_kinds(only: Iterable[str] | None) -> tuple[str, ...]:
    """The kinds that `only` names, singly or with commas; all of them for None."""
    if only is None:
        return KINDS
    text = only if isinstance(only, str) else ",".join(only)
    return tuple(one_of("--only", name, KINDS) for name in text.strip(", ").split(","))


def checked(design: Design) -> Analysis:
    """The analysis, once the settings of the outputs are known to be usable."""
    dxf_tolerance(design.dxf, design.units)
    analysis = analyse(design)
    for part in analysis.model.parts if analysis.summary.cams else ():
        for settings in (analysis.design.mill, analysis.design.edm):
            if settings:
                post_and_tolerance(part, settings)
    return analysis


def make(
    design: Design,
    kinds: tuple[str, ...],
    kernel: Kernel = in_this_process,
    progress: Progress = quiet,
) -> Made:
    absent = {process for process in PROCESSES if getattr(design, process) is None}
    if set(kinds) <= absent:
        raise InputError(
            f"--only {','.join(kinds)}: the design has no table for this, so there is nothing to "
            "write. Add [mill] or [edm]."
        )
    progress("analysing")
    analysis = checked(design)
    if not analysis.summary.ok:
        return Made(analysis.summary)
    try:
        solids = kernel(analysis.model) if "step" in kinds else dict
        flat = _without_kernel(analysis, kinds, progress)
        progress("making the solid")
        files = {f"{part_stem(design.name, part)}.step": v for part, v in solids().items()}
    except DesignError as error:
        return Made(with_findings(analysis.summary, *error.findings))
    except KernelMissingError as error:
        others = ",".join(kind for kind in KINDS if kind not in {"step", *absent})
        raise InputError(f"{error} Everything else still works: add --only {others}") from None
    return Made(flat.summary, files | flat.files)


def _without_kernel(analysis: Analysis, kinds: tuple[str, ...], progress: Progress) -> Made:
    design, model = analysis.design, analysis.model
    progress("proving the programs")
    programs = programs_of(analysis, tuple(p for p in PROCESSES if {p, "report"} & set(kinds)))
    written = [program for program in programs if program.summary.process in kinds]
    files = {}
    if "stl" in kinds:
        progress("meshing")
        groups = {part.label: [part] for part in model.parts} | {"": list(model.parts)}
        files = {f"{part_stem(design.name, k)}.stl": stl_bytes(v) for k, v in groups.items()}
    files |= {program.summary.file: program.text.encode("ascii") for program in written}
    summary = replace(analysis.summary, toolpaths=tuple(program.summary for program in written))
    summary = with_findings(summary, *(f for program in programs for f in program.findings))
    for part in model.parts:
        stem = part_stem(design.name, part.label)
        if "dxf" in kinds:
            progress("fitting the contour")
            files[f"{stem}.dxf"] = contour_dxf(part, design.dxf)
        if "drawing" in kinds:
            progress("drawing")
            files |= {f"{stem}-drawing.{k}": v for k, v in drawing_files(model, part).items()}
            summary = with_findings(summary, *font_warnings(design))
        if "table" in kinds:
            files[f"{stem}-profile.csv"] = profile_csv(part)
    if "report" in kinds:
        from camcore_exports.html.report import report_html

        progress("writing the report")
        files[f"{safe_stem(design.name)}-report.html"] = report_html(analysis, summary, programs)
    return Made(summary, files)
