"""Checking a design, and making all of its files."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from camcore.analysis import Analysis, analyse, with_findings
from camcore.design import Design
from camcore.errors import DesignError, Finding, InputError
from camcore.settings import canonical, suggest
from camcore.summary import Summary
from camcore_cli.kernel import SOLID_KINDS, solid_files
from camcore_exports.dxf import contour_dxf, dxf_tolerance
from camcore_exports.folder import write_together
from camcore_exports.gcode.program import post_and_tolerance
from camcore_exports.names import part_stem, safe_stem
from camcore_exports.results import programs_of
from camcore_exports.table import profile_csv

KINDS = (*SOLID_KINDS, "dxf", "mill", "edm", "table", "report")
Progress = Callable[[str], None]


def check(design: Design) -> Summary:
    """Analyse a design, and make sure that its output settings can be met. Writes nothing."""
    return _checked(design).summary


def build(
    design: Design,
    folder: str | PathLike[str] = "out",
    *,
    only: Iterable[str] | None = None,
    progress: Progress = lambda step: None,
) -> Summary:
    """Write a design's files into `folder`, all together, and return their summary.

    `only` names some of `KINDS`. If the design has errors, raises `DesignError` and writes nothing.
    """
    summary = try_build(design, Path(folder), only, progress)
    if not summary.ok:
        raise DesignError(*summary.findings)
    return summary


def try_build(
    design: Design, folder: Path, only: Iterable[str] | None, progress: Progress
) -> Summary:
    """As `build`, but a design with errors comes back as a summary that holds them."""
    kinds = _kinds(design, only)
    progress("analysing")
    analysis = _checked(design)
    if not analysis.summary.ok:
        return analysis.summary
    try:
        summary, files = _make(analysis, kinds, progress)
    except DesignError as error:
        return with_findings(analysis.summary, *error.findings)
    name = f"{safe_stem(design.name)}-summary.json"
    summary = with_findings(replace(summary, files=(*files, name)), *_stale(folder, name, files))
    write_together(folder, files | {name: (summary.to_json() + "\n").encode()})
    return summary


def _checked(design: Design) -> Analysis:
    dxf_tolerance(design.dxf, design.units)
    analysis = analyse(design)
    for part in analysis.model.parts if analysis.summary.cams else ():
        for settings in (design.mill, design.edm):
            if settings:
                post_and_tolerance(part, settings)
    return analysis


def _kinds(design: Design, only: Iterable[str] | None) -> list[str]:
    absent = [kind for kind in ("mill", "edm") if getattr(design, kind) is None]
    if only is None:
        return [kind for kind in KINDS if kind not in absent]
    names = only.split(",") if isinstance(only, str) else only
    kinds = [canonical(name) for name in names]
    for kind in kinds:
        if kind not in KINDS:
            raise InputError(f"--only: {kind!r} is not a kind of output. {suggest(kind, KINDS)}")
    if set(kinds) <= set(absent):
        raise InputError(
            f"--only {','.join(kinds)}: the design has no table for this, so there is nothing to "
            "write. Add [mill] or [edm]."
        )
    return [kind for kind in kinds if kind not in absent]


def _make(
    analysis: Analysis, kinds: list[str], progress: Progress
) -> tuple[Summary, dict[str, bytes]]:
    model, design, summary = analysis.model, analysis.design, analysis.summary
    files: dict[str, bytes] = {}
    if set(kinds) & set(SOLID_KINDS):
        progress("making the solid")
        others = [kind for kind in _kinds(design, None) if kind not in SOLID_KINDS]
        for (label, kind), data in solid_files(model, kinds, others).items():
            files[f"{part_stem(design.name, label)}.{kind}"] = data
    progress("proving the programs")
    wanted = tuple(kind for kind in ("mill", "edm") if kind in kinds or "report" in kinds)
    programs = programs_of(analysis, wanted)
    written = [program for program in programs if program.summary.process in kinds]
    files |= {program.summary.file: program.text.encode("ascii") for program in written}
    summary = replace(summary, toolpaths=tuple(program.summary for program in written))
    summary = with_findings(summary, *(f for program in programs for f in program.findings))
    for part in model.parts:
        stem = part_stem(design.name, part.label)
        if "dxf" in kinds:
            progress("fitting the contour")
            files[f"{stem}.dxf"] = contour_dxf(part, design.dxf)
        if "table" in kinds:
            files[f"{stem}-profile.csv"] = profile_csv(part)
    if "report" in kinds:
        from camcore_exports.html.report import report_html

        progress("writing the report")
        files[f"{safe_stem(design.name)}-report.html"] = report_html(analysis, summary, programs)
    return summary, files


def _stale(folder: Path, summary_name: str, files: Iterable[str]) -> list[Finding]:
    """Earlier outputs under this name that this build does not renew, and that may now be wrong."""
    stem = re.escape(summary_name.removesuffix("-summary.json"))
    ours = re.compile(rf"{stem}(-[ab])?(\.(step|stl|dxf)|-(drawing|mill|edm|profile|report)\.\w+)")
    present = sorted(path.name for path in folder.glob("*")) if folder.is_dir() else []
    left = [name for name in present if ours.fullmatch(name) and name not in files]
    message = (
        f"{', '.join(left)}: left from an earlier build, and may not match this design. Rebuild or "
        "delete before use."
    )
    return [Finding("stale_files", "warning", message)] if left else []
