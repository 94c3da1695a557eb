"""`ballsat models` lists or counts the models."""

from __future__ import annotations

import click

from ballsat.cli import centres, options
from ballsat.cli.console import warn, write
from ballsat.cli.session import EXIT_CODES, Session, stoppably
from ballsat.cli.signals import SIGNALS
from ballsat.configurations.options import Catalogue
from ballsat.configurations.pins import read_pins, read_variables
from ballsat.core.pins import pinned
from ballsat.errors import OUT_OF_MEMORY, InputError, Stopped
from ballsat.formats.output import model_pieces
from ballsat.formats.source import name_of
from ballsat.questions.models import Count, Models, Scope
from ballsat.repair.centre import Centre

AT_THE_LIMIT = "the limit was reached"


@click.command()
@click.argument("file", type=options.INPUT, default="-")
@click.option("--limit", type=click.IntRange(min=1), metavar="N", help="Stop after N models.")
@click.option("--count", is_flag=True, help="Print only how many there are.")
@click.option(
    "--project", multiple=True, metavar="VARIABLES",
    help="Show only these, by number or name, instead of the file's 'c p show'. Repeatable.",
)  # fmt: skip
@options.centre(required=False)
@click.option("--radius", type=options.NATURAL, metavar="R", help="Most flips from the centre.")
@options.unlisted
@options.assuming
@options.limited
@options.reading
@options.with_flags
def models(
    file: str,
    limit: int | None,
    count: bool,
    project: tuple[str, ...],
    center: str | None,
    radius: int | None,
    unlisted: str,
    assume: tuple[str, ...],
    flags: options.Flags,
) -> int:
    """List every model once, each as one v line.

    Exits 10 if there is a model, 20 if there is none, and 0 if that is unknown. A c line says
    whether the list is complete.

    \b
    Examples:
      ballsat models formula.cnf --limit 10
      ballsat models product.cnf --center wanted.txt --radius 3 --project USB,WLAN
    """
    if (center is None) != (radius is None) or (center is None and unlisted == "off"):
        raise click.UsageError("a ball needs both --center and --radius")
    options.one_standard_input(file, center or "")
    session = Session(file, [], flags)
    report = Report(session, limit)
    try:
        with SIGNALS.stoppable():
            formula = session.read_named()
            if count and formula.is_weighted:
                raise InputError(
                    f"{name_of(file)}: it has weights, and ballsat counts without them; use a "
                    "weighted model counter, or delete the comments about weights"
                )
            catalogue = Catalogue(formula.naming)
            shown = read_variables(project, catalogue, "--project") if project else formula.shown()
            if shown is not None and not project:
                session.comment(f"projected on the {len(set(shown))} variables that the file shows")
            assumed, centre = pinned(read_pins(assume, catalogue)), None
            if center is not None:
                given = centres.configuration(catalogue, center, flags.strict, unlisted == "off")
                centre = Centre(formula.variables, given.literals, assumed)
            scope = Scope.of(formula.plain, assumed, shown, centre, radius or 0)
        (report.count if count else report.list)(scope)
    except Stopped as stop:
        report.reason = str(stop)
    except MemoryError:
        report.reason = OUT_OF_MEMORY
    return report.finish()


class Report:
    """What has been found so far, so that a run may be stopped at any time."""

    def __init__(self, session: Session, limit: int | None) -> None:
        self.session, self.limit = session, limit
        self.listed = 0
        self.counter: Count | None = None
        self.complete = False
        self.reason = AT_THE_LIMIT

    def list(self, scope: Scope) -> None:
        with SIGNALS.stoppable():
            found = Models(scope)
        for rows in stoppably(found.batches()):  # a line cut short would read as a smaller model
            wanted = rows[: self.limit and min(self.limit - self.listed, len(rows))]
            for piece in model_pieces(wanted, found.variables):
                write(piece)
            self.listed += len(wanted)
            self.complete = found.complete and len(wanted) == len(rows)
            if self.listed == self.limit:
                return

    def count(self, scope: Scope) -> None:
        with SIGNALS.stoppable():
            self.counter = Count(scope)
        for _ in stoppably(self.counter.steps()):
            if self.limit and self.counter.reaches(self.limit + 1):
                self.counter, self.listed = None, self.limit
                return
        self.complete = True

    def finish(self) -> int:
        number = str(self.counter or self.listed)
        amount = f"{number} model{'s' * (number != '1')}"
        if self.complete:
            self.session.comment(f"{amount}; the list is complete")
        else:
            sentence = f"{amount} so far; the list is incomplete, as {self.reason}"
            self.session.comment(sentence.replace("as interrupted", "as it was interrupted"))
            if self.session.flags.quiet and self.reason != AT_THE_LIMIT:
                warn(sentence)
        status = "SATISFIABLE" if number != "0" else "UNSATISFIABLE" if self.complete else "UNKNOWN"
        write(f"s {status}\n".encode())
        if self.counter and self.complete:
            self.session.comment(f"s exact arb int {number}")
            write(f"s mc {number}\n".encode())
        return EXIT_CODES[status]
