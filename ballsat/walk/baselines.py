"""The paper's randomised baselines. They find models and never refute.

REFUTED only means that one has given up, after so many tries that a model is very unlikely.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ballsat.core.arrays import as_ints
from ballsat.core.assignment import Assignment
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, REFUTED, SATISFIED
from ballsat.core.rng import Random
from ballsat.core.trail import Trail

if TYPE_CHECKING:
    from ballsat.core.formula import Bits


def enough_tries(base: float, variables: int) -> int:
    """For tries that succeed about once in base^n, with a margin for the polynomial factor."""
    return 2**62 if variables > 100 else min(int(20 * (variables + 1) * base**variables), 2**62)


class Schoening:
    """Schöning (1999): from a random assignment, 3n times flip a variable of a violated clause.

    Precondition: no clause is empty.
    """

    def __init__(self, index: Index, seed: int) -> None:
        self.index = index
        self.current = Assignment(index)
        self.random = Random(seed)
        self.most_tries = enough_tries(2 - 2.0 / max(index.width, 3), index.variables)
        self.drawn = self.steps = self.tries = self.flips = 0

    @property
    def work(self) -> int:
        return self._work()

    def run(self, limit: int) -> int:
        while self.current.size:
            if self._work() >= limit:
                return OPEN
            if self.drawn < self.index.variables:
                literal = 2 * self.drawn + self.random.below(2)
                if not self.current.holds[literal]:
                    self.current.flip(literal)
                self.drawn += 1
            elif self.steps < 3 * self.index.variables:
                clause = self.current.violated[self.random.below(self.current.size)]
                start = self.index.starts[clause]
                width = self.index.starts[clause + 1] - start
                self.current.flip(self.index.literals[start + self.random.below(width)])
                self.steps += 1
                self.flips += 1
            elif self.tries == self.most_tries:
                return REFUTED
            else:
                self.drawn = self.steps = 0
                self.tries += 1
        return SATISFIED

    def model(self) -> Bits:
        return self.current.model()

    def counts(self) -> dict[str, Any]:
        return {"tries": self.tries + 1, "flips": self.flips}

    def _work(self) -> int:
        return self.current.work + self.tries * self.index.variables


class PPZ:
    """Paturi, Pudlák and Zane (1997): in random order, guess each variable that no unit forces."""

    def __init__(self, index: Index, seed: int) -> None:
        self.trail = Trail(index)
        self.random = Random(seed)
        self.order = as_ints(range(index.variables))
        self.drawn = self.guesses = 0
        self.tries = 1
        self.most_tries = enough_tries(2.0 ** (1 - 1.0 / max(index.width, 3)), index.variables)
        self.alive = self.trail.fix_units() and self.trail.propagate(False)

    @property
    def work(self) -> int:
        return self._work()

    def run(self, limit: int) -> int:
        while self._work() < limit:
            if not self.alive:
                if self.tries == self.most_tries:
                    return REFUTED
                self.trail.backtrack(0, 0)
                self.drawn = 0
                self.tries += 1
                self.alive = self.trail.fix_units() and self.trail.propagate(False)
            elif self.drawn == len(self.order):
                return SATISFIED
            else:
                pick = self.drawn + self.random.below(len(self.order) - self.drawn)
                variable = self.order[pick]
                self.order[pick], self.order[self.drawn] = self.order[self.drawn], variable
                self.drawn += 1
                if not self.trail.value[2 * variable]:
                    self.guesses += 1
                    self.trail.fix(2 * variable + self.random.below(2))
                    self.alive = self.trail.propagate(False)
        return OPEN

    def model(self) -> Bits:
        return self.trail.model()

    def counts(self) -> dict[str, Any]:
        return {"tries": self.tries, "guesses": self.guesses}

    def _work(self) -> int:
        return self.trail.work + self.trail.current.work + 30 * self.guesses
