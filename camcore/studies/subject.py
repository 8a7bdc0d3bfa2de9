"""Which designs can be studied."""

from camcore.analysis import Analysis, analysed
from camcore.design import Design
from camcore.errors import DesignError
from camcore.model import Model


def ridable_model(design: Design | Analysis) -> Model:
    """The geometry of a cam that its follower can ride, even if it breaks a stated limit."""
    analysis = analysed(design)
    findings = analysis.summary.findings
    if any(f.code == "undercut" and f.severity == "error" for f in findings):
        raise DesignError(*findings)
    return analysis.model
