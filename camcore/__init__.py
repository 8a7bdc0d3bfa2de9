"""Cam design and manufacture: the engine. `__all__` is the public surface."""

from camcore.analysis import Analysis, analyse
from camcore.comparison import compare
from camcore.design import Design, Dxf, Limits
from camcore.design_file import load
from camcore.errors import CamError, DesignError, Finding, InputError
from camcore.geometry.extremes import Extent
from camcore.mechanism.drive import Output
from camcore.mechanism.followers import (
    OscillatingFlat,
    OscillatingRoller,
    Second,
    TranslatingFlat,
    TranslatingRoller,
)
from camcore.mechanism.loads import Loads, Material
from camcore.motion.bspline import BSpline
from camcore.motion.conditions import Condition
from camcore.motion.optimal import Optimal
from camcore.motion.piecewise import PiecewisePolynomial
from camcore.motion.polynomial import Polynomial
from camcore.motion.segment import Dwell, Move
from camcore.motion.table import LiftTable
from camcore.part.cam import Cam, Hole, Hub, Keyway
from camcore.part.drawing import Drawing
from camcore.summary import Summary
from camcore.tolerance.allocation_settings import Allocation
from camcore.tolerance.fixture_settings import Fixture
from camcore.tolerance.zones import Tolerances, Zone
from camcore.toolpath.settings import Edm, Mill

__version__ = "1.0.0"

__all__ = [
    "Allocation",
    "Analysis",
    "BSpline",
    "Cam",
    "CamError",
    "Condition",
    "Design",
    "DesignError",
    "Drawing",
    "Dwell",
    "Dxf",
    "Edm",
    "Extent",
    "Finding",
    "Fixture",
    "Hole",
    "Hub",
    "InputError",
    "Keyway",
    "LiftTable",
    "Limits",
    "Loads",
    "Material",
    "Mill",
    "Move",
    "Optimal",
    "OscillatingFlat",
    "OscillatingRoller",
    "Output",
    "PiecewisePolynomial",
    "Polynomial",
    "Second",
    "Summary",
    "Tolerances",
    "TranslatingFlat",
    "TranslatingRoller",
    "Zone",
    "analyse",
    "compare",
    "load",
]
