"""Cams as CadQuery shapes, always in millimetres."""

from typing import Literal

import cadquery as cq
import numpy as np

from camcore.analysis import Analysis, sound_model
from camcore.design import Design
from camcore.errors import InputError, refusal
from camcore.geometry.arrays import NOISE
from camcore.geometry.contour import Contour
from camcore.model import Model
from camcore.part.part import Flank, Part
from camcore.units import MILLIMETRES
from camcore_cq.wires import contour_wire, curve_wire, prism

Material = Literal["nominal", "maximum", "least"]
_SET_BACK_MM = 2e-5  # of a diameter, well within the solid's tolerance


def solid(
    design: Design | Analysis, *, cam: str | None = None, material: Material = "nominal"
) -> cq.Shape:
    """The cam at angle 0, from Z = 0 up, with its bore, keyway, hub and holes.

    `material` puts the profile at a limit of its tolerance band. A conjugate pair comes as both
    cams, one solid if they touch and else a compound of two; `cam="a"` or `"b"` gives one alone.
    Raises `DesignError` if the design has errors.
    """
    model = sound_model(design)
    if cam is not None:
        return part_solid(model.part(cam), material)
    return stacked(model, [part_solid(part, material) for part in model.parts])


def profile(design: Design | Analysis, *, cam: str | None = None) -> cq.Wire:
    """The nominal profile as a closed wire: of a groove, its inner flank; of a pair, cam a."""
    part = sound_model(design).part(cam)
    return _flank_wire(part, part.flanks[0], "nominal")


def stacked(model: Model, solids: list[cq.Solid]) -> cq.Shape:
    """The parts' solids in their places on the shaft."""
    scale = MILLIMETRES[model.design.units]
    first, *others = (
        shape.translate(cq.Vector(0, 0, part.z * scale))
        for part, shape in zip(model.parts, solids, strict=True)
    )
    if others and model.design.cam.spacing:
        return cq.Compound.makeCompound([first, *others])
    return _single(first.fuse(*others).clean() if others else first)


def part_solid(part: Part, material: Material = "nominal") -> cq.Solid:
    scale = MILLIMETRES[part.units]
    thickness = part.cam.thickness * scale
    flanks = [_flank_wire(part, flank, material) for flank in part.flanks]

    def disc(diameter: float) -> cq.Wire:
        return contour_wire(Contour.circle(0j, diameter / 2), scale)

    def holes(within: float) -> list[cq.Wire]:
        inside = [cutout for cutout in part.cutouts if abs(cutout.centre) < within / 2]
        return [contour_wire(cutout.contour, scale) for cutout in inside]

    outline = disc(part.outer_diameter) if part.outer_diameter else flanks[0]
    body = prism([outline, *holes(float("inf"))], 0, thickness)
    if part.cam.groove_depth:
        body = body.cut(prism(flanks[::-1], thickness - part.cam.groove_depth * scale, thickness))
    if hub := part.hub:
        wires = [disc(hub.diameter - _set_back(part, hub.diameter) / scale), *holes(hub.diameter)]
        body = body.fuse(prism(wires, thickness, thickness + hub.length * scale))
    return _single(body.clean())


def _set_back(part: Part, diameter: float) -> float:
    """A hub that touches the profile at one point pinches the top face, which STEP cannot carry."""
    flank = part.flanks[0]
    dwells = [span.angle for span in flank.surface.turn.spans if span.kind == "dwell"]
    flush = np.abs(np.abs(flank.profile.at(dwells).point) - diameter / 2) < NOISE
    touches = abs(flank.surface.radius.min - diameter / 2) < NOISE
    return _SET_BACK_MM if touches and not flush.any() else 0.0


def _flank_wire(part: Part, flank: Flank, material: str) -> cq.Wire:
    curves = {"nominal": flank.surface, "maximum": flank.band.most, "least": flank.band.least}
    if material not in curves:
        raise InputError(f"material: {material!r} is not known. Use one of: {', '.join(curves)}.")
    if material != "nominal" and (cusps := curves[material].cusps()):
        raise refusal(
            "undercut",
            f"{flank.title} is too sharp at {cusps[0][0]:.1f}° to have a {material}-material "
            "solid. Tighten tolerances.profile, or raise cam.base_radius.",
        )
    return curve_wire(curves[material], MILLIMETRES[part.units])


def _single(shape: cq.Shape) -> cq.Solid:
    solids = shape.Solids()
    if len(solids) != 1 or not solids[0].isValid():
        raise refusal(
            "read_back",
            "the CAD kernel did not make one valid solid. Look for a hub, hole or wall that only "
            "just touches the profile, or build the other outputs alone.",
        )
    return solids[0]
