"""`ballsat extend` turns a solver's answer for a simplified formula into one for the original."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import click
import numpy as np

from ballsat.cli import options
from ballsat.cli.console import write
from ballsat.cli.session import EXIT_CODES
from ballsat.cli.signals import SIGNALS
from ballsat.core.bitset import first_violated
from ballsat.core.formula import encode
from ballsat.errors import InputError
from ballsat.formats.output import value_lines
from ballsat.formats.simplified import parse
from ballsat.formats.source import name_of, plain, read_text
from ballsat.questions import simplify as question
from ballsat.repair.centre import spread

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula

_STATUS = r"(?m)^[ \t]*(?:s[ \t]+)?(SAT|UNSAT|UNKNOWN|INDET)(?:ISFIABLE|ERMINATE)?[ \t]*$"
_FOREIGN = "this is no model of the simplified formula"
_CURE = "run the solver on that file, and give all of its output"
_STATUSES = {"SAT": "SATISFIABLE", "UNSAT": "UNSATISFIABLE"}


@click.command()
@click.argument("file", metavar="SIMPLIFIED", type=options.INPUT)
@click.argument("output", type=options.INPUT, default="-")
def extend(file: str, output: str) -> int:
    """Turn any solver's answer for a simplified formula into that for the original.

    SIMPLIFIED is what the command simplify wrote. OUTPUT is standard input when absent or -.
    Exits 10 if the formula is satisfiable, 20 if it is not, and 0 if that is unknown.

    \b
    Example:
      kissat small.cnf | ballsat extend small.cnf | ballsat verify big.cnf
    """
    options.one_standard_input(file, output)
    with SIGNALS.stoppable():
        # The checksum says more about a file that is cut short than its header does.
        formula = options.reader(file, strict=False, relaxed=True).read_named()
        simplified = parse(formula, name_of(file))
        text = re.sub(r"\r\n?", "\n", plain(read_text(output).content))
        text = re.sub(r"(?m)^c UNKNOWN$", "s UNKNOWN", text)  # as CaDiCaL says it
        said = {_STATUSES.get(word, "UNKNOWN") for word in re.findall(_STATUS, text)}
        if len(said) > 1:
            raise InputError(
                f"{name_of(output)}: it has several answers; give the output of one run"
            )
        status = said.pop() if said else "SATISFIABLE"
        if status != "SATISFIABLE":
            write(f"s {status}\n".encode())
            return EXIT_CODES[status]
        model = _model(re.sub(_STATUS, "", text), formula, name_of(output))
        question.extend(simplified.removed, model)
        if (clause := first_violated(formula, model)) is not None:
            raise InputError(
                f"{name_of(file)}: clause {clause + 1} was added, and has a variable that was "
                "removed; simplify again, and list its variables with --keep"
            )
    write(b"s SATISFIABLE\n")
    for lines in value_lines(model[: simplified.variables]):
        write(lines)
    return EXIT_CODES[status]


def _model(text: str, formula: Formula, name: str) -> Bits:
    """Variables that the solver leaves out are false, but no clause may depend on that."""
    words = " ".join(re.findall(r"(?m)^[ \t]*v(\s.*)", text)) or re.sub(r"(?m)^c.*", "", text)
    if not words.strip() or re.search(r"[^-0-9 \t\n]|[0-9]-|-(?![1-9])|[0-9]{10}", words):
        raise InputError(
            f"{name}: it has no model; give the solver's v lines, or MiniSat's result file"
        )
    numbers = np.fromstring(words, np.int32, sep=" ")
    if (largest := np.abs(numbers).max()) > formula.variables:
        raise InputError(f"{name}: {_FOREIGN}, which has no variable {largest}; {_CURE}")
    model, known = spread(encode(numbers[numbers != 0]), formula.variables, f"the model of {name}")
    if (clause := first_violated(formula, model, known)) is not None:
        raise InputError(f"{name}: {_FOREIGN}, whose clause {clause + 1} does not hold; {_CURE}")
    return model
