"""Clauses, one after another in a single buffer. `layout` says what their words are."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import as_ints, grown, ints
from ballsat.core.formula import Formula
from ballsat.learn.layout import COST, FLAGS, HEADER, RESUME, USE, USES, WATCHED

if TYPE_CHECKING:
    from ballsat.core.formula import Ints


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

    def places(self, clause: int) -> Ints:
        """Where each clause stands, from this one on."""
        places, count = ints((self.top - clause) // HEADER + 1), 0
        while clause < self.top:
            places[count] = clause
            count += 1
            clause += HEADER + self.words[clause]
        return np.asarray(places)[:count]

    def flags(self, places: Ints) -> Ints:
        return np.asarray(self.words)[places + FLAGS]

    def formula(self, places: Ints, variables: int) -> Formula:
        """A copy of the clauses that stand there."""
        starts = np.zeros(len(places) + 1, np.int32)
        np.cumsum(np.asarray(self.words)[places], out=starts[1:])
        # It is not counted as a buffer, or the saves of a checkpoint would steer the search.
        clauses, literals, size = as_ints(places), as_ints(np.empty(starts[len(places)], "i4")), 0
        for number in range(len(clauses)):
            clause = clauses[number]
            for i in range(clause + HEADER, clause + HEADER + self.words[clause]):
                literals[size] = self.words[i]
                size += 1
        return Formula(variables, np.asarray(literals), starts)
