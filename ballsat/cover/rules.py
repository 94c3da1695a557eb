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
    EDGE,
    K_WAY,
    MODEL,
    PACKING,
    SHARE_ONE,
    SHARE_TWO,
    SHORT,
)
from ballsat.cover.codes.ternary import LONG_CODE


class Rules:
    """After `choose`, branch i of `size` flips `first[i]`, and `second[i]` if there is one.

    `settle[i]` says that the earlier branches failed, and holds for the later ones too. So with
    pruning these branches share no assignment. `overspent` says that the radius dropped one.
    """

    def __init__(self, index: Index, trail: Trail, paper: bool, prune: bool) -> None:
        self.index = index
        self.trail = trail
        self.paper = paper
        self.prune = prune
        most = max(index.width, 5)
        self.settle, self.first, self.second = ints(most), ints(most), ints(most)
        self.free = ints(index.width + 4)
        self.seen = longs(2 * index.variables)  # holds `stamp` where a pass has met the literal
        self.owner = ints(2 * index.variables)
        self.triples = ints(index.variables + 3)
        self.packing = ints(3 * LONG_CODE.length)
        self.size = self.stamp = self.m = self.packed = self.work = 0

    def choose(self, packing: bool) -> int:
        """`packing` allows the pruning that uses the radius."""
        self.discard()
        self.trail.catch_up()
        if self.trail.current.size == 0:
            return MODEL
        if not self._survey(packing and self.prune):
            return PACKING if self.trail.radius else EDGE
        width = self._load(self.shortest, 0)
        if width == 0:
            return DEAD_END
        rule = self._intersecting() if self.paper and width == 3 else NONE
        if rule == NONE and self.paper and width == self.index.width == 3:
            r = self.trail.radius  # double-ball search is bounded for 3-CNF only
            rule = PACKING if self.m > r else CSP if self.m == r else DISJOINT
            return rule if r > 0 else EDGE
        if rule == NONE:
            self.k_way()
            rule = SHORT if self.paper and width < 3 else K_WAY
        return rule if self.size else EDGE

    def discard(self) -> None:
        """Forget the branches listed so far."""
        self.size, self.overspent = 0, False

    def k_way(self) -> None:
        """One branch for each literal of the shortest clause."""
        width = self._load(self.shortest, 0)
        for i in range(1, width):
            if self.trail.priority[self.free[i] >> 1] > self.trail.priority[self.free[0] >> 1]:
                self.free[0], self.free[i] = self.free[i], self.free[0]
        self._split(width)

    def pack_triples(self, most: int) -> int:
        """Fill `packing` with disjoint violated triples, until it is maximal or has `most`.

        Precondition: no violated clause is short.
        """
        self.stamp += 1
        self.packed = 0
        for i in range(self.trail.current.size):
            self._load(self.trail.current.violated[i], 0)
            if self.packed < most and self._pack(3):
                for j in range(3):
                    self.packing[3 * self.packed + j] = self.free[j]
                self.packed += 1
        return self.packed

    def branch_on_packing(self) -> None:
        """Branch on a packed triple that is still whole, or else on a packed literal first.

        Every violated triple holds one, since the packing was maximal and fixing variables makes
        no new triple. All the nodes below a packing of m need (19/8)^m 2^r leaves at most.
        """
        self.m = self.packed
        for triple in range(self.packed):
            width = 0
            for j in range(3):
                self.free[j] = self.packing[3 * triple + j]
                width += self.trail.value[self.free[j]] == 0
            if width == 3:
                self._split(3)
                return
        self._load(self.shortest, 0)
        for i in range(3 * self.packed):
            for j in range(1, 3):
                if self.free[j] == self.packing[i]:
                    self.free[0], self.free[j] = self.free[j], self.free[0]
        self._split(3)

    def pack_short_clauses(self) -> int:
        """The size of a greedy packing of the violated clauses that have one or two literals."""
        self.trail.catch_up()
        self.stamp += 1
        packed = 0
        for i in range(self.trail.current.size):
            width = self._load(self.trail.current.violated[i], 0)
            packed += 0 < width < 3 and self._pack(width)
        return packed

    def _survey(self, packing: bool) -> bool:
        """Find the shortest clause, and among equals the one of most priority.

        Fail if more clauses are disjoint than the radius allows: each needs a flip of its own.
        """
        self.stamp += 1
        packed = 0
        fewest, most = self.index.width + 1, 0.0
        for i in range(self.trail.current.size):
            clause = self.trail.current.violated[i]
            width = self._load(clause, 0)
            priority = 0.0
            for j in range(width):
                priority += self.trail.priority[self.free[j] >> 1]
            if width < fewest or (width == fewest and priority > most):
                self.shortest, fewest, most = clause, width, priority
            packed += packing and self._pack(width)
            if packing and packed > self.trail.radius:
                return False
        return True

    def _pack(self, width: int) -> bool:
        """Take the clause in `free`, if it meets none taken before and every flip in it costs."""
        for j in range(width):
            if self.seen[self.free[j]] == self.stamp or not self.trail.cost[self.free[j]]:
                return False
        for j in range(width):
            self.seen[self.free[j]] = self.stamp
        return True

    def _intersecting(self) -> int:
        """Branch on the two triples that meet in the variable of most priority.

        If no two meet, `triples` lists them, each once.
        """
        self.stamp += 1
        self.m = 0
        one, other, most = NONE, NONE, -2.0
        for i in range(self.trail.current.size):
            clause = self.trail.current.violated[i]
            if self._load(clause, 0) > 3:
                continue
            new = True
            for j in range(3):
                literal = self.triples[3 * self.m + j] = self.free[j]
                new = new and self.seen[literal] != self.stamp
            for j in range(3):
                literal = self.triples[3 * self.m + j]
                if self.seen[literal] != self.stamp:
                    self.seen[literal], self.owner[literal] = self.stamp, clause
                elif self.trail.priority[literal >> 1] > most:
                    self._load(self.owner[literal], 3)
                    if self._align() < 3:
                        one, other = clause, self.owner[literal]
                        most = self.trail.priority[literal >> 1]
            self.m += new
        if one == NONE:
            return NONE
        self._load(one, 0)
        self._load(other, 3)
        return self._share_one() if self._align() == 1 else self._share_two()

    def _share_two(self) -> int:
        """(x y z) and (x y u): L(r) <= 2 L(r - 1) + L(r - 2)."""
        x, y, z, u = self.free[0], self.free[1], self.free[2], self.free[5]
        self._branch(NONE, x, NONE)
        self._branch(x ^ 1, y, NONE)
        self._branch(y ^ 1, z, u)
        return SHARE_TWO

    def _share_one(self) -> int:
        """(x y z) and (x u v): L(r) <= L(r - 1) + 4 L(r - 2).

        With pruning, the last four branches are one. Keeping x leaves two disjoint short clauses,
        which cost no more, and the search may find a better way through them.
        """
        x, y, z, u, v = self.free[0], self.free[1], self.free[2], self.free[4], self.free[5]
        self._branch(NONE, x, NONE)
        if self.prune and self.trail.radius >= 2:
            self._branch(x ^ 1, x ^ 1, NONE)
        else:
            self._branch(NONE, y, u)
            self._branch(NONE, y, v)
            self._branch(NONE, z, u)
            self._branch(NONE, z, v)
        return SHARE_ONE

    def _split(self, width: int) -> None:
        """One branch for each literal in `free`."""
        for i in range(width):
            self._branch(self.free[i - 1] ^ 1 if i else NONE, self.free[i], NONE)

    def _branch(self, settle: int, first: int, second: int) -> None:
        if self.trail.cost[first] + (second != NONE) > self.trail.radius:
            self.overspent = True
        else:
            self.settle[self.size] = settle if self.prune else NONE
            self.first[self.size], self.second[self.size] = first, second
            self.size += 1

    def _load(self, clause: int, offset: int) -> int:
        """Copy a violated clause's free literals into `free`, and count them."""
        end = offset
        self.work += 3 + 2 * (self.index.starts[clause + 1] - self.index.starts[clause])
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
