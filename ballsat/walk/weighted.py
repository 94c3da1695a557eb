"""Local search with clause weights: DDFW (Ishtaiwi, Thornton, Sattar and Pham 2005).

It descends on the weight of the violated clauses. In a local minimum each of them takes weight from
a heavy satisfied neighbour. Neighbours are sampled, as structured formulas can have thousands.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ballsat.core.arrays import ints, longs
from ballsat.core.assignment import Assignment
from ballsat.core.index import Index
from ballsat.core.lane import NONE, OPEN, SATISFIED
from ballsat.core.rng import Random

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

WEIGHT = 100  # each clause's initial weight
FROM_HEAVY, FROM_LIGHT = 25, 10  # the weight taken from a heavy neighbour, and from a light one
SIDEWAYS = 60  # the percentage of level moves that are taken
MOST_CLAUSES, MOST_NEIGHBOURS = 50, 2  # looked at for a flip, and for each literal


class WeightedWalk:
    """Invariant: `gains[v]` is the weight that flipping v would repair, less what it would break.

    `supporters[c]` is the XOR of the variables that satisfy clause c, so it names a lone one.
    Precondition: no clause is empty.
    """

    def __init__(self, index: Index, seed: int) -> None:
        self.index = index
        self.current = Assignment(index)
        self.random = Random(seed)
        self.weights, self.supporters = longs(index.clauses), ints(index.clauses)
        self.gains, self.flipped_at = longs(index.variables), longs(index.variables)
        self.flips = self.work = 0
        for variable in range(self.index.variables):
            if self.random.below(2):
                self.current.flip(2 * variable)
        for clause in range(self.index.clauses):
            for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
                literal = self.index.literals[i]
                self.supporters[clause] ^= self.current.holds[literal] * (literal >> 1)
            self._add_weight(clause, WEIGHT)
        self.fewest = self.current.size

    def run(self, limit: int) -> int:
        while self.current.size and self.work < limit:
            literal = self._best_flip()
            if literal == NONE:
                self._shift_weight()
            else:
                self._flip(literal)
                self.fewest = min(self.fewest, self.current.size)
        return OPEN if self.current.size else SATISFIED

    def model(self) -> Bits:
        return self.current.model()

    def counts(self) -> dict[str, Any]:
        return {"flips": self.flips}

    def _best_flip(self) -> int:
        """The literal of most gain, and among equals the one least recently flipped."""
        best, most, oldest = NONE, 0, self.flips + 1
        size = self.current.size
        for j in range(min(size, MOST_CLAUSES)):
            clause = self.current.violated[j if size <= MOST_CLAUSES else self.random.below(size)]
            self.work += 2 + self.index.starts[clause + 1] - self.index.starts[clause]
            for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
                variable = self.index.literals[i] >> 1
                gain = self.gains[variable]
                if gain > most or (gain == most and self.flipped_at[variable] < oldest):
                    best, most, oldest = self.index.literals[i], gain, self.flipped_at[variable]
        return best if most or self.random.below(100) < SIDEWAYS else NONE

    def _flip(self, literal: int) -> None:
        variable = literal >> 1
        gain = self.gains[variable]
        self.current.flip(literal)
        for i in range(self.index.first[literal], self.index.first[literal + 1]):
            clause = self.index.occurs[i]
            if self.current.support[clause] <= 2:
                self._add_to_gains(clause, self.current.support[clause] - 1, -self.weights[clause])
            self.supporters[clause] ^= variable
        for i in range(self.index.first[literal ^ 1], self.index.first[(literal ^ 1) + 1]):
            clause = self.index.occurs[i]
            self.supporters[clause] ^= variable
            self._add_to_gains(clause, self.current.support[clause], self.weights[clause])
        self.gains[variable] = -gain
        self.flips += 1
        self.flipped_at[variable] = self.flips
        self.work += 30 + 2 * (self.index.first[2 * variable + 2] - self.index.first[2 * variable])

    def _shift_weight(self) -> None:
        for j in range(self.current.size):
            clause = self.current.violated[j]
            donor = self._heavy_neighbour(clause)
            if donor == NONE or not self.random.below(100):
                donor = self.random.below(self.index.clauses)
            if self.current.support[donor] and self.weights[donor] >= WEIGHT:
                amount = FROM_HEAVY if self.weights[donor] > WEIGHT else FROM_LIGHT
                self._add_weight(donor, -amount)
                self._add_weight(clause, amount)

    def _heavy_neighbour(self, clause: int) -> int:
        best, most = NONE, WEIGHT - 1
        for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
            first = self.index.first[self.index.literals[i]]
            count = self.index.first[self.index.literals[i] + 1] - first
            self.work += 4 + 2 * min(count, MOST_NEIGHBOURS)
            for j in range(min(count, MOST_NEIGHBOURS)):
                pick = j if count <= MOST_NEIGHBOURS else self.random.below(count)
                other = self.index.occurs[first + pick]
                if self.weights[other] > most and self.current.support[other]:
                    best, most = other, self.weights[other]
        return best

    def _add_weight(self, clause: int, amount: int) -> None:
        self.weights[clause] += amount
        self._add_to_gains(clause, self.current.support[clause], amount)

    def _add_to_gains(self, clause: int, support: int, weight: int) -> None:
        """Count a weight in the gains, for a clause with this many true literals."""
        if support == 1:
            self.gains[self.supporters[clause]] -= weight
        elif support == 0:
            for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
                self.gains[self.index.literals[i] >> 1] += weight
