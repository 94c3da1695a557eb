"""A total assignment that knows which clauses it violates."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import chars, ints
from ballsat.core.index import Index
from ballsat.errors import poll

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

# A fixed literal's value; a free one's is 0. The sum over a triple tells at once whether it is
# satisfied, and how many of its literals are false.
FALSE, TRUE = 1, 4


class Assignment:
    """Invariant: `violated[:size]` lists the clauses whose `support`, or true literals, is 0."""

    def __init__(self, index: Index) -> None:
        """Start with every variable false."""
        self.index = index
        self.holds = chars(2 * index.variables)
        self.support = ints(index.clauses)
        self.violated = ints(index.clauses + 1)
        self.place = ints(index.clauses)
        self.repaired = ints(index.clauses + 1)
        self.size = 0
        self.work = 0
        for variable in range(self.index.variables):
            self.holds[2 * variable + 1] = 1
        for clause in range(self.index.clauses):
            for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
                self.support[clause] += self.index.literals[i] & 1
            self._list_if_violated(clause)
            if clause & 0xFFFF == 0:
                poll()

    def model(self) -> Bits:
        return np.asarray(self.holds)[::2].astype(bool)

    def move_to(self, values: Bits) -> None:
        self.target = values.view(np.int8).data
        for variable in range(self.index.variables):
            literal = 2 * variable + 1 - self.target[variable]
            if not self.holds[literal]:
                self.flip(literal)
            if variable & 0xFFFF == 0xFFFF:
                poll()
        self.work += self.index.variables

    def flip(self, literal: int) -> None:
        """Make a false literal true. Counting instead of branching saves mispredictions."""
        self.holds[literal] = 1
        self.holds[literal ^ 1] = 0
        count = 0
        for i in range(self.index.first[literal], self.index.first[literal + 1]):
            clause = self.repaired[count] = self.index.occurs[i]
            count += self.support[clause] == 0
            self.support[clause] += 1
        for i in range(count):
            self.size -= 1
            last, place = self.violated[self.size], self.place[self.repaired[i]]
            self.violated[place], self.place[last] = last, place
        for i in range(self.index.first[literal ^ 1], self.index.first[(literal ^ 1) + 1]):
            self.support[self.index.occurs[i]] -= 1
            self._list_if_violated(self.index.occurs[i])
        self.work += 4 + self.index.first[(literal | 1) + 1] - self.index.first[literal & ~1]

    def _list_if_violated(self, clause: int) -> None:
        """Precondition: it is not listed."""
        size = self.size
        self.violated[size], self.place[clause] = clause, size
        self.size = size + (self.support[clause] == 0)
