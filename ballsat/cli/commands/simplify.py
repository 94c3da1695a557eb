"""`ballsat simplify` writes the formula that the simplifiers leave."""

from __future__ import annotations

import math
import time

import click

from ballsat.cli import options
from ballsat.cli.console import write
from ballsat.cli.signals import SIGNALS
from ballsat.core.formula import Formula, checked, decode, require_within
from ballsat.formats.output import comment
from ballsat.formats.simplified import render
from ballsat.questions import simplify as question


@click.command()
@click.argument("file", type=options.INPUT, default="-")
@click.option(
    "--keep", multiple=True, metavar="VARIABLES",
    help="Keep the meaning of these, by number or name. Repeatable.",
)  # fmt: skip
@options.time_limit("Write what there is after this much wall-clock time; 0 is no limit.")
@options.reading
def simplify(
    file: str, keep: tuple[str, ...], seconds: float | None, strict: bool, relaxed: bool
) -> None:
    """Write a simpler formula that has a model just if this one has.

    FILE is standard input when absent or -. The command extend turns a model of the simpler
    formula into one of the original.

    \b
    Example:
      ballsat simplify big.cnf > small.cnf
      kissat small.cnf | ballsat extend small.cnf
    """
    deadline = SIGNALS.started + (seconds or math.inf)
    with SIGNALS.stoppable():
        reader = options.reader(file, strict, relaxed)
        formula: Formula
        names: dict[int, str] = {}
        if keep:
            from ballsat.configurations.options import Catalogue
            from ballsat.configurations.pins import read_variables

            formula = reader.read_named()
            kept = checked(read_variables(keep, Catalogue(formula.naming), "--keep"))
            require_within(kept, formula.variables, "--keep")
            names = {v: formula.names[v] for v in decode(kept).tolist() if v in formula.names}
        else:
            formula, kept = reader.read(), checked([])
        simplified = question.simplify(formula, kept >> 1, lambda: time.monotonic() >= deadline)
        write(b"".join(comment(f"{variable} {name}") for variable, name in sorted(names.items())))
        for text in render(simplified):
            write(text)
