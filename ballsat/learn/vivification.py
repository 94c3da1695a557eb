"""Shortens good learnt clauses by assuming their literals false, one by one (Luo et al. 2017)."""

from __future__ import annotations

from ballsat.core.arrays import ints
from ballsat.core.lane import NONE
from ballsat.errors import poll
from ballsat.learn.analysis import Analysis
from ballsat.learn.arena import DEAD, GLUE, HEADER, LEARNT, MIDDLE, VISITED
from ballsat.learn.propagator import Propagator

LONGEST = 200


class Vivification:
    def __init__(self, state: Propagator, analysis: Analysis) -> None:
        self.state = state
        self.arena = self.state.arena
        self.analysis = analysis
        self.literals = ints(LONGEST)

    def run(self, limit: int) -> bool:
        """Try each clause once, low glue first. Fail if the formula is refuted.

        Precondition and postcondition: at the root, after propagation.
        """
        end = self.arena.top
        for tier in range(2, MIDDLE + 1, 2):
            clause = self.state.first_clause
            while clause < end and self.state.work < limit:
                flags = self.arena.words[clause + 1]
                if flags & (LEARNT | DEAD | VISITED) == LEARNT and flags // GLUE <= tier:
                    self.arena.words[clause + 1] |= VISITED
                    if 2 < self.arena.words[clause] <= LONGEST and not self._vivify(clause):
                        return False
                clause += HEADER + self.arena.words[clause]
        return True

    def _vivify(self, clause: int) -> bool:
        poll()
        size = self._sort(clause)
        conflict = true = NONE
        for i in range(size):
            literal = self.literals[i]
            if self.state.value[literal] > 0:
                true = literal
                break
            if self.state.value[literal] == 0:
                self.state.decide(literal ^ 1)
                conflict = self.state.propagate()
                if conflict != NONE:
                    break
        if conflict == NONE and (true == NONE or not self.state.level[true >> 1]):
            self.state.backtrack(0, False)
            return True
        self.analysis.blame(conflict, true)
        if true != NONE:
            self.analysis.clause[self.analysis.size] = true
            self.analysis.size += 1
        self.state.backtrack(0, False)
        return self.analysis.size == size or self._replace(clause)

    def _sort(self, clause: int) -> int:
        """Copy the literals, most active first: those are the likeliest to conflict early."""
        size = self.arena.words[clause]
        for i in range(size):
            literal = self.arena.words[clause + HEADER + i]
            place = i
            while place and self._activity(self.literals[place - 1]) < self._activity(literal):
                self.literals[place] = self.literals[place - 1]
                place -= 1
            self.literals[place] = literal
        return size

    def _activity(self, literal: int) -> float:
        return self.state.order.activity[literal >> 1]

    def _replace(self, clause: int) -> bool:
        size, flags = self.analysis.size, self.arena.words[clause + 1]
        self.state.proof.write(False, self.analysis.clause, 0, size)
        self.arena.words[clause + 1] |= DEAD
        if size == 1:
            self.state.assign(self.analysis.clause[0], NONE)
            return self.state.propagate() == NONE
        flags = min(flags // GLUE, size) * GLUE | flags & (GLUE - 1)
        self.state.watch(self.arena.add(self.analysis.clause, 0, size, flags))
        return True
