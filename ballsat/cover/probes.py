"""Unit propagation under 64 different literals at once, one bit of a word each.

Probes 2j and 2j + 1 assume the two literals of candidate j. Bit p of `false[literal]` says that
probe p has made the literal false. A literal is queued whenever its mask grows, and one visit to
its short clauses then serves every probe.
"""

from __future__ import annotations

from ballsat.core.arrays import floats, ints, masks
from ballsat.core.index import Index
from ballsat.core.lane import NONE
from ballsat.cover.residual import Residual
from ballsat.cover.weights import Weights

ONE = 1
EVEN = 0x5555555555555555
ALL = 2**64 - 1
DE_BRUIJN = 0x03F79D71B4CB0A89  # its 64 windows of 6 bits differ, so it indexes single bits
HEAD_START = 3  # first passes over the binary clauses, which imply most and need no queue


class Probes:
    """`others[2 * first[literal]:ends[literal]]` has the other two literals of each short clause.

    A pair's third literal is `never`, which is false in every probe.
    """

    def __init__(self, index: Index, residual: Residual, weights: Weights) -> None:
        self.residual = residual
        self.weights = weights
        self.first = index.first
        self.never = 2 * index.variables
        self.others, self.ends = ints(2 * len(index.formula.literals)), ints(self.never)
        self.false = masks(self.never + 2)
        self.false[self.never] = self.false[self.never + 1] = ALL
        self.wrap = (1 << (2 * index.variables).bit_length()) - 1
        self.queue, self.queued = ints(self.wrap + 1), ints(self.never)
        self.scores = floats(64)
        self.found = ints(2 * self.never)
        self.doomed = 0  # the probes that have made some literal both true and false
        self.alive = self.flipping = self.head = self.tail = self.work = 0
        self.bit_index = ints(64)
        for probe in range(64):
            self.bit_index[(DE_BRUIJN << probe & ALL) >> 58] = probe

    def literal(self, probe: int) -> int:
        return 2 * self.weights.candidates[probe >> 1] + (probe & 1)

    def lowest(self, mask: int) -> int:
        """The index of the lowest bit. Precondition: there is one."""
        return self.bit_index[((mask & ~(mask - 1)) * DE_BRUIJN & ALL) >> 58]

    def start(self) -> None:
        self._list_clauses()
        self.alive = self.doomed = 0
        for probe in range(2 * self.weights.size):
            self.false[self.literal(probe) ^ 1] = ONE << probe
            self.alive |= ONE << probe
        for _ in range(HEAD_START):
            for i in range(self.residual.pairs_start, self.residual.pairs_end, 2):
                a, b = self.residual.pairs[i], self.residual.pairs[i + 1]
                self.false[a ^ 1] |= self.false[b]
                self.false[b ^ 1] |= self.false[a]
        tail = 0
        for i in range(self.residual.variables_start, self.residual.variables_end):
            literal = 2 * self.residual.variables[i]
            self.doomed |= self.false[literal] & self.false[literal + 1]
            for sign in range(2):
                literal = self.queue[tail] = 2 * self.residual.variables[i] + sign
                self.queued[literal] = self.false[literal] != 0
                tail += self.false[literal] != 0
        self.head, self.tail = 0, tail

    def propagate(self) -> int:
        """Return the mask of some probes that conflict, or 0 once no probe implies more."""
        while self.head < self.tail and not self.doomed & self.alive:
            literal = self.queue[self.head & self.wrap]
            mask = self.false[literal] & self.alive
            self.head += 1
            self.queued[literal] = 0
            start, end = self.first[literal], self.ends[literal]
            self.work += 4 + end - 2 * start
            for i in range(2 * start, end, 2):
                a, b = self.others[i], self.others[i + 1]
                false_a, false_b = self.false[a], self.false[b]
                self._falsify(a ^ 1, mask & false_b)
                self._falsify(b ^ 1, mask & false_a)
        return self.doomed & self.alive

    def retire(self, probe: int) -> None:
        """End a probe that has failed. Its literal is false in all the others."""
        self.alive &= ~(ONE << probe)
        self._falsify(self.literal(probe), self.alive)

    def find_forced(self) -> int:
        """List what holds on both sides of some candidate, and return the size of the list.

        In `found`, each literal is followed by one of those sides, or NONE if one has failed.
        """
        size = 0
        lone = self.alive & ~(3 * (self.alive & self.alive >> 1 & EVEN))
        for i in range(self.residual.variables_start, self.residual.variables_end):
            for sign in range(2):
                literal = 2 * self.residual.variables[i] + sign
                mask = self.false[literal] & self.alive
                both = mask & mask >> 1 & EVEN
                if mask & lone | both:
                    self.found[size] = literal ^ 1
                    self.found[size + 1] = NONE if mask & lone else self.literal(self.lowest(both))
                    size += 2
        return size

    def find_implied(self, probe: int) -> int:
        """List in `found` what a probe implies, and return how many."""
        size = 0
        for i in range(self.residual.variables_start, self.residual.variables_end):
            literal = 2 * self.residual.variables[i]
            self.found[size] = literal + (self.false[literal] >> probe & ONE)
            size += (self.false[literal] | self.false[literal + 1]) >> probe & ONE
        return size

    def score(self) -> None:
        """Score each probe by the weight of the clauses that it shortens.

        `flipping` becomes the mask of the probes that force a flip.
        """
        for probe in range(64):
            self.scores[probe] = 0.0
        self.flipping = 0
        for i in range(self.residual.variables_start, self.residual.variables_end):
            positive = 2 * self.residual.variables[i]
            if self.residual.state[positive]:
                continue
            self.flipping |= self.false[positive + self.residual.trail.cost[positive]]
            for literal in range(positive, positive + 2):
                mask = self.false[literal] & self.alive
                while mask:
                    self.scores[self.lowest(mask)] += self.weights.shortening[literal]
                    mask &= mask - 1
        self.work += 6 * (self.residual.variables_end - self.residual.variables_start)

    def _list_clauses(self) -> None:
        for i in range(self.residual.variables_start, self.residual.variables_end):
            for sign in range(2):
                literal = 2 * self.residual.variables[i] + sign
                self.false[literal] = 0
                self.ends[literal] = 2 * self.first[literal]
        never = self.never
        for i in range(self.residual.pairs_start, self.residual.pairs_end, 2):
            a, b = self.residual.pairs[i], self.residual.pairs[i + 1]
            self._list(a, b, never)
            self._list(b, a, never)
        for i in range(self.residual.triples_start, self.residual.triples_end, 3):
            a, b = self.residual.triples[i], self.residual.triples[i + 1]
            c = self.residual.triples[i + 2]
            self._list(a, b, c)
            self._list(b, a, c)
            self._list(c, a, b)
        self.work += 100 + 3 * (self.residual.variables_end - self.residual.variables_start)
        self.work += self.residual.pairs_end - self.residual.pairs_start
        self.work += (self.residual.triples_end - self.residual.triples_start) // 2

    def _list(self, literal: int, a: int, b: int) -> None:
        end = self.ends[literal]
        self.others[end], self.others[end + 1] = a, b
        self.ends[literal] = end + 2

    def _falsify(self, literal: int, mask: int) -> None:
        if mask & ~self.false[literal]:
            self.false[literal] |= mask
            self.doomed |= mask & self.false[literal ^ 1]
            self.queue[self.tail & self.wrap] = literal
            self.tail += 1 - self.queued[literal]
            self.queued[literal] = 1
