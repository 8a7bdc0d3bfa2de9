import numpy as np
import pytest

from camcore import Dwell, InputError, Move
from camcore.motion.program import Motion
from camcore.motion.smoothing import smooth

NOISE = 0.0254  # the test case of Nudurupati (2012)
TRUE = Motion(
    [
        Move(law="cycloidal", span=90, to=10),
        Dwell(span=90),
        Move(law="cycloidal", span=90, to=0),
        Dwell(),
    ]
)


def measured(angles, seed=0):
    return TRUE.at(angles).position + np.random.default_rng(seed).normal(0, NOISE, len(angles))


def acceleration_error(curve, angles=np.arange(0, 360, 0.25)):  # noqa: B008
    true = TRUE.at(angles).acceleration
    return np.sqrt(np.mean((curve.at(angles)[2] - true) ** 2)) / true.max()


@pytest.mark.parametrize("noise", [None, NOISE])
@pytest.mark.parametrize(
    ("step", "seeds", "most"), [(5, 40, 0.06), (0.5, 3, 0.035), (0.0036, 1, 0.015)]
)
def test_acceleration_from_noisy_lift(step, seeds, most, noise):
    angles = np.arange(0, 360, step)
    for seed in range(seeds):
        curve = smooth(angles, measured(angles, seed), periodic=True, noise=noise)
        assert acceleration_error(curve) < most
        assert curve.noise == pytest.approx(NOISE, rel=3 / np.sqrt(len(angles)))


def test_uneven_repeated_and_shuffled_readings_over_several_turns():
    angles = np.random.default_rng(1).uniform(-400, 400, 400).repeat(2)
    readings = measured(angles)
    curve = smooth(angles, readings, periodic=True)
    assert acceleration_error(curve) < 0.035
    assert curve.residuals == pytest.approx(readings - curve.at(angles)[0])


def test_part_of_a_turn():
    angles = np.arange(150, 300.1, 0.5)
    assert acceleration_error(smooth(angles, measured(angles), periodic=False), angles) < 0.05


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("noise", [None, 0])
def test_exact_readings_are_left_alone(periodic, noise):
    angles = np.arange(-20, 341, 2.0)
    curve = smooth(angles, TRUE.at(angles).position, periodic=periodic, noise=noise)
    assert np.abs(curve.residuals).max() < (1e-12 if noise == 0 else 1e-4)
    assert acceleration_error(curve, np.arange(-20, 340, 0.3)) < 0.002


@pytest.mark.parametrize(
    ("angles", "readings", "words"),
    [([], [], "too few"), ([1] * 9, [0] * 9, "too few"), (range(9), [np.nan] * 9, "finite")],
)
def test_refusals(angles, readings, words):
    with pytest.raises(InputError, match=words):
        smooth(angles, readings, periodic=True)
