"""The `ballsat` command, and the one place where faults become messages and exit codes."""

from __future__ import annotations

import sys
from importlib import import_module

import click

from ballsat.cli.console import tell
from ballsat.errors import BallsatError, Stopped
from ballsat.version import VERSION

COMMANDS = ["solve", "ball", "nearest", "verify", "plan", "code", "trace"]
ERROR, INTERRUPTED, CLOSED_PIPE = 1, 130, 141


class Commands(click.Group):
    """Imports only the command that is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"ballsat.cli.{cmd_name}"), cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            return CLOSED_PIPE


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="ballsat")
def ballsat() -> None:
    """A SAT solver that covers all assignments with Hamming balls, then searches each ball.

    \b
    Example:
      ballsat solve formula.cnf
    """


def run(arguments: list[str]) -> int:
    try:
        return int(ballsat.main(arguments, prog_name="ballsat", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        sys.stderr.flush()
        return error.exit_code
    except Stopped:
        return INTERRUPTED
    except MemoryError:
        tell("error: out of memory; raise the limit or use a smaller input")
    except ImportError as error:
        tell(f"error: cannot load {error.name or 'a library'}; raise the memory limit or reinstall")
    except BallsatError as error:
        tell(f"error: {error}")
    except OSError as error:
        tell(f"error: the system refused: {error.strerror or error}; check its limits and space")
    return ERROR
