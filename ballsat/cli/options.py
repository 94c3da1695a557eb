"""Flags that several commands share."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from ballsat.cli.console import warn
from ballsat.core.memory import LEAST, MB
from ballsat.errors import InputError
from ballsat.formats.source import printable
from ballsat.version import VERSION

if TYPE_CHECKING:
    from ballsat.formats.dimacs import DimacsReader

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
INPUT = click.Path(allow_dash=True, readable=False)
NATURAL = click.IntRange(min=0)
CHECKER = "cadical195"  # the PySAT solver that cross-checks, unless another is named


class _Output(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value == "":  # an unset shell variable, which pathlib would take for this directory
            self.fail("the path is empty; name a file", param, ctx)
        path = Path(super().convert(value, param, ctx))  # type: ignore[arg-type]
        return path.absolute() if value == "./-" else path  # pathlib would shorten it to -


OUTPUT = _Output(readable=False)


def file_option(*names: str, **settings: Any) -> Decorator:
    """A flag that names one file, by default to write. Click would drop all but the last unsaid."""

    def last(context: click.Context, option: click.Parameter, values: tuple[Any, ...]) -> Any:
        if len(set(values)) > 1 and not context.resilient_parsing:
            flag, name = option.opts[-1], printable(str(values[-1]))
            if option.type is not OUTPUT:  # an input that is dropped would change the answer
                raise click.UsageError(f"{flag} takes one file; merge them, or give just one")
            warn(f"{flag} takes one file, so only the last counts: {name}; give it once")
        return values[-1] if values else None

    settings = {"type": OUTPUT, "metavar": "FILE", **settings}
    return click.option(*names, multiple=True, callback=last, **settings)


class Flags(NamedTuple):
    """The flags of `searching`. One that a command lacks has its default."""

    seconds: float | None = None
    quiet: bool = False
    no_model: bool = False
    stats: Path | None = None
    strict: bool = False
    relaxed: bool = False
    cross_check: bool = False
    cross_check_with: str | None = None
    statistics: bool = False
    megabytes: int | None = None


def with_flags(command: Callable[..., int]) -> Callable[..., int]:
    """The command gets its `Flags` as one argument, `flags`."""

    @wraps(command)
    def gathered(**values: Any) -> int:
        flags = Flags(**{name: values.pop(name) for name in Flags._fields if name in values})
        return command(flags=flags, **values)

    return gathered


def _together(*decorators: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def _seconds(_context: click.Context, _option: click.Parameter, value: float | None) -> Any:
    if value is not None and (value < 0 or math.isnan(value)):
        raise click.BadParameter("give a number of seconds that is not negative")
    return value or None  # 0 is no limit, as in CaDiCaL


def _megabytes(_context: click.Context, _option: click.Parameter, value: int | None) -> Any:
    if value and value < LEAST // MB:
        raise click.BadParameter(
            f"ballsat needs {LEAST // MB} MB to start; give at least that, or 0 for no limit"
        )
    return value or None


def memory_limit(name: str) -> Decorator:
    return click.option(
        name, "megabytes", type=click.IntRange(0, 2**43), metavar="MB", callback=_megabytes,
        help="Save memory near this limit, and stop at it.",
    )  # fmt: skip


def method(names: tuple[str, ...], text: str) -> Decorator:
    return click.option(
        "--method", type=click.Choice(names), default=names[0], show_default=True, help=text
    )


reading = _together(
    click.option("--strict", is_flag=True, help="Treat warnings about the file as errors."),
    click.option("--relaxed", is_flag=True, help="Accept a header whose counts are wrong."),
)


def time_limit(text: str) -> Decorator:
    return click.option(
        "-t", "--time", "seconds", type=float, metavar="SECONDS", callback=_seconds, help=text
    )


limited = _together(
    time_limit("Stop after this much wall-clock time; 0 is no limit."),
    click.option("-q", "--quiet", is_flag=True, help="Print no c lines and no progress."),
)

cross_checking = _together(
    click.option("--cross-check", is_flag=True, help="Compare the answer with PySAT's."),
    click.option("--cross-check-with", metavar="SOLVER", help="Cross-check with this solver."),
)

searching = _together(
    limited,
    memory_limit("--memory"),
    click.option("-s", "--statistics", is_flag=True, help="End with a profile of the run."),
    click.option("-n", "--no-model", is_flag=True, help="Print no v lines."),
    file_option("--stats", help="Write statistics as JSON."),
    reading,
    cross_checking,
    with_flags,
)

version = click.version_option(VERSION, prog_name="ballsat")

assuming = click.option(
    "--assume", multiple=True, metavar="LITERAL",
    help="A literal or name that must hold, such as -3 or USB=off. Repeatable.",
)  # fmt: skip


def centre(required: bool) -> Decorator:
    return file_option(
        "--center", required=required, type=INPUT, metavar="C",
        help="zeros, ones, or a file: literals, names, a .config, a table or FeatureIDE's XML.",
    )  # fmt: skip


centred = _together(centre(required=True), assuming)

unlisted = click.option(
    "--unlisted", type=click.Choice(["free", "off"]), default="free", show_default=True,
    help="How to count named variables that the centre leaves out.",
)  # fmt: skip

repairing = _together(
    centred,
    unlisted,
    file_option("-o", "--output", help="Write the repaired configuration, in the centre's format."),
)


def check_strictness(strict: bool, relaxed: bool) -> None:
    if strict and relaxed:
        raise click.UsageError("--strict and --relaxed contradict each other; give one")


def peer(flags: Flags) -> str | None:
    """PySAT's name for the solver that cross-checks, if one is to."""
    if flags.cross_check_with is None:
        return CHECKER if flags.cross_check else None
    from ballsat.cli.crosscheck import check_solver_name

    try:
        return check_solver_name(flags.cross_check_with)
    except InputError as error:
        raise click.UsageError(str(error)) from None


def reader(file: str, strict: bool, relaxed: bool) -> DimacsReader:
    from ballsat.formats.dimacs import DimacsReader

    check_strictness(strict, relaxed)
    if file == "-" and sys.stdin and sys.stdin.isatty():
        warn("reading the formula from the terminal; end it with Ctrl-D, or name a file")
    return DimacsReader(file, warn, strict=strict, relaxed=relaxed)


def one_standard_input(first: str, second: str) -> None:
    if first == second == "-":
        raise click.UsageError("only one input can be standard input; name a file for the other")
