"""Judging a cam that was made, from points, lift or dial readings. `__all__` is public."""

from camcore.inspection.data import DataFile
from camcore.inspection.fixture import FixtureResult, inspect_fixture
from camcore.inspection.lift import LiftResult, inspect_lift
from camcore.inspection.plan import Plan, inspect_plan
from camcore.inspection.points import PointsResult, inspect_points
from camcore.inspection.recovery import Recovery

__all__ = [
    "DataFile",
    "FixtureResult",
    "LiftResult",
    "Plan",
    "PointsResult",
    "Recovery",
    "inspect_fixture",
    "inspect_lift",
    "inspect_plan",
    "inspect_points",
]
