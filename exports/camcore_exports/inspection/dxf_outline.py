"""A cam's outline, picked out of a DXF that holds other things too."""

import io
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from camcore.arguments import one_of
from camcore.errors import Finding, InputError
from camcore.files.cells import LENGTHS, quoted, unit_named
from camcore.files.text import decode, read_bytes
from camcore.geometry.arrays import NOISE
from camcore.inspection.outline import Outline
from camcore.settings import LARGEST
from camcore.units import Units
from camcore_exports.dxf_entities import CURVES, entity_polygon
from camcore_exports.inspection.loops import Chain, joined

MAX_BYTES = 50_000_000
MAX_ENTITIES = 100_000
MAX_CORNERS = 3_000_000
MAX_LOOPS = 500  # the longest are examined
_FINENESS = 2e-7
_INSUNITS = {1: "in", 4: "mm", 5: "cm", 6: "m", 13: "um"}
_PLAUSIBLE = (3.0, 1000.0)  # mm across a cam
_FEW_CORNERS = 12
_MOSTLY = 0.6  # of a bore is round, even with a keyway
_EVEN = 0.02  # of a roller's radius, by which two parallel curves may vary in distance
_FACET = 0.003  # mm


def dxf_outline(
    path: Path,
    units: Units,
    roller: float | None,
    *,
    unit: str | None,
    layer: str | None,
    centre: complex | None,
) -> Outline:
    """`centre` is in the drawing's own coordinates, and `roller` is the follower's radius."""
    pieces, declared = _read(path)
    chains = sorted(joined(_on_layer(pieces, layer)), key=lambda chain: -chain.length)[:MAX_LOOPS]
    loops = _loops(chains)
    findings: list[Finding] = []
    if centre is None:
        closed = (
            [c for c in joined(pieces) if c.closed]
            if len(_on_layer(pieces, layer)) < len(pieces)
            else loops
        )
        centre = _centre(loops[0], closed[:MAX_LOOPS], findings)
    loops = [loop for loop in loops if loop.outline.surrounds(centre)]
    if not loops:
        raise InputError("no closed outline goes round the cam's centre. Give --centre X,Y.")
    # A disc, a hub and a plain bore are circles about the centre; an eccentric is not.
    shaped = [loop for loop in loops if not _about(loop, centre, 1.0)] or loops
    _check_closed(chains, shaped[0], centre)
    scale = _scale(
        2 * float(np.abs(shaped[0].points - centre).max()), declared, unit, units, findings
    )
    cam, clearance = _working(shaped, (roller or 0.0) / scale, findings)
    findings += _flaws(cam, scale, units)
    outline = Outline((cam.outline.points - centre) * scale, tuple(findings))
    return replace(outline, clearance=clearance * scale)


def _read(path: Path) -> tuple[list[Chain], str | None]:
    import ezdxf
    from ezdxf import recover

    data = read_bytes(path, MAX_BYTES)
    try:
        binary = data.startswith(b"AutoCAD Binary DXF")
        document = ezdxf.readfile(path) if binary else recover.read(io.BytesIO(_tidied(data)))[0]
        entities = list(islice(_exploded(document.modelspace()), MAX_ENTITIES + 1))
        if len(entities) > MAX_ENTITIES:
            raise InputError(
                f"more than the limit of {MAX_ENTITIES:,} entities. Save the cam alone."
            )
        pieces, corners = [], 0
        for entity in filter(_is_curve, entities):
            with np.errstate(all="raise", under="ignore"):
                points = entity_polygon(entity, _FINENESS)
            if (corners := corners + len(points)) > MAX_CORNERS:
                raise InputError("too many curves to search for the cam. Save the cam alone.")
            if not (np.abs(points) <= LARGEST).all():
                raise ValueError(entity)
            straight = entity.dxftype() == "LINE" or not getattr(entity, "has_arc", True)
            pieces.append(Chain(points, entity.dxf.layer, not straight))
        stated = document.loaded_dxfversion != "AC1009"  # R12 has no units; ezdxf would invent some
        return pieces, _INSUNITS.get(document.header.get("$INSUNITS", 0)) if stated else None
    except InputError:
        raise
    except Exception:  # a damaged file fails anywhere in ezdxf, with any error
        raise InputError("cannot be read as a DXF file. Export it again from CAD.") from None


def _tidied(data: bytes) -> bytes:
    """Undo what a text editor may have done. ezdxf finds any code page for itself."""
    plain = decode(data).encode() if b"\0" in data[:64] else data
    return b"\n".join(line.rstrip() for line in plain.splitlines()) + b"\n"


def _exploded(entities: Any) -> Iterator[Any]:
    for entity in entities:
        yield entity
        if entity.dxftype() == "INSERT":
            yield from _exploded(entity.virtual_entities())


def _is_curve(entity: Any) -> bool:
    if entity.dxftype() == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh):
        return False
    return entity.dxftype() in CURVES and not ("POLYLINE" in entity.dxftype() and len(entity) < 2)


def _on_layer(pieces: list[Chain], layer: str | None) -> list[Chain]:
    chosen = [
        piece for piece in pieces if piece.layer.casefold() == (layer or "profile").casefold()
    ]
    if layer is not None and not chosen:
        known = ", ".join(map(quoted, sorted({piece.layer for piece in pieces})[:20]))
        raise InputError(f"--layer: there are no curves on {quoted(layer)}. Use one of: {known}.")
    return chosen or pieces


