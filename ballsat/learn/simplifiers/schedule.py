"""The order of the simplifiers in a round, and how much work each may take."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from ballsat.learn.learner import Learner
from ballsat.learn.simplifiers.addition import Addition
from ballsat.learn.simplifiers.congruence import Congruence
from ballsat.learn.simplifiers.database import Database
from ballsat.learn.simplifiers.elimination import Elimination
from ballsat.learn.simplifiers.equivalences import Equivalences
from ballsat.learn.simplifiers.subsumption import Subsumption
from ballsat.learn.simplifiers.sweeping import Sweeping

if TYPE_CHECKING:
    from ballsat.core.formula import Formula
    from ballsat.core.proof import Proof

SLICE, ENDLESS = 10**6, 2**60
REWARD, MOST_CREDIT = 4 * 10**5, 3 * 10**7  # work that sweeping earns by a success, and may save up
SLACKS = (0, 0, 1, 2, 4, 8, 16)  # clauses that an elimination may add, round by round
MOST_HASHED = 10**7  # literals; the tables of a larger formula would take too much memory


class Preprocessor:
    """Simplifies in place the clauses of a learner of the formula, by default a new one."""

    def __init__(self, formula: Formula, proof: Proof, learner: Learner | None = None) -> None:
        self.learner = learner or Learner(formula, proof)
        self.size = len(formula.literals)
        self.database = Database(self.learner)
        self.sweeping = Sweeping(self.database)
        self.addition = Addition(self.database)
        self.rounds = 0
        self.due: dict[str, int] = {}

    def counts(self) -> dict[str, int]:
        return {
            "eliminated": self.database.eliminated,
            "merged": self.database.merged,
            "swept": self.sweeping.swept,
            "added": self.addition.added,
        }

    def steps(self, searched: int = 0) -> Iterator[None]:
        """One round, in slices. It may take more work if the search before it has."""
        if not self.learner.settle():
            return
        yield from self._open()
        effort = 10 * self.size + searched // 20 if self.rounds else 30 * self.size + 10**7
        slack = SLACKS[min(self.rounds, len(SLACKS) - 1)]
        if self.size <= MOST_HASHED:
            yield from self._unless_idle("gates", self._merge_gates(effort, searched))
        subsumption, elimination = Subsumption(self.database), Elimination(self.database)
        yield from self._pass(subsumption.run, effort)
        # Addition comes before elimination, which would blur the patterns that it needs.
        yield from self._unless_idle(
            "addition", self._pass(partial(self.addition.run, slack), effort)
        )
        for _ in range(2 if self.rounds else 4):
            eliminated = self.database.eliminated
            elimination.schedule(slack)
            yield from self._pass(elimination.run, effort)
            if self.database.eliminated == eliminated:
                break
            yield from self._pass(subsumption.run, effort)
        self.database.close()
        self.rounds += 1

    def _open(self) -> Iterator[None]:
        """Cycles are read from the watches, before occurrence lists take their place."""
        equivalences = Equivalences(self.learner.state)
        yield from self._pass(equivalences.run, ENDLESS, self.learner)
        self.database.open()
        yield from self._pass(self.database.fill, ENDLESS)
        for number, (one, other) in enumerate(equivalences.pairs, 1):
            self.database.merge(one, other)
            if number % 1000 == 0:
                yield

    def _merge_gates(self, effort: int, searched: int) -> Iterator[None]:
        self.sweeping.begin()
        congruence, merged = Congruence(self.database), self.database.merged
        yield from self._pass(congruence.run, 2 * effort)
        # Many equal gates are the sign of a miter, which sweeping may finish.
        credit = 2 * 10**6 + searched // 20 + min(20_000 * (self.database.merged - merged), 10**7)
        end = self.database.work + (searched // 2 if self.rounds else 3 * 10**8)
        while credit > 0 and self.database.work < end and not self.database.refuted:
            work, swept = self.database.work, self.sweeping.swept
            if self.sweeping.run(congruence, work + SLICE):
                credit //= 2
            credit += REWARD * (self.sweeping.swept - swept) - (self.database.work - work) - 1000
            credit = min(credit, MOST_CREDIT)
            yield

    def _unless_idle(self, name: str, steps: Iterator[None]) -> Iterator[None]:
        """What has found nothing rests until there have been twice as many rounds."""
        if self.rounds >= self.due.get(name, 0):
            before = self.counts()
            yield from steps
            if self.counts() == before:
                self.due[name] = 2 * self.rounds + 2

    def _pass(
        self, run: Callable[[int], bool], effort: int, meter: Learner | None = None
    ) -> Iterator[None]:
        worker = meter or self.database
        end = worker.work + effort
        while not worker.refuted and worker.work < end:
            done = run(min(worker.work + SLICE, end))
            yield
            if done:
                return
