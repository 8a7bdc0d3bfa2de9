"""Parts with known errors, as a coordinate machine would see them."""

import numpy as np

ANGLES = np.arange(0, 360, 0.5)


def wave(angles):
    return 0.01 * np.sin(np.radians(3 * angles)) + 0.004 * np.cos(np.radians(7 * angles))


def made(analysis, error=0.0, stylus=0.0, *, flank=0, angles=ANGLES):
    """Stylus centres on a flank with a normal error: a constant, or a function of cam angle."""
    profile = analysis.model.flanks[flank].profile

    def surface(at):
        contact = profile.at(at)
        return contact.point + (error(at) if callable(error) else error) * contact.normal

    # The stylus stands on the normal of the surface as made, not of the design.
    tangent = surface(angles + 1e-4) - surface(angles - 1e-4)
    normal = -1j * profile.sense * profile.side * tangent / np.abs(tangent)
    return surface(angles) + stylus * normal
