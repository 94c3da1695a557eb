"""The learn lane on several cores: differently configured learners that pass on what they learn.

Each reports after every EPOCH of counted work, and gets the others' reports LAG epochs later.
So they need not wait for the latest, and timing cannot change what any of them gets.
"""

from __future__ import annotations

import time
from contextlib import ExitStack
from functools import partial
from itertools import count
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING, Any, NamedTuple

from ballsat.cluster.workers import KILLED
from ballsat.core.lane import OPEN, SATISFIED, Evicted, Lane, Traits, add_counts
from ballsat.core.memory import MEMORY
from ballsat.core.processes import Child, Meter, messages
from ballsat.core.profile import Accounts, merged
from ballsat.errors import Stopped
from ballsat.learn.sharing import Batch, SharingLane

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula

EPOCH, LAG = 2**22, 2  # fresh clauses help most, but a shorter epoch costs more than it gains
EPOCHS_A_PROFILE = 8  # sending one takes some time


class Report(NamedTuple):
    status: int
    model: Bits | None
    units: list[int]
    clauses: Batch
    counts: dict[str, Any]
    seconds: float
    traits: Traits
    remaining: tuple[int, int]
    accounts: Accounts | None


class News(NamedTuple):
    units: list[int]
    batches: list[Batch]
    hint: Bits | None


class Portfolio(Lane):
    """Its work is that of one learner. The first answer counts, by epoch and then by number."""

    work = 0

    def __init__(
        self, formula: Formula, seed: int, size: int, resources: ExitStack, meter: Meter
    ) -> None:
        self.meter = meter
        self.learners = [Child(partial(_learn, formula, seed, number)) for number in range(size)]
        self.profiles: dict[Child, Accounts] = {}
        self.reports: dict[Child, Report] = {}
        self.accepted: list[int] = []
        self.found: list[int] = []
        self.hint: Bits | None = None
        resources.callback(self.close)
        for learner in self.learners:
            learner.start()

    @property
    def traits(self) -> Traits:
        """Those of the first learner that is alive."""
        reports = (self.reports[learner] for learner in self.learners if learner in self.reports)
        return next((report.traits for report in reports), Traits())

    def run(self, limit: int) -> int:
        while self.work < limit:
            self.work += EPOCH
            for learner in list(self.learners):
                if (report := learner.receive()) is None:
                    self.learners.remove(learner)
                    continue
                self.reports[learner] = self.last = report
                if report.accounts:
                    self.profiles[learner] = report.accounts
                self.meter.charge(report.seconds)
                if report.status != OPEN:
                    self.close()
                    return int(report.status)
            if not self.learners:
                if MEMORY.is_alone:
                    raise Evicted
                raise Stopped(KILLED)
            self._pass_on()
        return OPEN

    def model(self) -> Bits:
        model: Bits = self.last.model
        return model

    def counts(self) -> dict[str, Any]:
        total = {"learners": len(self.learners)}
        for report in self.reports.values():
            add_counts(total, report.counts)
        return total

    def accounts(self) -> Accounts:
        return merged(self.profiles.values())

    def remaining(self) -> tuple[int, int] | None:
        return min((report.remaining for report in self.reports.values()), default=None)

    def offer(self) -> list[int]:
        units, self.found = self.found, []
        return units

    def accept(self, units: list[int]) -> None:
        self.accepted += units

    def follow(self, assignment: Bits) -> None:
        self.hint = assignment

    def close(self) -> None:
        for learner in self.learners:
            learner.close()

    def _pass_on(self) -> None:
        """Units come back through the race, which drops those already known."""
        for learner in self.learners:
            self.found += self.reports[learner].units
            batches = [self.reports[other].clauses for other in self.learners if other != learner]
            learner.send(News(self.accepted, batches, self.hint))
        self.accepted, self.hint = [], None


def _learn(formula: Formula, seed: int, number: int, pipe: Connection) -> None:
    inbox, lane = messages(pipe), SharingLane(formula, number, seed)
    for epoch in count(1):
        started = time.process_time()
        if epoch > LAG:
            news = next(inbox)
            lane.accept(news.units)
            lane.inbox += news.batches
            if news.hint is not None:
                lane.follow(news.hint)
        status = lane.run(epoch * EPOCH)
        report = Report(
            status=status,
            model=lane.model() if status == SATISFIED else None,
            units=lane.offer(),
            clauses=lane.take(),
            counts=lane.counts(),
            seconds=time.process_time() - started,
            traits=lane.traits,
            remaining=lane.remaining(),
            accounts=lane.accounts() if status != OPEN or epoch % EPOCHS_A_PROFILE == 1 else None,
        )
        pipe.send(report)
