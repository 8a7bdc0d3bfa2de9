import re
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings

import camcore
from camcore_exports.gcode import program
from support.designs import EDM, FOLLOWERS, MILL, design, example, rise_and_fall, tables
from support.linuxcnc import interpret
from support.measuring import distances, exact_outline
from support.programs import plain_moves, posted


def assert_milled(cam):
    """By LinuxCNC's reading: the tool never gouges, and at full depth it touches all round."""
    side, made = camcore.analyse(cam).model.flanks[0], posted(cam)
    radius, allowed = cam.mill.tool_diameter / 2, made.summary.path_tolerance + 0.0001
    moves = [move for move in interpret(made.text) if min(move.z, move.z_start) < 0]
    moves = [move for move in moves if abs(move.end) > side.surface.radius.min]  # not in openings
    outline = exact_outline(side, side.band.zone.middle)
    assert (
        distances(np.concatenate([m.points(9) for m in moves]), outline).min() >= radius - allowed
    )
    deepest = [m.points(200) for m in moves if m.z == m.z_start == -cam.cam.thickness]
    reached = distances(outline[::50], np.concatenate(deepest))
    assert np.abs(reached).max() <= radius + allowed
    assert all(m.start == m.end and m.z > 0 for m in moves if m.kind == "STRAIGHT_TRAVERSE")


@pytest.mark.parametrize("name", [*FOLLOWERS, "feed-cam"])
def test_linuxcnc_mills_the_examples(name):
    assert_milled(example(name))


@settings(max_examples=4)
@given(tables())
def test_linuxcnc_mills_random_cams(table):
    assert_milled(camcore.Design(**table, mill=MILL | {"step_down": 12}))


def test_linuxcnc_mills_an_inch_cam():
    sizes = {
        "cam": {"base_radius": 1.5, "thickness": 0.5},
        "follower": {"radius": 0.4, "offset": 0},
    }
    mill = MILL | {"tool_diameter": 0.25, "step_down": 0.25, "feed": 12, "finish_allowance": 0.01}
    assert_milled(design(units="in", motion=rise_and_fall(0.75), mill=mill, **sizes))


def test_roughing_stays_out_of_a_hollow_that_only_the_finishing_lap_fits():
    cam = design(follower={"radius": 2, "offset": 0}, motion=rise_and_fall(20, rise=40))
    hollow = camcore.analyse(cam).summary.cams[0].min_concave_radius
    mill = MILL | {"tool_diameter": 1.99 * hollow, "finish_allowance": 1, "step_down": 12}
    assert_milled(cam.replace(mill=mill))


def test_the_header_and_each_segment_carry_the_envelope():
    for process in ("mill", "edm"):
        made = posted(example("translating_roller"), process)
        deviation = made.summary.deviation
        assert "-0.01900 to +0.01900 mm, radial" in made.text
        assert f"{deviation.min:+.5f} to {deviation.max:+.5f} mm" in made.text
        assert "worst case: +/-0.02784 mm at 206.9 deg" in made.text
        assert "RSS: +/-0.02177 mm" in made.text
        assert "150-250 deg cycloidal, worst case 0.02784 RSS 0.02177 mm" in made.text
        assert set(re.findall(r"\(Segment (\d)", made.text)) == set("1234")


def test_the_wire_roughs_skims_stops_and_cuts_off():
    cam = design(edm=EDM)
    outline = exact_outline(camcore.analyse(cam).model.flanks[0])
    before, after = posted(cam, "edm").text.split("M00")

    def offsets(text):
        arcs = np.array(re.findall(r"G[23] X(\S+) Y(\S+)", text), float) @ [1, 1j]
        found = distances(arcs, outline)
        nearest = np.array(EDM["offsets"])[np.abs(found[:, None] - EDM["offsets"]).argmin(axis=1)]
        assert found == pytest.approx(nearest, abs=0.002)
        return list(dict.fromkeys(nearest))

    assert offsets(before) == EDM["offsets"]
    assert offsets(after) == [0.216]
    assert "G92" in before


