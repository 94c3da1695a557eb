"""The learn lane on several cores: it simplifies for all, and helpers search beside it.

After each epoch of counted work the lane sends its helpers news, and takes their reports on the
news of `lag` epochs before. So it seldom waits, and timing cannot change what any learner gets.

In a proof, a learner deletes only its own clauses. What it passes on is a copy, which is deleted
here once every learner is done with it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ballsat.core.lane import OPEN, Lane, Traits, add_counts
from ballsat.core.profile import Accounts, merged
from ballsat.learn.exchange import Exchange
from ballsat.learn.helper import Assignment, Helper, News, Report
from ballsat.learn.snapshot import Reduct

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints
    from ballsat.core.hosts import Host, Remote
    from ballsat.learn.engine import Engine
    from ballsat.learn.lane import LearnLane
    from ballsat.learn.lemmas import Lemmas

LOADING = 40  # work that a helper is granted for each literal of a new formula
MOST_WAITING = 128  # epochs for which lemmas wait for the lane, while it simplifies or has no turn


class Generation(NamedTuple):
    """A formula that the helpers are given, after so many rounds of this engine."""

    engine: Engine
    rounds: int
    reduct: Reduct
    restore: Callable[[Bits], Bits]  # turns a model of the engine's formula into one of the lane's
    receipt: Ints


class Batch(NamedTuple):
    """Lemmas that hold for this engine's formula, and the steps that delete their copy."""

    finder: int  # the helper's number, or 0 for the lane
    engine: Engine
    lemmas: Lemmas
    receipt: Ints


@dataclass
class Seat:
    """A helper's place. `asked` has the epoch at which each report is due, and its generation."""

    number: int
    remote: Remote | None = None
    is_fresh: bool = True
    asked: deque[tuple[int, Generation]] = field(default_factory=deque)
    report: Report | None = None