def _loops(chains: list[Chain]) -> list[Chain]:
    """Those that could be a cam, the longest first. A few straight sides make a frame."""
    loops = [c for c in chains if c.closed and (c.curved or len(c.points) > _FEW_CORNERS)]
    if not loops:
        raise (
            _open(chains[0])
            if chains and len(chains[0].points) > _FEW_CORNERS
            else InputError(
                "found no closed outline of lines, arcs, polylines or splines. Draw the cam as one."
            )
        )
    return loops


def _open(chain: Chain) -> InputError:
    end = chain.points[-1]
    return InputError(
        f"the outline on layer {quoted(chain.layer)} is open at ({end.real:.6g}, {end.imag:.6g}). "
        "Close it, or if that is not the cam, give --layer."
    )


def _check_closed(chains: list[Chain], largest: Chain, centre: complex) -> None:
    """If the cam's outline is broken, the largest loop left is the bore."""
    size = np.abs(largest.points - centre).mean()
    broken = [
        c
        for c in chains
        if not c.closed and len(c.points) > _FEW_CORNERS and np.abs(c.points - centre).mean() > size
    ]
    swept = sum(abs(np.ptp(np.unwrap(np.angle(chain.points - centre)))) for chain in broken)
    if swept > 1.5 * np.pi:
        raise _open(broken[0])


def _about(loop: Chain, centre: complex, share: float) -> bool:
    found = loop.circle(share)
    return found is not None and abs(found - centre) < 1e-4 * loop.length


def _centre(largest: Chain, loops: list[Chain], findings: list[Finding]) -> complex:
    """The origin, unless the cam lies away from it: then the centre of its bore."""
    inside = [
        c for c in loops if c.length < largest.length and largest.outline.surrounds(c.points[0])
    ]
    inside.sort(key=lambda loop: -loop.length)
    bores = [centre for loop in inside if (centre := loop.circle(_MOSTLY)) is not None]
    if not bores or min(map(abs, bores)) < 1e-4 * largest.length:
        return 0j
    place = f"{bores[0].real:z.8g},{bores[0].imag:z.8g}"
    if largest.outline.surrounds(0j):
        message = f"the cam's centre was taken at the origin, but its largest hole is at {place}."
        findings.append(
            Finding("centre", "warning", f"{message} If that is the bore, give --centre.")
        )
        return 0j
    message = (
        f"the cam lies away from the origin, so its centre was taken at its largest hole, {place}."
    )
    findings.append(Finding("centre", "warning", f"{message} Give --centre if that is wrong."))
    return bores[0]


def _scale(
    across: float, declared: str | None, unit: str | None, units: Units, findings: list[Finding]
) -> float:
    if unit is not None:
        return LENGTHS[one_of("--unit", unit_named(unit) or unit, [*LENGTHS])] / LENGTHS[units]
    if declared in (None, units):
        return 1.0
    # Many programs declare metres whatever they mean, so metres must make a small cam.
    largest = _PLAUSIBLE[1] / (2 if declared == "m" else 1)
    believed = _PLAUSIBLE[0] <= across * LENGTHS[declared] <= largest
    message = (
        f"the drawing declares {declared}, by which the cam is {across:.4g} {declared} across; it "
        f"was read in {declared if believed else units}. Give --unit if that is wrong."
    )
    findings.append(Finding("units", "warning", message))
    return LENGTHS[declared] / LENGTHS[units] if believed else 1.0


def _working(loops: list[Chain], roller: float, findings: list[Finding]) -> tuple[Chain, float]:
    """The loop that the follower rides on, and how far the roller stands off it."""
    outer, *others = loops
    if not others:
        return outer, 0.0
    gaps = -outer.outline.distance(others[0].outline.points[::10])
    width = float(np.median(gaps))
    if roller and np.ptp(gaps) < _EVEN * roller:
        if abs(width - roller) < _EVEN * roller:
            findings.append(
                Finding("outline", "note", "the outer curve was taken for the pitch curve.")
            )
            return others[0], 0.0
        if width > (2 - _EVEN) * roller:
            message = f"two curves were taken for a groove, {width / roller:.4g} roller radii wide."
            findings.append(
                Finding("outline", "note" if width < 2.2 * roller else "warning", message)
            )
            return others[0], width / 2 - roller
    if gaps.min() < -_EVEN * outer.length / 100:
        raise InputError(
            f"two outlines cross, on layers {quoted(outer.layer)} and {quoted(others[0].layer)}. "
            "Put the cam on a layer of its own, and give --layer."
        )
    if others[0].length > 0.7 * outer.length:
        message = (
            f"the outermost outline, on layer {quoted(outer.layer)}, was taken for the cam, but "
            f"there is another close inside it, on {quoted(others[0].layer)}. Check the roller's "
            "radius, or give --layer."
        )
        findings.append(Finding("outline", "warning", message))
    return outer, 0.0


def _flaws(cam: Chain, scale: float, units: Units) -> Iterator[Finding]:
    if cam.gap > 1e-4 * cam.length:
        end = cam.points[-1]
        message = f"a gap of {cam.gap * scale:.3g} {units} at ({end.real:.6g}, {end.imag:.6g})"
        yield Finding("outline", "warning", f"{message} was closed with a straight line.")
    sides = np.diff(cam.points)
    sides = sides[np.abs(sides) > NOISE]
    depth = scale * float(np.median(np.abs(sides[1:] * np.angle(sides[1:] / sides[:-1])))) / 8
    if not cam.curved and depth * LENGTHS[units] > _FACET:
        message = (
            f"the outline is straight lines, with facets about {depth:.2g} {units} deep that "
            "show in the motion. If they stand for a curve, give the corners as points."
        )
        yield Finding("facets", "warning", message)
