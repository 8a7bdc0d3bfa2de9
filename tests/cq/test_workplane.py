import cadquery as cq
import pytest

import camcore_cq
from support.designs import design, example

CAM = design()


def test_a_cam_stands_on_any_workplane_and_takes_a_chamfer():
    part = cq.Workplane("XZ").workplane(offset=5).cam(example("feed-cam"))
    box, chamfered = part.val().BoundingBox(), part.faces(">Y").chamfer(0.5).val()
    assert (box.ymin, box.ymax) == pytest.approx((-27, -5), abs=1e-5)
    assert chamfered.isValid()
    assert 0 < part.val().Volume() - chamfered.Volume() < 100


def test_one_cam_at_each_point():
    first, second = cq.Workplane().pushPoints([(0, 0), (200, 30)]).cam(CAM).vals()
    assert (second.Center() - first.Center()).toTuple() == pytest.approx((200, 30, 0), abs=1e-6)


def test_add_cam_unites_with_the_solid():
    shaft = cq.Workplane().circle(8).extrude(30)
    (whole,) = shaft.faces(">Z").workplane().addCam(CAM).solids().vals()
    assert whole.Volume() == pytest.approx(shaft.val().Volume() + camcore_cq.solid(CAM).Volume())


def test_the_profile_is_a_pending_wire():
    plain = cq.Workplane("YZ").pushPoints([(0, 0), (200, 0)]).camProfile(CAM).extrude(12)
    assert plain.val().Volume() == pytest.approx(2 * camcore_cq.solid(CAM).Volume())
    assert camcore_cq.cam_profile(cq.Workplane(), CAM).val().IsClosed()


def test_register_is_repeatable_and_replaces_nothing(monkeypatch):
    before = dict(vars(cq.Workplane))
    camcore_cq.register()
    assert dict(vars(cq.Workplane)) == before
    monkeypatch.setattr(cq.Workplane, "cam", len)
    with pytest.warns(UserWarning, match="another plugin"):
        camcore_cq.register()
    assert cq.Workplane.cam is len
