"""Cams as CadQuery solids. Importing this adds `cam`, `addCam` and `camProfile` to Workplane."""

from camcore_cq.assemblies import assembly
from camcore_cq.solids import profile, solid
from camcore_cq.workplane import add_cam, cam, cam_profile, register

__all__ = ["add_cam", "assembly", "cam", "cam_profile", "profile", "register", "solid"]

register()
