"""The `camcore` command, and the calls behind `check` and `build`, which need every package."""

from camcore_cli.building import build, check
from camcore_cli.starter import starter

__all__ = ["build", "check", "starter"]
