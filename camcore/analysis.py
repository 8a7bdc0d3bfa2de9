"""From a design to its geometry, figures and findings."""

from dataclasses import dataclass, replace

from camcore.checks import check_model
from camcore.design import Design
from camcore.errors import DesignError, Finding
from camcore.model import Model
from camcore.motion.program import Motion
from camcore.summary import CamSummary, Summary

_ORDER = ("error", "warning", "note")


@dataclass(frozen=True)
class Analysis:
    """The result of `analyse`."""

    design: Design
    motion: Motion
    summary: Summary
    _model: Model | None

    @property
    def model(self) -> Model:
        """The exact geometry. Raises `DesignError` if the follower cannot reach the cam."""
        if self._model is None:
            raise DesignError(*self.summary.findings)
        return self._model


def analyse(design: Design) -> Analysis:
    """Work out a design. What is wrong with the cam is in the findings; nothing is written."""
    motion = Motion(design.motion)
    summary = Summary.of(design, motion)
    try:
        model = Model.of(design, motion)
    except DesignError as error:
        return Analysis(design, motion, with_findings(summary, *error.findings), None)
    summary = replace(summary, cams=tuple(CamSummary.of(model, flank) for flank in model.flanks))
    return Analysis(model.design, motion, with_findings(summary, *check_model(model)), model)


def sound_model(design: Design | Analysis) -> Model:
    """The geometry of a design that has no errors. Raises `DesignError` for any other."""
    analysis = design if isinstance(design, Analysis) else analyse(design)
    if not analysis.summary.ok:
        raise DesignError(*analysis.summary.findings)
    return analysis.model


def with_findings(summary: Summary, *findings: Finding) -> Summary:
    """A summary with more findings, each once and the gravest first."""
    every = dict.fromkeys((*summary.findings, *findings))
    return replace(summary, findings=tuple(sorted(every, key=lambda f: _ORDER.index(f.severity))))
