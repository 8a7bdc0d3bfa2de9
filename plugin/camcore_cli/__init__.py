"""The `camcore` command, and the calls behind `check` and `build`, which need every package."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from camcore_cli.building import build, check
    from camcore_cli.template import starter

__all__ = ["build", "check", "starter"]


def __getattr__(name: str) -> Any:
    """Imports wait until here, so that the command is ready for Ctrl-C before they begin."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".template" if name == "starter" else ".building", __name__), name)
