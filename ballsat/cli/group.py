"""The `ballsat` command, and the one place where faults become messages and exit codes."""

from __future__ import annotations

import os
import re
import sys
from importlib import import_module
from itertools import pairwise
from typing import Any

import click

from ballsat.cli.console import CLOSED_PIPE, ERROR, INTERRUPTED, tell
from ballsat.errors import BallsatError, Stopped
from ballsat.version import VERSION

COMMANDS = [
    "solve",
    "ball",
    "nearest",
    "models",
    "batch",
    "verify",
    "simplify",
    "extend",
    "plan",
    "code",
    "trace",
]


class Commands(click.Group):
    """Imports only the command that is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(
            import_module(f"ballsat.cli.commands.{cmd_name}"), cmd_name
        )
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

    Without a command it runs solve.

    \b
    Examples:
      ballsat formula.cnf
      ballsat nearest product.cnf --center wanted.txt
    """


def _with_command(arguments: list[str]) -> list[str]:
    """Tools take one executable's name, so what starts with a flag or a file goes to `solve`."""
    if not arguments:
        return ["--help"] if os.isatty(0) else ["solve"]
    first = arguments[0]
    if first in (*COMMANDS, "-h", "--help", "--version") or (
        first == "--" and set(arguments[1:2]) & set(COMMANDS)
    ):
        return arguments
    if re.fullmatch(r"\w[\w-]*", first) and not os.path.lexists(first):
        from difflib import get_close_matches

        close = get_close_matches(first.lower(), COMMANDS, 1)
        cure = f"did you mean '{close[0]}'?" if close else f"choose from {', '.join(COMMANDS)}"
        raise click.UsageError(f"No such command or file '{first}'; {cure}")
    for before, word in pairwise(arguments):
        # After a file it would be taken for the proof, and written.
        if word in COMMANDS and before not in ("--assume", "--proof", "--stats", "--checkpoint"):
            raise click.UsageError(f"put the command '{word}' first, or write ./{word} for a file")
    return ["solve", *arguments]


def _main(arguments: list[str], as_minisat: bool) -> Any:
    if as_minisat:
        from ballsat.cli.commands.minisat import minisat

        return minisat.main(arguments, prog_name="ballsat-minisat", standalone_mode=False)
    return ballsat.main(_with_command(arguments), prog_name="ballsat", standalone_mode=False)


def run(arguments: list[str], as_minisat: bool = False) -> int:
    try:
        return int(_main(arguments, as_minisat) or 0)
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
