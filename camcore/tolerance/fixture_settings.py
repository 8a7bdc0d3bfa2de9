"""The `[fixture]` table."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from camcore.settings import Number, Settings
from camcore.tolerance.zones import dotted


class Fixture(Settings):
    """A dial fixture for a conjugate pair: its own measured deviations, by tolerance key."""

    errors: Annotated[dict[str, Number], BeforeValidator(dotted)] = Field(default_factory=dict)
