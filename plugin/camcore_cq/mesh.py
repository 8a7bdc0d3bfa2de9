"""Binary STL files, read back and measured."""

from collections.abc import Iterable
from pathlib import Path

import cadquery as cq
import numpy as np

from camcore.errors import refusal
from camcore.geometry.curve import Curve
from camcore.geometry.fit import fit_arcs
from camcore.model import Model
from camcore.part.part import Part
from camcore.toolpath.shapes import perimeter
from camcore.units import MILLIMETRES
from camcore_cq.solids import solid_from
from camcore_cq.wires import contour_wire

TOLERANCE_MM = 0.002
_OF_RADIUS = 2e-5  # the tolerance if that is more: meshing time grows as the facets squared
_FOR_ARCS, _FOR_FACETS = 0.25, 0.65  # shares of it; single precision takes the rest
_ANGLE = 0.2  # radians between neighbouring facets
_ALL_ROUND = 0.995  # of the perimeter, which chords fall short of
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_HEADER = 84  # bytes


def stl_tolerance(model: Model) -> float:
    """In millimetres."""
    radius = max(flank.surface.radius.max for flank in model.flanks)
    return max(TOLERANCE_MM, _OF_RADIUS * radius * MILLIMETRES[model.design.units])


def arc_solid(part: Part, tolerance: float) -> cq.Solid:
    """A solid to mesh. The kernel's mesher is true on cylinders, but strays on swept splines."""
    scale = MILLIMETRES[part.units]
    arcs = (fit_arcs(flank.surface, _FOR_ARCS * tolerance / scale) for flank in part.flanks)
    return solid_from(part, [contour_wire(contour, scale) for contour in arcs])


def stl(shape: cq.Shape, path: Path, parts: list[Part], tolerance: float) -> bytes:
    if not shape.exportStl(str(path), _FOR_FACETS * tolerance, _ANGLE, relative=False):
        raise OSError("the STL writer failed")
    data, surfaces = path.read_bytes(), [flank.surface for part in parts for flank in part.flanks]
    if mesh_error(data, surfaces, MILLIMETRES[parts[0].units], tolerance / 2) > tolerance:
        raise refusal(
            "read_back",
            f"the STL mesh is open, or more than {tolerance:.2g} mm from the profile. Leave stl "
            "out with --only, and use the STEP file.",
        )
    return data


def mesh_error(data: bytes, surfaces: Iterable[Curve], scale: float, close: float) -> float:
    """How far, in millimetres, the walls stray from the surfaces; infinite if the mesh is open.

    A facet belongs to a surface if its corners are within `close` of it; such must go all round.
    """
    corners = np.frombuffer(data, _FACET, (len(data) - _HEADER) // _FACET.itemsize, _HEADER)
    corners = corners["corners"]
    ends = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)[1].reshape(-1, 3)
    edges = (ends + 1j * np.roll(ends, 1, axis=1)).ravel()
    if not np.array_equal(np.sort(edges), np.sort(1j * edges.conj())):
        return np.inf
    walls = corners[np.ptp(corners[..., 2], axis=1) > 0].astype(float)
    points = (walls[..., 0] + 1j * walls[..., 1]) / scale
    errors = []
    for surface in surfaces:
        off = np.abs(surface.foot(points.ravel()).distance).reshape(-1, 3)
        facets = points[off.max(axis=1) < close / scale]
        sides = np.roll(facets, 1, axis=1) - facets
        if np.abs(sides).max(axis=1).sum() < 2 * _ALL_ROUND * perimeter(surface):
            return np.inf  # two facets stand on each chord
        errors.append(np.abs(surface.foot((facets + sides / 2).ravel()).distance).max())
    return float(max(errors)) * scale
