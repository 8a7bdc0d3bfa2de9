"""Conjugate pairs, grooves and slides, against published figures and plain geometry."""

import json

import numpy as np
import pytest

import camcore
from camcore_exports.dxf import contour_dxf
from support.designs import FOLLOWERS, example, findings, rise_and_fall
from support.measuring import distances, exact_outline, figure
from support.mechanisms import (
    ARMS,
    MECHANISMS,
    ROLLERS,
    SECONDS,
    groove,
    keys,
    pair,
    position,
    slide,
)
from support.riding import cycloidal_motion, densified, dxf_loops

ANGLES = np.arange(3.0, 360, 23)
CONTOUR_TOLERANCE = 0.001


def model(stated):
    analysis = camcore.analyse(camcore.Design(**stated))
    assert analysis.summary.ok, analysis.summary.findings
    return analysis.model


def exported(built):
    """Each flank's outline, read from its DXF file."""
    files = [contour_dxf(part, built.design.dxf) for part in built.parts]
    return [densified(loop, 0.02) for file in files for loop in dxf_loops(file, sag=1e-5)]


def test_the_published_pair():
    """Chang (2007), table 5.1."""
    summary = json.loads(camcore.analyse(example("conjugate")).summary.to_json())
    for path, (a, b, within) in {
        "radius.max": (93.793, 93.859, 0.001),
        "pressure_angle.peak": (32.37, 32.30, 0.01),
        "shift_angle.peak": (25.17, 25.14, 0.01),
    }.items():
        assert [figure(cam, path) for cam in summary["cams"]] == pytest.approx([a, b], abs=within)


@pytest.mark.parametrize(("rotation", "side"), [("cw", "left"), ("ccw", "left"), ("cw", "right")])
@pytest.mark.parametrize("kind", FOLLOWERS)
def test_both_exported_cams_of_a_pair_give_one_motion(kind, rotation, side):
    stated = pair(kind, rotation=rotation, follower={"side": side} if kind in ARMS else {})
    built, angles = model(stated), np.arange(1.0, 360, 6)
    for far, (flank, outline) in enumerate(zip(built.flanks, exported(built), strict=True)):
        off = position(stated, outline, angles, far) - cycloidal_motion(angles)
        assert np.abs(off * flank.profile.at(angles).lever).max() <= CONTOUR_TOLERANCE


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("kind", ARMS)
def test_the_exported_cam_gives_the_slide_its_motion(kind, reverse):
    stated = slide(kind, reverse)
    built = model(stated)
    off = position(stated, exported(built)[0], ANGLES) - cycloidal_motion(ANGLES, 20)
    assert np.abs(off * built.flanks[0].profile.at(ANGLES).lever).max() <= CONTOUR_TOLERANCE


@pytest.mark.parametrize("rotation", ["cw", "ccw"])
@pytest.mark.parametrize("kind", ROLLERS)
def test_an_exported_groove_has_its_width_and_its_backlash(kind, rotation):
    stated = groove(kind, rotation=rotation, tolerances={"profile": 0})
    built = model(stated)
    inner, outer = exported(built)
    width = 2 * FOLLOWERS[kind]["radius"] + 0.06
    assert distances(outer[::300], inner) == pytest.approx(width, abs=2 * CONTOUR_TOLERANCE)
    for far, outline in enumerate((inner, outer)):
        off = position(stated, outline, ANGLES, far) - cycloidal_motion(ANGLES)
        errors = built.flanks[far].envelope.at(ANGLES)
        assert (off if far else -off) == pytest.approx(errors.worst_case, abs=0.0015)
        assert errors.rss == pytest.approx(errors.worst_case)


