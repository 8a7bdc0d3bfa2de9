import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from camcore.geometry.extremes import extent, ranges

GRID = [np.linspace(0, 180 - 1e-11, 33), np.linspace(180, 360 - 1e-11, 33)]


@given(st.floats(5, 175))
def test_extremes_are_found_between_samples(peak):
    found = extent(lambda x: np.cos(np.radians(x - peak)), GRID, lambda x: x)
    assert (found.min, found.max) == pytest.approx((-1, 1), abs=1e-11)
    assert (found.max_at, found.min_at) == pytest.approx((peak, peak + 180), abs=1e-3)


def test_the_higher_peak_wins_though_its_samples_are_lower():
    def two_humps(x):
        return np.exp(-(((x - 45) / 20) ** 2)) + 1.001 * np.exp(-(((x - 227.8) / 20) ** 2))

    assert extent(two_humps, GRID, lambda x: x).max_at == pytest.approx(227.8, abs=1e-3)


def test_a_step_is_approached_from_both_sides():
    found = extent(lambda x: np.where(x < 180, x, x - 400), GRID, lambda x: x)
    assert (found.min, found.max) == pytest.approx((-220, 180))


def test_a_range_narrower_than_the_grid_is_found():
    assert ranges(lambda x: 1e-4 - (x - 100) ** 2, GRID) == [pytest.approx((99.99, 100.01))]
