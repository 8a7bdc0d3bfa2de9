"""The `[fixture]` table."""

from collections.abc import Collection
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from camcore.errors import InputError
from camcore.mechanism.followers import FOLLOWERS, Follower, Second
from camcore.settings import Number, Settings, problem, suggest
from camcore.tolerance.zones import dotted

_OF_ANY_FOLLOWER = (
    *dict.fromkeys(key for kind in FOLLOWERS.values() for key in kind.shared + kind.own),
    *(f"second.{key}" for key in Second.model_fields),
)


class Fixture(Settings):
    """A dial fixture for a conjugate pair: its own measured deviations, by tolerance key."""

    errors: Annotated[dict[str, Number], BeforeValidator(dotted)] = Field(default_factory=dict)

    def check_keys(self, follower: Follower) -> None:
        """Raise `InputError` for a dimension that this follower lacks."""
        known = follower.dimensions()
        if key := self._stranger(known):
            message = f"this follower has no such dimension. {suggest(key, known)}"
            raise InputError(f"fixture.errors.{key}: {message}")

    def _stranger(self, known: Collection[str]) -> str | None:
        return next((key or '""' for key in self.errors if key not in known), None)

    @model_validator(mode="after")
    def _dimensions_exist(self) -> Self:
        if key := self._stranger(_OF_ANY_FOLLOWER):
            raise problem(f"errors.{key}", f"unknown key. {suggest(key, _OF_ANY_FOLLOWER)}")
        return self
