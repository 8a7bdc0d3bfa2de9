"""A design worked out into exact geometry, unchecked: its motion, parts and flanks."""

import math
from dataclasses import dataclass, replace

from camcore.design import Design
from camcore.errors import InputError
from camcore.mechanism.drive import Direct
from camcore.mechanism.profile import Profile
from camcore.motion.program import Motion
from camcore.part.part import Flank, Part
from camcore.tolerance.band import Band
from camcore.tolerance.envelope import Envelope
from camcore.units import round_up

_WIDEST_ZONE = 0.25  # of the profile's largest radius


@dataclass(frozen=True)
class Model:
    design: Design
    motion: Motion
    parts: tuple[Part, ...]

    @classmethod
    def of(cls, design: Design, motion: Motion | None = None) -> "Model":
        """Raises `DesignError` if the follower cannot reach. Pass `motion` to reuse one."""
        motion = motion or Motion(design.motion)
        cam, follower = design.cam, design.follower
        if design.output:
            design.output.check_reach(motion.extents["position"])
        profile = Profile(
            motion,
            follower,
            design.output or Direct(math.radians(1) if follower.oscillates else 1.0),
            follower.home(cam.base_radius),
            1 if design.rotation == "cw" else -1,
            relief=(cam.clearance or 0.0) / 2,
        )
        profile.check_reach()
        return cls(design, motion, _parts(design, profile))

    @property
    def flanks(self) -> tuple[Flank, ...]:
        return tuple(flank for part in self.parts for flank in part.flanks)

    def part(self, label: str | None = None) -> Part:
        """The only part, or cam "a" or "b" of a pair; by default the first."""
        for part in self.parts:
            if label is None or label.lower() == (part.label or "a"):
                return part
        known = 'Use "a" or "b".' if len(self.parts) > 1 else "This design has one cam."
        raise InputError(f"cam: there is no cam {label!r}. {known}")

    def name_of(self, item: Part | Flank) -> str:
        return f"{self.design.name}-{item.label}" if item.label else self.design.name


def _parts(design: Design, profile: Profile) -> tuple[Part, ...]:
    cam, units = design.cam, design.units
    if cam.type == "conjugate":
        second = replace(profile, second=True)
        second.check_reach()
        a, b = _flank(design, "a", profile), _flank(design, "b", second)
        above = cam.thickness + (cam.spacing or 0.0)
        return Part("a", cam, units, (a,), None), Part("b", cam, units, (b,), cam.hub, z=above)
    if cam.type == "groove":
        inner = _flank(design, "inner", profile)
        outer = _flank(design, "outer", replace(profile, side=-1))
        disc = round_up(2 * (outer.surface.radius.max + profile.roller_radius))
        return (Part("", cam, units, (inner, outer), cam.hub, cam.outer_diameter or disc),)
    return (Part("", cam, units, (_flank(design, "", profile),), cam.hub),)


def _flank(design: Design, label: str, profile: Profile) -> Flank:
    stated, sizes, radius = design.tolerances, design.dimensions(), profile.surface.radius
    zone = stated.zone("profile", radius.max, design.units)
    if max(zone.upper, -zone.lower) > _WIDEST_ZONE * radius.max:
        raise InputError(
            f"tolerances.profile: {zone.lower:+g} to {zone.upper:+g} is no tolerance for a cam of "
            f"radius {radius.max:.4g}. Give it in {design.units}, not in micrometres."
        )
    bearing = (*design.follower.keys_of(profile.second), *profile.drive.dimensions())
    zones = {k: stated.zone(k, sizes[k], design.units) for k in stated.dimensions if k in bearing}
    return Flank(label, Envelope(Band(profile, zone, stated.profile_direction), zones))
