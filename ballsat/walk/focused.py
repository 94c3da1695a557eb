"""Schöning's random walk, with flips weighted by break count as in probSAT.

The weights are those of Balint and Schöning (2012). Each try starts from a word of the code.
"""

from __future__ import annotations

from random import Random as WordPicker
from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.arrays import as_ints, chars, ints, longs
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, SATISFIED
from ballsat.core.rng import Random
from ballsat.cover.codes.binary import BinaryCode
from ballsat.errors import poll

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

COUNT = 2**32 - 1  # the bits of a state that count
MOST_BREAKS = 63  # larger break counts are capped at this
FLIPS_A_VARIABLE = 20_000  # in the first try; each later one is twice as long


def break_weights(width: float) -> list[int]:
    """Whole numbers, so that no machine's `pow` can change a walk."""
    base = {4: 2.85, 5: 3.7, 6: 5.1}.get(round(width), 5.4)
    weights = [(1 + b / 0.9) ** -2.06 if width < 3.5 else base**-b for b in range(MOST_BREAKS + 1)]
    return [int(2**20 * weight + 1.5) for weight in weights]


class Walk:
    """Invariant: a clause's `state` counts its true literals, and above 32 bits holds the XOR of
    their variables. So a clause with one names it, and is counted in that variable's `breaks`.
    A clause with none stands in `violated`, and holds its place there instead.

    Precondition: no clause is empty.
    """

    def __init__(self, index: Index, code: BinaryCode, seed: int) -> None:
        self.index = index
        self.code = code
        self.random = Random(seed)
        self.picker = WordPicker(seed)
        self.weights = as_ints(
            break_weights(float(len(self.index.literals)) / max(index.clauses, 1))
        )
        self.totals = longs(index.width)
        self.state = longs(index.clauses)
        self.sifted = ints(2 * int(np.diff(index.first).max(initial=0)) + 1)
        self.violated = ints(index.clauses + 1)
        self.since_best = ints(index.variables)
        self.best = chars(index.variables)
        self.fewest = index.clauses + 1
        self.units: list[int] = []
        self.work = self.flips = self.tries = self.ahead = 0
        self._restart()

    def run(self, limit: int) -> int:
        while self.size and self.work < limit:
            if self.flips >= self.next_restart:
                self._restart()
            self._walk(limit)
        if self.size:
            return OPEN
        self.fewest = 0
        return SATISFIED

    def model(self) -> Bits:
        return np.asarray(self.value).astype(bool)

    def best_assignment(self) -> Bits:
        """The assignment that has violated the fewest clauses."""
        return np.asarray(self.best).astype(bool)

    def counts(self) -> dict[str, Any]:
        return {"flips": self.flips, "tries": self.tries}

    def accept(self, units: list[int]) -> None:
        """Take up literals that hold in every model."""
        self.units.extend(units)
        for literal in units:
            self._pin(literal)

    def _pin(self, literal: int) -> None:
        if self.value[literal >> 1] == literal & 1:
            self._flip(literal)
        self.breaks[literal >> 1] += MOST_BREAKS

    def _restart(self) -> None:
        word = self.code.word(self.picker.getrandbits(self.code.dimension))
        self.value = word.astype(np.int8).data
        self.breaks = ints(self.index.variables)
        self.size = 0
        for clause in range(self.index.clauses):
            count = named = 0
            for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
                literal = self.index.literals[i]
                holds = self.value[literal >> 1] ^ (literal & 1)
                count += holds
                named ^= holds * (literal >> 1)
            self.state[clause] = named << 32 | count
            if count == 0:
                self._violate(clause)
            elif count == 1:
                self.breaks[named] += 1
            if clause & 0xFFFF == 0:
                poll()
        self.logged = self.index.variables
        self.next_restart = self.flips + (FLIPS_A_VARIABLE * self.logged << min(self.tries, 16))
        self.tries += 1
        self.work += len(self.index.literals)
        for literal in self.units:
            self._pin(literal)

    def _walk(self, limit: int) -> None:
        """On a large formula a flip is a chain of cache misses. Reading ahead lets them overlap."""
        while self.size and self.work < limit and self.flips < self.next_restart:
            place = self.ahead if self.ahead < self.size else self.random.below(self.size)
            clause = self.violated[place]
            start = self.index.starts[clause]
            self.work += self.index.starts[clause + 1] - start
            self.ahead = self.random.below(self.size)
            self.read = self.index.literals[self.index.starts[self.violated[self.ahead]]]
            total = 0
            for i in range(self.index.starts[clause + 1] - start):
                literal = self.index.literals[start + i]
                total += self.weights[min(self.breaks[literal >> 1], MOST_BREAKS)]
                self.totals[i] = total
                self.read ^= self.index.occurs[self.index.first[literal | 1] - (literal + 1 & 1)]
            drawn = self.random.below(min(total, 0x7FFFFFFF))
            chosen = start
            for i in range(self.index.starts[clause + 1] - start):
                chosen += self.totals[i] <= drawn
            self._flip(self.index.literals[chosen])
            if self.size < self.fewest:
                self._keep_best()

    def _flip(self, literal: int) -> None:
        """Make a false literal true.

        Few clauses change a break count. They are sifted out without a branch, which would
        mispredict and keep cache misses from overlapping, and then dealt with.
        """
        variable = literal >> 1
        name = variable << 32
        self.value[variable] ^= 1
        count = 0
        for i in range(self.index.first[literal], self.index.first[literal + 1]):
            clause = self.sifted[count] = self.index.occurs[i]
            state = self.state[clause]
            self.state[clause] = (state + 1) ^ name
            count += state & COUNT < 2
        raised = count
        for i in range(self.index.first[literal ^ 1], self.index.first[(literal ^ 1) + 1]):
            clause = self.sifted[count] = self.index.occurs[i]
            state = self.state[clause] = (self.state[clause] - 1) ^ name
            count += state & COUNT < 2
        for i in range(raised):
            state = self.state[self.sifted[i]]
            if state & COUNT == 2:
                self.breaks[(state ^ name) >> 32] -= 1
            else:
                self.breaks[variable] += 1
                self._repair((state ^ name) >> 32)
                self.state[self.sifted[i]] = name + 1
        for i in range(raised, count):
            state = self.state[self.sifted[i]]
            if state:
                self.breaks[state >> 32] += 1
            else:
                self.breaks[variable] -= 1
                self._violate(self.sifted[i])
        if self.logged < self.index.variables:
            self.since_best[self.logged] = variable
            self.logged += 1
        self.flips += 1
        uses = self.index.first[2 * variable + 2] - self.index.first[2 * variable]
        self.work += 55 + uses * 3 // 4

    def _violate(self, clause: int) -> None:
        self.state[clause] = self.size << 32
        self.violated[self.size] = clause
        self.size += 1

    def _repair(self, place: int) -> None:
        """Swap-remove from `violated`. XOR works even if this flip satisfied the last one too."""
        self.size -= 1
        last = self.violated[place] = self.violated[self.size]
        self.state[last] ^= (self.size ^ place) << 32

    def _keep_best(self) -> None:
        """Copy only what was flipped since the last best, unless the log has overflowed."""
        self.fewest = self.size
        for i in range(self.logged):
            variable = i if self.logged == self.index.variables else self.since_best[i]
            self.best[variable] = self.value[variable]
        self.logged = 0
