"""Each synthesised law, taken through to a file on which a follower is ridden."""

import numpy as np
import pytest

import camcore
from support.command import run_json
from support.designs import EDM, EXAMPLES, FOLLOWERS, MILL, follower, table, write
from support.riding import densified, dxf_loops, recovered_motion

REST = {"s": 0, "v": 0, "a": 0}
LOBE = [{"at": 0} | REST, {"at": 130, "s": 9, "v": 0}, {"at": 280} | REST]
DWELL = {"law": "dwell"}
MOTIONS = {
    "polynomial": [{"law": "polynomial", "span": 280, "conditions": LOBE}, DWELL],
    "piecewise_polynomial": [{"law": "piecewise_polynomial", "conditions": LOBE[:2]}],
    "bspline": [*({"law": "bspline", "span": 130, "to": s} for s in (9, 0)), DWELL],
    "optimal": [*({"law": "optimal", "span": 130, "to": s} for s in (9, 0)), DWELL],
    "table": [{"law": "table", "file": str(EXAMPLES / "data" / "lobe.csv")}],
}


def motion_for(law, kind, folder):
    if law == "table" and kind.startswith("oscillating"):
        text = (EXAMPLES / "data" / "lobe.csv").read_text().replace("Lift (mm)", "Position (deg)")
        (folder / "swing.csv").write_text(text)
        return [{"law": "table", "file": "swing.csv"}]
    return MOTIONS[law]


@pytest.mark.parametrize("kind", FOLLOWERS)
@pytest.mark.parametrize("law", MOTIONS)
def test_a_follower_on_the_dxf_makes_the_motion(law, kind, tmp_path):
    file = write(tmp_path, table(kind, motion=motion_for(law, kind, tmp_path), mill=MILL, edm=EDM))
    kinds = "dxf,mill,edm,table" if kind == "translating_roller" else "dxf"
    summary = run_json("build", file, "-o", tmp_path, "--only", kinds)
    assert summary["motion"]["segments"][0]["solution"]
    assert law in [f["code"] for f in summary["findings"] if f["severity"] == "note"]
    (outline,) = dxf_loops(tmp_path / "cam.dxf", sag=1e-4)
    angles = np.arange(0, 360, 7)
    ridden = recovered_motion(densified(outline, 0.02), follower(kind), 40, angles)
    expected = camcore.analyse(camcore.load(file)).motion.at(angles).position
    assert ridden == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize("law", MOTIONS)
def test_sizing_meets_the_limit(law):
    keys = table(motion=MOTIONS[law], cam={"base_radius": "auto"}, follower={"offset": 0})
    summary = camcore.analyse(camcore.Design(**keys, limits={"pressure_angle": 12})).summary
    assert summary.ok
    assert summary.cams[0].pressure_angle.peak == pytest.approx(12, abs=1e-3)
