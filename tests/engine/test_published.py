"""The four cams of Chang (2007), tables 3.1 to 3.4."""

import json

import pytest

import camcore
from support.designs import example
from support.measuring import figure

# Summary field: value, allowed difference.
FIGURES = {
    "translating_roller": {
        "radius.max": (63.525, 0.001),
        "pressure_angle.max": (14.49, 0.01),
        "pressure_angle.max_at": (47.72, 0.02),
        "pressure_angle.min": (-33.74, 0.01),
        "pressure_angle.min_at": (205.84, 0.02),
        "shift_angle.max": (30.93, 0.01),
        "shift_angle.min": (-26.37, 0.01),
        "error.sources.profile.min": (0.01681, 1e-05),
        "error.sources.profile.max": (0.02054, 1e-05),
        "error.sources.offset.min": (-0.00735, 1e-05),
        "error.sources.offset.max": (0.00284, 1e-05),
        "error.worst_case.min": (0.01821, 1e-05),
        "error.worst_case.max": (0.02784, 1e-05),
        "error.worst_case.max_at": (206.9, 0.02),
        "error.rss.max": (0.02177, 1e-05),
    },
    "translating_flat": {
        "radius.max": (61.25, 0.001),
        "pressure_angle.peak": (15, 0.001),
        "shift_angle.max": (22.21, 0.01),
        "shift_angle.min": (-26.1, 0.01),
        "error.sources.face_angle.max": (0.004704, 1e-05),
        "error.sources.offset.min": (-0.00241, 1e-05),
        "error.worst_case.max": (0.02557, 1e-05),
        "error.worst_case.max_at": (71.5, 0.02),
        "error.rss.max": (0.01987, 1e-05),
    },
    "oscillating_roller": {
        "radius.max": (62.478, 0.001),
        "pressure_angle.max": (26.35, 0.01),
        "pressure_angle.min": (-19.87, 0.01),
        "shift_angle.max": (23.05, 0.01),
        "error.sources.pivot_distance.min": (-0.0216, 0.0001),
        "error.sources.arm_length.max": (0.0104, 0.0001),
        "error.sources.arm_length.min": (-0.0076, 0.0001),
        "error.worst_case.max": (0.0539, 0.0001),
        "error.worst_case.max_at": (41.24, 0.02),
        "error.rss.max": (0.0325, 0.0001),
    },
    "oscillating_flat": {
        "radius.max": (58.934, 0.001),
        "pressure_angle.peak": (15.535, 0.002),
        "shift_angle.max": (26.355, 0.002),
        "error.worst_case.max": (0.0382, 0.0001),
        "error.worst_case.max_at": (203.54, 0.02),
        "error.rss.max": (0.0231, 0.0001),
    },
}


@pytest.mark.parametrize("name", FIGURES)
def test_published_figures(name):
    cam = json.loads(camcore.analyse(example(name)).summary.to_json())["cams"][0]
    for path, (value, within) in FIGURES[name].items():
        assert figure(cam, path) == pytest.approx(value, abs=within), path
