"""The order of the preprocessing techniques, and how much work each may take."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from ballsat.learn.simplifiers.addition import Addition
from ballsat.learn.simplifiers.database import Database
from ballsat.learn.simplifiers.elimination import Elimination
from ballsat.learn.simplifiers.equivalences import Equivalences
from ballsat.learn.simplifiers.extension import Extension
from ballsat.learn.simplifiers.subsumption import Subsumption

if TYPE_CHECKING:
    from ballsat.core.formula import Formula
    from ballsat.core.proof import Proof

ROUNDS = 4
SLICE = 10**6


class Preprocessor:
    def __init__(self, formula: Formula, proof: Proof) -> None:
        self.database = Database(formula, proof)
        self.extension = Extension()
        self.effort = 10**7 + 30 * len(formula.literals)  # for one pass of one technique

    @property
    def refuted(self) -> bool:
        return self.database.refuted

    def result(self) -> Formula:
        return self.database.formula()

    def steps(self) -> Iterator[int]:
        """Preprocess in slices, and yield the work done so far after each."""
        self.database.propagate()
        subsumption = Subsumption(self.database)
        elimination = Elimination(self.database, self.extension)
        for number in range(ROUNDS):
            if number % 2 == 0 and not self.refuted:
                Equivalences(self.database, self.extension).run()
            yield from self._pass(subsumption.run)
            if number == 0:  # before elimination, which would blur the patterns that it needs
                yield from self._pass(Addition(self.database).run)
            elimination.schedule()
            yield from self._pass(elimination.run)
        yield from self._pass(subsumption.run)

    def _pass(self, run: Callable[[int], bool]) -> Iterator[int]:
        end = self.database.work + self.effort
        while not self.refuted and self.database.work < end:
            done = run(self.database.work + SLICE)
            yield self.database.work
            if done:
                return
