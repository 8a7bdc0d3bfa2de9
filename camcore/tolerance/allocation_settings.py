"""The `[allocation]` table."""

from camcore.settings import Positive, Settings


class Allocation(Settings):
    """The limits within which tolerances are to be made as wide as possible."""

    max_error: Positive
    max_spread: Positive | None = None
