"""One physical cam, worked out. A conjugate design has two; a groove cam has two flanks."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property

from camcore.geometry.contour import Contour
from camcore.geometry.curve import Curve
from camcore.mechanism.profile import Profile
from camcore.part.cam import Cam, Hub, Keyway
from camcore.tolerance.band import Band
from camcore.tolerance.envelope import Envelope
from camcore.units import Units


@dataclass(frozen=True)
class Flank:
    """A surface that a follower rides on, with its tolerance band and error envelope."""

    label: str  # "" on a plate cam; "a" or "b"; "inner" or "outer"
    envelope: Envelope

    @property
    def band(self) -> Band:
        return self.envelope.band

    @property
    def profile(self) -> Profile:
        return self.band.profile

    @property
    def surface(self) -> Curve:
        return self.profile.surface

    @property
    def title(self) -> str:
        """What a message calls it."""
        titles = {"": "the profile", "a": "cam a", "b": "cam b"}
        return titles.get(self.label, f"the {self.label} flank")


@dataclass(frozen=True)
class Cutout:
    """An opening right through the part: a round hole, or the bore with its keyway."""

    key: str  # in the design file
    centre: complex
    diameter: float
    keyway: Keyway | None = None

    @property
    def corners(self) -> tuple[complex, ...]:
        """The keyway's four corners, counter-clockwise."""
        if self.keyway is None:
            return ()
        radius, half = self.diameter / 2, self.keyway.width / 2
        mouth, floor = math.sqrt(radius**2 - half**2), radius + self.keyway.depth
        corners = (mouth - 1j * half, floor - 1j * half, floor + 1j * half, mouth + 1j * half)
        return tuple(z * cmath.rect(1, math.radians(self.keyway.angle)) for z in corners)

    @cached_property
    def contour(self) -> Contour:
        """Counter-clockwise."""
        if self.keyway is None:
            return Contour.circle(self.centre, self.diameter / 2)
        sweep = 2 * math.pi - 2 * math.asin(self.keyway.width / self.diameter)
        outline = Contour.of([*self.corners, self.corners[0]], [0, 0, 0, sweep])
        return outline.divided(outline.sweeps / (math.pi / 2))


@dataclass(frozen=True)
class Part:
    label: str  # "a" or "b" in a conjugate pair, else ""
    cam: Cam
    units: Units
    flanks: tuple[Flank, ...]
    hub: Hub | None
    outer_diameter: float | None = None  # of a groove cam's disc
    z: float = 0.0  # where its bottom face lies in the assembled pair

    @cached_property
    def cutouts(self) -> tuple[Cutout, ...]:
        """The bore, if there is one, and then the holes."""
        cam = self.cam
        bore = [Cutout("cam.bore", 0j, cam.bore, cam.keyway)] if cam.bore else []
        holes = [
            Cutout(
                f"cam.holes[{n}]", cmath.rect(hole.radius, math.radians(hole.angle)), hole.diameter
            )
            for n, hole in enumerate(cam.holes, 1)
        ]
        return (*bore, *holes)
