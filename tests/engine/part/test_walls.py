import pytest

from support.designs import design, findings

KEYWAY = {"width": 6, "depth": 2.8}


def hole(diameter, radius, angle=300):
    return {"diameter": diameter, "radius": radius, "angle": angle}


@pytest.mark.parametrize(
    ("cam", "words"),
    [
        ({"bore": 80}, "cam.bore: a diameter of 80 breaks through the profile"),
        ({"holes": [hole(6, 37)]}, "cam.holes[1]: a diameter of 6 breaks through"),
        ({"holes": [hole(6, 90)]}, "Move it"),
        ({"bore": 70, "keyway": {"width": 10, "depth": 5}}, "cam.keyway.depth"),
        ({"bore": 20, "holes": [hole(6, 12)]}, "runs into cam.bore"),
        ({"bore": 20, "keyway": KEYWAY, "holes": [hole(3, 14, 0)]}, "runs into cam.bore"),
        ({"holes": [hole(6, 20), hole(6, 25)]}, "cam.holes[2]: this hole runs into cam.holes[1]"),
        (
            {"bore": 20, "keyway": KEYWAY, "hub": {"diameter": 25, "length": 5}},
            "wall of the 25 hub",
        ),
        ({"holes": [hole(6, 20)], "hub": {"diameter": 36, "length": 5}}, "wall of the 36 hub"),
    ],
)
def test_a_breakthrough_is_an_error(cam, words):
    (found,) = findings(design(cam=cam), "breakthrough")
    assert found.severity == "error"
    assert words in found.message


@pytest.mark.parametrize(
    "cam",
    [
        {"bore": 79.9},
        {"holes": [hole(6, 36.9), hole(6, 48, 150)]},
        {"bore": 20, "keyway": KEYWAY, "holes": [hole(3, 14.4, 0), hole(3, 11.6, 180)]},
        {"bore": 70, "keyway": {"width": 10, "depth": 5, "angle": 150}},
    ],
)
def test_a_thin_wall_is_no_error(cam):
    assert not findings(design(cam=cam), "breakthrough")
