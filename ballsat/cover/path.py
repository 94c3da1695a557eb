"""The decisions that lead to a node, and the DRAT lemmas that hold under them.

A node's last branch is no decision: once the others are refuted it is implied, and the node carries
on as that branch. So each lemma says that the decisions imply a literal.
"""

from __future__ import annotations

from ballsat.core.arrays import chars, grown, ints
from ballsat.core.assignment import TRUE
from ballsat.core.lane import NONE
from ballsat.core.proof import Proof
from ballsat.core.trail import Trail

# Why a variable is fixed. SETTLED is a lemma that `open_cubes` must also list in its cubes.
IMPLIED, LEMMA, SETTLED = range(3)
# A level is its decision, and the trail just before it.
DECISION, SIZE, MOVES, RADIUS, LEVEL = range(5)


class Path:
    """Lemmas are written only while `logging`: what follows from a radius has no DRAT form."""

    def __init__(self, trail: Trail, proof: Proof) -> None:
        self.trail = trail
        self.proof = proof
        self.why = chars(len(self.trail.literals))
        self.levels = ints(0)
        self.depth = 0
        self.logging = False

    def reset(self, logging: bool) -> None:
        """Forget every level. The lemmas stay in the proof."""
        self.logging = False
        self._forget(0, NONE)
        self.depth = 0
        self.logging = logging and self.proof.enabled

    def decide(self, literal: int) -> None:
        """Open a level. The caller fixes the literal."""
        level = LEVEL * self.depth
        if level + LEVEL > len(self.levels):
            self.levels = grown(self.levels, level + LEVEL)
        self.levels[level + DECISION], self.levels[level + SIZE] = literal, self.trail.size
        self.levels[level + MOVES] = self.trail.moves
        self.levels[level + RADIUS] = self.trail.radius
        self.depth += 1

    def retreat(self) -> None:
        """Undo the last decision, which is refuted."""
        self.depth -= 1
        level = LEVEL * self.depth
        self._log(False, self.levels[level + DECISION] ^ 1, NONE)
        self._forget(self.levels[level + SIZE], self.levels[level + DECISION] ^ 1)
        self.trail.backtrack(self.levels[level + SIZE])
        self.trail.move_back(self.levels[level + MOVES])
        self.trail.radius = self.levels[level + RADIUS]

    def settle(self, literal: int) -> bool:
        """Fix the negation of a refuted decision, or a literal of the cube being searched."""
        if not self.trail.value[literal]:
            self.why[literal >> 1] = SETTLED
        return self.trail.fix(literal)

    def learn(self, literal: int, side: int) -> bool:
        """Fix a literal whose negation fails, by propagation or after a split on `side`."""
        if self.trail.value[literal] == TRUE:
            return True
        if side != NONE:
            self._log(False, literal, side)
        self._log(False, literal, NONE)
        if side != NONE:
            self._log(True, literal, side)
        if not self.trail.value[literal]:
            self.why[literal >> 1] = LEMMA
        return self.trail.fix(literal)

    def certain(self) -> int:
        """How much of the trail depends on no decision."""
        return self.levels[SIZE] if self.depth else self.trail.size

    def open_cubes(self) -> list[list[int]]:
        """Cubes that hold every model not yet ruled out, in the order of the search.

        Precondition: the radius has cut nothing, and no decision was implied already.
        """
        cubes = []
        above: list[int] = []
        level = 0
        for i in range(self.trail.size):
            literal = self.trail.literals[i]
            if level < self.depth and i == self.levels[LEVEL * level + SIZE]:
                cubes.append([*above, literal ^ 1])
                above.append(literal)
                level += 1
            elif self.why[literal >> 1] == SETTLED:
                above.append(literal)
        return [above, *reversed(cubes)]

    def _forget(self, size: int, excuse: int) -> None:
        for i in range(size, self.trail.size):
            literal = self.trail.literals[i]
            if self.why[literal >> 1] != IMPLIED:
                self.why[literal >> 1] = IMPLIED
                self._log(True, literal, excuse)

    def _log(self, deletion: bool, literal: int, other: int) -> None:
        """The lemma that the decisions imply one of two literals."""
        if self.logging:
            self.proof.begin(deletion, self.depth + 2)
            self.proof.put(literal)
            if other != NONE:
                self.proof.put(other)
            for level in range(self.depth):
                self.proof.put(self.levels[LEVEL * level + DECISION] ^ 1)
            self.proof.end()
