"""The `[cam]` table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from camcore.settings import Named, NonNegative, Number, Positive, Settings, or_auto, problem

MAX_HOLES = 200
_KEYS_BY_TYPE = {
    "groove": ("groove_depth", "clearance", "outer_diameter"),
    "conjugate": ("spacing",),
}


class Keyway(Settings):
    """`depth` counts from the bore's circle, on the keyway's centre line at `angle` from +X."""

    width: Positive
    depth: Positive
    angle: Number = 0.0


class Hub(Settings):
    """A boss that rises from the top face."""

    diameter: Positive
    length: Positive


class Hole(Settings):
    """A through hole whose centre is at `radius` and `angle` from +X."""

    diameter: Positive
    radius: NonNegative
    angle: Number = 0.0


class Cam(Settings):
    """The cam's kind and size."""

    type: Named[Literal["plate", "groove", "conjugate"]] = "plate"
    base_radius: Annotated[float | Literal["auto"], or_auto(Positive)]
    thickness: Positive
    bore: Positive | None = Field(default=None, description="A diameter")
    keyway: Keyway | None = None
    hub: Hub | None = None
    holes: Annotated[tuple[Hole, ...], Field(max_length=MAX_HOLES)] = ()
    groove_depth: Positive | None = None
    clearance: NonNegative | None = Field(default=None, description="On the groove's width")
    outer_diameter: Positive | None = Field(default=None, description="Of a groove cam's disc")
    spacing: NonNegative | None = Field(
        default=None, description="Between the cams of a conjugate pair"
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.keyway and not self.bore:
            raise problem("keyway", "a keyway needs a bore. Add cam.bore.")
        if self.keyway and self.bore and self.keyway.width >= self.bore:
            raise problem(
                "keyway.width", f"{self.keyway.width:g} does not fit a bore of {self.bore:g}."
            )
        for kind, keys in _KEYS_BY_TYPE.items():
            for key in keys:
                if self.type != kind and getattr(self, key) is not None:
                    raise problem(key, f'only a {kind} cam has this. Set type = "{kind}".')
        if self.type == "groove" and self.groove_depth is None:
            raise problem("groove_depth", "this key is missing. Add it.")
        if self.groove_depth and self.groove_depth >= self.thickness:
            raise problem(
                "groove_depth",
                f"{self.groove_depth:g} would cut the cam in two. Keep it under the thickness, "
                f"{self.thickness:g}.",
            )
        return self
