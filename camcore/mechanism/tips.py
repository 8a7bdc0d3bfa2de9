"""The two shapes that can touch a cam, and where each one touches. All in the fixed frame."""

from dataclasses import dataclass

import numpy as np

from camcore.geometry.arrays import Points, Reals, cross, dot
from camcore.geometry.curve import Frame


@dataclass(frozen=True)
class Guide:
    """How the follower moves as a rigid body, per unit of its coordinate ψ."""

    slide: complex  # the velocity of the follower's point that lies on the cam's centre
    spin: float  # its counter-clockwise rate of turn

    def travel(self, points: Points) -> Points:
        return self.slide + 1j * self.spin * points


@dataclass(frozen=True)
class Rates:
    """ψ′ per radian of cam angle, and what changes per station: the cam angle, and ψ′ itself."""

    velocity: Reals
    pace: Reals
    surge: Reals


@dataclass(frozen=True)
class Roller:
    centre: Points
    radius: float

    def touch(self, guide: Guide, rates: Rates, sense: int) -> tuple[Frame, Points]:
        """The cam's surface under this tip, and the point that traces the pitch curve."""
        v, travel = rates.velocity, guide.travel(self.centre)
        # The centre's velocity as the cam sees it, and how that changes per station.
        w = travel * v + 1j * sense * self.centre
        w_rate = travel * (rates.surge + 1j * (guide.spin * v + sense) * v * rates.pace)
        size = np.abs(w)
        normal = -1j * sense * w / size
        turn = rates.pace + sense * cross(w, w_rate) / size**2
        speed = size * rates.pace - self.radius * turn
        return Frame(self.centre - self.radius * normal, normal, speed, turn), self.centre

    def stance(self, guide: Guide) -> tuple[Reals, Reals]:
        """The tip's distance from the cam's centre, and a rate with the sign of its growth."""
        return np.abs(self.centre) - self.radius, dot(self.centre, guide.travel(self.centre))

    def carried(self, point: Points) -> Points:
        """The follower's point whose direction of travel sets the pressure angle."""
        return self.centre

    def gap(self, point: Points, normal: Points) -> Reals:
        """How far this tip stands off a point of the cam, to first order."""
        return dot(self.centre - point, normal) - self.radius


@dataclass(frozen=True)
class Face:
    through: Points
    normal: Points  # pointing away from the cam

    def touch(self, guide: Guide, rates: Rates, sense: int) -> tuple[Frame, Points]:
        v, n = rates.velocity, self.normal
        # The face's distance h from the cam's centre, with its derivatives by ψ.
        h, h1, h2 = dot(self.through, n), dot(guide.slide, n), guide.spin * cross(n, guide.slide)
        swing = guide.spin * v + sense  # of the normal, as the cam sees it
        aside = h1 * v / swing
        aside_rate = h2 * v**2 * rates.pace / swing + sense * h1 * rates.surge / swing**2
        turn = sense * swing * rates.pace
        return Frame((h + 1j * aside) * n, n, h * turn + sense * aside_rate, turn), h * n

    def stance(self, guide: Guide) -> tuple[Reals, Reals]:
        return dot(self.through, self.normal), dot(guide.slide, self.normal)

    def carried(self, point: Points) -> Points:
        return point

    def gap(self, point: Points, normal: Points) -> Reals:
        return dot(self.through - point, self.normal)


Tip = Roller | Face
