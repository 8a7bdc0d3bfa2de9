import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import BSpline

from camcore import Design
from camcore.geometry.contour import Contour
from camcore.geometry.fit import fit_arcs, fit_chords, fit_clear
from camcore.geometry.spline import DEGREE, Spline, fit_splines
from support.designs import design, example, flank, rise_and_fall, tables
from support.measuring import distances, exact_outline


def along(contour, count=2000):
    return contour.at(np.linspace(0, len(contour), count))


@given(tables(), st.sampled_from([1e-2, 1e-3, 1e-4]), st.floats(0, 4), st.floats(0, 360))
def test_arcs_are_tangent_and_within_tolerance(table, tolerance, offset, start):
    side = flank(Design(**table))
    contour = fit_arcs(side.band.middle.offset(offset), tolerance, start)
    error = distances(along(contour), exact_outline(side, side.band.zone.middle)) - offset
    joints = np.arange(len(contour), dtype=float)
    kinks = contour.tangent(joints) - contour.tangent((joints - 1e-12) % len(contour))
    assert contour.closed
    assert np.abs(error).max() <= tolerance + 1e-6
    assert np.abs(kinks).max() < 1e-6
    assert np.abs(contour.sweeps).max() <= np.pi / 2 + 1e-6


def test_dwells_are_true_arcs_and_moves_take_few():
    contour = fit_arcs(flank(example("translating_roller")).surface, 0.001)
    assert np.sum(np.abs(contour.centres) < 1e-9) == 3  # 50°, and 110° in two
    assert len(contour) <= 62


@pytest.mark.parametrize("tolerance", [1e-2, 1e-3])
def test_chords_are_within_tolerance(tolerance):
    side = flank(design())
    error = distances(along(fit_chords(side.surface, tolerance), 9001), exact_outline(side))
    assert tolerance / 2 < np.abs(error).max() <= tolerance


@given(tables())
def test_splines_are_within_tolerance(table):
    side = flank(Design(**table))
    splines = [edge for edge in fit_splines(side.surface, 2e-5) if isinstance(edge, Spline)]
    points = [
        BSpline(s.knots, s.control_points, DEGREE)(np.linspace(0, s.knots[-1], 500))
        for s in splines
    ]
    assert len(splines) == 2
    assert np.abs(distances(np.concatenate(points), exact_outline(side))).max() < 2.1e-5


@pytest.mark.parametrize("law", ["cycloidal", "constant_velocity"])
def test_a_clear_lap_cuts_across_hollows_without_gouging(law):
    side = flank(design(follower={"radius": 0}, motion=rise_and_fall(20, law, rise=40)))
    lap = fit_clear(side.surface, 25, 0.001, start=320)
    assert side.surface.offset(25).cusps()
    assert distances(along(lap), exact_outline(side, count=36_000)) == pytest.approx(25, abs=0.0011)


@pytest.mark.parametrize("law", ["cycloidal", "constant_velocity"])
def test_feet_agree_with_shapely(law):
    side = flank(design(follower={"radius": 0}, motion=rise_and_fall(law=law)))
    rng = np.random.default_rng(1)
    near = side.profile.at(rng.choice([0, 120, 160, 270, 33, 200], 3000)).point
    points = near + rng.normal(size=(3000, 2)) @ [1, 1j] * rng.choice([0.01, 3], 3000)
    expected = distances(points, exact_outline(side, count=36_000))
    assert side.surface.foot(points).distance == pytest.approx(expected, abs=2e-6)


@pytest.mark.parametrize("rotation", ["cw", "ccw"])
def test_a_radially_grown_curve_has_the_right_normal_and_curvature(rotation):
    curve, h = flank(design(rotation=rotation)).surface.grown(3), 1e-3
    before, here, after = (curve.at(np.arange(1.0, 360, 7.3) + k * h) for k in (-1, 0, 1))
    assert (after.point - before.point) / (2 * h) == pytest.approx(here.speed * curve.tangent(here))
    assert curve.sense * np.angle(after.normal / before.normal) / (2 * h) == pytest.approx(
        here.turn
    )


def test_contour_closed_forms():
    stadium = Contour.of([0, 4, 4 + 2j, 2j, 0], [0, np.pi, 0, np.pi])
    assert stadium.area == pytest.approx(8 + np.pi)
    assert stadium.reversed().area == pytest.approx(-8 - np.pi)
    assert stadium.lengths.sum() == pytest.approx(8 + 2 * np.pi)
    assert stadium.centres[1] == pytest.approx(4 + 1j)
    assert stadium.at(np.array([1.5])) == pytest.approx(5 + 1j)
    assert stadium.divided(np.array([2, 3, 1, 4])).area == pytest.approx(8 + np.pi)
