import numpy as np
import pytest

import camcore
from camcore.tolerance.grades import grade_width
from support.designs import FOLLOWERS, design, flank, follower
from support.measuring import exact_outline
from support.riding import ride

ANGLES = np.arange(3.0, 360, 23)


@pytest.mark.parametrize("rotation", ["cw", "ccw"])
@pytest.mark.parametrize("direction", ["normal", "radial"])
@pytest.mark.parametrize("kind", FOLLOWERS)
def test_each_source_is_what_a_perturbed_mechanism_does(kind, direction, rotation):
    half = 0.02
    tolerances = dict.fromkeys(["profile", *FOLLOWERS[kind]], half)
    side = flank(
        design(kind, rotation=rotation, tolerances=tolerances | {"profile_direction": direction})
    )

    def ridden(key, change):
        outline = exact_outline(side, change if key == "profile" else 0)
        changed = {} if key == "profile" else {key: FOLLOWERS[kind][key] + change}
        return ride(outline, follower(kind, **changed), ANGLES, rotation)

    errors = side.envelope.at(ANGLES)
    exact = {key: (ridden(key, half) - ridden(key, -half)) / 2 for key in tolerances}
    for key, expected in exact.items():
        assert errors.sources[key] == pytest.approx(expected, abs=5e-6), key
    assert errors.worst_case == pytest.approx(np.abs(list(exact.values())).sum(axis=0), abs=1e-5)
    assert errors.rss == pytest.approx(np.linalg.norm(list(exact.values()), axis=0), abs=1e-5)


@pytest.mark.parametrize("kind", FOLLOWERS)
def test_velocity_and_acceleration_errors_are_derivatives(kind):
    tolerances = dict.fromkeys(FOLLOWERS[kind], 0.02) | {"profile_direction": "radial"}
    envelope, h = flank(design(kind, tolerances=tolerances)).envelope, 0.05
    _, velocity, acceleration = envelope.derivatives(ANGLES)
    before, here, after = (envelope.at(ANGLES + k * h).sources for k in (-1, 0, 1))
    for key in here:
        slope = (after[key] - before[key]) / np.radians(2 * h)
        bend = (after[key] - 2 * here[key] + before[key]) / np.radians(h) ** 2
        assert velocity.sources[key] == pytest.approx(slope, abs=1e-6)
        assert acceleration.sources[key] == pytest.approx(bend, abs=1e-5)


def test_a_one_sided_zone_moves_the_envelope_and_keeps_its_width():
    def error(profile):
        cam = design(follower={"offset": 0}, tolerances={"profile": profile})
        return camcore.analyse(cam).summary.cams[0].error

    one_sided, centred = error({"upper": 0, "lower": -0.02}), error(0.01)
    assert one_sided.worst_case == centred.worst_case
    assert (one_sided.bias.max, centred.bias.peak) == pytest.approx((-0.01, 0))


@pytest.mark.parametrize(
    ("grade", "size", "units", "width"),
    [
        ("IT6", 50, "mm", 0.016),
        ("IT6", 50.01, "mm", 0.019),
        ("IT01", 2, "mm", 0.0003),
        ("IT12", 100, "mm", 0.35),
        ("IT18", 3150, "mm", 33),
        ("IT7", 2, "in", 0.030 / 25.4),
    ],
)
def test_grades(grade, size, units, width):
    assert grade_width(grade, size, units) == pytest.approx(width)


def test_a_profile_grade_is_centred_and_sized_by_the_largest_radius():
    zone = flank(design(tolerances={"profile": "it6"})).band.zone
    assert (zone.lower, zone.upper) == pytest.approx((-0.0095, 0.0095))


def test_a_size_beyond_the_standard_is_refused():
    with pytest.raises(camcore.InputError, match=r"tolerances\.profile: ISO 286 .* above 3150"):
        camcore.analyse(design(cam={"base_radius": 4000}))
