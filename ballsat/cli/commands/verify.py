"""`ballsat verify` checks a solver's model against a formula."""

import click

from ballsat.cli import options
from ballsat.cli.console import warn, write
from ballsat.cli.signals import SIGNALS
from ballsat.configurations.files import read_configuration
from ballsat.configurations.options import Catalogue
from ballsat.core.bitset import first_violated
from ballsat.core.formula import decode
from ballsat.formats.output import comment
from ballsat.repair.centre import spread


@click.command()
@click.argument("file", type=options.INPUT)
@click.argument("output", type=options.INPUT, default="-")
@options.reading
def verify(file: str, output: str, strict: bool, relaxed: bool) -> int:
    """Check any solver's model against a formula.

    OUTPUT is standard input when absent or -. Exits 0 if every clause holds one of its literals,
    and 1 if not.

    \b
    Example:
      kissat formula.cnf | ballsat verify formula.cnf
    """
    options.one_standard_input(file, output)
    with SIGNALS.stoppable():
        reader = options.reader(file, strict, relaxed)
        formula = reader.read_named()
        flag = "--strict" if strict else ""
        literals = read_configuration(
            output, Catalogue(formula.naming), warn, strict=flag, partial=True
        ).implied()
        clause = first_violated(formula, *spread(literals, formula.variables, "the model"))
    if clause is None:
        write(comment(f"all {len(formula)} clauses hold") + b"s VERIFIED\n")
        return 0
    violated = decode(formula.literals[formula.starts[clause] : formula.starts[clause + 1]])
    shown = " ".join(map(str, [*violated[:20], "..." if len(violated) > 20 else 0]))
    write(comment(f"clause {clause + 1} does not hold: {shown}") + b"s NOT VERIFIED\n")
    return 1
