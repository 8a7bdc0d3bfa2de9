"""The result of an inspection as CSV and as an HTML report."""

import numpy as np

from camcore.inspection.result import Result
from camcore_exports.inspection.facts import account

_WHOLE = ("line", "flank")
_DECIMALS = 7
_CHUNK = 20_000  # rows formatted at once


def inspection_csv(result: Result) -> str:
    """The result's `columns` under a header row."""
    row = ",".join("%d" if name in _WHOLE else f"%.{_DECIMALS}f" for name in result.columns) + "\n"
    values = np.column_stack(list(result.columns.values())).round(_DECIMALS) + 0.0
    chunks = (values[at : at + _CHUNK] for at in range(0, len(values), _CHUNK))
    rows = ((row * len(chunk)) % tuple(chunk.ravel().tolist()) for chunk in chunks)
    return "".join([",".join(result.columns) + "\n", *rows])


def inspection_report(result: Result) -> str:
    """One HTML page with the verdict, the figures and the plots."""
    from camcore_exports.html.page import Facts, Section, render_page
    from camcore_exports.inspection.plots import plots
    from camcore_exports.plots.style import styled

    told = account(result)
    tables = [Facts(("Summary", ""), list(told.figures.items())), *(Facts(*t) for t in told.tables)]
    with styled():
        figures = plots(result)
    return render_page(
        title=result.name,
        subtitle=told.subject,
        passed=result.ok,
        verdict=told.verdict,
        findings=result.findings,
        sections=[Section("Figures", tables=tables), Section("Plots", figures=figures)],
    ).decode()
