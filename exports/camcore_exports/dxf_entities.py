"""DXF entities read back as geometry."""

from typing import TYPE_CHECKING, Any

import numpy as np

from camcore.geometry.arrays import Points, heading
from camcore.geometry.contour import Contour

if TYPE_CHECKING:
    from ezdxf.entities import DXFEntity

_PER_CONTROL_POINT = 8


def entity_contour(entity: Any) -> Contour:
    """A LINE, ARC, POLYLINE or LWPOLYLINE that lies in the XY plane."""
    dxf = entity.dxf
    if entity.dxftype() == "LINE":
        return Contour.of([complex(*dxf.start.vec2), complex(*dxf.end.vec2)])
    if entity.dxftype() == "ARC":
        angles = np.radians([dxf.start_angle, dxf.end_angle])
        ends = complex(*dxf.center.vec2) + dxf.radius * heading(angles)
        return Contour(ends, np.diff(angles) % (2 * np.pi))
    if entity.dxftype() == "POLYLINE":
        rows = [vertex.format("xyb") for vertex in entity.vertices]
    else:
        rows = entity.get_points("xyb")
    x, y, bulge = np.array([*rows, rows[0]] if entity.is_closed else rows).T
    return Contour(x + 1j * y, 4 * np.arctan(bulge[:-1]))


def entity_points(entity: "DXFEntity") -> Points:
    """Points all along an entity, exactly on it."""
    if entity.dxftype() == "SPLINE":
        spline = entity.construction_tool()  # type: ignore[attr-defined]
        return np.array(
            [complex(p.x, p.y) for p in spline.approximate(_PER_CONTROL_POINT * spline.count)]
        )
    contour = entity_contour(entity)
    return contour.at(contour.grid()[0])
