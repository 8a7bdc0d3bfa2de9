"""The mechanism as a CadQuery assembly."""

import cadquery as cq
import numpy as np

from camcore.analysis import Analysis, sound_model
from camcore.design import Design
from camcore.errors import InputError
from camcore.mechanism.body import follower_body, pose
from camcore.part.part import Part
from camcore.units import MILLIMETRES
from camcore_cq.solids import part_solid
from camcore_cq.wires import contour_wire, prism

_COLOURS = {"cam": (0.62, 0.68, 0.75), "cam-b": (0.45, 0.62, 0.55), "follower": (0.9, 0.62, 0.0)}
_GAP, _LINK = 0.1, 0.4  # between cam and link, and the link's thickness, as shares of the cam's


def assembly(design: Design | Analysis, angle: float = 0.0) -> cq.Assembly:
    """Cam and follower in the fixed frame at a cam angle in degrees, in millimetres.

    The children are "cam" and "follower"; a pair has "cam-a", "follower-a" and the same for b.
    """
    if not np.isfinite(angle):
        raise InputError(f"angle: {angle} is not a cam angle. Give a number of degrees.")
    model = sound_model(design)
    scale, whole = MILLIMETRES[model.design.units], cq.Assembly(name="mechanism")
    for part in model.parts:
        profile, suffix = part.flanks[0].profile, f"-{part.label}" if part.label else ""
        turn, shift = pose(profile.follower.guide, profile.at(angle).psi - profile.home)
        children = (
            ("cam", part_solid(part), 0j, -profile.sense * angle),
            ("follower", _follower(part, scale), complex(shift), float(np.angle(turn, deg=True))),
        )
        for name, shape, at, degrees in children:
            place = cq.Location(cq.Vector(at.real, at.imag, part.z) * scale, (0, 0, 1), degrees)
            colour = cq.Color(*_COLOURS.get(name + suffix, _COLOURS[name]))
            whole.add(shape, name=name + suffix, loc=place, color=colour)
    return whole


def _follower(part: Part, scale: float) -> cq.Shape:
    body, top = follower_body(part.flanks[0].profile), part.cam.thickness
    gap, link = _GAP * top, _LINK * top
    floor = top - (1 - _GAP) * part.cam.groove_depth if part.cam.groove_depth else 0.0
    heights = ((floor, top + gap), (top + gap, top + gap + link))
    if part.label == "a":  # cam b lies on top, so this link goes underneath
        heights = ((-gap, top), (-gap - link, -gap))
    tip, arm = (
        prism([contour_wire(outline, scale)], low * scale, high * scale)
        for outline, (low, high) in zip((body.tip, body.link), heights, strict=True)
    )
    return tip.fuse(arm).clean()
