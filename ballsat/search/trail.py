"""The variables fixed so far on the way out from a centre, and what they cost."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.arrays import as_ints, chars, ints, longs
from ballsat.search.assignment import Assignment
from ballsat.search.index import Index
from ballsat.search.lane import NONE

if TYPE_CHECKING:
    from ballsat.formula import Bits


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

    def fixed(self) -> list[int]:
        return [self.literals[i] for i in range(self.size)]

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
        """Fix the literals of the formula's unit clauses. Fail on an empty clause."""
        self.work += self.index.clauses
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
            for i in range(self.index.first[false], self.index.first[false + 1]):
                clause = self.index.occurs[i]
                # Two literals that hold are two that are not fixed false.
                if self.current.support[clause] < 2 and not self._imply(clause):
                    for j in range(self.index.starts[clause], self.index.starts[clause + 1]):
                        self.conflicts[self.index.literals[j] >> 1] += 1
                    return False
        return True

    def _imply(self, clause: int) -> bool:
        unit = NONE
        for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
            literal = self.index.literals[i]
            if self.value[literal] >= 0:
                if unit != NONE:
                    return True
                unit = literal
        return unit != NONE and self.fix(unit)
