"""What a tool's path cuts, measured against the exact profile."""

from dataclasses import dataclass

from camcore.geometry.arrays import Reals
from camcore.geometry.contour import Contour
from camcore.geometry.extremes import Extent, extents
from camcore.part.part import Flank


@dataclass(frozen=True)
class Measurement:
    deviation: Extent  # from the middle of the tolerance zone; positive leaves material
    follower_error: Extent  # from the designed motion


@dataclass(frozen=True)
class Lap:
    """A cut along a flank by a tool whose centre follows `path`, `reach` from its cutting edge."""

    flank: Flank
    path: Contour
    reach: float

    def errors(self, places: Reals) -> dict[str, Reals]:
        """The fields of a `Measurement` at places along the path."""
        band = self.flank.band
        foot = band.middle.foot(self.path.at(places))
        contact, deviation = band.profile.along(foot.station), foot.distance - self.reach
        from_nominal = deviation + band.zone.middle * band.to_normal(contact)
        return {"deviation": deviation, "follower_error": from_nominal / contact.lever}

    def angles(self, places: Reals) -> Reals:
        """The cam angles at which the follower meets what is cut at these places."""
        middle = self.flank.band.middle
        return middle.turn.angle(middle.foot(self.path.at(places)).station)

    def measure(self) -> Measurement:
        return Measurement(**extents(self.errors, self.path.grid(), self.angles))


@dataclass(frozen=True)
class ToolpathSummary(Measurement):
    """A printed program, read back and measured."""

    file: str
    process: str
    post: str
    path_tolerance: float
    contour_blocks: int  # in one finishing lap
