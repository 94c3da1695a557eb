"""The paper's randomised baselines. They find models and never refute.

Each try draws an assignment. PPZ and PPSZ *modify* it, Schöning *walks* from it, and Iwama and
Tamaki do both. REFUTED only means giving up, after so many tries that a model is very unlikely.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ballsat.core.arrays import as_ints, chars
from ballsat.core.assignment import Assignment
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, REFUTED, SATISFIED
from ballsat.core.rng import Random
from ballsat.core.trail import Trail

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

MODIFYING, WALKING, FAILED, FOUND = range(4)


def enough_tries(width: int, variables: int, walks: bool) -> int:
    """Tries succeed about once in base^n. There is a margin for the polynomial factor."""
    k = max(width, 3)
    base = 2 - 2.0 / k if walks else 2.0 ** (1 - 1.0 / k)
    return 2**62 if variables > 100 else min(int(20 * (variables + 1) * base**variables), 2**62)


class Baseline:
    """It modifies by the clauses of `implied`, if there are any. Precondition: none is empty."""

    def __init__(self, index: Index, implied: Index | None, walks: bool, seed: int) -> None:
        self.index, self.modifies, self.walks = index, implied is not None, walks
        self.trail = Trail(implied or index)
        self.current = Assignment(index)
        self.random = Random(seed)
        self.drawn = chars(index.variables)
        self.order = as_ints(range(index.variables))
        self.most_tries = enough_tries(index.width, index.variables, walks)
        self.stage = FAILED
        self.steps = self.tries = self.flips = self.guesses = 0

    @property
    def work(self) -> int:
        return self._work()

    def run(self, limit: int) -> int:
        while self.stage != FOUND:
            if self._work() >= limit:
                return OPEN
            if self.stage == MODIFYING:
                self._modify()
            elif self.stage == WALKING:
                self._walk()
            elif self.tries == self.most_tries:
                return REFUTED
            else:
                self._draw()
        return SATISFIED

    def model(self) -> Bits:
        return self.trail.model() if self.trail.size else self.current.model()

    def counts(self) -> dict[str, Any]:
        counts = {"tries": self.tries}
        if self.modifies:
            counts["guesses"] = self.guesses
        if self.walks:
            counts["flips"] = self.flips
        return counts

    def _draw(self) -> None:
        for variable in range(self.index.variables):
            self.drawn[variable] = self.random.below(2)
        self.tries += 1
        self.stage, self.steps = MODIFYING, 0
        if not (self.modifies and self.trail.fix_units() and self.trail.propagate(False)):
            self._start_walk()

    def _modify(self) -> None:
        """Paturi, Pudlák and Zane (1997): in random order, take each value that no unit forces."""
        if self.steps == self.index.variables:
            self.stage = FOUND
            return
        pick = self.steps + self.random.below(self.index.variables - self.steps)
        variable = self.order[pick]
        self.order[pick], self.order[self.steps] = self.order[self.steps], variable
        self.steps += 1
        if not self.trail.value[2 * variable]:
            self.guesses += 1
            if not self.trail.extend(2 * variable + self.drawn[variable]):
                self._start_walk()

    def _start_walk(self) -> None:
        self.trail.backtrack(0)
        self.stage, self.steps = WALKING if self.walks else FAILED, 0
        for variable in range(self.index.variables if self.walks else 0):
            if not self.current.holds[2 * variable + self.drawn[variable]]:
                self.current.flip(2 * variable + self.drawn[variable])

    def _walk(self) -> None:
        """Schöning (1999): 3n times, flip a random variable of a violated clause."""
        if not self.current.size or self.steps == 3 * self.index.variables:
            self.stage = FAILED if self.current.size else FOUND
            return
        clause = self.current.violated[self.random.below(self.current.size)]
        start = self.index.starts[clause]
        width = self.index.starts[clause + 1] - start
        self.current.flip(self.index.literals[start + self.random.below(width)])
        self.steps += 1
        self.flips += 1

    def _work(self) -> int:
        work = self.trail.work + self.trail.current.work + self.current.work
        return work + 30 * self.guesses + self.tries * (self.index.variables + 1)
