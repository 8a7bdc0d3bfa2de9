"""From a design to its geometry, figures and findings."""

from dataclasses import dataclass, replace

from camcore.checks import check_model
from camcore.design import Design
from camcore.errors import DesignError, Finding
from camcore.model import Model
from camcore.motion.program import Motion
from camcore.sizing import resolve, size_advice
from camcore.summary import CamSummary, MotionSummary, Summary

_ORDER = ("error", "warning", "note")


@dataclass(frozen=True)
class Analysis:
    """The result of `analyse`. `design` has numbers in place of any "auto"."""

    design: Design
    summary: Summary
    _motion: Motion | None = None
    _model: Model | None = None

    @property
    def motion(self) -> Motion:
        """Raises `DesignError` if a synthesised law could not meet its bounds."""
        if self._motion is None:
            raise DesignError(*self.summary.findings)
        return self._motion

    @property
    def model(self) -> Model:
        """The exact geometry. Raises `DesignError` if there is no cam to have."""
        if self._model is None:
            raise DesignError(*self.summary.findings)
        return self._model


def analyse(design: Design) -> Analysis:
    """Work out a design. What is wrong with the cam is in the findings; nothing is written."""
    summary = Summary(
        name=design.name, units=design.units, position_unit=design.position_unit, rpm=design.speed
    )
    findings: list[Finding] = []
    sized, motion, model = design, None, None
    try:
        motion = Motion(design.motion, design.position_unit)
        findings += motion.findings
        summary = replace(summary, motion=MotionSummary.of(motion))
        sized, sizing, notes = resolve(design, motion)
        findings += notes
        summary = replace(summary, follower=sized.dimensions(), sizing=sizing)
        model = Model.of(sized, motion)
        findings += check_model(model)
        summary = replace(summary, cams=tuple(CamSummary.of(model, f) for f in model.flanks))
    except DesignError as error:
        findings += error.findings
    if motion:
        findings += size_advice(design, motion, findings)
    return Analysis(sized, with_findings(summary, *findings), motion, model)


def analysed(design: Design | Analysis) -> Analysis:
    return design if isinstance(design, Analysis) else analyse(design)


def sound_model(design: Design | Analysis) -> Model:
    """The geometry of a design that has no errors. Raises `DesignError` for any other."""
    analysis = analysed(design)
    if not analysis.summary.ok:
        raise DesignError(*analysis.summary.findings)
    return analysis.model


def with_findings(summary: Summary, *findings: Finding) -> Summary:
    """A summary with more findings, each once and the gravest first."""
    every = dict.fromkeys((*summary.findings, *findings))
    return replace(summary, findings=tuple(sorted(every, key=lambda f: _ORDER.index(f.severity))))
