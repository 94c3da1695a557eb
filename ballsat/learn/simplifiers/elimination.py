"""Bounded variable elimination, with AND gates as definitions (Eén and Biere 2005)."""

from __future__ import annotations

import numpy as np

from ballsat.core.arrays import as_ints, ints
from ballsat.learn.arena import HEADER, VISITED
from ballsat.learn.simplifiers.database import Database
from ballsat.learn.simplifiers.extension import Extension

MOST_PAIRS = 10_000
LONGEST_RESOLVENT = 40


class Elimination:
    """Replaces a variable's clauses by their resolvents, if those are no more numerous."""

    def __init__(self, database: Database, extension: Extension) -> None:
        self.database = database
        self.arena = self.database.arena
        self.extension = extension
        self.queue = ints(0)
        self.next = 0

    def schedule(self) -> None:
        """Queue the variables that may have become removable, the cheapest first."""
        touched = np.asarray(self.database.touched)
        uses = np.asarray(self.database.uses).astype(np.int64)
        variables = np.flatnonzero(touched)
        pairs = uses[2 * variables] * uses[2 * variables + 1]
        order = np.argsort(np.minimum(pairs, MOST_PAIRS).astype(np.int16), kind="stable")
        self.queue = as_ints(variables[order])
        touched[:] = 0
        self.next = 0

    def run(self, limit: int) -> bool:
        """Whether the queue is done."""
        while self.next < len(self.queue) and not self.database.refuted:
            if self.database.work >= limit:
                return False
            self._try(2 * self.queue[self.next])
            self.next += 1
        return True

    def _try(self, pivot: int) -> None:
        positive, negative = self.database.live(pivot), self.database.live(pivot ^ 1)
        self.database.work += 10
        if positive + negative == 0 or positive * negative > MOST_PAIRS:
            return
        self.gated = self._find_gate(pivot) or self._find_gate(pivot ^ 1)
        if self._resolve_all(pivot, positive + negative, False):
            self._resolve_all(pivot, MOST_PAIRS, True)
            self._remove(pivot if positive <= negative else pivot ^ 1)
            self.database.propagate()
            return
        for literal in range(pivot, pivot + 2):
            for i in range(self.database.uses[literal]):
                self.arena.words[self.database.occurrence(literal, i) + 1] &= ~VISITED

    def _find_gate(self, output: int) -> bool:
        """Flag the clauses of output = AND(inputs), if the formula has them."""
        self._mark_inputs(output, 1)
        base = -1
        for i in range(self.database.uses[output]):
            if self._closes_gate(self.database.occurrence(output, i), output):
                base = self.database.occurrence(output, i)
                break
        self._mark_inputs(output, 0)
        if base < 0:
            return False
        self.arena.words[base + 1] |= VISITED
        self.database.set_marks(base, 1)
        for i in range(self.database.uses[output ^ 1]):
            clause = self.database.occurrence(output ^ 1, i)
            if self.arena.words[clause] == 2:  # noqa: SIM102
                if self.database.mark[self.database.partner(clause, output ^ 1) ^ 1]:
                    self.arena.words[clause + 1] |= VISITED
        self.database.set_marks(base, 0)
        return True

    def _mark_inputs(self, output: int, mark: int) -> None:
        for i in range(self.database.uses[output ^ 1]):
            clause = self.database.occurrence(output ^ 1, i)
            if self.arena.words[clause] == 2:
                self.database.mark[self.database.partner(clause, output ^ 1) ^ 1] = mark

    def _closes_gate(self, clause: int, output: int) -> bool:
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            if self.arena.words[i] != output and not self.database.mark[self.arena.words[i]]:
                return False
        return True

    def _resolve_all(self, pivot: int, most: int, adding: bool) -> bool:
        """Whether the resolvents are within bounds. With a gate, only those across it count."""
        for i in range(self.database.uses[pivot]):
            first = self.database.occurrence(pivot, i)
            self.database.set_marks(first, 1)
            for j in range(self.database.uses[pivot ^ 1]):
                second = self.database.occurrence(pivot ^ 1, j)
                flags = self.arena.words[first + 1] ^ self.arena.words[second + 1]
                if (not self.gated or flags & VISITED) and self._resolve(first, second, pivot):
                    most -= 1 if self.database.size <= LONGEST_RESOLVENT else MOST_PAIRS + most
                    if adding:
                        self.database.add(True)
                self.database.size = 0
                if most < 0:
                    break
            self.database.set_marks(first, 0)
            if most < 0:
                return False
        return True

    def _resolve(self, marked: int, other: int, pivot: int) -> bool:
        """Build the resolvent, unless it is a tautology."""
        self.database.work += 4 + self.arena.words[marked] + self.arena.words[other]
        for i in range(other + HEADER, other + HEADER + self.arena.words[other]):
            literal = self.arena.words[i]
            if literal != pivot ^ 1 and not self.database.mark[literal]:
                if self.database.mark[literal ^ 1]:
                    return False
                self.database.put(literal)
        for i in range(marked + HEADER, marked + HEADER + self.arena.words[marked]):
            if self.arena.words[i] != pivot:
                self.database.put(self.arena.words[i])
        return True

    def _remove(self, witness: int) -> None:
        """In a rebuilt model the witness is false unless one of its clauses needs it."""
        for sign in range(2):
            for i in range(self.database.uses[witness ^ sign]):
                clause = self.database.occurrence(witness ^ sign, i)
                if sign == 0:
                    size = self.arena.words[clause]
                    self.extension.push(witness, self.arena.words, clause + HEADER, size)
                self.database.remove(clause)
        self.extension.push(witness ^ 1, self.arena.words, 0, 0)
