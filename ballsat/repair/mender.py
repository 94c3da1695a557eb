"""Tries to fit a known model to new assumptions by a few flips, which saves a search.

Clause learning assigns every variable anew on each call, which on a large and loose formula is
nearly all of its time. This is a greedy ball search, so its failure proves nothing.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ballsat.core.index import Index
from ballsat.core.trail import Trail

if TYPE_CHECKING:
    from ballsat.core.formula import Bits


class Mender:
    def __init__(self, index: Index) -> None:
        self.index, self.trail = index, Trail(index)
        self.centre: Bits | None = None
        self.root = 0

    def mend(self, model: Bits, literals: list[int]) -> bool:
        """Return whether `model()` now has one near this, in which all of the literals hold."""
        if model is not self.centre:
            self.centre = model
            self.trail.recentre(model, len(model))
            self.trail.fix_units()
            self.trail.propagate(False)
            self.root = self.trail.size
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

    def model(self) -> Bits:
        return self.trail.current.model()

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