@pytest.mark.parametrize("name", MECHANISMS)
def test_every_sensitivity_is_a_difference_of_exact_contacts(name):
    half, angles = 0.02, ANGLES[::2]
    stated = MECHANISMS[name]
    if "groove" in name:  # else the roller would rest at a place beside the nominal one
        stated = stated | {"cam": stated["cam"] | {"clearance": 0}}
    tolerances = dict.fromkeys(["profile", *keys(stated)], half) | {"profile_direction": "radial"}
    built = model(stated | {"tolerances": tolerances})
    assert set(keys(stated)) == set(built.design.dimensions())
    for far, flank in enumerate(built.flanks):
        less, nominal, more = (exact_outline(flank, d, 20_000) for d in (-half, 0, half))
        sources = flank.envelope.at(angles).sources
        for key in ["profile", *keys(stated)]:
            low, high = (less, more) if key == "profile" else (nominal, nominal)
            exact = position(stated, high, angles, far, {key: half})
            exact -= position(stated, low, angles, far, {key: -half})
            assert sources.get(key, 0 * exact) == pytest.approx(exact / 2, abs=4e-5), (far, key)


@pytest.mark.parametrize("name", [name for name in MECHANISMS if "plate" not in name])
def test_curvature_follows_from_the_points(name):
    for flank in model(MECHANISMS[name]).flanks:
        a, b, c = (flank.profile.at(ANGLES + step).point for step in (-0.005, 0, 0.005))
        bend = 2 * np.imag(np.conj(b - a) * (c - b)) / np.abs((b - a) * (c - b) * (c - a))
        way = flank.surface.sense
        assert flank.profile.at(ANGLES).curvature == pytest.approx(way * bend, abs=1e-5)


def test_the_second_contact_is_as_the_first_unless_told():
    stated = pair("oscillating_roller", follower={"second": {"angle": 85}})
    sizes = model(stated).design.dimensions()
    assert (sizes["second.radius"], sizes["second.arm_length"]) == (8, 52)


def test_each_cam_of_a_pair_is_checked_for_undercut():
    second = SECONDS["translating_flat"] | {"distance": 58}
    stated = pair("translating_flat", follower={"second": second})
    (found,) = findings(camcore.Design(**stated), "undercut")
    assert found.severity == "error"
    assert "cam b is undercut" in found.message


def test_a_groove_is_undercut_where_its_path_is_too_hollow_for_the_roller():
    """A plate cam can have such a hollow; only the outer flank cannot."""
    motion = [{"law": "half_harmonic_end", "span": 150, "to": 12}, {"law": "cycloidal", "to": 0}]
    found = findings(camcore.Design(**groove(ROLLERS[0], motion=motion, cam={"clearance": 0})))
    assert any("outer flank is undercut" in f.message and f.severity == "error" for f in found)
    assert not any("inner flank is undercut" in f.message for f in found)


# With no offset, the flanks of this groove reach from 40 - 0.03 out to 40 + 14 + 20 + 0.03, and
# the tolerance adds 0.01 each way.
@pytest.mark.parametrize(
    ("key", "sound", "broken", "words"),
    [
        ("outer_diameter", 148.09, 148.07, "breaks the rim"),
        ("bore", 79.91, 79.93, "breaks through the inner flank"),
    ],
)
def test_a_groove_that_breaks_the_rim_or_the_bore_is_refused(key, sound, broken, words):
    def design(size):
        changes = {"follower": {"offset": 0}, "tolerances": {"profile": 0.01}}
        return camcore.Design(**groove("translating_roller", cam={key: size}, **changes))

    assert camcore.analyse(design(sound)).summary.ok
    (found,) = findings(design(broken), "breakthrough")
    assert found.severity == "error"
    assert found.message.startswith(f"cam.{key}")
    assert words in found.message


@pytest.mark.parametrize(("radius", "sound"), [(30, True), (50, False), (70, True), (79, False)])
def test_a_hole_may_lie_on_either_side_of_a_groove(radius, sound):
    cam = {"outer_diameter": 160, "holes": [{"diameter": 6, "radius": radius, "angle": 330}]}
    assert camcore.analyse(camcore.Design(**groove(ROLLERS[0], cam=cam))).summary.ok == sound


def test_a_slide_beyond_the_reach_of_its_arm_is_refused():
    stated = slide("oscillating_roller") | {"motion": rise_and_fall(140)}
    (found,) = findings(camcore.Design(**stated), "unreachable")
    assert found.message.startswith("output.arm_length")
