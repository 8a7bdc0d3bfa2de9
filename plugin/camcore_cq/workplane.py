"""The three names that camcore adds to `cadquery.Workplane`, which also work as plain functions."""

import warnings

import cadquery as cq

from camcore.analysis import Analysis
from camcore.design import Design
from camcore_cq.solids import profile, solid


def cam(workplane: cq.Workplane, design: Design | Analysis) -> cq.Workplane:
    """A cam at each point on the stack, standing on the workplane. They are not merged."""
    shape = solid(design)
    return workplane.eachpoint(shape.moved, useLocalCoordinates=True, combine=False)


def add_cam(workplane: cq.Workplane, design: Design | Analysis) -> cq.Workplane:
    """A cam at each point on the stack, united with the solid being built."""
    shape = solid(design)
    return workplane.eachpoint(shape.moved, useLocalCoordinates=True, combine=True)


def cam_profile(workplane: cq.Workplane, design: Design | Analysis) -> cq.Workplane:
    """The profile at each point on the stack, as a pending wire to extrude, cut or loft."""
    wire = profile(design)
    return workplane.eachpoint(wire.moved, useLocalCoordinates=True)


_METHODS = {"cam": cam, "addCam": add_cam, "camProfile": cam_profile}


def register() -> None:
    """Add `cam`, `addCam` and `camProfile` to Workplane. A name already taken is left alone."""
    for name, method in _METHODS.items():
        present = getattr(cq.Workplane, name, None)
        if present is None or getattr(present, "__module__", None) == __name__:
            setattr(cq.Workplane, name, method)
        else:
            warnings.warn(
                f"Workplane.{name} belongs to another plugin. Call camcore_cq.{method.__name__}().",
                stacklevel=2,
            )
