"""Bounded variable addition on binary clauses (Manthey, Heule and Biere 2012).

The clauses (a or b), for all a in A and b in B, become (x or b) and (not x or a) with a new x.
On pairwise at-most-one constraints, x names a group, which short refutations need.
"""

from __future__ import annotations

from ballsat.core.arrays import grown, ints
from ballsat.core.lane import NONE
from ballsat.errors import poll
from ballsat.learn.simplifiers.database import Database


class Addition:
    def __init__(self, database: Database) -> None:
        self.database = database
        self.arena = self.database.arena
        self.left, self.right, self.shared = ints(0), ints(0), ints(0)  # A, B, partners in B
        self.next = self.left_size = self.right_size = 0

    def run(self, limit: int) -> bool:
        """Whether every literal has been tried."""
        while self.next < 2 * self.database.variables:
            if self.database.work >= limit:
                return False
            if 2 * self.database.variables > len(self.shared):
                self.shared = grown(self.shared, 2 * self.database.variables)
                self.left = grown(self.left, 2 * self.database.variables)
                self.right = grown(self.right, 2 * self.database.variables)
            if self._find(self.next):
                self._replace()
            else:
                self.next += 1
        return True

    def _find(self, literal: int) -> bool:
        """Grow A from one literal while that saves clauses. Whether it saves enough."""
        self.left[0], self.left_size = literal, 1
        self.right_size = 0
        for i in range(self.database.live(literal)):
            partner = self._partner(literal, i)
            if partner != NONE and not self.database.mark[partner]:
                self.database.mark[partner] = 1
                self.right[self.right_size] = partner
                self.right_size += 1
        self._mark_partners(literal, 0)
        while self.right_size > 1:
            best = self._best_extension()
            if best == NONE:
                break
            poll()
            self._mark_partners(best, 1)
            kept = 0
            for i in range(self.right_size):
                self.right[kept] = self.right[i]
                kept += self.database.mark[self.right[i]]
            self._mark_partners(best, 0)
            if self._saving(self.left_size + 1, kept) <= self._saving(
                self.left_size, self.right_size
            ):
                return False  # repeated clauses misled the count
            self.left[self.left_size] = best
            self.left_size += 1
            self.right_size = kept
        return self._saving(self.left_size, self.right_size) > 0

    def _best_extension(self) -> int:
        """The literal that is paired with most of B, if taking it into A saves clauses."""
        best, most = NONE, 0
        for i in range(self.left_size):
            self.database.mark[self.left[i]] = 1
        for counting in range(1, -1, -1):  # the second pass clears the counts
            for i in range(self.right_size):
                for j in range(self.database.live(self.right[i])):
                    other = self._partner(self.right[i], j)
                    if other != NONE and not self.database.mark[other]:
                        self.shared[other] = counting * (self.shared[other] + 1)
                        if self.shared[other] > most or (
                            self.shared[other] == most and other < best
                        ):
                            best, most = other, self.shared[other]
        for i in range(self.left_size):
            self.database.mark[self.left[i]] = 0
        saves = self._saving(self.left_size + 1, most) > self._saving(
            self.left_size, self.right_size
        )
        return best if saves else NONE

    def _replace(self) -> None:
        fresh = 2 * self.database.variables
        self.database.reserve(self.database.variables + 1)
        # In this order, with the new literal first, each clause is a RAT step.
        for i in range(self.right_size):
            self._add(fresh, self.right[i])
        for i in range(self.left_size):
            self._add(fresh ^ 1, self.left[i])
        for i in range(self.right_size):
            self.database.mark[self.right[i]] = 1
        for i in range(self.left_size):
            for j in range(self.database.live(self.left[i])):
                partner = self._partner(self.left[i], j)
                if partner != NONE and self.database.mark[partner]:
                    self.database.remove(self.database.occurrence(self.left[i], j))
        for i in range(self.right_size):
            self.database.mark[self.right[i]] = 0

    def _add(self, first: int, second: int) -> None:
        self.database.put(first)
        self.database.put(second)
        self.database.add(True)

    def _saving(self, left: int, right: int) -> int:
        return left * right - left - right

    def _partner(self, literal: int, i: int) -> int:
        self.database.work += 2
        clause = self.database.occurrence(literal, i)
        return self.database.partner(clause, literal) if self.arena.words[clause] == 2 else NONE

    def _mark_partners(self, literal: int, mark: int) -> None:
        for i in range(self.database.live(literal)):
            partner = self._partner(literal, i)
            if partner != NONE:
                self.database.mark[partner] = mark
