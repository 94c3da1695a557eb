"""Tries to fit a known model to new assumptions by a few flips, which saves a search.

Clause learning assigns every variable anew on each call, which on a large and loose formula is
nearly all of its time. This is a greedy ball search, so its failure proves nothing.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ballsat.core.index import Index
from ballsat.core.normalise import normalise
from ballsat.core.store import Store
from ballsat.core.trail import Trail

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

SETTLED, MOST_CREDIT = 4, 16


class Mender:
    """Each model of the present clauses earns it a credit, and each failure costs SETTLED.

    It tries only if it has that much. So it is not built for clauses that keep changing.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        self.clauses = self.variables = self.credit = self.root = 0
        self.is_built = False
        self.news: Bits | None = None

    def note(self, model: Bits) -> None:
        """A search has found this model of the store's clauses."""
        if self._is_stale():
            self.clauses, self.variables = self.store.clauses, self.store.variables
            self.credit, self.is_built = 0, False
        self.news = model
        self.credit += 1

    def mend(self, literals: list[int]) -> Bits | None:
        """A model near the last that was noted, in which all of these hold."""
        if self.credit < SETTLED or self._is_stale():
            return None
        if not self.is_built:
            self.index = Index(normalise(self.store.formula()))
            self.trail, self.is_built = Trail(self.index), True
        if self.news is not None:
            self.trail.recentre(self.news, self.variables)
            self.trail.fix_units()
            self.trail.propagate(False)
            self.root, self.news = self.trail.size, None
        if not self._search(literals):
            self.credit -= SETTLED
            return None
        self.credit = min(self.credit + 1, MOST_CREDIT)
        return self.trail.current.model()

    def _is_stale(self) -> bool:
        return self.clauses != self.store.clauses or self.variables != self.store.variables

    def _search(self, literals: list[int]) -> bool:
        self.trail.backtrack(self.root)
        for literal in literals:
            if not self.trail.extend(literal):
                return False
        while self.trail.current.size:
            size = self.trail.size
            literal = self._cheapest(self.trail.current.violated[self.trail.current.size - 1])
            if not self.trail.extend(literal):
                self.trail.backtrack(size)
                if not self.trail.extend(literal ^ 1):
                    return False
        return True

    def _cheapest(self, clause: int) -> int:
        """The free literal that endangers the fewest clauses. Propagation has left at least two."""
        best = -1
        for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
            literal = self.index.literals[i]
            if not self.trail.value[literal] and (
                best < 0 or self._risk(literal) < self._risk(best)
            ):
                best = literal
        return best

    def _risk(self, literal: int) -> int:
        return self.index.first[(literal ^ 1) + 1] - self.index.first[literal ^ 1]
