"""The `[mill]` and `[edm]` tables."""

from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from camcore.settings import NonNegative, Positive, Settings, canonical, problem

MAX_PASSES = 1000
MAX_SKIMS = 20


class Process(Settings):
    post: str
    path_tolerance: Positive | None = None

    @field_validator("post")
    @classmethod
    def _name_or_path(cls, post: str, info: ValidationInfo) -> str:
        if post.lower().endswith(".toml"):
            return str((info.context or {}).get("folder", Path()) / post)
        return canonical(post)


class Mill(Process):
    """Milling with a flat end mill. Feeds are in units per minute."""

    post: str = "linuxcnc"
    tool_diameter: Positive
    step_down: Positive
    feed: Positive
    plunge_feed: Positive | None = None
    spindle_rpm: Positive
    finish_allowance: NonNegative = 0.0
    safe_z: Positive | None = None


class Edm(Process):
    """Wire EDM. Each of `offsets` runs from the wire's centre to the finished surface."""

    post: str = "iso"
    wire_diameter: Positive
    offsets: Annotated[tuple[Positive, ...], Field(min_length=1, max_length=MAX_SKIMS)] | None = (
        None
    )
    spark_gap: NonNegative | None = None
    tab: Positive | None = None

    @property
    def passes(self) -> tuple[float, ...]:
        return self.offsets or (self.wire_diameter / 2 + (self.spark_gap or 0.0),)

    @model_validator(mode="after")
    def _offsets_shrink(self) -> Self:
        if (self.offsets is None) == (self.spark_gap is None):
            raise problem("offsets", "give either offsets, one for each pass, or spark_gap.")
        if list(self.passes) != sorted(self.passes, reverse=True):
            raise problem("offsets", f"{list(self.passes)} must shrink from pass to pass.")
        if self.passes[-1] < self.wire_diameter / 2:
            raise problem(
                "offsets",
                f"{self.passes[-1]:g} is less than the wire's radius, {self.wire_diameter / 2:g}. "
                "Give the distance from the wire's centre to the finished surface.",
            )
        return self
