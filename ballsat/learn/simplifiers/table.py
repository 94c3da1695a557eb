"""A hash table that finds a clause of an arena by its set of literals."""

from __future__ import annotations

from ballsat.core.arrays import ints
from ballsat.core.lane import NONE
from ballsat.learn.arena import Arena
from ballsat.learn.layout import HASH, HEADER, SLOT, STORED

NEAR = 8  # slots that are tried near a clause's largest literal, before the hash alone decides


class Table:
    """Open addressing.

    Clauses of neighbouring variables lie in neighbouring slots, as far as there is room, so a pass
    over a circuit stays in the cache.
    """

    def __init__(self, arena: Arena, literals: int, clauses: int) -> None:
        """Literals are below `literals`. So many `clauses` fit before it grows."""
        self.arena, self.literals = arena, literals
        self.size = 3 * clauses // 2 + 4 * NEAR
        self.slots = ints(SLOT * (self.size + 2 * NEAR))
        self.count = 0

    def find(self, literals: memoryview[int], size: int) -> int:
        """The clause of just these literals, which must be distinct, or NONE."""
        code = self._hash(literals, 0, size)
        slot, tries = self.home, 0
        while self.slots[SLOT * slot + HASH]:
            clause = self.slots[SLOT * slot + STORED]
            if self.slots[SLOT * slot + HASH] == code and self._equals(clause, literals, 0, size):
                return clause
            tries += 1
            slot = self._next(slot, code, tries)
        return NONE

    def insert(self, clause: int) -> None:
        if 3 * (self.count + 1) > 2 * self.size:
            self._double()
        self._place(clause)

    def _double(self) -> None:
        old = self.slots
        self.size, self.count = 2 * self.size, 0
        self.slots = ints(SLOT * (self.size + 2 * NEAR))
        for slot in range(0, len(old), SLOT):
            if old[slot + HASH]:
                self._place(old[slot + STORED])

    def _place(self, clause: int) -> None:
        """A duplicate is left out, since it would only lengthen the probe sequence."""
        start, size = clause + HEADER, self.arena.words[clause]
        code = self._hash(self.arena.words, start, size)
        slot, tries = self.home, 0
        while self.slots[SLOT * slot + HASH]:
            other, other_code = self.slots[SLOT * slot + STORED], self.slots[SLOT * slot + HASH]
            if other_code == code and self._equals(other, self.arena.words, start, size):
                return
            tries += 1
            slot = self._next(slot, code, tries)
        self.slots[SLOT * slot + HASH], self.slots[SLOT * slot + STORED] = code, clause
        self.count += 1

    def _next(self, slot: int, code: int, tries: int) -> int:
        """Past the near slots it jumps at random, since full regions can be very long."""
        return slot + 1 if tries < NEAR else (code * (2 * tries + 1) & 0x3FFFFFFF) * self.size >> 30

    def _hash(self, literals: memoryview[int], start: int, size: int) -> int:
        """It also sets `home`, the first slot to try."""
        total = largest = 0
        for i in range(start, start + size):
            mixed = literals[i]
            largest = max(largest, mixed)
            mixed = mixed * 0x2545F491 & 0x7FFFFFFF
            total += (mixed ^ mixed >> 15) * 0x5BD1E995 >> 20
        self.home = largest * self.size // self.literals + total % NEAR
        return (total & 0x3FFFFFFF) | 1

    def _equals(self, clause: int, literals: memoryview[int], start: int, size: int) -> bool:
        shared = 0
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            for j in range(start, start + size):
                shared += self.arena.words[i] == literals[j]
        return shared == size == self.arena.words[clause]
