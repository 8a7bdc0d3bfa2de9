"""A program written against release 1.0. It runs in a copy of its folder."""

from pathlib import Path

import cadquery as cq
import numpy as np

import camcore
import camcore_cli
import camcore_cq
import camcore_exports
from camcore.inspection import DataFile, inspect_fixture, inspect_lift, inspect_plan, inspect_points
from camcore.studies import Linkage, allocate, monte_carlo
from camcore_exports.gcode import post_text, posts, verify
from camcore_exports.inspection import dmis, inspection_csv, inspection_report, recover

design = camcore.Design(
    name="lifter",
    cam=camcore.Cam(base_radius=40, thickness=12, bore=20),
    follower=camcore.TranslatingRoller(radius=10),
    motion=[
        camcore.Move(law="harmonic", span=180, to=20),
        camcore.Move(law="harmonic", span=170, to=0),
        camcore.Dwell(),
    ],
    tolerances=camcore.Tolerances(profile=camcore.Zone(upper=0.02, lower=-0.02), radius=0.005),
    limits=camcore.Limits(pressure_angle=30, follower_error=0.04),
    edm=camcore.Edm(wire_diameter=0.25, spark_gap=0.01),
)
analysis = camcore.analyse(design)
assert analysis.summary.ok
assert np.isclose(analysis.summary.motion.velocity.max, 10)
assert np.isclose(analysis.motion.at([90]).position, 10)
assert np.isclose(abs(analysis.contact(180).point), 60)
assert np.isclose(analysis.errors(0).worst_case, 0.025)
assert camcore.compare(design, by="velocity").segments[0].laws[0].ranks["velocity"] == 1

try:
    camcore_cli.build(design.replace(limits={"pressure_angle": 5}))
except camcore.DesignError as error:
    assert error.findings[0].code == "pressure_angle"
else:
    raise AssertionError("a broken limit must stop a build")

assert camcore_cli.check(design).ok
assert "[follower]" in camcore_cli.starter(follower="oscillating_flat", units="in")
assert "lifter.dxf" in camcore_cli.build(design, folder="made", only=["dxf", "edm"]).files
assert verify(design, "made/lifter-edm.nc", process="edm", offset=0.135).conforms
assert "fanuc" in posts() and "format" in post_text("fanuc")
assert "position" in camcore_exports.figures(analysis)

assert np.isclose(cq.Workplane("XZ").cam(design).val().BoundingBox().ylen, 12)
assert cq.Workplane().camProfile(design).extrude(1).val().isValid()
assert camcore_cq.solid(design, material="least").Volume() < camcore_cq.solid(design).Volume()
assert "follower" in camcore_cq.assembly(design, angle=30).objects

assert allocate(design, whole_grades=False).error.max <= 0.04
assert monte_carlo(design, assemblies=100, seed=1).within_limit == 1
lever = Linkage(
    cams={"cam": design},
    dimensions={"ratio": 2},
    tolerances={"ratio": 0.001},
    outputs={"stem": 50, "tip": 100},
    equations=lambda v: [v.cam.roller(v.stem + 0j, 10), v.tip - v.ratio * v.stem],
)
assert np.isclose(lever.position(180)["tip"], 140)
assert np.isclose(lever.sensitivities(0)["tip"]["cam.profile"], 2)
assert np.isclose(lever.envelope("tip").worst_case.max, 0.11, atol=0.001)

plan = inspect_plan(design, step=2, heights=1, probe_radius=1)
assert "ENDFIL" in dmis(plan)
Path("targets.csv").write_text(inspection_csv(plan))
scan = inspect_points(design, DataFile("targets.csv", columns=["x", "y"]), fit="none")
assert scan.conforms and scan.normal_error.peak < 1e-5 and "lifter" in inspection_report(scan)
angles = np.arange(360.0)
assert inspect_lift(design, (angles, analysis.motion.at(angles).position), method="spline").conforms
assert inspect_fixture(camcore.load("conjugate.toml"), measure="distance").allowed_variation > 0
assert np.isclose(recover(design.follower, "made/lifter.dxf", step=2).base_radius, 40, atol=0.002)
