"""The `camcore` command, run in this process."""

import json

from typer.testing import CliRunner

from camcore_cli.app import make_app


def run(*arguments, status=0):
    """Any exception but an exit, which a user would see as a traceback, fails the test."""
    result = CliRunner().invoke(make_app(), [str(a) for a in arguments], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def run_json(*arguments, status=0):
    return json.loads(run(*arguments, "--json", status=status).stdout)
