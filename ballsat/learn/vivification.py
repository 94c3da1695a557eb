"""Shortens clauses by assuming their literals false, one by one (Piette 2008; Luo et al. 2017)."""

from __future__ import annotations

import numpy as np

from ballsat.core.arrays import as_ints, ints, longs
from ballsat.core.lane import NONE
from ballsat.errors import poll
from ballsat.learn.analysis import Analysis
from ballsat.learn.layout import CORE, DEAD, FLAGS, GIVEN, GLUE, HEADER, VIVIFIED
from ballsat.learn.options import Options
from ballsat.learn.propagator import Propagator

MOST_CANDIDATES = 50_000


class Vivification:
    """Frequent literals go first, so that neighbours in the schedule share their decisions."""

    def __init__(self, state: Propagator, analysis: Analysis, options: Options) -> None:
        self.state = state
        self.arena = self.state.arena
        self.analysis = analysis
        self.literals = ints(options.vivify_size)  # room for the longest clause that is tried
        self.shortened = self.implied = 0
        self.uses, self.candidates = ints(0), ints(0)

    def run(self, least_glue: int, most_glue: int, effort: int) -> bool:
        """Try the untried clauses of a tier. Those of the formula have glue 0. False refutes.

        Precondition and postcondition: at the root, after propagation.
        """
        limit = self.state.work + effort
        self._schedule(least_glue, most_glue, effort)
        for i in range(len(self.candidates)):
            if self.state.work >= limit:
                break
            if i & 63 == 0:
                poll()
            self.arena.words[self.candidates[i] + FLAGS] |= VIVIFIED
            if not self._vivify(self.candidates[i]):
                return False
        self.state.backtrack(0)
        return True

    def _schedule(self, least_glue: int, most_glue: int, effort: int) -> None:
        """Take about as many clauses as the effort allows. Sorting a long one is quadratic."""
        self.uses = ints(2 * self.state.variables)
        self.candidates = ints(min(effort // 100 + 1, MOST_CANDIDATES))
        count = 0
        clause = self.state.first_clause
        while clause < self.arena.top and count < len(self.candidates) and effort >= 0:
            size, flags = self.arena.words[clause], self.arena.words[clause + FLAGS]
            wanted = least_glue <= flags // GLUE <= most_glue and 2 < size <= len(self.literals)
            if wanted and not flags & (DEAD | VIVIFIED):
                self.candidates[count] = clause
                count += 1
                effort -= max(100, size * size >> 4)
                for i in range(clause + HEADER, clause + HEADER + size):
                    self.uses[self.arena.words[i]] += 1
            clause += HEADER + size
        keys = longs(2 * count)
        for i in range(count):
            self._sort(self.candidates[i])
            keys[i], keys[count + i] = -self._rank(self.literals[1]), -self._rank(self.literals[0])
        order = np.lexsort(np.asarray(keys).reshape(2, count))
        self.candidates = as_ints(np.asarray(self.candidates)[order])
        self.state.work += 60 * count

    def _rank(self, literal: int) -> int:
        uses = self.uses[literal]
        return uses << 32 | literal

    def _sort(self, clause: int) -> int:
        """Copy the literals, the most frequent first."""
        size = self.arena.words[clause]
        self.state.work += size * size >> 4
        for i in range(size):
            literal = self.arena.words[clause + HEADER + i]
            place = i
            while place and self._rank(self.literals[place - 1]) < self._rank(literal):
                self.literals[place] = self.literals[place - 1]
                place -= 1
            self.literals[place] = literal
        return size

    def _vivify(self, clause: int) -> bool:
        size = self._sort(clause)
        self.state.work += 10 + 4 * size
        conflict = true = NONE
        depth = 0
        for i in range(size):
            literal = self.literals[i]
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
        self.analysis.blame(conflict, true)
        if true != NONE:
            self.analysis.clause[self.analysis.size] = true
            self.analysis.size += 1
        if self.analysis.size < size:
            return self._replace(clause)
        glue = self.arena.words[clause + FLAGS] // GLUE
        if conflict != NONE:
            self.state.backtrack(depth - 1)
        elif glue > CORE and self.state.reason[true >> 1] != clause:
            self.arena.words[clause + FLAGS] |= DEAD  # the other clauses propagate as much
            self.implied += 1
        return True

    def _replace(self, clause: int) -> bool:
        size, flags = self.analysis.size, self.arena.words[clause + FLAGS]
        self.shortened += 1
        self.state.backtrack(0)
        self.state.proof.write(False, self.analysis.clause, 0, size)
        self.arena.words[clause + FLAGS] |= DEAD
        if size == 1:
            self.state.assign(self.analysis.clause[0], NONE)
            return self.state.propagate() == NONE
        flags = min(flags // GLUE, size - 1) * GLUE | flags & (GLUE - 1) & ~GIVEN
        self.state.watch(self.arena.add(self.analysis.clause, 0, size, flags))
        return True
