"""The engine's fitted curves as CadQuery wires and prisms, in millimetres."""

from collections.abc import Iterator

import cadquery as cq
import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
from OCP.Geom import Geom_BSplineCurve
from OCP.gp import gp_Pnt
from OCP.TColgp import TColgp_Array1OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal

from camcore.errors import refusal
from camcore.geometry.arrays import NOISE
from camcore.geometry.contour import Contour
from camcore.geometry.curve import Curve
from camcore.geometry.spline import DEGREE, Spline, fit_splines

TOLERANCE_MM = 1e-4
_FIT_MM = TOLERANCE_MM / 4
_CHECKS = np.linspace(0, 1, 101)  # where each edge is read back


def curve_wire(curve: Curve, scale: float) -> cq.Wire:
    """A closed wire, measured against the curve. `scale` is millimetres per unit of the design."""
    edges = []
    for piece in fit_splines(curve, _FIT_MM / scale):
        if isinstance(piece, Spline):
            edges.append(_spline_edge(piece, scale))
        else:
            edges += _edges(piece.scaled(scale))
    wire = cq.Wire.assembleEdges(edges)
    points = [p for edge in wire.Edges() for p in edge.positions(_parameters(edge), "parameter")]
    foot = curve.foot(np.array([complex(p.x, p.y) for p in points]) / scale)
    error = float(np.abs(foot.distance).max()) * scale
    if not (wire.IsClosed() and error <= TOLERANCE_MM):
        raise refusal(
            "read_back",
            f"the solid's outline is open, or {error:.2g} mm from the profile. Smooth the motion's "
            "joins, or build the other outputs alone.",
        )
    return wire


def contour_wire(contour: Contour, scale: float) -> cq.Wire:
    return cq.Wire.assembleEdges(list(_edges(contour.scaled(scale))))


def _parameters(edge: cq.Edge) -> list[float]:
    first, last = edge.bounds()
    return (first + (last - first) * _CHECKS).tolist()


def _vector(point: complex) -> cq.Vector:
    return cq.Vector(point.real, point.imag, 0)


def _edges(contour: Contour) -> Iterator[cq.Edge]:
    """One edge for each run of arcs about one centre, so that a bore is a single face."""
    centres = contour.centres
    starts = [0, *(np.flatnonzero(~(np.abs(np.diff(centres)) < 1000 * NOISE)) + 1)]
    for first, last in zip(starts, [*starts[1:], len(contour)], strict=True):
        a, middle, b = contour.at(np.array([first, (first + last) / 2, last]))
        if not contour.sweeps[first]:
            yield cq.Edge.makeLine(_vector(a), _vector(b))
        elif abs(b - a) < NOISE:
            yield cq.Edge.makeCircle(abs(a - centres[first]), _vector(centres[first]))
        else:
            yield cq.Edge.makeThreePointArc(_vector(a), _vector(middle), _vector(b))


def _spline_edge(spline: Spline, scale: float) -> cq.Edge:
    values, counts = np.unique(spline.knots * scale, return_counts=True)
    poles = TColgp_Array1OfPnt(1, len(spline.control_points))
    knots, repeats = TColStd_Array1OfReal(1, len(values)), TColStd_Array1OfInteger(1, len(values))
    for index, point in enumerate(spline.control_points * scale, 1):
        poles.SetValue(index, gp_Pnt(point.real, point.imag, 0))
    for index, (value, count) in enumerate(zip(values, counts, strict=True), 1):
        knots.SetValue(index, float(value))
        repeats.SetValue(index, int(count))
    return cq.Edge(BRepBuilderAPI_MakeEdge(Geom_BSplineCurve(poles, knots, repeats, DEGREE)).Edge())


def prism(wires: list[cq.Wire], bottom: float, top: float) -> cq.Shape:
    """The first wire, with the others as holes in it, swept between two heights."""
    face = cq.Face.makeFromWires(wires[0], wires[1:]).translate(cq.Vector(0, 0, bottom))
    return cq.Solid.extrudeLinear(face, cq.Vector(0, 0, top - bottom))
