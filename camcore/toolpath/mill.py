"""The toolpath of an end mill round a cam: roughing in depth steps, then a finishing lap."""

import math
from collections.abc import Iterator

import numpy as np

from camcore.errors import Finding, InputError, refusal
from camcore.geometry.arrays import NOISE
from camcore.geometry.contour import Contour
from camcore.geometry.fit import fit_arcs, fit_clear
from camcore.part.part import Part
from camcore.toolpath.path import (
    Cut,
    Note,
    Plunge,
    Rapid,
    Role,
    Step,
    Toolpath,
    by_segment,
    starting_stations,
)
from camcore.toolpath.settings import MAX_PASSES, Mill
from camcore.units import from_mm

SAFE_MM = 5.0  # above the hub, or the top face
HOVER_MM = 1.0  # above the top face, where a rapid descent ends
PLUNGE_SHARE = 1 / 3  # of the cutting feed


def mill_path(part: Part, mill: Mill, tolerance: float) -> Toolpath:
    """Climb milling, with Z0 at the top face. The finishing lap is fitted within `tolerance`."""
    if part.outer_diameter:
        raise refusal("unsupported", "mill: a groove cannot be milled. Remove [mill].")
    flank, radius = part.flanks[0], mill.tool_diameter / 2
    target, allowance = flank.band.middle, mill.finish_allowance
    safe_z = mill.safe_z or from_mm(SAFE_MM, part.units) + (part.hub.length if part.hub else 0)
    hover = min(from_mm(HOVER_MM, part.units), safe_z)

    def lap_at(z: float, lap: Contour, role: Role) -> Iterator[Step]:
        lead_in, lead_out = _leads(lap, radius)
        yield Rapid(to=lead_in.start)
        yield Rapid(z=hover)
        yield Plunge(z, mill.plunge_feed or mill.feed * PLUNGE_SHARE)
        yield Cut(lead_in, "lead", mill.feed)
        yield from by_segment(lap, target.turn, role, mill.feed)
        yield Cut(lead_out, "lead", mill.feed)
        yield Rapid(z=safe_z)

    for start in starting_stations(flank):
        finish = _clockwise(fit_arcs(target.offset(radius), tolerance, start))
        rough = _clockwise(fit_clear(target, radius + allowance, tolerance, start))
        leads = [*_leads(finish, radius), *_leads(rough, radius)]
        if all(lead.deviation(target).min > radius - tolerance for lead in leads):
            break

    depths = _depths(part.cam.thickness, mill.step_down)
    steps: list[Step] = [Rapid(z=safe_z)]
    for number, z in enumerate(depths if allowance else depths[:-1], 1):
        steps += [Note(f"Roughing pass {number} of {len(depths)}"), *lap_at(z, rough, "rough")]
    steps += [Note("Finishing lap"), *lap_at(depths[-1], finish, "finish")]

    held = "Nothing joins the cam to the waste after the last pass: clamp both."
    return Toolpath(
        flank,
        _leads(rough, radius)[0].start,
        radius,
        tuple(steps),
        (f"Tool T1: flat end mill, diameter {mill.tool_diameter:g} {part.units}", held),
        (Finding("workholding", "warning", f"mill: {held}"),),
    )


def _depths(thickness: float, step_down: float) -> list[float]:
    count = math.ceil(thickness / step_down - NOISE)
    if count > MAX_PASSES:
        raise InputError(
            f"mill.step_down: {step_down:g} would take {count:,} passes; the limit is "
            f"{MAX_PASSES:,}. Use at least {thickness / MAX_PASSES:g}."
        )
    return [-thickness * (n + 1) / count for n in range(max(count, 1))]


def _clockwise(lap: Contour) -> Contour:
    return lap.counter_clockwise().reversed()


def _leads(lap: Contour, radius: float) -> tuple[Contour, Contour]:
    """Quarter circles tangent to a clockwise lap, on the side away from the cam."""
    leaving, arriving = radius * lap.tangent(np.array([0.0, len(lap)]))
    return (
        Contour.of([lap.start + leaving * (1j - 1), lap.start], [np.pi / 2]),
        Contour.of([lap.end, lap.end + arriving * (1j + 1)], [np.pi / 2]),
    )
