"""A design's report and plots, for callers in Python."""

from typing import TYPE_CHECKING

from camcore.analysis import Analysis, analysed, with_findings
from camcore.design import Design
from camcore.toolpath.settings import PROCESSES
from camcore_exports.gcode.program import Program, make_program
from camcore_exports.names import part_stem

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def programs_of(analysis: Analysis, processes: tuple[str, ...] = PROCESSES) -> list[Program]:
    """The proven programs for each part. A design with errors has none."""
    design = analysis.design
    return [
        make_program(analysis.model, part, settings, part_stem(design.name, part.label))
        for part in (analysis.model.parts if analysis.summary.ok else ())
        for process in processes
        if (settings := getattr(design, process))
    ]


def report(design: Design | Analysis) -> str:
    """The HTML report. Unlike a build, this also shows a design that has errors."""
    from camcore_exports.html.report import report_html

    analysis = analysed(design)
    programs = programs_of(analysis)
    summary = with_findings(analysis.summary, *(f for p in programs for f in p.findings))
    return report_html(analysis, summary, programs).decode()


def figures(design: Design | Analysis) -> dict[str, "Figure"]:
    """The report's plots as matplotlib figures, by name."""
    from camcore_exports.html.report import grouped_figures

    analysis = analysed(design)
    groups = grouped_figures(analysis.model, programs_of(analysis))
    return {name: figure for group in groups.values() for name, figure in group.items()}
