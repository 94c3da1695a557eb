"""Simulates a circuit on random inputs, to learn which of its gates may be equal or constant."""

from __future__ import annotations

import numpy as np

from ballsat.core.arrays import as_ints, chars, masks
from ballsat.core.lane import NONE
from ballsat.core.rng import Random
from ballsat.errors import poll
from ballsat.learn.layout import HEADER, LINK
from ballsat.learn.simplifiers.circuit import Circuit

WORD, MIXER = 2**64 - 1, 0x9E3779B97F4A7C15
PASSES = 6  # of 64 patterns each


class Simulation:
    """Variables of one `signature` were equal or opposite in all patterns, as their `signs` tell.

    The signature 0 is that of a constant. `lookalikes[v]` is the last variable before v with its
    signature, in the order of `ranks`, where inputs come first.
    """

    def __init__(self, circuit: Circuit, random: Random) -> None:
        self.circuit, self.random = circuit, random
        self.arena = self.circuit.arena
        self.patterns, self.signature = masks(circuit.variables), masks(circuit.variables)
        self.signs = chars(circuit.variables)
        for number in range(PASSES):
            poll()
            self._simulate(number)
        self.patterns = masks(0)
        self._find_lookalikes()
        self.circuit.database.work += PASSES * self.arena.top // 2

    def _simulate(self, number: int) -> None:
        for variable in range(self.circuit.variables):
            if self.circuit.definition[variable] == NONE:
                self._record(variable, self._pattern(number), number)
        for place in range(self.circuit.gates - 1, -1, -1):
            gate = self.circuit.order[place]
            pattern, clause = 0, self.circuit.definition[gate]
            while clause != NONE:
                forcing = WORD  # the patterns in which the clause makes the gate true
                for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
                    literal = self.arena.words[i]
                    if literal >> 1 != gate:
                        forcing &= self.patterns[literal >> 1] ^ (0 if literal & 1 else WORD)
                    elif literal & 1:
                        forcing = 0
                pattern |= forcing
                clause = self.arena.words[clause + LINK]
            self._record(gate, pattern, number)

    def _pattern(self, number: int) -> int:
        """The last two passes favour one value each, to reach wide gates."""
        pattern = self._word()
        if number >= PASSES - 2:
            pattern &= self._word() & self._word()
        return pattern ^ WORD if number & 1 else pattern

    def _word(self) -> int:
        high, low = self.random.below(0xFFFFFFFF), self.random.below(0xFFFFFFFF)
        return high << 32 | low

    def _record(self, variable: int, pattern: int, number: int) -> None:
        self.patterns[variable] = pattern
        if not number:
            self.signs[variable] = pattern & 1
        mixed = self.signature[variable] ^ pattern ^ (WORD if self.signs[variable] else 0)
        self.signature[variable] = (mixed ^ mixed >> 32) * MIXER & WORD

    def _find_lookalikes(self) -> None:
        gates = np.asarray(self.circuit.order)[: self.circuit.gates][::-1]
        inputs = np.flatnonzero(np.asarray(self.circuit.definition) == NONE).astype(np.int32)
        order = np.concatenate([inputs, gates])
        places = np.arange(len(order), dtype=np.uint64)
        # Sorting numbers is faster than sorting by keys, so a variable's place is the low half.
        keys = np.sort(np.asarray(self.signature)[order] >> 32 << 32 | places)
        grouped, same = order[keys.astype(np.uint32)], keys[1:] >> 32 == keys[:-1] >> 32
        lookalikes, ranks = np.full(len(order), NONE, np.int32), np.empty(len(order), np.int32)
        lookalikes[grouped[1:][same]], ranks[order] = grouped[:-1][same], places
        self.lookalikes, self.ranks = as_ints(lookalikes), as_ints(ranks)
