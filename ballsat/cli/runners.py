"""Solves a batch's files in child processes, so that a crash or a timeout costs only its file.

A runner takes file after file. A new one is forked, so start-up is paid once.
"""

from __future__ import annotations

import math
import signal
import time
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from multiprocessing.connection import Connection, wait
from typing import NamedTuple

from ballsat.cli import crosscheck
from ballsat.core.formula import Formula
from ballsat.core.processes import Child
from ballsat.errors import CPU_LIMIT, OUT_OF_MEMORY, BallsatError, InputError
from ballsat.formats.dimacs import DimacsReader
from ballsat.questions.solve import Solve

ANSWERS = ("SATISFIABLE", "UNSATISFIABLE")
TICK = 0.2  # seconds between looks at the progress


class Terms(NamedTuple):
    """`peer` is the PySAT solver that cross-checks. It gets `seconds` of its own."""

    method: str
    seconds: float | None
    strict: bool
    relaxed: bool
    peer: str | None


class Row(NamedTuple):
    """`status` is that of `solve`, or ERROR for a bad file, or CRASH."""

    file: str
    status: str
    seconds: float
    lane: str = ""
    cross_check: str = ""
    message: str = ""


def run_all(
    files: list[str], terms: Terms, jobs: int, resources: ExitStack
) -> Iterator[Row | None]:
    """Each file's row as it ends, and None now and then."""
    _load_lanes(terms)
    waiting = files[::-1]
    busy = [Runner(terms) for _ in range(min(jobs, len(files)))]
    for runner in busy:
        resources.callback(runner.close)
        runner.start(waiting.pop())
    while busy:
        left = min(runner.deadline for runner in busy) - time.monotonic()
        wait([runner.child.pipe for runner in busy], min(max(left, 0), TICK))
        for runner in busy[:]:
            if row := runner.look():
                if waiting:
                    runner.start(waiting.pop())
                else:
                    busy.remove(runner)
            yield row


def _load_lanes(terms: Terms) -> None:
    """Before any fork, so that no file's time includes an import."""
    clauses = Formula.of([[1, 2, 3], [-1, -2, -3]])
    for method in (
        ("cover", "walk", "lookahead", "learn") if terms.method == "auto" else [terms.method]
    ):
        Solve(clauses, method).answer()
    if terms.peer:
        import pysat.card
        import pysat.solvers  # noqa: F401


class Runner:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.child = Child(partial(_serve, terms))
        self.served = 0  # files that the child has been given

    def start(self, file: str) -> None:
        if self.served and not self.child.process.is_alive():
            self._replace()
        if not self.served:
            self.child.start()
        self.file, self.served = file, self.served + 1
        self.answer: Row | None = None  # while it waits for its cross-check
        self.child.send(file)  # if it has just died, `look` will tell
        self._start_clock()

    def look(self) -> Row | None:
        """The file's row, if it has ended."""
        if self.child.pipe.poll():
            try:
                row: Row = self.child.pipe.recv()
            except (EOFError, OSError):
                return self._died()
            if self.answer or not self.terms.peer or row.status not in ANSWERS:
                return row
            self.answer = row
            self._start_clock()
        elif time.monotonic() >= self.deadline:
            self._replace()
            return self._unfinished("UNKNOWN", "the time limit was reached")
        return None

    def close(self) -> None:
        self.child.close()

    def _died(self) -> Row | None:
        served, code = self.served, self._replace() or 0
        if code != -signal.SIGXCPU:
            cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
            return self._unfinished("CRASH", f"its process died: {cause}")
        if served == 1:
            return self._unfinished("UNKNOWN", CPU_LIMIT)
        self.start(self.file)  # earlier files have used some of its processor time
        return None

    def _start_clock(self) -> None:
        self.started = time.monotonic()
        self.deadline = self.started + (
            math.inf if self.terms.seconds is None else self.terms.seconds
        )

    def _replace(self) -> int | None:
        code = self.child.close()
        self.child, self.served = Child(partial(_serve, self.terms)), 0
        return code

    def _unfinished(self, status: str, cause: str) -> Row:
        if self.answer:
            return self.answer._replace(cross_check="no verdict", message=f"cross-check: {cause}")
        return Row(self.file, status, time.monotonic() - self.started, message=cause)


def _serve(terms: Terms, pipe: Connection) -> None:
    while True:
        row, formula = _solve(pipe.recv(), terms)
        pipe.send(row)
        if terms.peer and formula is not None and row.status in ANSWERS:
            pipe.send(_checked(row, terms.peer, formula))


def _solve(file: str, terms: Terms) -> tuple[Row, Formula | None]:
    started, formula, lane = time.monotonic(), None, ""
    notes: list[str] = []
    try:
        formula = DimacsReader(
            file, notes.append, strict=terms.strict, relaxed=terms.relaxed
        ).read()
        result = Solve(formula, terms.method).answer()
        status, lane = str(result.status), result.stats["answered_by"] or ""
        notes += [] if lane else [result.stats["reason"]]
    except InputError as error:
        status, notes = "ERROR", [str(error)]
    except MemoryError:
        status, notes = "UNKNOWN", [OUT_OF_MEMORY]
    except BallsatError as error:
        status, notes = "CRASH", [str(error)]
    seconds = time.monotonic() - started
    if terms.seconds is not None and seconds > terms.seconds and status in ANSWERS:
        status, lane, notes = "UNKNOWN", "", ["the time limit was reached"]
    return Row(file, status, seconds, lane, message="; ".join(notes)), formula


def _checked(row: Row, peer: str, formula: Formula) -> Row:
    theirs, _ = crosscheck.satisfiability(peer, formula)
    if theirs == row.status:
        return row._replace(cross_check="agrees")
    message = f"{peer} disagrees: it finds {theirs}, and ballsat {row.status}"
    return row._replace(status="UNKNOWN", cross_check="disagrees", message=message)