class Portfolio(Lane):
    """Its work is the lane's own. The first answer counts, by epoch and then by number."""

    def __init__(self, lane: LearnLane, learners: int, host: Host) -> None:
        self.lane, self.host, self.pace = lane, host, host.pace
        self.seats = [Seat(number) for number in range(1, learners)]
        self.generation: Generation | None = None
        self.inbox: deque[tuple[int, Batch]] = deque()  # with the epoch of arrival
        self.receipts: deque[tuple[int, Ints]] = deque()  # with the epoch at which they are due
        self.epochs = self.elsewhere = self.imported = 0
        self.loaded = 0  # the epoch by which the helpers have taken up the generation
        self.status = OPEN
        self.found: Bits | None = None
        if host.forks:  # a process that is forked later would hold on to more of our pages
            self._fill_seats()

    @property
    def work(self) -> int:
        return self.lane.work

    @property
    def traits(self) -> Traits:
        return self.lane.traits

    def run(self, limit: int) -> int:
        while self.status == OPEN and self.work < limit:
            self._adopt()
            end = (self.epochs + 1) * self.pace.epoch - self.elsewhere
            self.status = self.lane.run(min(limit, end))
            self.keep_pace(self.elsewhere)
        if self.status != OPEN:
            self._dismiss()
        return self.status

    def keep_pace(self, elsewhere: int) -> bool:
        self.elsewhere = elsewhere
        while self.status == OPEN and self.work + elsewhere >= (self.epochs + 1) * self.pace.epoch:
            self.epochs += 1
            batches = [batch for seat in self.seats for batch in self._collect(seat)]
            if self.status == OPEN:
                self._inform(batches)
                self.inbox += ((self.epochs, batch) for batch in batches)
                while self.inbox and self.inbox[0][0] < self.epochs - MOST_WAITING:
                    self._expire(self.inbox.popleft()[1].receipt)
                while self.receipts and self.receipts[0][0] <= self.epochs:
                    self.lane.proof.extend(self.receipts.popleft()[1])
        return self.status != OPEN

    def model(self) -> Bits:
        return self.lane.model() if self.found is None else self.found

    def counts(self) -> dict[str, Any]:
        learners = 1 + sum(seat.remote is not None for seat in self.seats)
        total = {"learners": learners, **self.lane.counts(), "imported": self.imported}
        for report in self._reports():
            add_counts(total, report.counts)
        return total

    def accounts(self) -> Accounts:
        return merged([self.lane.accounts(), *(report.accounts for report in self._reports())])

    def remaining(self) -> tuple[int, int]:
        return self.lane.remaining()

    def offer(self) -> list[int]:
        return self.lane.offer()

    def accept(self, units: list[int]) -> None:
        self.lane.accept(units)

    def follow(self, assignment: Bits) -> None:
        self.lane.follow(assignment)

    def close(self) -> None:
        self._dismiss()
        self.lane.close()

    def _reports(self) -> list[Report]:
        return [seat.report for seat in self.seats if seat.report]

    def _dismiss(self) -> None:
        for seat in self.seats:
            if seat.remote:
                seat.remote.close()

    def _fill_seats(self) -> None:
        for seat in self.seats:
            if not seat.remote:
                build = partial(Helper, seat.number, self.lane.seed, self.lane.options)
                seat.remote, seat.is_fresh = self.host.start(build), True

    def _collect(self, seat: Seat) -> Iterator[Batch]:
        """Take its reports that are due."""
        while self.status == OPEN and seat.asked and seat.asked[0][0] <= self.epochs:
            assert seat.remote
            generation, report = seat.asked.popleft()[1], seat.remote.receive()
            if report is None:  # a new helper takes its seat with the next generation
                seat.remote.close()
                seat.remote, seat.asked = None, deque()
                return
            self.lane.proof.extend(report.steps)
            if report.model is not None:
                self.found = generation.restore(generation.reduct.extend(report.model))
            seat.report, self.status = report, report.status
            if report.news:
                yield Batch(seat.number, generation.engine, *report.news)

    def _inform(self, batches: list[Batch]) -> None:
        """Send each helper the others' lemmas, and the formula if that has changed."""
        former = self.generation
        assignment = self._renew() if self._is_outdated() else None
        if not (generation := self.generation):
            return
        batches = [batch for batch in batches if batch.engine is generation.engine]
        if self._is_in_step():
            batches.append(Batch(0, generation.engine, *self.exchange.news()))
            self._expire(batches[-1].receipt)
        work = self.pace.epoch if self.epochs >= self.loaded else 0
        for seat in self.seats:
            if seat.remote and (assignment or not seat.is_fresh):
                own = assignment
                if own and former and former.engine is generation.engine and not seat.is_fresh:
                    own = own._replace(habits=None)
                others = [batch.lemmas for batch in batches if batch.finder != seat.number]
                seat.remote.send(News(own, others, work))
                seat.asked.append((self._due(), generation))
                seat.is_fresh = False

    def _due(self) -> int:
        """The epoch by which the helpers have reported on all news so far."""
        return max(self.epochs, self.loaded) + self.pace.lag

    def _is_in_step(self) -> bool:
        """Whether the lane is searching the formula that the helpers have."""
        engine, generation = self.lane.engine, self.generation
        is_current = (
            generation and generation.engine is engine and generation.rounds == engine.rounds
        )
        return bool(is_current and engine.rounds and engine.is_searching)

    def _is_outdated(self) -> bool:
        engine = self.lane.engine
        return engine.rounds > 0 and engine.is_searching and not self._is_in_step()

    def _renew(self) -> Assignment:
        engine, proof = self.lane.engine, self.lane.engine.learner.state.proof
        self._fill_seats()
        reduct, self.exchange = Reduct.of(engine), Exchange(engine.learner, engine.numbering)
        loading = LOADING * len(reduct.formula.literals) // self.pace.epoch
        self.loaded = max(self.loaded, self.epochs + loading)
        if self.generation:
            self._expire(self.generation.receipt)
        receipt = proof.lend(reduct.formula)
        self.generation = Generation(engine, engine.rounds, reduct, self.lane.restore, receipt)
        proof_names = np.array(proof.names[: len(reduct.names)]) if proof.enabled else None
        habits = self.exchange.habits()
        return Assignment(reduct.formula, reduct.names, len(reduct.values), proof_names, habits)

    def _adopt(self) -> None:
        while self.inbox and self._is_in_step():
            batch = self.inbox.popleft()[1]
            if batch.engine is self.lane.engine:
                self.imported += self.exchange.adopt(batch.lemmas)
            self._expire(batch.receipt)

    def _expire(self, receipt: Ints) -> None:
        """Delete a copy from the proof once no helper's step can rest on it."""
        if len(receipt):
            self.receipts.append((self._due(), receipt))
