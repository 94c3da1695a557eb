"""The paper's case analysis: looks at Neg(F), picks a rule and lists its branches.

Neg(F) is the set of violated clauses, less their fixed literals. Making one of the remaining
literals true is what the paper calls setting a variable to 0.
"""

from __future__ import annotations

from ballsat.core.arrays import ints, longs
from ballsat.core.index import Index
from ballsat.core.lane import NONE
from ballsat.core.trail import Trail
from ballsat.cover.cases import (
    CSP,
    DEAD_END,
    DISJOINT,
    K_WAY,
    MODEL,
    PACKING,
    SHARE_ONE,
    SHARE_TWO,
    SHORT,
)


class Rules:
    """After `choose`, `branches[:size]` holds three literals a branch: settle, flip, flip.

    The settled literal says that the earlier branches failed. It holds for the later ones too.
    """

    def __init__(self, index: Index, trail: Trail, paper: bool, prune: bool) -> None:
        self.index = index
        self.trail = trail
        self.paper = paper
        self.prune = prune
        self.branches = ints(3 * max(index.width, 5))
        self.size = 0
        self.free = ints(index.width + 4)
        self.seen = longs(2 * index.variables)  # holds `stamp` where a pass has met the literal
        self.stamp = 0
        self.owner = ints(2 * index.variables)
        self.triples = ints(index.variables)
        self.m = 0
        self.work = 0

    def choose(self) -> int:
        self.size = 0
        if self.trail.current.size == 0:
            return MODEL
        if self.trail.radius == 0:
            return DEAD_END
        self._survey()
        if self.prune and self.packed > self.trail.radius:
            return PACKING
        width = self._load(self.shortest, 0)
        if width == 0:
            return DEAD_END
        if self.paper and width == 3:
            rule = self._intersecting()
            if rule != NONE:
                return rule
            if self.index.width == 3:  # double-ball search is bounded for 3-CNF only
                r = self.trail.radius
                return PACKING if self.m > r else CSP if self.m == r else DISJOINT
            self._load(self.shortest, 0)
        for i in range(1, width):
            if self.trail.conflicts[self.free[i] >> 1] > self.trail.conflicts[self.free[0] >> 1]:
                self.free[0], self.free[i] = self.free[i], self.free[0]
        for i in range(width):
            self._branch(self.free[i - 1] ^ 1 if i else NONE, self.free[i], NONE)
        return SHORT if self.paper and width < 3 else K_WAY

    def _survey(self) -> None:
        """Greedily pack disjoint clauses: each needs its own flip. Find the shortest clause too.

        Among equals take the one whose variables conflict most, so that failure comes early.
        """
        self.stamp += 1
        self.packed = 0
        fewest, most = self.index.width + 1, 0
        for i in range(self.trail.current.size):
            clause = self.trail.current.violated[i]
            width = self._load(clause, 0)
            self.work += 2 + 2 * (self.index.starts[clause + 1] - self.index.starts[clause])
            overlaps = conflicts = 0
            for j in range(width):
                conflicts += self.trail.conflicts[self.free[j] >> 1]
                overlaps += self.seen[self.free[j]] == self.stamp
            if width < fewest or (width == fewest and conflicts > most):
                self.shortest, fewest, most = clause, width, conflicts
            if not overlaps:
                for j in range(width):
                    self.seen[self.free[j]] = self.stamp
                self.packed += 1
                if self.prune and self.packed > self.trail.radius:
                    return

    def _intersecting(self) -> int:
        """Branch on two triples that meet. If none do, `triples` lists them, each once."""
        self.stamp += 1
        self.m = 0
        for i in range(self.trail.current.size):
            clause = self.trail.current.violated[i]
            self.work += 5 + self.index.starts[clause + 1] - self.index.starts[clause]
            if self._load(clause, 0) > 3:
                continue
            shared = 0
            for j in range(3):
                if not shared and self.seen[self.free[j]] == self.stamp:
                    self._load(self.owner[self.free[j]], 3)
                    shared = self._align()
            if shared == 1:
                return self._share_one()
            if shared == 2:
                return self._share_two()
            if shared == 0:
                for j in range(3):
                    self.seen[self.free[j]] = self.stamp
                    self.owner[self.free[j]] = clause
                    self.triples[3 * self.m + j] = self.free[j]
                self.m += 1
        return NONE

    def _share_two(self) -> int:
        """(x y z) and (x y u): L(r) <= 2 L(r - 1) + L(r - 2)."""
        x, y, z, u = self.free[0], self.free[1], self.free[2], self.free[5]
        self._branch(NONE, x, NONE)
        self._branch(x ^ 1, y, NONE)
        self._branch(y ^ 1, z, u)
        return SHARE_TWO

    def _share_one(self) -> int:
        """(x y z) and (x u v): L(r) <= L(r - 1) + 4 L(r - 2)."""
        x, y, z, u, v = self.free[0], self.free[1], self.free[2], self.free[4], self.free[5]
        self._branch(NONE, x, NONE)
        self._branch(x ^ 1, y, u)
        self._branch(NONE, y, v)
        self._branch(y ^ 1, z, u)
        self._branch(NONE, z, v)
        return SHARE_ONE

    def _branch(self, settle: int, first: int, second: int) -> None:
        if second == NONE or self.trail.radius >= 2:
            self.branches[self.size] = settle if self.prune else NONE
            self.branches[self.size + 1] = first
            self.branches[self.size + 2] = second
            self.size += 3

    def _load(self, clause: int, offset: int) -> int:
        """Copy a violated clause's free literals into `free`, and count them."""
        end = offset
        for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
            self.free[end] = self.index.literals[i]
            end += self.trail.value[self.index.literals[i]] == 0
        return end - offset

    def _align(self) -> int:
        """Move the common literals of the two triples in `free` to their fronts; count them."""
        shared = 0
        for i in range(3):
            for j in range(3 + shared, 6):
                if self.free[i] == self.free[j]:
                    self.free[i], self.free[shared] = self.free[shared], self.free[i]
                    self.free[j], self.free[3 + shared] = self.free[3 + shared], self.free[j]
                    shared += 1
                    break
        return shared
