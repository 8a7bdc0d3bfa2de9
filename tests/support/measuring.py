"""Distances to a profile by Shapely, and figures picked out of a summary."""

import numpy as np
import shapely


def exact_outline(flank, deviation=0.0, count=40_000):
    """The surface as a fine polygon, with `deviation` more material in the band's direction."""
    contact = flank.profile.at(np.linspace(0, 360, count, endpoint=False))
    radial = flank.profile.side * contact.point / np.abs(contact.point)
    return contact.point + deviation * (
        radial if flank.band.direction == "radial" else contact.normal
    )


def area(outline):
    return shapely.Polygon(np.column_stack([outline.real, outline.imag])).area


def distances(points, outline):
    """From each point to a closed polygon; negative inside it."""
    ring = np.column_stack([outline.real, outline.imag])
    sides = shapely.linestrings(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1))
    found = shapely.STRtree(sides).query_nearest(
        shapely.points(points.real, points.imag), return_distance=True, all_matches=False
    )[1]
    inside = shapely.contains_xy(shapely.Polygon(ring), points.real, points.imag)
    return np.where(inside, -found, found)


def figure(summary, path):
    """A value of a JSON summary by its dotted path; "peak" is the larger magnitude of an extent."""
    for key in path.split("."):
        if key == "peak":
            return max(abs(summary["min"]), abs(summary["max"]))
        summary = summary[int(key) if key.isdigit() else key]
    return summary
