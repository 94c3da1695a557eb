"""Cheap simplification before the lanes: units, pure literals and duplicate clauses.

Pure literals need no step in a proof. They just drop clauses, which a refutation may ignore.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import chars, ints
from ballsat.core.index import Index
from ballsat.core.proof import Proof
from ballsat.errors import poll

if TYPE_CHECKING:
    from ballsat.core.formula import Bits


class Simplifier:
    """Invariant: `uses` counts a literal's live clauses, and `open` a clause's unfalsified ones."""

    def __init__(self, index: Index, proof: Proof) -> None:
        self.index = index
        self.proof = proof
        self.value = chars(2 * index.variables)
        self.dropped = chars(index.clauses)
        self.open, self.uses = ints(index.clauses), ints(2 * index.variables)
        for clause in range(self.index.clauses):
            self.open[clause] = self.index.starts[clause + 1] - self.index.starts[clause]
        for literal in range(2 * self.index.variables):
            self.uses[literal] = self.index.first[literal + 1] - self.index.first[literal]
        self.queue = ints(index.variables)
        self.head = self.size = 0

    def run(self) -> bool:
        """Fail if the units contradict each other."""
        for clause in range(self.index.clauses):
            if self.open[clause] < 2 and not self._force(clause):
                return False
        if not self._propagate(False):
            return False
        for literal in range(2 * self.index.variables):
            self._fix_if_pure(literal)
        self._propagate(True)
        if self.proof.enabled:
            self._log_changes()
        self._drop_duplicates()
        return True

    def model(self) -> Bits:
        """Right for the fixed variables, and false for the rest."""
        return np.asarray(self.value)[::2] > 0

    def _fix(self, literal: int) -> None:
        self.value[literal] = 1
        self.value[literal ^ 1] = -1
        self.queue[self.size] = literal
        self.size += 1

    def _fix_if_pure(self, literal: int) -> None:
        if not self.value[literal] and not self.uses[literal ^ 1]:
            self._fix(literal)

    def _force(self, clause: int) -> bool:
        for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
            literal = self.index.literals[i]
            if self.value[literal] == 0:
                self._fix(literal)
                self.proof.unit(literal)
            if self.value[literal] > 0:
                return True
        return False

    def _propagate(self, pure: bool) -> bool:
        while self.head < self.size:
            literal = self.queue[self.head]
            self.head += 1
            for i in range(self.index.first[literal], self.index.first[literal + 1]):
                if not self.dropped[self.index.occurs[i]]:
                    self._drop(self.index.occurs[i], pure)
            for i in range(self.index.first[literal ^ 1], self.index.first[(literal ^ 1) + 1]):
                clause = self.index.occurs[i]
                self.open[clause] -= 1
                if self.open[clause] < 2 and not self.dropped[clause] and not self._force(clause):
                    return False
            if self.head & 0xFFF == 0:
                poll()
        return True

    def _drop(self, clause: int, pure: bool) -> None:
        self.dropped[clause] = 1
        for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
            self.uses[self.index.literals[i]] -= 1
            if pure:
                self._fix_if_pure(self.index.literals[i] ^ 1)

    def _log_changes(self) -> None:
        """Leave in the proof just the clauses that the lanes will see, and the units."""
        for clause in range(self.index.clauses):
            start, end = self.index.starts[clause], self.index.starts[clause + 1]
            if not self.dropped[clause] and self.open[clause] < end - start:
                self._log(False, start, end)
            if end - start > 1 and (self.dropped[clause] or self.open[clause] < end - start):
                self._log(True, start, end)
            if clause & 0xFFFF == 0:
                poll()

    def _log(self, deletion: bool, start: int, end: int) -> None:
        self.proof.begin(deletion, end - start)
        for i in range(start, end):
            if deletion or not self.value[self.index.literals[i]]:
                self.proof.put(self.index.literals[i])
        self.proof.end()

    def _drop_duplicates(self) -> None:
        """Open addressing, on a hash of the free literals that ignores their order.

        Each literal has as many slots as clauses, and a clause goes among those of its rarest.
        Neighbouring clauses then use neighbouring memory, which one hash for all would scatter.
        """
        slots = len(self.index.literals) + 1
        self.table = ints(slots, -1)
        self.mark = ints(2 * self.index.variables, -1)
        for clause in range(self.index.clauses):
            if clause & 0xFFFF == 0:
                poll()
            if self.dropped[clause]:
                continue
            digest, rarest = 0, 1 << 62
            for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
                literal = self.index.literals[i]
                if not self.value[literal]:
                    self.mark[literal] = clause
                    mixed = (literal + 1) * 1540483477 & 0x7FFFFFFF
                    digest += (mixed ^ mixed >> 15) * mixed >> 31
                    room = self.index.first[literal + 1] - self.index.first[literal]
                    rarest = min(rarest, room << 32 | self.index.first[literal])
            slot = (rarest & 0x7FFFFFFF) + ((digest & 0xFFFFFF) * (rarest >> 32) >> 24)
            while self.table[slot] >= 0 and not self._equals(self.table[slot], clause):
                slot = slot + 1 if slot + 1 < slots else 0
            if self.table[slot] >= 0:
                self.dropped[clause] = 1
            else:
                self.table[slot] = clause
        self.table = self.mark = ints(0)

    def _equals(self, other: int, marked: int) -> bool:
        for i in range(self.index.starts[other], self.index.starts[other + 1]):
            literal = self.index.literals[i]
            if self.mark[literal] != marked and not self.value[literal]:
                return False
        return self.open[other] == self.open[marked]
