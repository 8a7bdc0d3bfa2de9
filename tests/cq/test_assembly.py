import cadquery as cq
import numpy as np
import pytest
import shapely

import camcore_cq
from support.designs import FOLLOWERS, design

SHARES = np.linspace(0, 1, 400)
CAMS = [
    *(design(kind) for kind in FOLLOWERS),
    design(follower={"radius": 0}, rotation="ccw"),
    design("oscillating_flat", follower={"side": "right"}, rotation="ccw"),
    design(cam={"type": "groove", "groove_depth": 8}),
    design("oscillating_roller", cam={"type": "conjugate"}, follower={"second": {"angle": 85}}),
]


@pytest.mark.parametrize("cam", CAMS)
def test_the_follower_touches_the_cam_and_does_not_enter_it(cam):
    children = camcore_cq.assembly(cam, 55).children
    placed = [child.obj.moved(child.loc) for child in children]
    for plate, follower in zip(placed[::2], placed[1::2], strict=True):
        # Slices through the cam's plane: the kernel is slow and unsure with tangent solids.
        z = plate.BoundingBox().zmax - 1
        rim, tip = (cq.Workplane(obj=shape).section(z).val().Edges() for shape in (plate, follower))
        outlines = [
            shapely.build_area(
                shapely.MultiLineString(
                    [[(round(p.x, 6), round(p.y, 6)) for p in e.positions(SHARES)] for e in edges]
                )
            )
            for edges in (rim, tip)
        ]
        assert outlines[0].distance(outlines[1]) < 0.002
        assert outlines[0].intersection(outlines[1]).area < 0.002


def test_names_and_colours_survive_step(tmp_path):
    camcore_cq.assembly(design(), 30).export(str(tmp_path / "mechanism.step"))
    text = (tmp_path / "mechanism.step").read_text()
    assert "'cam'" in text
    assert "'follower'" in text
    assert text.count("COLOUR_RGB") == 2
