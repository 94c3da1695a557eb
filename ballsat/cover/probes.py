"""Unit propagation under 64 different literals at once, one bit of a word each.

Probes 2j and 2j + 1 assume the two literals of candidate j. Bit p of `false[literal]` says that
probe p has made the literal false. One sweep over the short clauses advances every probe.
"""

from __future__ import annotations

from ballsat.core.arrays import floats, ints, masks
from ballsat.cover.residual import Residual
from ballsat.cover.weights import Weights

ONE = 1
EVEN = 0x5555555555555555
ALL = 2**64 - 1
DE_BRUIJN = 0x03F79D71B4CB0A89  # its 64 windows of 6 bits differ, so it indexes single bits


class Probes:
    def __init__(self, residual: Residual, weights: Weights, variables: int) -> None:
        self.residual = residual
        self.weights = weights
        self.false = masks(2 * variables)
        self.scores = floats(64)
        self.alive = self.checksum = 0
        self.moved = False
        self.work = 0
        self.bit_index = ints(64)
        for probe in range(64):
            self.bit_index[(DE_BRUIJN << probe & ALL) >> 58] = probe

    def literal(self, probe: int) -> int:
        return 2 * self.weights.candidates[probe >> 1] + (probe & 1)

    def lowest(self, mask: int) -> int:
        """The index of the lowest bit. Precondition: there is one."""
        return self.bit_index[((mask & ~(mask - 1)) * DE_BRUIJN & ALL) >> 58]

    def start(self) -> None:
        for i in range(self.residual.variables_start, self.residual.variables_end):
            literal = 2 * self.residual.variables[i]
            self.false[literal] = self.false[literal + 1] = 0
        self.alive = self.checksum = 0
        for probe in range(2 * self.weights.size):
            self.false[self.literal(probe) ^ 1] = ONE << probe
            self.alive |= ONE << probe

    def sweep(self) -> int:
        """Propagate once through every short clause. Return the probes that now conflict."""
        first, end = self.residual.triples_start, self.residual.triples_end
        middle = first + (end - first) // 6 * 3
        # Pairs are cheap and imply most, so they get a pass each way.
        for i in range(self.residual.pairs_start, self.residual.pairs_end, 2):
            self._imply(self.residual.pairs[i], self.residual.pairs[i + 1])
        self._sweep_triples(first, middle)
        for i in range(self.residual.pairs_end - 2, self.residual.pairs_start - 2, -2):
            self._imply(self.residual.pairs[i], self.residual.pairs[i + 1])
        self._sweep_triples(middle, end)
        conflicts = checksum = 0
        for i in range(self.residual.variables_start, self.residual.variables_end):
            literal = 2 * self.residual.variables[i]
            conflicts |= self.false[literal] & self.false[literal + 1]
            checksum = (
                checksum + ((self.false[literal] | self.false[literal + 1]) & self.alive) & ALL
            )
        # Equal sums of unequal masks only end the propagation early, which is sound.
        self.moved = checksum != self.checksum
        self.checksum = checksum
        self.work += 30 + self.residual.pairs_end - self.residual.pairs_start
        self.work += (end - first) // 3
        return conflicts & self.alive

    def _sweep_triples(self, first: int, end: int) -> None:
        for i in range(first, end, 3):
            a, b = self.residual.triples[i], self.residual.triples[i + 1]
            c = self.residual.triples[i + 2]
            false_a, false_b, false_c = self.false[a], self.false[b], self.false[c]
            self.false[a ^ 1] |= false_b & false_c
            self.false[b ^ 1] |= false_a & false_c
            self.false[c ^ 1] |= false_a & false_b

    def _imply(self, a: int, b: int) -> None:
        self.false[a ^ 1] |= self.false[b]
        self.false[b ^ 1] |= self.false[a]

    def fail(self, failed: int) -> None:
        """Retire probes. Their opposites now hold, so all probes get what those imply."""
        self.alive &= ~failed
        opposites = (failed & EVEN) << 1 | (failed >> 1 & EVEN)
        for i in range(self.residual.variables_start, self.residual.variables_end):
            literal = 2 * self.residual.variables[i]
            self.false[literal] |= ALL * (self.false[literal] & opposites != 0)
            self.false[literal + 1] |= ALL * (self.false[literal + 1] & opposites != 0)
        self.work += 100

    def score(self) -> None:
        """Score each probe by the weight of the clauses that it shortens."""
        for probe in range(64):
            self.scores[probe] = 0.0
        for i in range(self.residual.variables_start, self.residual.variables_end):
            positive = 2 * self.residual.variables[i]
            for literal in range(positive, positive + 2):
                mask = self.false[literal] & self.alive
                if self.residual.state[literal]:
                    continue
                while mask:
                    self.scores[self.lowest(mask)] += self.weights.shortening[literal]
                    mask &= mask - 1
        self.work += 5 * (self.residual.variables_end - self.residual.variables_start)
