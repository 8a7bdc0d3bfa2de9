"""A binary STL file, read back and measured."""

from collections.abc import Iterable

import numpy as np

from camcore.geometry.curve import Curve
from camcore_cq.wires import TOLERANCE_MM

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_HEADER = 84  # bytes


def mesh_error(data: bytes, surfaces: Iterable[Curve], scale: float) -> float:
    """How far, in millimetres, the walls stray from the surfaces; infinite if the mesh is open."""
    corners = np.frombuffer(data, _FACET, (len(data) - _HEADER) // _FACET.itemsize, _HEADER)
    corners = corners["corners"]
    ends = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)[1].reshape(-1, 3)
    edges = (ends + 1j * np.roll(ends, 1, axis=1)).ravel()
    if not np.array_equal(np.sort(edges), np.sort(1j * edges.conj())):
        return np.inf
    walls = corners[np.ptp(corners[..., 2], axis=1) > 0].astype(float)
    points = (walls[..., 0] + 1j * walls[..., 1]) / scale
    close = TOLERANCE_MM / scale + np.finfo(np.float32).eps * np.abs(points).max()
    errors = []
    for surface in surfaces:
        off = np.abs(surface.foot(points.ravel()).distance).reshape(-1, 3)
        facets = points[off.max(axis=1) < close]
        middles = (facets + np.roll(facets, 1, axis=1)).ravel() / 2
        errors.append(np.abs(surface.foot(middles).distance).max() if len(facets) else np.inf)
    return float(max(errors)) * scale
