"""Milling the bore and the holes from the middle outwards, so that no slug comes loose."""

from collections.abc import Iterator

from camcore.errors import Finding
from camcore.geometry.arrays import NOISE
from camcore.part.part import Cutout
from camcore.toolpath.cutter import Cutter, depths
from camcore.toolpath.path import omission
from camcore.toolpath.shapes import enters_keyway, ring
from camcore.toolpath.tool import top_of

_HELIX = 0.8  # of the cutter's radius: a wider helix would leave a pin standing in its middle
_LEAST_HELIX = 0.1  # of the cutter's radius: on a tighter one it might as well plunge


def fits(cutout: Cutout, radius: float) -> bool:
    return cutout.diameter / 2 >= radius - NOISE


def omissions(cutout: Cutout, radius: float) -> Iterator[Finding]:
    cutter = f"the {2 * radius:g} cutter"
    if not fits(cutout, radius):
        keyway = " and its keyway" if cutout.keyway else ""
        size = f"diameter {cutout.diameter:g}"
        yield omission("mill", f"{cutout.key}, {size}{keyway}, too small for {cutter}")
    elif enters_keyway(cutout, radius):
        yield omission("mill", f"the keyway's corners, which keep a radius of {radius:g}")
    elif cutout.keyway:
        yield omission("mill", f"the keyway, too small for {cutter}")


def pocket(cutter: Cutter, cutout: Cutout) -> None:
    radius, mill = cutter.radius, cutter.mill
    top, bottom = top_of(cutter.part, cutout.centre), -cutter.part.cam.thickness
    levels, room = depths(top, bottom, mill.step_down), cutout.diameter / 2 - radius
    cutter.note(f"Pocket: {cutout.key}, diameter {cutout.diameter:g}")
    if room < _LEAST_HELIX * radius:
        cutter.enter(cutout.centre, top, top)
        for z in levels:  # in pecks, which clear the chips
            cutter.plunge(z)
            cutter.plunge(top)
    else:
        last = radius + min(mill.finish_allowance, room / 2)
        if enters_keyway(cutout, radius) and not enters_keyway(cutout, last):
            last = radius  # or the finishing cut would meet the whole keyway at full depth
        first = max(cutout.diameter / 2 - _HELIX * radius, last)
        distances = cutter.spaced(first, last, radius if cutout.keyway else 2 * radius)
        helix = cutter.oriented(ring(cutout, first, keyway=False), -1)
        rings = [cutter.oriented(ring(cutout, distance), -1) for distance in distances]
        here = helix.start
        cutter.enter(here, top, top)
        for z in levels:
            cutter.link(here, helix.start)
            cutter.helix(helix, z)
            here = helix.end
            for lap in rings:
                cutter.link(here, lap.start)
                cutter.cut(lap, "rough")
                here = lap.end
    if room > cutter.tolerance / 2:
        cutter.finish(cutter.oriented(ring(cutout, radius), -1), bottom, room / 2, top)
    cutter.retract()
