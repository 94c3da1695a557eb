"""Runs `ball` and `nearest`: reads the centre, searches, and reports and writes the repair."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ballsat.cli import centres, options
from ballsat.cli.console import warn, write
from ballsat.cli.session import Session
from ballsat.configurations.options import Catalogue
from ballsat.configurations.pins import read_pins
from ballsat.core.formula import decode
from ballsat.formats.source import name_of
from ballsat.formats.targets import claim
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
        catalogue = Catalogue(session.read_named().naming, repairing=True)
        pins = read_pins(assume, catalogue)
        configuration = centres.configuration(
            catalogue, center, flags.strict, unlisted == "off", output is not None
        )
        for note in configuration.notes():
            session.comment(note)
        question = Repair(configuration, pins, radius, method, output, announce)
        if session.peer:
            _cross_check(session, session.peer, question)
        return question

    def deliver(result: Result) -> None:
        if result.values is None and output:
            session.comment(f"there is no repair, so {name_of(str(output))} is not written")
        elif result.values is not None and isinstance(session.question, Repair):
            session.question.deliver(warn)

    def changes(_result: Result) -> Iterator[str]:
        assert isinstance(session.question, Repair)
        for name, variable, old, new in session.question.changes:
            what = " ".join(str(part) for part in (variable, name) if part)
            if old is None:
                yield f"add {what}: {_word(new)}"
            else:
                yield f"change {what}: {_word(old)} -> {_word(new)}"
        if session.question.configuration.gap and not session.question.changes:
            yield "most options are unlisted, and Kconfig's defaults for them were not checked"

    return session.run(prepare, changes, deliver)


def _word(value: str | bool) -> str:
    return str(value).lower() if isinstance(value, bool) else value or '""'


def _cross_check(session: Session, peer: str, question: Repair) -> None:
    from ballsat.cli.crosscheck import least_distance, satisfiability

    formula, flips = question.goal.formula, decode(question.goal.centre.flips()).tolist()
    if question.radius is None:
        solver = peer if session.flags.cross_check_with else "glucose3"
        session.cross_check("RC2", partial(least_distance, solver, formula, flips))
    else:
        session.cross_check(peer, partial(satisfiability, peer, formula, flips, question.radius))
