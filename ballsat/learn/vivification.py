"""Shortens clauses by assuming their literals false, one by one (Piette 2008; Luo et al. 2017)."""

from __future__ import annotations

import numpy as np

from ballsat.core.arrays import as_ints, ints, longs
from ballsat.core.lane import NONE
from ballsat.learn.analysis import Analysis
from ballsat.learn.layout import (
    BALL,
    COST,
    DEAD,
    FLAGS,
    GIVEN,
    GLUE,
    HEADER,
    LEARNT,
    USE,
    USES,
    VIVIFIED,
)
from ballsat.learn.options import Options
from ballsat.learn.propagator import Propagator

MOST_CANDIDATES, FEWEST_USES = 50_000, 4
SLICE = 2**20  # work; learners that keep pace with each other cannot wait for a whole pass
# A literal's rank is its number of uses, and below that the literal itself.
LITERAL_BITS, UNRANKED = 2**32 - 1, 2**62


class Vivification:
    """Frequent literals go first, so that neighbours in the schedule share their decisions."""

    def __init__(self, state: Propagator, analysis: Analysis, options: Options) -> None:
        self.state = state
        self.arena = self.state.arena
        self.analysis = analysis
        self.ranks = longs(options.vivify_size)  # room for the longest clause that is tried
        self.most_cost = COST * options.vivify_cost
        self.shortened = self.subsumed = 0
        self.uses, self.candidates = ints(0), ints(0)
        self.is_running = False

    def begin(self, effort: int) -> None:
        """Schedule the learnt clauses that are untried. The formula's own follow them."""
        self.effort, self.is_running = effort, True
        self._schedule(LEARNT, effort)

    def step(self) -> bool:
        """Try some more. False refutes.

        Precondition and postcondition: at the root, after propagation.
        """
        limit = min(self.state.work + SLICE, self.end)
        while self.next < len(self.candidates) and self.state.work < limit:
            clause = self.candidates[self.next]
            self.next += 1
            self.arena.words[clause + FLAGS] |= VIVIFIED
            if not self._vivify(clause):
                return False
        self.state.backtrack(0)
        if self.next == len(self.candidates) or self.state.work >= self.end:
            if self.kind == LEARNT:
                self._schedule(0, self.effort // 8)
            else:
                self.is_running = False
        return True

    def _schedule(self, kind: int, effort: int) -> None:
        """Take about as many clauses as the effort allows. A long one may take quadratic work."""
        self.kind, self.next, self.end = kind, 0, self.state.work + effort
        self.uses = ints(2 * self.state.variables)
        self.candidates = ints(min(effort // 100 + 1, MOST_CANDIDATES))
        count = 0
        clause = self.state.first_clause
        while clause < self.arena.top and count < len(self.candidates) and effort >= 0:
            size, flags = self.arena.words[clause], self.arena.words[clause + FLAGS]
            fits = flags & (LEARNT | DEAD | VIVIFIED) == kind and 2 < size <= len(self.ranks)
            if fits and self._is_used_enough(clause):
                self.candidates[count] = clause
                count += 1
                effort -= max(100, size * size >> 4)
                for i in range(clause + HEADER, clause + HEADER + size):
                    self.uses[self.arena.words[i]] += 1
            clause += HEADER + size
        keys = longs(2 * count)
        for i in range(count):
            size = self._rank(self.candidates[i])
            first = self._next(size, UNRANKED)
            keys[i], keys[count + i] = -self._next(size, first), -first
        order = np.lexsort(np.asarray(keys).reshape(2, count))
        self.candidates = as_ints(np.asarray(self.candidates)[order])
        self.state.work += 60 * count

    def _is_used_enough(self, clause: int) -> bool:
        """A short learnt clause need not have been used yet. One of the formula must."""
        flags = self.arena.words[clause + FLAGS]
        if flags & LEARNT:
            return self.arena.cost(clause) <= self.most_cost
        return flags & USES >= FEWEST_USES * USE

    def _rank(self, clause: int) -> int:
        """Fill `ranks`, and return the clause's size."""
        for i in range(self.arena.words[clause]):
            literal = self.arena.words[clause + HEADER + i]
            uses = self.uses[literal]
            self.ranks[i] = uses << 32 | literal
        return self.arena.words[clause]

    def _next(self, size: int, last: int) -> int:
        """The highest rank below the last. Most clauses need only their first few."""
        best = 0
        self.state.work += size >> 3
        for i in range(size):
            best = max(best, self.ranks[i] * (self.ranks[i] < last))
        return best

    def _vivify(self, clause: int) -> bool:
        size, rank = self._rank(clause), UNRANKED
        self.state.work += 10 + 4 * size
        conflict = true = NONE
        depth = 0
        for _ in range(size):
            rank = self._next(size, rank)
            literal = rank & LITERAL_BITS
            if depth < self.state.depth:
                if self.state.trail[self.state.levels[depth]] == literal ^ 1:
                    depth += 1
                    continue
                if not self.state.value[literal] or self.state.level[literal >> 1] > depth:
                    self.state.backtrack(depth)
            if self.state.value[literal] > 0:
                true = literal
                break
            if self.state.value[literal] == 0:
                self.state.decide(literal ^ 1)
                depth += 1
                conflict = self.state.propagate()
                if conflict != NONE:
                    break
        if conflict == NONE and (true == NONE or not self.state.level[true >> 1]):
            return True
        if self._is_subsumed(clause, conflict if true == NONE else self.state.reason[true >> 1]):
            self.arena.words[clause + FLAGS] |= DEAD
            self.subsumed += 1
        else:
            self.analysis.analyse_final(conflict, true)
            if true != NONE:
                self.analysis.clause[self.analysis.size] = true
                self.analysis.size += 1
            if self.analysis.size < size:
                return self._replace(clause)
        if conflict != NONE:
            self.state.backtrack(depth - 1)
        return True

    def _is_subsumed(self, clause: int, other: int) -> bool:
        """Whether the other can stand in for it. If so, that inherits its glue and its uses."""
        own, flags = self.arena.words[clause + FLAGS], self.arena.words[other + FLAGS]
        if other in (clause, BALL) or flags & (DEAD | (LEARNT & ~own)):
            return False
        for i in range(other + HEADER, other + HEADER + self.arena.words[other]):
            if not self._holds(clause, self.arena.words[i]):
                return False
        if flags & LEARNT:
            glue, uses = min(flags // GLUE, own // GLUE), min((flags & USES) + (own & USES), USES)
            self.arena.words[other + FLAGS] = glue * GLUE | flags & (GLUE - 1) & ~USES | uses
        return True

    def _holds(self, clause: int, literal: int) -> bool:
        found = 0
        self.state.work += self.arena.words[clause] >> 3
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            found += self.arena.words[i] == literal
        return found > 0

    def _replace(self, clause: int) -> bool:
        size, flags = self.analysis.size, self.arena.words[clause + FLAGS]
        self.shortened += 1
        self.state.backtrack(0)
        self.state.proof.add(self.analysis.clause, 0, size)
        self.arena.words[clause + FLAGS] |= DEAD
        if size == 1:
            self.state.assign(self.analysis.clause[0], NONE)
            return self.state.propagate() == NONE
        flags = min(flags // GLUE, size - 1) * GLUE | flags & (GLUE - 1) & ~GIVEN
        self.state.watch(self.arena.add(self.analysis.clause, 0, size, flags))
        return True
