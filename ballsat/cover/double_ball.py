"""The disjoint case: double-ball search from each word of a ternary covering code.

A colour is the value of (x, y, z) in a negative triple, as three bits. Solid edges spend s and
dotted edges spend t:

    solid:   011 -> 101 -> 110 -> 011
    dotted:  011 -> 010 -> 000,  101 -> 001 -> 000,  110 -> 100 -> 000

With t = 0 only solid edges remain, and this is Scheder's (3,3)-CSP algorithm.
"""

from __future__ import annotations

from ballsat.core.arrays import grown, ints
from ballsat.core.index import Index
from ballsat.core.lane import NONE
from ballsat.core.trail import Trail
from ballsat.cover.cases import DEAD_END, DOUBLE_BALL, MODEL
from ballsat.cover.disjoint import disjoint_code
from ballsat.cover.rules import Rules

# A call is (variable, new colour, s, t, stage). The colour is NONE outside the triples.
# Once the call is made, its stage is ENTERED and its colour is the one to restore.
CALL = 5
WAITING, ENTERED = 0, 1


class DoubleBall:
    """Visits one node a `step`. It moves the trail's current assignment, and then restores it."""

    def __init__(self, index: Index, trail: Trail) -> None:
        self.index = index
        self.trail = trail
        self.slot = ints(index.variables)  # 1 + place in `triples`, or 0 outside Neg(F)
        self.calls = ints(0)
        self.m = self.top = self.depth = self.work = 0
        self.active = False

    def start(self, rules: Rules) -> None:
        """Lemma on disjoint clauses: cover the exact assignments, and keep r - m as surplus."""
        self.m = rules.m
        self.triples = rules.triples
        self.surplus = self.trail.radius - self.m
        code = disjoint_code(self.m, self.surplus)
        self.radius, self.words = code.radius, code.lines()
        self.calls = grown(self.calls, 6 * CALL * (self.radius + self.surplus + 2))
        for place in range(3 * self.m):
            self.slot[self.triples[place] >> 1] = place + 1
        self.top = self.depth = 0
        self.active = True
        self.work += 2000

    def colours(self) -> list[int]:
        return [self._colour(triple) for triple in range(self.m)]

    def step(self) -> int:
        """Visit the next node and return its rule, or NONE when no word is left."""
        while self.top:
            call = self.top - CALL
            self.calls[call + 1] = self._move(self.calls[call], self.calls[call + 1])
            if self.calls[call + 4] == WAITING:
                self.calls[call + 4] = ENTERED
                self.depth += 1
                return self._double_ball_search(self.calls[call + 2], self.calls[call + 3])
            self.top = call
            self.depth -= 1
        if self._next_word():
            return self._double_ball_search(self.radius, self.surplus)
        for place in range(3 * self.m):
            self._paint(place // 3, 0b111)
            self.slot[self.triples[place] >> 1] = 0
        self.active = False
        return NONE

    def _double_ball_search(self, s: int, t: int) -> int:
        """The paper's double-ball-search(F, alpha, s, t), on the clause with the fewest calls."""
        self.s, self.t = s, t
        if self.trail.current.size == 0:
            return MODEL
        base = self.top
        best = NONE
        fewest = 7 * CALL
        for i in range(self.trail.current.size):
            self._calls_for(self.trail.current.violated[i])
            if self.top - base < fewest:
                best, fewest = self.trail.current.violated[i], self.top - base
            self.top = base
            if fewest == 0:
                return DEAD_END
        self._calls_for(best)
        return DOUBLE_BALL

    def _calls_for(self, clause: int) -> None:
        self.work += 20
        for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
            if self.trail.value[self.index.literals[i]] == 0:
                self._satisfy(self.index.literals[i])

    def _satisfy(self, literal: int) -> None:
        """Push the calls that make a false literal true: the paper's Cases 1.1 to 2.4."""
        variable = literal >> 1
        negative = self.trail.cost[literal]
        place = self.slot[variable] - 1
        if place < 0:
            if negative:  # Case 1.2
                self._call(variable, NONE, 0, 1)
            return
        colour = self._colour(place // 3)
        here = place % 3
        if colour == self._exact(here):  # Case 2.2: x at 011
            self._call(variable, self._exact(here + 1), 1, 0)
        elif colour == self._exact(here + 2):  # Case 2.3: not y at 011
            self._call(variable, 0b000, 0, 2)
            self._call(variable, self._exact(here), 1, 0)
        elif colour == self._exact(here + 1):  # Case 2.4: not z at 011
            self._call(variable, colour & self._exact(here), 0, 1)
            self._call(variable, self._exact(here), 2, 0)
        elif negative:  # Case 2.1: a dirty colour
            self._call(variable, 0b000, 0, 1)

    def _call(self, variable: int, colour: int, solid: int, dotted: int) -> None:
        if solid <= self.s and dotted <= self.t:
            self.calls[self.top] = variable
            self.calls[self.top + 1] = colour
            self.calls[self.top + 2] = self.s - solid
            self.calls[self.top + 3] = self.t - dotted
            self.calls[self.top + 4] = WAITING
            self.top += CALL

    def _move(self, variable: int, colour: int) -> int:
        """Recolour the variable's triple, or flip it if it has none. Return the old colour."""
        if colour == NONE:
            self.trail.current.flip(2 * variable + self.trail.current.holds[2 * variable])
            return NONE
        triple = (self.slot[variable] - 1) // 3
        old = self._colour(triple)
        self._paint(triple, colour)
        return old

    def _next_word(self) -> bool:
        word = next(self.words, b"")
        if word:
            self.work += 20 + self.m
            for triple in range(self.m):
                self._paint(triple, self._exact(word[triple]))  # a digit's ASCII is alike modulo 3
        return len(word) > 0

    def _exact(self, zero: int) -> int:
        """The exact colour with its 0 at the given position, modulo 3."""
        return 0b111 ^ (0b100 >> zero % 3)

    def _colour(self, triple: int) -> int:
        colour = 0
        for place in range(3 * triple, 3 * triple + 3):
            colour = 2 * colour + self.trail.current.holds[self.triples[place] ^ 1]
        return colour

    def _paint(self, triple: int, colour: int) -> None:
        for position in range(3):
            literal = self.triples[3 * triple + position] ^ (colour >> (2 - position) & 1)
            if not self.trail.current.holds[literal]:
                self.trail.current.flip(literal)
