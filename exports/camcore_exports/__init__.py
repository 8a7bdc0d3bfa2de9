"""Everything that camcore writes without a CAD kernel: DXF, drawings, programs and reports."""

from camcore_exports.results import figures, report

__all__ = ["figures", "report"]
