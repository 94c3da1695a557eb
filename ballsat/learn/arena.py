"""Clauses, one after another in a single buffer. `layout` says what their words are."""

from __future__ import annotations

import numpy as np

from ballsat.core.arrays import grown, ints
from ballsat.core.formula import Formula
from ballsat.learn.layout import COST, FLAGS, HEADER, LEARNT, RESUME, USE, USES, WATCHED


class Arena:
    def __init__(self, room: int) -> None:
        self.words = grown(ints(0), room)
        self.top = 0

    def add(self, literals: memoryview[int], start: int, size: int, flags: int) -> int:
        clause = self.top
        first = clause + HEADER
        self.top = first + size
        if self.top > len(self.words):
            self.words = grown(self.words, self.top)
        self.words[clause], self.words[clause + FLAGS] = size, flags
        self.words[clause + RESUME] = WATCHED
        for i in range(size):
            self.words[first + i] = literals[start + i]
        return clause

    def cost(self, clause: int) -> int:
        """Its literals for each recent use, times COST. Every clause is granted two uses."""
        size, uses = self.words[clause], self.words[clause + FLAGS] & USES
        return COST * USE * size // (uses + 2 * USE)

    def formula(self, clause: int, variables: int) -> Formula:
        """The clauses from this one on that are not learnt. Precondition: none is dead."""
        literals, starts = ints(self.top), ints(self.top // HEADER + 1)
        size = count = 0
        while clause < self.top:
            end = clause + HEADER + self.words[clause]
            if not self.words[clause + FLAGS] & LEARNT:
                for i in range(clause + HEADER, end):
                    literals[size] = self.words[i]
                    size += 1
                count += 1
                starts[count] = size
            clause = end
        return Formula(variables, np.asarray(literals)[:size], np.asarray(starts)[: count + 1])
