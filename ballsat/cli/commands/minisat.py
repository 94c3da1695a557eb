"""`ballsat-minisat`: `solve` behind MiniSat's calling convention and result file."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import click
import numpy as np

from ballsat.cli import options
from ballsat.cli.console import write
from ballsat.cli.dialects import Minisat
from ballsat.cli.session import Session
from ballsat.formats.output import model_lines
from ballsat.formats.targets import claim, overwrite
from ballsat.questions.solve import Solve
from ballsat.result import Result

WORDS = {
    "SATISFIABLE": ("SAT", "SATISFIABLE"),
    "UNSATISFIABLE": ("UNSAT", "UNSATISFIABLE"),
    "UNKNOWN": ("INDET", "INDETERMINATE"),
}


class MinisatSession(Session):
    prints_result = False  # whether standard output is the result file
    is_glucose = False

    def _print(self, result: Result, _epilogue: Callable[[Result], Iterator[str]]) -> None:
        if self.prints_result:
            write(_result_file(result))
        if self.is_glucose:
            model = b"" if self.flags.no_model else _value_line(result)
            write(f"s {WORDS[result.status][1]}\n".encode() + model)
        elif not self.prints_result:
            write(f"{WORDS[result.status][1]}\n".encode())


def _result_file(result: Result) -> bytes:
    return f"{WORDS[result.status][0]}\n".encode() + _value_line(result)[2:]


def _value_line(result: Result) -> bytes:
    if result.values is None:
        return b""
    return model_lines(result.values[None], np.arange(1, len(result.values) + 1))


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
@options.memory_limit("-mem-lim")
@click.option("-model", is_flag=True, help="Print the model in a v line, as Glucose does.")
@click.option("-strict", is_flag=True, help="Treat warnings about the file as errors.")
@click.option("-relaxed", is_flag=True, help="Accept a header whose counts are wrong.")
@options.version
@options.with_flags
def minisat(file: str, output: Path | None, model: bool, flags: options.Flags) -> int:
    """Decide a DIMACS formula as MiniSat does. Its tuning flags are passed over.

    OUT gets SAT and a line of literals, or UNSAT, or INDET; - is standard output.
    Exits 10, 20 or 0. Given a flag that only Glucose has, or called through a link named glucose,
    it prints Glucose's s line.

    \b
    Example:
      ballsat-minisat -verb=0 formula.cnf result.txt
    """
    prints_result = output == Path("-")
    if output and not prints_result:
        claim(output, "result", [file])
    flags = flags._replace(seconds=flags.seconds or None, quiet=True, no_model=not model)
    session = MinisatSession(file, [], flags)
    session.prints_result = prints_result
    has_glucoses_flag = model or "glucose" in click.get_current_context().meta
    session.is_glucose = has_glucoses_flag or "glucose" in Path(sys.argv[0]).name

    def deliver(result: Result) -> None:
        if output and not prints_result:
            overwrite(output, _result_file(result), "the result")

    return session.run(lambda: Solve(session.read()), deliver=deliver)
