"""The path of a wire round a cam: a rough cut, skims back and forth, and last the tab."""

import numpy as np

from camcore.errors import Finding, InputError
from camcore.geometry.contour import Contour
from camcore.geometry.curve import Curve
from camcore.geometry.fit import fit_arcs
from camcore.part.part import Part
from camcore.toolpath.path import Cut, Note, Pause, Step, Toolpath, by_segment, starting_stations
from camcore.toolpath.settings import Edm
from camcore.units import from_mm

TAB_MM = 3.0
LEAD_MM = 3.0  # from the start hole to the rough cut
_LONGEST_TAB = 1 / 4  # of the cam's perimeter
_TAB_SAMPLES = 20_001


def wire_path(part: Part, edm: Edm, tolerance: float) -> Toolpath:
    """Each pass is fitted within `tolerance`, and stops short of the tab."""
    flank, offsets = part.flanks[0], edm.passes
    target, lead = flank.band.middle, from_mm(LEAD_MM, part.units)
    first = target.offset(offsets[0])
    for middle in starting_stations(flank):
        before, after = _tab_ends(target, middle, edm.tab or from_mm(TAB_MM, part.units))
        entry = first.at(np.array([after]))
        start = complex(entry.point[0] + lead * entry.normal[0])
        if Contour.of([start, entry.point[0]]).deviation(first).min > -tolerance:
            break

    here, end = start, before + target.turn.period
    steps: list[Step] = []
    for index, offset in enumerate(offsets):
        lap = fit_arcs(target.offset(offset), tolerance, after, end)
        lap = lap.reversed() if index % 2 else lap
        steps.append(Note(f"{f'Skim {index}' if index else 'Rough cut'}, offset {offset:g}"))
        steps.append(Cut(Contour.of([here, lap.start]), "lead"))
        steps += by_segment(lap, target.turn, "finish" if index == len(offsets) - 1 else "rough")
        here = lap.end

    tab = fit_arcs(first, tolerance, before, after)
    tab = tab if len(offsets) % 2 else tab.reversed()
    steps += [Pause("Secure the cam: the next cut frees it"), Note("Cut-off")]
    steps += [Cut(Contour.of([here, tab.start]), "lead"), Cut(tab, "tab")]

    low, high = target.turn.angle(np.array([before, after]))
    witness = (
        f"The tab from {low:.1f}° to {high:.1f}° is cut once, and leaves a mark about "
        f"{offsets[0] - offsets[-1]:.3g} {part.units} high: dress it by hand."
    )
    return Toolpath(
        flank,
        start,
        offsets[-1],
        tuple(steps),
        (
            f"Wire: diameter {edm.wire_diameter:g} {part.units}",
            f"Start hole: X{start.real:.4f} Y{start.imag:.4f}",
            witness,
        ),
        (Finding("tab", "warning", f"edm.tab: {witness}", float(low)),),
    )


def _tab_ends(curve: Curve, middle: float, length: float) -> tuple[float, float]:
    """The stations half of `length` along the curve to either side of `middle`."""
    stations = middle + curve.turn.period * np.linspace(-0.5, 0.5, _TAB_SAMPLES)
    along = np.append(0, np.cumsum(np.abs(np.diff(curve.at(stations).point))))
    if length > _LONGEST_TAB * along[-1]:
        raise InputError(
            f"edm.tab: {length:g} is too long for a cam {along[-1]:.4g} round. Keep it under "
            f"{_LONGEST_TAB * along[-1]:.3g}."
        )
    ends = np.interp(along[_TAB_SAMPLES // 2] + np.array([-0.5, 0.5]) * length, along, stations)
    return float(ends[0]), float(ends[1])
