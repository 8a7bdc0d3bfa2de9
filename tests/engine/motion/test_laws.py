from itertools import pairwise

import numpy as np
import pytest

from camcore import Dwell, InputError, Move
from camcore.motion.laws import LAWS
from camcore.motion.program import QUANTITIES, Motion

RADIAN = np.degrees(1.0)
PEAKS = {  # velocity, acceleration and jerk of a unit rise, as the handbooks print them
    "constant_acceleration": (2, 4, None),
    "harmonic": (1.570796, 4.934802, None),
    "modified_trapezoid": (2, 4.888124, 61.425975),
    "modified_sine": (1.759603, 5.527957, 69.466357),
    "cycloidal": (2, 6.283185, 39.478418),
    "polynomial_345": (1.875, 5.773503, 60),
    "polynomial_4567": (2.1875, 7.513188, 52.5),
    "modified_constant_velocity": (1.275258, 8.012684, None),
}


def there_and_back(law, span=RADIAN):
    dwell = Dwell(span=20)
    return Motion([Move(law=law, span=span, to=1), dwell, Move(law=law, span=span, to=0), Dwell()])


@pytest.mark.parametrize("law", PEAKS)
def test_peaks(law):
    found = there_and_back(law).extents
    for name, peak in zip(QUANTITIES[1:], PEAKS[law], strict=True):
        assert peak is None or found[name].peak == pytest.approx(peak, abs=1e-6)


@pytest.mark.parametrize("law", LAWS)
def test_each_derivative_is_the_slope_of_the_one_before(law):
    motion, h = there_and_back(law, 100), 1e-4
    angles = np.arange(0.37, 360, 1.7)
    before, here, after = (motion.at(angles + k * h) for k in (-1, 0, 1))
    for name, rate in pairwise(QUANTITIES):
        slope = (getattr(after, name) - getattr(before, name)) / np.radians(2 * h)
        assert slope == pytest.approx(getattr(here, rate), abs=1e-6)
    assert motion.at([0, 100 - 1e-9, 120, 220 - 1e-9]).position == pytest.approx(
        [0, 1, 1, 0], abs=1e-9
    )


@pytest.mark.parametrize("law", ["double_harmonic", "polynomial_8"])
def test_an_asymmetric_fall_is_the_rise_reversed(law):
    motion = Motion([Move(law=law, span=90, to=5), Move(law=law, span=90, to=0), Dwell()])
    x = np.linspace(0, 90, 31)
    assert motion.at(180 - x).position == pytest.approx(motion.at(x).position)
    assert not motion.findings


def test_polynomial_8_matches_the_printed_coefficients():
    x = np.linspace(0, 0.999, 50)
    printed = np.polyval([2.56095, -13.60965, 26.73155, -20.7804, 0, 6.09755, 0, 0, 0], x)
    assert there_and_back("polynomial_8").at(x * RADIAN).position == pytest.approx(
        printed, abs=3e-6
    )


@pytest.mark.parametrize("family", ["half_cycloidal", "half_harmonic"])
def test_two_halves_make_the_whole_law(family):
    halves = [
        Move(law=f"{family}_start", span=40, to=0.5),
        Move(law=f"{family}_end", span=40, to=1),
    ]
    motion = Motion([*halves, Move(law="cycloidal", to=0)])
    whole, x = there_and_back(family.removeprefix("half_"), 80), np.linspace(0, 79, 40)
    assert motion.at(x).acceleration == pytest.approx(whole.at(x).acceleration, abs=1e-9)


@pytest.mark.parametrize(
    ("law", "word", "angles"),
    [
        ("constant_velocity", "velocity", [0, 100, 120, 220]),
        ("harmonic", "acceleration", [0, 100, 120, 220]),
        ("constant_acceleration", "acceleration", [0, 50, 100, 120, 170, 220]),
        ("modified_trapezoid", "", []),
    ],
)
def test_steps_are_findings(law, word, angles):
    found = there_and_back(law, 100).findings
    assert [f.at for f in found] == pytest.approx(angles)
    assert all(f.code == "discontinuity" and f"{word} steps" in f.message for f in found)


def test_the_first_segment_starts_where_the_last_ends():
    motion = Motion(
        [Dwell(span=60), Move(law="Cycloidal", span=100, to=0), Move(law="harmonic", to=7)]
    )
    assert motion.at([0, 30, 360, -1e-9]).position == pytest.approx(7)


def test_jerk_integral_of_the_cycloid():
    assert there_and_back("cycloidal").jerk_integral == pytest.approx(2 * 8 * np.pi**4)


def test_a_dwell_cannot_move():
    with pytest.raises(InputError, match=r"motion\[1\]\.to: a dwell cannot move from 0 to 3"):
        Motion([Dwell(to=3)])
