import runpy
import shutil

import numpy as np
import pytest

import camcore
from support import designs
from support.command import run, run_json
from support.designs import EXAMPLES

DATA, FEED, PAIR = (
    EXAMPLES / "data",
    EXAMPLES / "feed-cam.toml",
    EXAMPLES / "conjugate_fixture.toml",
)
SCAN = ("inspect", "points", FEED, DATA / "feed-cam-scan.csv", "--probe-radius", 1.5)
LIFT = ("inspect", "lift", FEED, DATA / "feed-cam-lift.csv")
DIAL = ("inspect", "fixture", PAIR, DATA / "pair-dial.csv", "--measure", "angle", "--dial-arm", 100)
RECOVER = ("recover", FEED, DATA / "old-cam.dxf")


def test_the_example_data_are_what_the_script_makes(tmp_path):
    runpy.run_path(EXAMPLES / "simulate_measurements.py")["main"](tmp_path)
    for path in tmp_path.iterdir():
        assert "Simulated" in (DATA / path.name).read_text()
        if path.suffix == ".csv":
            new, old = (np.loadtxt(p, delimiter=",", skiprows=2) for p in (path, DATA / path.name))
            np.testing.assert_allclose(new, old, atol=1.1e-4)


@pytest.mark.parametrize(
    ("command", "status", "header", "verdict"),
    [
        (SCAN, 1, "line,x,y,z,angle,normal_error,", "The part fails."),
        (LIFT, 0, "angle,position,velocity,acceleration\n", "The lift passes."),
        (DIAL, 0, "angle,lower_limit,upper_limit,", "The pair passes."),
        (("inspect", "plan", FEED, "--noise", 0.01), 0, "angle,x,y,z,i,j,k,", "360 targets"),
        (RECOVER, 0, "angle,position\n", "Recovered a stroke of 24.00"),
    ],
)
def test_verdict_table_and_report(tmp_path, command, status, header, verdict):
    csv, html = tmp_path / "out.csv", tmp_path / "new" / "out.html"
    assert verdict in run(*command, "--csv", csv, "--html", html, status=status).stdout
    assert csv.read_text().startswith(header)
    page = html.read_text(encoding="utf-8")
    assert verdict in page
    assert "<svg" in page


def test_json_holds_what_was_simulated():
    scan = run_json(*SCAN, status=1)
    assert (scan["points"], scan["conforms"]) == (480, False)
    assert scan["offset_change"] == pytest.approx(-0.0148, abs=2e-4)
    for name in ("normal_error", "radial_error", "follower_error"):
        assert scan[name].keys() == {"min", "min_at", "max", "max_at"}
    lift = run_json(*LIFT)
    assert lift["phase_error"] == pytest.approx(0.02, abs=0.002)
    assert [wave["order"] for wave in lift["waviness"]] == [24]
    dial = run_json(*DIAL, "--master", DATA / "pair-master.csv")
    assert dial["allowed_variation"] == pytest.approx(0.0688, abs=1e-4)
    assert dial["profile_error"]["max"] == pytest.approx(0.012, abs=0.001)


def test_a_scan_of_the_master_serves_as_its_errors(tmp_path):
    run("inspect", "plan", PAIR, "--step", 3, "--csv", tmp_path / "plan.csv")
    run("inspect", "points", PAIR, tmp_path / "plan.csv", "--csv", tmp_path / "errors.csv")
    result = run_json(*DIAL, "--master", tmp_path / "errors.csv")
    assert 0.015 < result["profile_error"]["max"] < 0.022  # all of the pair's error is put on b


def test_a_recovered_table_remakes_the_cam(tmp_path):
    original = designs.table("oscillating_roller", rotation="ccw")
    run("build", designs.write(tmp_path, original), "-o", tmp_path, "--only", "dxf")
    known = {"follower": original["follower"], "rotation": "ccw"}
    setup = designs.write(tmp_path, known, "follower.toml")
    found = run_json("recover", setup, tmp_path / "cam.dxf", "-o", tmp_path / "motion.csv")
    cam = {"base_radius": found["base_radius"], "thickness": 12}
    remade = known | {"cam": cam, "motion": [{"law": "table", "file": "motion.csv"}]}
    analysis = camcore.analyse(camcore.load(designs.write(tmp_path, remade, "remade.toml")))
    assert analysis.summary.ok
    points = analysis.model.flanks[0].profile.at(np.arange(0, 360, 0.7)).point
    assert (
        np.abs(designs.flank(camcore.Design(**original)).surface.foot(points).distance).max()
        < 0.0015
    )


def test_an_input_is_never_overwritten(tmp_path):
    lift = shutil.copy(DATA / "feed-cam-lift.csv", tmp_path / "lift.csv")
    assert "one of the inputs" in run(*LIFT[:3], lift, "--csv", lift, status=2).stderr
    assert lift.read_bytes() == (DATA / "feed-cam-lift.csv").read_bytes()


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ((*SCAN, "--fit", "rigd"), "Did you mean 'rigid'?"),
        ((*SCAN, "--cam", "b"), "one cam"),
        ((*SCAN, "--probe-radius", "nan"), "--probe-radius"),
        ((*SCAN, "--unit", "feet"), "--unit"),
        ((*SCAN, "--columns", "1"), "--columns"),
        ((*LIFT[:3], "missing.csv"), "missing.csv: cannot read"),
        ((*RECOVER, "--centre", "3"), "--centre"),
        ((*RECOVER, "--layer", "x"), "--layer"),
    ],
)
def test_bad_input(command, words):
    assert words in run_json(*command, status=2)["findings"][0]["message"]
