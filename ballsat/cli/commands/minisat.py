"""`ballsat-minisat`: `solve` behind MiniSat's calling convention and result file."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from pathlib import Path

import click
import numpy as np

from ballsat.cli import options
from ballsat.cli.console import write
from ballsat.cli.dialects import MINISAT_HINTS, refuse_if_known
from ballsat.cli.session import Session
from ballsat.formats.output import model_lines
from ballsat.formats.source import quoted
from ballsat.formats.targets import claim, overwrite
from ballsat.questions.solve import Solve
from ballsat.result import Result

WORDS = {
    "SATISFIABLE": ("SAT", "SATISFIABLE"),
    "UNSATISFIABLE": ("UNSAT", "UNSATISFIABLE"),
    "UNKNOWN": ("INDET", "INDETERMINATE"),
}


class MinisatSession(Session):
    def _print(self, result: Result, _epilogue: Callable[[Result], Iterator[str]]) -> None:
        if self.flags.no_model:
            write(f"{WORDS[result.status][1]}\n".encode())
        else:  # as Glucose does
            write(f"s {WORDS[result.status][1]}\n".encode() + _value_line(result))


def _value_line(result: Result) -> bytes:
    if result.values is None:
        return b""
    return model_lines(result.values[None], np.arange(1, len(result.values) + 1))


class Minisat(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Click would split `-no-luby` into letters, so MiniSat's flags are sorted out first."""
        kept = []
        for word in args:
            flag = re.fullmatch(r"--?(?:no-)?([a-zA-Z][\w-]*)(=.*)?", word, re.DOTALL)
            if not flag or flag[1] in ("h", "help", "cpu-lim"):
                kept.append(re.sub("^--cpu-lim", "-cpu-lim", word))
            elif flag[1] in ("strict", "relaxed", "model"):
                kept += [] if "-no-" in word else [f"-{flag[1]}"]
            elif word != "-solve" and not re.fullmatch(MINISAT_HINTS, flag[1]):
                refuse_if_known(word, ctx)
                raise click.UsageError(f"{quoted(word)} is no tuning flag; leave it out", ctx)
        return super().parse_args(ctx, kept)


@click.command(cls=Minisat, context_settings={"help_option_names": ["-h", "-help", "--help"]})
@click.argument("file", metavar="[IN]", type=options.INPUT, default="-")
@click.argument("output", metavar="[OUT]", type=options.OUTPUT, required=False)
@click.option(
    "-cpu-lim",
    "seconds",
    type=options.NATURAL,
    metavar="SECONDS",
    help="Stop after this much wall-clock time.",
)
@click.option("-model", is_flag=True, help="Print s and v lines, as Glucose does.")
@click.option("-strict", is_flag=True, help="Treat warnings about the file as errors.")
@click.option("-relaxed", is_flag=True, help="Accept a header whose counts are wrong.")
def minisat(
    file: str, output: Path | None, seconds: int | None, model: bool, strict: bool, relaxed: bool
) -> int:
    """Decide a DIMACS formula as MiniSat does. Its tuning flags are passed over.

    OUT gets SAT and a line of literals, or UNSAT, or INDET. Exits 10, 20 or 0.

    \b
    Example:
      ballsat-minisat -verb=0 formula.cnf result.txt
    """
    if output:
        claim(output, "result", [file])
    flags = options.Flags(
        seconds or None, quiet=True, no_model=not model, strict=strict, relaxed=relaxed
    )
    session = MinisatSession(file, [], flags)

    def deliver(result: Result) -> None:
        if output:
            text = f"{WORDS[result.status][0]}\n".encode() + _value_line(result)[2:]
            overwrite(output, text, "the result")

    return session.run(lambda: Solve(session.read()), deliver=deliver)
