"""What `ball` and `nearest` share."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from ballsat.cli import options
from ballsat.cli.console import write
from ballsat.cli.session import Session
from ballsat.core.formula import decode
from ballsat.formats.assignment import Names
from ballsat.questions.nearness import Nearness
from ballsat.result import Result


def search_near(
    file: str,
    center: str,
    assume: tuple[str, ...],
    radius: int | None,
    method: str,
    flags: options.Flags,
) -> int:
    options.one_standard_input(file, center)
    session = Session(file, [center], flags)

    def announce(distance: int) -> None:
        if radius is None:
            write(b"o %d\n" % distance)

    def prepare() -> Nearness:
        formula = session.read(names=True)
        centre = options.read_centre(center, assume, Names(session.reader.names), formula.variables)
        question = Nearness(formula, centre, radius, method, announce)
        if session.cross_checking:
            _cross_check(session, question)
        return question

    def changes(result: Result) -> Iterator[str]:
        assert isinstance(session.question, Nearness) and result.values is not None
        names = session.reader.names
        for variable in session.question.centre.changes(result.values).tolist():
            change = "false -> true" if result.values[variable] else "true -> false"
            name = f" {names[variable]}" if variable in names else ""
            yield f"change {variable + 1}{name}: {change}"

    return session.run(prepare, changes)


def _cross_check(session: Session, question: Nearness) -> None:
    from ballsat.cli.crosscheck import least_distance, satisfiability

    formula, flips = question.goal.formula, decode(question.goal.centre.flips()).tolist()
    if question.radius is None:
        solver = session.solver or "glucose3"
        session.cross_check("RC2", partial(least_distance, solver, formula, flips))
    else:
        solver = session.solver or "cadical195"
        session.cross_check(
            solver, partial(satisfiability, solver, formula, flips, question.radius)
        )
