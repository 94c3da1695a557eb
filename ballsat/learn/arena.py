"""Clauses, one after another in a single buffer. A clause is known by where it starts."""

from __future__ import annotations

from ballsat.core.arrays import grown, ints

# A clause is its length, its flags, where the search for a new watch resumes, and its literals.
RESUME, HEADER = 2, 3
# The flags, from the lowest bit: five bits that count down from a use, six marks, then the glue.
# A GIVEN clause is one of the input, on which others who write to the proof may depend.
USED, DEAD, LEARNT, VISITED, GATE, SHARED, GIVEN, GLUE = 31, 32, 64, 128, 256, 512, 1024, 2048
CORE = 2  # clauses of up to this glue are always in the first tier


class Arena:
    def __init__(self, room: int) -> None:
        self.words = grown(ints(0), room)
        self.top = 0

    def add(self, literals: memoryview[int], start: int, size: int, flags: int) -> int:
        clause = self.top
        first = clause + HEADER
        self.top = first + size
        if self.top > len(self.words):
            self.words = grown(self.words, self.top)
        self.words[clause], self.words[clause + 1], self.words[clause + 2] = size, flags, 2
        for i in range(size):
            self.words[first + i] = literals[start + i]
        return clause
