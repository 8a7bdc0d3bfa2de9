"""The `camcore` command. Each module of `commands` adds its own commands to it."""

import importlib
import pkgutil
from typing import Annotated

import typer

from camcore import __version__
from camcore_cli import commands


def _version(wanted: bool) -> None:
    if wanted:
        print(f"camcore {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Design cams, and make the files to cut them.

    Exit status: 0 good; 1 the design or the part fails a check; 2 bad input or usage.
    """


def make_app() -> typer.Typer:
    app = typer.Typer(
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )
    for module in pkgutil.iter_modules(commands.__path__, f"{commands.__name__}."):
        importlib.import_module(module.name).register(app)
    return app
