"""STL meshes, against volumes that shapely works out from the exact outlines."""

import numpy as np
import pytest

import camcore
from camcore_exports import stl
from support.designs import design, flank, rise_and_fall
from support.measuring import area, exact_outline

FACET = [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")]


def parts(cam):
    return camcore.analyse(cam).model.parts


def face(cam, index=0):
    return area(exact_outline(flank(cam, index)))


def disc(diameter):
    return np.pi * diameter**2 / 4


def closed_corners(data):
    """The facets' corners, once every edge is known to join just two of them."""
    facets = np.frombuffer(data[84:], FACET)
    assert int.from_bytes(data[80:84], "little") == len(facets)
    corners = facets["corners"].astype(float)
    edges = [(tuple(f[k - 1]), tuple(f[k])) for f in corners.tolist() for k in range(3)]
    assert len(set(edges)) == len(edges)
    assert set(edges) == {(b, a) for a, b in edges}
    assert (facets["normal"][corners[..., 2].max(axis=1) == 0] == (0, 0, -1)).all()
    return corners


def volume(some):
    return np.linalg.det(closed_corners(stl.stl_bytes(some))).sum() / 6


def test_a_plate_with_a_bore_a_hub_and_holes():
    holes = [{"diameter": 4, "radius": 14}, {"diameter": 6, "radius": 30, "angle": 90}]
    cam = design(cam={"bore": 16, "hub": {"diameter": 40, "length": 7}, "holes": holes})
    expected = 12 * (face(cam) - disc(6)) + 7 * disc(40) - 19 * (disc(16) + disc(4))
    assert volume(parts(cam)) == pytest.approx(expected, rel=1e-4)


def test_a_groove():
    cam = design(cam={"type": "groove", "groove_depth": 5, "outer_diameter": 170})
    expected = 12 * disc(170) - 5 * (face(cam, 1) - face(cam))
    assert volume(parts(cam)) == pytest.approx(expected, rel=1e-4)


def test_an_inch_design_is_in_millimetres():
    cam = design(units="in")
    assert volume(parts(cam)) == pytest.approx(12 * face(cam) * 25.4**3, rel=1e-5)


@pytest.mark.parametrize("diameter", [80.0002, 80, 79.99998, 108])
def test_a_hub_that_is_flush_with_a_dwell(diameter):
    cam = design(cam={"hub": {"diameter": diameter, "length": 5}})
    assert volume(parts(cam)) == pytest.approx(12 * face(cam) + 5 * disc(diameter), rel=1e-4)


@pytest.mark.parametrize("spacing", [0, 3])
@pytest.mark.parametrize("spans", [(150, 15, 150), (100, 110, 100)])
def test_a_pair_whose_outlines_graze_each_other(spans, spacing):
    cam = design(
        "translating_flat",
        cam={"type": "conjugate", "spacing": spacing, "thickness": 7.3, "bore": 20},
        follower={"offset": 0, "face_angle": 0, "second": {"distance": 90}},
        motion=rise_and_fall(10, "cycloidal", *spans),
    )
    a, b = (7.3 * (face(cam, index) - disc(20)) for index in (0, 1))
    assert volume(parts(cam)) == pytest.approx(a + b, rel=1e-4)
    assert closed_corners(stl.stl_bytes(parts(cam)))[..., 2].max() == pytest.approx(14.6 + spacing)
    assert closed_corners(stl.stl_bytes(parts(cam)[1:]))[..., 2].max() == pytest.approx(7.3)


def test_a_mesh_that_is_open_or_coarse_or_of_another_cam_is_noticed(monkeypatch):
    own, higher = parts(design()), parts(design(motion=rise_and_fall(14.01)))
    data = stl.stl_bytes(own)
    assert stl.mesh_error(data, own, 0.002) <= 0.002
    assert stl.mesh_error(data[:-50], own, 0.002) == np.inf
    assert stl.mesh_error(data, higher, 0.002) == np.inf
    monkeypatch.setattr(stl, "_FOR_CHORDS", 2.0)
    with pytest.raises(camcore.DesignError, match=r"more than 0\.002 mm from the profile"):
        stl.stl_bytes(own)


def test_a_coarse_mesh_is_measured(monkeypatch):
    monkeypatch.setattr(stl, "TOLERANCE_MM", 0.05)
    own = parts(design())
    assert 0.02 < stl.mesh_error(stl.stl_bytes(own), own, 0.05) <= 0.05
