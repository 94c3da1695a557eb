"""The queries of an iCNF file. The first satisfiable one in the file answers, as in CaDiCaL.

Each conqueror works for an epoch at a time, and they report in a fixed order. So timing cannot
change which of them gets a query.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from time import perf_counter
from typing import Any

from ballsat.core.formula import Formula
from ballsat.core.hosts import MOST_DEATHS, Here, Host, Pace, Remote
from ballsat.core.lane import TURN, add_counts
from ballsat.core.profile import Accounts, merged
from ballsat.core.proof import EMPTY_CLAUSE
from ballsat.errors import CONFLICT_LIMIT, KILLED, Stopped
from ballsat.formats.icnf import Queries
from ballsat.learn.engine import QUESTION_WORK
from ballsat.questions.conquest import Answer, Conqueror, Order, Report
from ballsat.questions.question import Question

HERE = Here(Pace(TURN, 1))
MOST_CONQUERORS = 256
NO_PROOF = "there is no proof, as the cubes may leave out some cases; add the query 'a 0'"


@dataclass
class Seat:
    """A conqueror's place. It has yet to answer the `open` queries, and so many orders."""

    remote: Remote | None = None
    open: list[int] = field(default_factory=list)
    orders: int = 0
    report: Report | None = None


class Cubes(Question):
    """`tell` gets a sentence on each answer.

    Precondition: if it is spread or writes a proof, the queries `share_clauses`.
    """

    def __init__(
        self,
        formula: Formula,
        queries: Queries,
        conflicts: int | None,
        tell: Callable[[str], None],
        seed: int = 0,
        write_proof: Callable[[memoryview], None] | None = None,
    ) -> None:
        super().__init__(formula)
        self.clauses, self.queries, self.conflicts, self.tell = formula, queries, conflicts, tell
        self.seed, self.write_proof = seed, write_proof
        self.build = partial(Conqueror, formula, queries, conflicts, seed, bool(write_proof))
        self.host: Host = HERE
        self.seats = [Seat()]
        self.lost: list[Report] = []  # the last of each conqueror that has died
        self.early: dict[int, Answer] = {}  # that wait for the answer to an earlier query
        self.cores: list[list[int]] = []  # for the proof
        self.wanted = len(queries.ends)  # no query from this one on is
        self.dealt = self.answered = self.work = self.deaths = 0
        self.seconds = 0.0
        self.has_proof = True

    def spread(self, host: Host, jobs: int) -> None:
        self.host, self.seats = host, [Seat() for _ in range(min(jobs, MOST_CONQUERORS))]

    def search(self) -> Iterator[None]:
        for turn in count():
            self._exchange(self.seats[turn % len(self.seats)])
            if last := self._tell_answers():
                yield from self._conclude(last)
                return
            self._heed_conflicts()
            yield

    def facts(self) -> dict[str, Any]:
        return {
            "clauses": len(self.clauses),
            "queries": len(self.queries.ends),
            "queries_answered": self.answered,
            **({} if self.has_proof else {"proof": False}),
        }

    def timings(self, lane: str) -> tuple[float, Accounts]:
        return self.seconds, merged(report.accounts for report in self._reports())

    def progress(self, lane: str | None = None) -> float:
        return self.answered / len(self.queries.ends)

    def lane_counts(self) -> dict[str, Any]:
        counts = self._counts()
        return {"learn": counts} if counts else {}

    def _reports(self) -> list[Report]:
        return self.lost + [seat.report for seat in self.seats if seat.report]

    def _counts(self) -> dict[str, Any]:
        total: dict[str, Any] = {}
        for report in self._reports():
            add_counts(total, report.counts)
        return total

    def _heed_conflicts(self) -> None:
        if self.conflicts is not None and self._counts().get("conflicts", -1) >= self.conflicts:
            raise Stopped(CONFLICT_LIMIT)

    def _exchange(self, seat: Seat) -> None:
        """Take its report if one is due, and keep it fed."""
        if seat.remote and seat.orders == self.host.pace.lag:
            started, report = perf_counter(), seat.remote.receive()
            self.seconds += perf_counter() - started
            if report:
                self._take(seat, report)
            else:
                self._bury(seat)
        self._deal(seat)
        if not seat.open:
            return
        seat.remote = seat.remote or self.host.start(self.build)
        if seat.remote:
            seat.remote.send(Order(seat.open, self.host.pace.epoch))
            seat.orders += 1
        else:
            self._go_on_alone()

    def _go_on_alone(self) -> None:
        """The other processes have been ended to save memory."""
        numbers = sorted({number for seat in self.seats for number in seat.open})
        self.lost = self._reports()
        self.host, self.seats = HERE, [Seat(open=numbers)]

    def _deal(self, seat: Seat) -> None:
        """About as many queries as will last until its next orders reach it.

        Once there are none left, an idle one takes the later half of the longest queue.
        """
        epoch, lag = self.host.pace
        enough = 1 + 2 * lag * epoch * (self.answered + len(self.early)) // (self.work + 1)
        kept = [number for number in seat.open if self._is_open(number)]
        new = range(self.dealt, min(self.dealt + enough - len(kept), self.wanted))
        seat.open, self.dealt = [*kept, *new], self.dealt + len(new)
        if not seat.open:
            busiest = max(self.seats, key=lambda other: len(other.open))
            half = (len(busiest.open) + 1) // 2
            busiest.open, seat.open = busiest.open[:half], busiest.open[half:]

    def _is_open(self, number: int) -> bool:
        return self.answered <= number < self.wanted and number not in self.early

    def _take(self, seat: Seat, report: Report) -> None:
        seat.report, seat.orders = report, seat.orders - 1
        self.work += report.work
        if self.write_proof:
            self.write_proof(report.steps.data)
        for answer in report.answers:
            if not self._is_open(answer.number):  # it was taken over, or is no longer wanted
                continue
            self.early[answer.number], self.deaths = answer, 0
            if answer.model is not None:
                self.wanted = min(self.wanted, answer.number + 1)
            elif not answer.core:  # the clauses alone are refuted, and so is every query left
                left = range(self.answered, self.wanted)
                self.early = {number: answer._replace(number=number) for number in left}
                return

    def _bury(self, seat: Seat) -> None:
        """A new conqueror will get its queries."""
        assert seat.remote
        seat.remote.close()
        self.lost += [seat.report] if seat.report else []
        seat.remote, seat.report, seat.orders = None, None, 0
        self.deaths += 1
        if self.deaths > MOST_DEATHS * len(self.seats):
            raise Stopped(KILLED)

    def _tell_answers(self) -> Answer | None:
        """In the file's order. Return the last that is wanted, once its turn has come."""
        while answer := self.early.pop(self.answered, None):
            if answer.model is not None:
                self.formula = self.clauses.section(0, int(self.queries.ends[answer.number]))
                self.assumed = self.queries.cube(answer.number)
                self.adopt(answer.model)
            elif self.write_proof:
                self.cores.append(answer.core)
            self.answered += 1
            verdict = "unsatisfiable" if answer.model is None else "satisfiable"
            self.tell(f"query {self.answered} of {len(self.queries.ends)}: {verdict}")
            if self.answered == self.wanted:
                return answer
        return None

    def _conclude(self, last: Answer) -> Iterator[None]:
        for seat in self.seats:
            if seat.remote:
                seat.remote.close()
        if self.write_proof and last.model is None:
            self.has_proof = yield from self._join_cores()
            if self.has_proof:
                self.write_proof(EMPTY_CLAUSE)
            else:
                self.tell(NO_PROOF)
        self.answered_by = last.lane

    def _join_cores(self) -> Generator[None, None, bool]:
        """Mostly they cover all assignments. If not, the clauses may exclude the rest."""
        negations = Formula.of([[-literal for literal in core] for core in self.cores])
        if (yield from self._refute(negations)):
            return True
        clauses = self.clauses.section(0, int(self.queries.ends[0]))
        return (yield from self._refute(clauses.followed_by(negations)))

    def _refute(self, formula: Formula) -> Generator[None, None, bool]:
        """Whether it can, with as much work as the queries took."""
        assert self.write_proof
        conqueror = Conqueror(formula, Queries.plain(formula), None, self.seed, proving=True)
        for _ in range((QUESTION_WORK + self.work) // TURN):
            report = conqueror.step(Order([0], TURN))
            self.write_proof(report.steps.data)
            if report.answers:
                return report.answers[0].model is None
            yield
        return False
