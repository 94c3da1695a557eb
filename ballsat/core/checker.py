"""Checks one model after another against growing clauses, and reads only what may have changed."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import grown, ints
from ballsat.core.store import Store

if TYPE_CHECKING:
    from ballsat.core.formula import Bits


class Checker:
    """Invariant: each of the first `known` clauses hangs on a literal that the last model holds.

    A literal's clauses are linked from `first`, each as its number plus one, and ended by 0.
    """

    def __init__(self, store: Store) -> None:
        self.store, self.known = store, 0
        self.first, self.next, self.place = ints(0), ints(0), ints(0)

    def holds(self, model: Bits, assumed: list[int]) -> bool:
        """Precondition: the model has a value for every variable, and no check has failed."""
        self.truth = model.view(np.uint8).data
        if 2 * self.store.variables > len(self.first):
            self.first = grown(self.first, 2 * self.store.variables)
        if self.store.clauses > len(self.next):
            self.next = grown(self.next, self.store.clauses)
            self.place = grown(self.place, self.store.clauses)  # of that literal in the clause
        for literal in assumed:
            if self.truth[literal >> 1] == literal & 1:
                return False
        return self._move_all()

    def _move_all(self) -> bool:
        for variable in range(self.store.variables):
            false = 2 * variable + self.truth[variable]
            while self.first[false]:
                clause = self.first[false] - 1
                self.first[false] = self.next[clause]
                if not self._hang(clause):
                    return False
        while self.known < self.store.clauses:
            if not self._hang(self.known):
                return False
            self.known += 1
        return True

    def _hang(self, clause: int) -> bool:
        """The search goes round the clause, so that it comes to rest on a literal that lasts."""
        start, place = self.store.starts[clause], self.place[clause]
        size = self.store.starts[clause + 1] - start
        for _ in range(size):
            place = place - 1 if place else size - 1
            literal = self.store.literals[start + place]
            if self.truth[literal >> 1] != literal & 1:
                self.place[clause], self.next[clause] = place, self.first[literal]
                self.first[literal] = clause + 1
                return True
        return False
