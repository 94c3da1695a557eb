"""The variables fixed so far on the way out from a centre, and what they cost."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.arrays import as_ints, chars, ints, longs
from ballsat.core.assignment import Assignment
from ballsat.core.index import Index

if TYPE_CHECKING:
    from ballsat.core.formula import Bits


LONG = 12  # a longer clause is not read whole each time that it loses a literal


class Trail:
    """Invariant: `current` is the centre, overridden by `literals[:size]`.

    Fixing a literal against the centre is a flip. It spends one unit of `radius`, and one of the
    `budget` of its variable's block, because a concatenated code covers block by block.
    """

    def __init__(self, index: Index) -> None:
        self.index = index
        self.current = Assignment(index)
        self.value = chars(2 * index.variables)  # 1 true, -1 false, 0 free
        self.away = chars(2 * index.variables)  # whether the centre makes the literal false
        self.literals = ints(index.variables)
        self.conflicts = longs(index.variables)  # how often each variable has been in one
        self.watched = ints(2 * index.clauses)  # two places in each long clause
        self.sifted = ints(index.clauses + 1)
        self.size = 0
        self.propagated = 0
        self.work = 0
        self.set_blocks(ints(index.variables), [index.variables])

    def set_blocks(self, blocks: Any, radii: Any) -> None:
        """Put each variable into a block, and give each block a radius of its own."""
        self.block = as_ints(blocks)
        self.budget = as_ints(np.array(radii))
        self.radius = int(np.sum(radii))

    def recentre(self, centre: Bits) -> None:
        self.backtrack(0)
        self.current.move_to(centre)
        for literal in range(2 * self.index.variables):
            self.away[literal] = 1 - self.current.holds[literal]

    def fix(self, literal: int) -> bool:
        """Make a literal true. Fail if it is fixed false, or if a budget cannot pay."""
        if self.value[literal]:
            return self.value[literal] > 0
        if self.away[literal]:
            if not self.budget[self.block[literal >> 1]]:
                return False
            self.budget[self.block[literal >> 1]] -= 1
            self.radius -= 1
            self.current.flip(literal)
        self.value[literal] = 1
        self.value[literal ^ 1] = -1
        self.literals[self.size] = literal
        self.size += 1
        return True

    def backtrack(self, size: int) -> None:
        while self.size > size:
            self.size -= 1
            literal = self.literals[self.size]
            self.value[literal] = self.value[literal ^ 1] = 0
            if self.away[literal]:
                self.budget[self.block[literal >> 1]] += 1
                self.radius += 1
                self.current.flip(literal ^ 1)
        self.propagated = min(self.propagated, size)

    def fix_units(self) -> bool:
        """Fix the blocks of radius 0, and the unit clauses. Fail on an empty clause."""
        self.work += self.index.clauses
        for variable in range(self.index.variables):
            if not self.budget[self.block[variable]]:
                self.fix(2 * variable + self.away[2 * variable])
        for clause in range(self.index.clauses):
            if self.index.starts[clause + 1] - self.index.starts[clause] < 2:  # noqa: SIM102
                if not self._imply(clause):
                    return False
        return True

    def propagate(self) -> bool:
        """Unit propagation. Fail on a conflict, or if the implied flips overspend."""
        while self.propagated < self.size:
            false = self.literals[self.propagated] ^ 1
            self.propagated += 1
            self.work += 4 + 2 * (self.index.first[false + 1] - self.index.first[false])
            # Two literals that hold are two that are not fixed false, so most clauses need no
            # look. Sifting them first, without a branch, saves a misprediction on each.
            count = 0
            for i in range(self.index.first[false], self.index.first[false + 1]):
                self.sifted[count] = self.index.occurs[i]
                count += self.current.support[self.index.occurs[i]] < 2
            for i in range(count):
                clause = self.sifted[i]
                if not self._imply(clause):
                    for j in range(self.index.starts[clause], self.index.starts[clause + 1]):
                        self.conflicts[self.index.literals[j] >> 1] += 1
                    return False
        return True

    def _imply(self, clause: int) -> bool:
        """Fix the clause's literal if only one is left. Fail if none is."""
        if self.index.starts[clause + 1] - self.index.starts[clause] > LONG:
            return self._imply_long(clause)
        unit = alive = 0
        for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
            literal = self.index.literals[i]
            is_alive = (self.value[literal] + 2) >> 1
            alive += is_alive
            unit += is_alive * literal
        return alive > 1 or (alive == 1 and self.fix(unit))

    def _imply_long(self, clause: int) -> bool:
        start = self.index.starts[clause]
        for watch in range(2 * clause, 2 * clause + 2):
            other = self.index.literals[start + self.watched[watch ^ 1]]
            if self.value[other] > 0:
                return True
            if not self._rewatch(clause, watch):
                return self.fix(other)
        return True

    def _rewatch(self, clause: int, watch: int) -> bool:
        """Move a watch on, in a circle, to a literal that is neither false nor the other's."""
        start = self.index.starts[clause]
        width = self.index.starts[clause + 1] - start
        place = self.watched[watch]
        for _ in range(width):
            if (
                place != self.watched[watch ^ 1]
                and self.value[self.index.literals[start + place]] >= 0
            ):
                self.watched[watch] = place
                return True
            place = place + 1 if place + 1 < width else 0
            self.work += 1
        return False
