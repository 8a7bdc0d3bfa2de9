"""Chang (2007), sections 3.7 and 4.3."""

import json
import runpy

import numpy as np
import pytest

from support.designs import EXAMPLES

SCRIPT = runpy.run_path(str(EXAMPLES / "pick_and_place.py"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("device") / "out"
    SCRIPT["main"](folder)
    return folder


@pytest.fixture(scope="module")
def device():
    return SCRIPT["device"]()


def read(folder, name):
    return json.loads((folder / name).read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("name", "radius", "pressure_angle"), [("horizontal", 68.008, 51.50), ("vertical", 72, 25.81)]
)
def test_the_cams(folder, name, radius, pressure_angle):
    summary = read(folder, f"{name}-cam-summary.json")
    (cam,) = summary["cams"]
    steepest = max(cam["pressure_angle"]["max"], -cam["pressure_angle"]["min"])
    assert cam["radius"]["max"] == pytest.approx(radius, abs=0.0005)
    assert steepest == pytest.approx(pressure_angle, abs=0.005)
    for file in (f"{name}-cam.step", f"{name}-cam.dxf", f"{name}-cam-mill.nc", "errors.png"):
        assert (folder / file).stat().st_size > 1000


@pytest.mark.parametrize(
    ("output", "envelope", "error", "at"),
    [
        ("horizontal", "worst_case", 0.41447, 331.68),
        ("horizontal", "rss", 0.16781, 331.42),
        ("vertical", "worst_case", 0.23569, 200.42),
        ("vertical", "rss", 0.09040, 200.72),
    ],
)
def test_the_errors(folder, output, envelope, error, at):
    found = read(folder, "results.json")[output][envelope]
    assert found["max"] == pytest.approx(error, abs=5e-6)
    assert found["max_at"] == pytest.approx(at, abs=0.01)


def test_the_allocation(folder, device):
    results = read(folder, "results.json")
    assert results["allocation_index"] == pytest.approx(0.045428, abs=5e-7)
    found = results["allocation"]
    assert 0.999 * 0.045428 < found["index"] <= results["allocation_index"]
    assert [limit["binds"] for limit in found["constraints"]] == [True, True, True, False]
    held = {key: c["binds"] for key, c in found["choices"].items() if c["binds"]}
    assert held == {"cam_arm_a": "min", "guide_offset": "max"}
    assert_within(device, found["tolerances"], (0.22, 0.13), (0.035, 0.021))


def test_the_allocation_with_wider_limits(device):
    found = SCRIPT["allocate"](device, (0.35, 0.21), (0.054, 0.033))
    assert found.optimum == pytest.approx(0.070561, abs=5e-7)
    assert_within(device, found.tolerances, (0.35, 0.21), (0.054, 0.033))


def test_the_index_that_it_starts_from():
    index = sum(SCRIPT["WEIGHTS"][key] * half for key, half in SCRIPT["TOLERANCES"].items())
    index += 2 * SCRIPT["PROFILE_WEIGHT"] * SCRIPT["PROFILE_TOLERANCE"]
    assert index == pytest.approx(0.0202792, abs=5e-8)


def test_the_gripper_makes_the_motion_that_was_asked_for(device):
    angles = np.arange(0, 360, 7.0)
    found = device.position(angles)
    for output, cam in (("horizontal", "a"), ("vertical", "b")):
        motion = SCRIPT["camcore"].analyse(device.cams[cam]).motion.at(angles).position
        assert found[output] - found[output][0] == pytest.approx(motion, abs=1e-7)


def assert_within(device, tolerances, errors, spreads):
    per_unit = device.sensitivities(np.arange(0, 360, 0.25))
    for output, error, spread in zip(SCRIPT["GRIPPER"], errors, spreads, strict=True):
        rss = np.linalg.norm([per_unit[output][k] * t for k, t in tolerances.items()], axis=0)
        assert rss.max() <= error
        assert np.ptp(rss) <= spread
