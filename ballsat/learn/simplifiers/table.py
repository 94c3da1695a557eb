"""A hash table that finds a clause of an arena by its set of literals."""

from __future__ import annotations

from ballsat.core.arrays import ints
from ballsat.core.lane import NONE
from ballsat.learn.arena import HEADER, Arena


class Table:
    """Open addressing. A slot is a hash, which is never 0, and a clause."""

    def __init__(self, arena: Arena) -> None:
        self.arena = arena
        self.slots = ints(2 * 256)
        self.count = 0

    def find(self, literals: memoryview[int], size: int) -> int:
        """The clause of just these literals, which must be distinct, or NONE."""
        code = self._hash(literals, 0, size)
        slot = 2 * code & len(self.slots) - 1
        while self.slots[slot]:
            if self.slots[slot] == code and self._equals(self.slots[slot + 1], literals, size):
                return self.slots[slot + 1]
            slot = slot + 2 & len(self.slots) - 1
        return NONE

    def insert(self, clause: int) -> None:
        self.count += 1
        if 4 * self.count > len(self.slots):
            self._double()
        self._place(self._hash(self.arena.words, clause + HEADER, self.arena.words[clause]), clause)

    def _double(self) -> None:
        old = self.slots
        self.slots = ints(2 * len(old))
        for slot in range(0, len(old), 2):
            if old[slot]:
                self._place(old[slot], old[slot + 1])

    def _place(self, code: int, clause: int) -> None:
        slot = 2 * code & len(self.slots) - 1
        while self.slots[slot]:
            slot = slot + 2 & len(self.slots) - 1
        self.slots[slot], self.slots[slot + 1] = code, clause

    def _hash(self, literals: memoryview[int], start: int, size: int) -> int:
        total = 0
        for i in range(start, start + size):
            mixed = literals[i]
            mixed = mixed * 0x2545F491 & 0x7FFFFFFF
            total += (mixed ^ mixed >> 15) * 0x5BD1E995 >> 20
        return (total & 0x3FFFFFFF) + 1

    def _equals(self, clause: int, literals: memoryview[int], size: int) -> bool:
        shared = 0
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            for j in range(size):
                shared += self.arena.words[i] == literals[j]
        return shared == size == self.arena.words[clause]
