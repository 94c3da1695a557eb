"""What `ball` and `nearest` share."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ballsat.cli import options
from ballsat.cli.console import warn, write
from ballsat.cli.session import Session
from ballsat.configurations.replaceable import check_replaceable
from ballsat.core.formula import decode
from ballsat.formats.source import name_of
from ballsat.formats.targets import claim, replace
from ballsat.questions.nearest import Repair

if TYPE_CHECKING:
    from ballsat.result import Result


def search_near(
    file: str,
    center: str,
    assume: tuple[str, ...],
    unlisted: str,
    output: Path | None,
    radius: int | None,
    method: str,
    flags: options.Flags,
) -> int:
    options.one_standard_input(file, center)
    if output:
        claim(output, "configuration", [file, center])
    session = Session(file, [center, output], flags)

    def announce(distance: int) -> None:
        if radius is None:
            write(b"o %d\n" % distance)

    def prepare() -> Repair:
        configuration, pins = options.read_choices(
            session.read_named().naming, center, assume, flags.strict,
            selection=unlisted == "off", editable=output is not None,
        )  # fmt: skip
        if output:
            check_replaceable(output, configuration)
        for note in configuration.notes():
            session.comment(note)
        question = Repair(configuration, pins, radius, method, output is not None, announce)
        if session.cross_checking:
            _cross_check(session, question)
        return question

    def deliver(result: Result) -> None:
        if output and result.values is None:
            session.comment(f"there is no repair, so {name_of(str(output))} is not written")
        elif output and result.values is not None:
            question = session.question
            assert isinstance(question, Repair)
            replace(output, question.configuration.repaired(result.values), "the configuration")
            if not question.is_lean:
                warn("the run was stopped, so some options may have been turned on needlessly")

    def changes(_result: Result) -> Iterator[str]:
        assert isinstance(session.question, Repair)
        for name, variable, old, new in session.question.changes:
            what = " ".join(str(part) for part in (variable, name) if part)
            if old is None:
                yield f"add {what}: {_word(new)}"
            else:
                yield f"change {what}: {_word(old)} -> {_word(new)}"

    return session.run(prepare, changes, deliver)


def _word(value: str | bool) -> str:
    return str(value).lower() if isinstance(value, bool) else value or '""'


def _cross_check(session: Session, question: Repair) -> None:
    from ballsat.cli.crosscheck import least_distance, satisfiability

    formula, flips = question.goal.formula, decode(question.goal.centre.flips()).tolist()
    if question.radius is None:
        solver = session.solver or "glucose3"
        session.cross_check("RC2", partial(least_distance, solver, formula, flips))
    else:
        solver = session.solver or options.CHECKER
        session.cross_check(
            solver, partial(satisfiability, solver, formula, flips, question.radius)
        )
