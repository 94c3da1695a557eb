"""Bounded variable elimination, with gates as definitions (Eén and Biere 2005)."""

from __future__ import annotations

import numpy as np

from ballsat.core.arrays import as_ints, ints
from ballsat.core.lane import NONE
from ballsat.learn.layout import DEAD, FLAGS, GATE, GUARD, HALF, HEADER, LEARNT, LOWER, UPPER
from ballsat.learn.simplifiers.database import Database


class Elimination:
    """Replaces a variable's clauses by their resolvents, if those are at most `slack` more.

    A long resolvent may be longer than both its parents only if the formula gains no literals. A
    long clause lists cases, such as the outputs in which a miter's halves may differ, and the
    search needs the names of those. A variable also stays if many learnt clauses would go with it.
    """

    def __init__(self, database: Database) -> None:
        self.database = database
        self.arena = self.database.arena
        self.most_pairs = self.database.options.most_pairs
        self.longest = self.database.options.resolvent_size
        self.most_grown = self.database.options.grown_size
        self.most_learnt = self.database.options.most_learnt
        self.queue, self.learnt = ints(0), ints(0)
        self.halves = ints(HALF * 20)
        self.next = self.slack = 0

    def schedule(self, slack: int) -> None:
        """Queue the variables that may have become removable, the cheapest first."""
        touched = np.asarray(self.database.touched)
        uses = np.asarray(self.database.uses).astype(np.int64)
        variables = np.flatnonzero(touched)
        pairs = uses[2 * variables] * uses[2 * variables + 1]
        keys = np.minimum(pairs, min(self.most_pairs, 2**15 - 1)).astype(np.int16)  # sort by radix
        order = np.argsort(keys, kind="stable")
        self.queue = as_ints(variables[order])
        touched[:] = 0
        self.database.work += self.database.state.variables
        self.next, self.slack = 0, slack
        if len(self.learnt) < self.database.state.variables:
            self._count_learnt()

    def _count_learnt(self) -> None:
        """How many learnt clauses each variable is in."""
        self.learnt = ints(self.database.state.variables)
        clause = self.database.state.first_clause
        while clause < self.arena.top:
            end = clause + HEADER + self.arena.words[clause]
            if self.arena.words[clause + FLAGS] & (LEARNT | DEAD) == LEARNT:
                for i in range(clause + HEADER, end):
                    self.learnt[self.arena.words[i] >> 1] += 1
            clause = end
        self.database.work += self.arena.top // 4

    def run(self, limit: int) -> bool:
        """Whether the queue is done."""
        while self.next < len(self.queue) and not self.database.is_spent():
            if self.database.work >= limit:
                return False
            self._try(2 * self.queue[self.next])
            self.next += 1
        return True

    def _try(self, pivot: int) -> None:
        positive, negative = self.database.live(pivot), self.database.live(pivot ^ 1)
        self.database.work += 10
        if positive + negative == 0 or positive * negative > self.most_pairs:
            return
        if self.database.extension.frozen[pivot >> 1]:
            return
        if self.learnt[pivot >> 1] > self.most_learnt * (positive + negative):
            return
        self.database.work += 8 * (positive + negative)
        self.spare_literals = self._literals(pivot) + self._literals(pivot ^ 1)
        self.lengthens = False
        self.gated = self._find_and(pivot) or self._find_and(pivot ^ 1) or self._find_choice(pivot)
        if self._resolve_all(pivot, positive + negative + self.slack, False):
            self._resolve_all(pivot, self.most_pairs, True)
            self._remove(pivot if positive <= negative else pivot ^ 1)
            self.database.retire(pivot >> 1)
            self.database.propagate()
            return
        for literal in range(pivot, pivot + 2):
            for i in range(self.database.uses[literal]):
                self.arena.words[self.database.occurrence(literal, i) + FLAGS] &= ~GATE

    def _find_and(self, output: int) -> bool:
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
        self.arena.words[base + FLAGS] |= GATE
        self.database.set_marks(base, 1)
        for i in range(self.database.uses[output ^ 1]):
            clause = self.database.occurrence(output ^ 1, i)
            if self.arena.words[clause] == 2:  # noqa: SIM102
                if self.database.mark[self.database.partner(clause, output ^ 1) ^ 1]:
                    self.arena.words[clause + FLAGS] |= GATE
        self.database.set_marks(base, 0)
        return True

    def _mark_inputs(self, output: int, mark: int) -> None:
        for i in range(self.database.uses[output ^ 1]):
            clause = self.database.occurrence(output ^ 1, i)
            if self.arena.words[clause] == 2:
                self.database.mark[self.database.partner(clause, output ^ 1) ^ 1] = mark

    def _closes_gate(self, clause: int, output: int) -> bool:
        if self.arena.words[clause] > self.database.uses[output ^ 1] + 1:
            return False
        self.database.work += self.arena.words[clause] >> 2
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            if self.arena.words[i] != output and not self.database.mark[self.arena.words[i]]:
                return False
        return True

    def _find_choice(self, output: int) -> bool:
        """Flag the four clauses of an if-then-else, of which XOR is a case."""
        halves = 0
        for i in range(self.database.uses[output]):
            clause = self.database.occurrence(output, i)
            if self.arena.words[clause] != 3:
                continue
            self.database.set_marks(clause, 1)
            for j in range(self.database.uses[output ^ 1]):
                other = self.database.occurrence(output ^ 1, j)
                condition = self._shared_condition(other)
                if condition == NONE:
                    continue
                for k in range(0, halves, HALF):
                    if self.halves[k + GUARD] == condition ^ 1:
                        self.arena.words[clause + FLAGS] |= GATE
                        self.arena.words[other + FLAGS] |= GATE
                        self.arena.words[self.halves[k + UPPER] + FLAGS] |= GATE
                        self.arena.words[self.halves[k + LOWER] + FLAGS] |= GATE
                        self.database.set_marks(clause, 0)
                        return True
                if halves < len(self.halves):
                    self.halves[halves + GUARD] = condition
                    self.halves[halves + UPPER], self.halves[halves + LOWER] = clause, other
                    halves += HALF
            self.database.set_marks(clause, 0)
        return False

    def _shared_condition(self, clause: int) -> int:
        """The c of a clause (c, not a, not b), where (c, a, b) is marked. Otherwise NONE."""
        self.database.work += 2
        if self.arena.words[clause] != 3:
            return NONE
        condition, negated = NONE, 0
        for i in range(clause + HEADER, clause + HEADER + 3):
            negated += self.database.mark[self.arena.words[i] ^ 1]
            if self.database.mark[self.arena.words[i]]:
                condition = self.arena.words[i]
        return condition if negated == 2 else NONE

    def _resolve_all(self, pivot: int, most: int, adding: bool) -> bool:
        """Whether the resolvents are within bounds. With a gate, only those across it count."""
        for i in range(self.database.uses[pivot]):
            first = self.database.occurrence(pivot, i)
            self.database.set_marks(first, 1)
            for j in range(self.database.uses[pivot ^ 1]):
                second = self.database.occurrence(pivot ^ 1, j)
                flags = self.arena.words[first + FLAGS] ^ self.arena.words[second + FLAGS]
                if (not self.gated or flags & GATE) and self._resolve(first, second, pivot):
                    if adding:
                        self.database.add(0)
                    elif self._fits(first, second):
                        most -= 1
                    else:
                        most = -1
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

    def _literals(self, literal: int) -> int:
        """The total size of its clauses."""
        total = 0
        for i in range(self.database.uses[literal]):
            total += self.arena.words[self.database.occurrence(literal, i)]
        return total

    def _fits(self, first: int, second: int) -> bool:
        """Count the resolvent of these. Whether it and those before it are short enough."""
        size, longer = self.database.size, max(self.arena.words[first], self.arena.words[second])
        self.spare_literals -= size
        self.lengthens |= size > max(self.most_grown, longer)
        return size <= self.longest and (self.spare_literals >= 0 or not self.lengthens)

    def _remove(self, witness: int) -> None:
        """In a rebuilt model the witness is false unless one of its clauses needs it."""
        extension = self.database.extension
        for sign in range(2):
            for i in range(self.database.uses[witness ^ sign]):
                clause = self.database.occurrence(witness ^ sign, i)
                size = self.arena.words[clause]
                if sign == 0:
                    extension.stack.push(witness, self.arena.words, clause + HEADER, size)
                extension.keep(witness ^ sign, self.arena.words, clause + HEADER, size)
                self.arena.words[clause + FLAGS] |= self.database.proof_flags
                self.database.remove(clause)
        extension.stack.push(witness ^ 1, self.arena.words, 0, 0)