def test_a_program_outside_its_tolerance_is_refused(monkeypatch):
    monkeypatch.setattr(program, "_ROUNDING_STEPS", -5000)
    with pytest.raises(camcore.DesignError, match="outside path_tolerance"):
        posted(design(mill=MILL))


def test_path_tolerance_has_a_floor():
    assert posted(design(mill=MILL | {"path_tolerance": 0.0002})).summary.deviation.peak <= 0.0002
    with pytest.raises(camcore.InputError, match=r"mill\.path_tolerance: .* at least 0\.0002"):
        posted(design(mill=MILL | {"path_tolerance": 0.00019}))


def test_a_zone_narrower_than_the_path_tolerance_is_a_warning():
    made = posted(design(mill=MILL | {"path_tolerance": 0.01}, tolerances={"profile": 0.002}))
    assert not made.summary.conforms
    assert made.summary.margin == pytest.approx(0.002 - made.summary.deviation.peak)
    assert "outside_zone" in [finding.code for finding in made.findings]


def test_a_lap_is_few_tangent_arcs_and_the_same_bytes_each_time():
    made = posted(example("translating_roller"))
    assert made.text == posted(example("translating_roller")).text
    assert made.summary.path_tolerance == 0.001
    assert made.summary.contour_blocks <= 70
    arcs = plain_moves(made.text[made.text.index("Finishing lap") :])
    for first, second in pairwise(arcs):
        a, b = (arc.turn * (first.end - arc.centre) for arc in (first, second))
        assert abs(np.angle(b / a)) < 2e-4 * (1 / abs(a) + 1 / abs(b))


def test_the_follower_error_and_ripple_are_those_of_a_roller_on_the_printed_path():
    """A cutter of the roller's size runs on the pitch curve, so its radius gives the lift."""
    cam = design(follower={"offset": 0}, rpm=60, mill=MILL | {"tool_diameter": 20})
    made, angles = posted(cam), np.arange(0, 360, 0.5)
    lap = plain_moves(made.text[made.text.index("Finishing lap") :])[1:-1]
    points = np.concatenate([arc.points(4000) for arc in lap])
    radii = np.interp(angles, np.angle(points, deg=True), np.abs(points), period=360)
    error = radii - 50 - camcore.analyse(cam).motion.at(angles).position
    ripple = np.abs(np.diff(error, 2)).max() / np.radians(0.5) ** 2
    assert made.summary.follower_error.peak == pytest.approx(np.abs(error).max(), abs=1.5e-4)
    assert made.summary.ripple.peak == pytest.approx(ripple, rel=0.15)
    assert made.summary.ripple_at_speed == pytest.approx(ripple * (2 * np.pi) ** 2, rel=0.15)


@pytest.mark.parametrize("compensation", ["computer", "control"])
@pytest.mark.parametrize(
    "changes",
    [
        {"motion": [{"law": "dwell"}]},
        {"motion": [{"law": "harmonic", "span": 180, "to": 9}, {"law": "harmonic", "to": 0}]},
        {"motion": rise_and_fall(top=0.01)},
        {  # a knife edge, and a sharp nose where the velocity steps
            "follower": {"radius": 0, "offset": 0},
            "motion": [
                {"law": "half_cycloidal_start", "span": 150, "to": 9},
                {"law": "half_cycloidal_end", "span": 150, "to": 0},
                {"law": "dwell"},
            ],
        },
        {
            "cam": {"base_radius": 2.5},
            "follower": {"radius": 1, "offset": 0},
            "motion": rise_and_fall(0.5),
        },
        {"cam": {"base_radius": 900}, "motion": rise_and_fall(100)},
    ],
    ids=["circle", "no dwell", "short", "corner", "5 mm", "2 m"],
)
def test_awkward_cams(changes, compensation):
    by = {"compensation": compensation}
    cam = design(mill=MILL | by | {"step_down": 12}, edm={**EDM, "tab": 1, **by}, **changes)
    assert_milled(cam)
    wire = posted(cam, "edm").summary
    assert wire.deviation.peak <= wire.path_tolerance
    assert len(wire.tabs) == 1
