"""Conflict analysis: the first-UIP clause, minimised as in Sörensson and Biere (2009)."""

from __future__ import annotations

from ballsat.core.arrays import chars, grown, ints, longs
from ballsat.core.lane import NONE
from ballsat.learn.arena import GLUE, HEADER, LEARNT, USED
from ballsat.learn.propagator import Propagator

SEEN, NEEDED = 1, 2  # implied by the clause; known not to be
DEEPEST = 200  # how far minimisation follows reasons


class Analysis:
    """Leaves its result in `clause[:size]`."""

    def __init__(self, state: Propagator) -> None:
        self.state = state
        self.arena = self.state.arena
        self.mark = chars(0)
        self.marked, self.clause = ints(0), ints(0)
        self.level_stamp = longs(0)
        self.marks = self.size = self.stamp = 0

    def reserve(self, variables: int) -> None:
        self.mark = grown(self.mark, variables)
        self.marked = grown(self.marked, variables)
        self.clause = grown(self.clause, variables + 1)
        self.level_stamp = grown(self.level_stamp, variables + 1)

    def learn(self, conflict: int) -> int:
        """Derive a clause whose first literal is implied at the returned level."""
        self.size = 1
        unresolved = 0
        position = self.state.size
        while True:
            self._use(conflict)
            for i in range(conflict + HEADER, conflict + HEADER + self.arena.words[conflict]):
                literal = self.arena.words[i]
                if not self.mark[literal >> 1] and self.state.level[literal >> 1]:
                    self._mark(literal >> 1, SEEN)
                    self.state.order.bump(literal >> 1)
                    if self.state.level[literal >> 1] == self.state.depth:
                        unresolved += 1
                    else:
                        self.clause[self.size] = literal
                        self.size += 1
            position -= 1
            while not self.mark[self.state.trail[position] >> 1]:
                position -= 1
            unresolved -= 1
            if not unresolved:
                break
            conflict = self.state.reason[self.state.trail[position] >> 1]
        self.clause[0] = self.state.trail[position] ^ 1
        self._minimise()
        self._unmark()
        return self._second_watch()

    def blame(self, conflict: int, literal: int) -> None:
        """List the negated decisions that lead to a conflict, or else to a true literal."""
        self.size = 0
        if conflict == NONE:
            self._mark(literal >> 1, SEEN)
        else:
            self._mark_clause(conflict)
        done = 0
        while done < self.marks:
            variable = self.marked[done]
            done += 1
            if not self.state.level[variable]:
                continue
            if self.state.reason[variable] == NONE:
                self.clause[self.size] = 2 * variable + (self.state.value[2 * variable] > 0)
                self.size += 1
            else:
                self._mark_clause(self.state.reason[variable])
        self._unmark()

    def _mark_clause(self, clause: int) -> None:
        self.state.work += 4 + self.arena.words[clause]
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            if not self.mark[self.arena.words[i] >> 1]:
                self._mark(self.arena.words[i] >> 1, SEEN)

    def _use(self, clause: int) -> None:
        """Protect a learnt clause from the next reductions, and lower its glue if that fell."""
        self.state.work += 8 + 2 * self.arena.words[clause]
        flags = self.arena.words[clause + 1]
        if flags & LEARNT:
            glue = flags // GLUE
            if glue > 2:
                self.stamp += 1
                levels = 0
                for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
                    levels += self._stamp_level(self.arena.words[i])
                glue = min(glue, levels)
            self.arena.words[clause + 1] = glue * GLUE | flags & (GLUE - 1) | USED

    def _stamp_level(self, literal: int) -> int:
        """1 if the literal is the first of its level since `stamp` changed."""
        level = self.state.level[literal >> 1]
        new = self.level_stamp[level] != self.stamp
        self.level_stamp[level] = self.stamp
        return 1 if new else 0

    def _minimise(self) -> None:
        self.stamp += 1
        self.glue = 0
        for i in range(self.size):
            self.glue += self._stamp_level(self.clause[i])
        kept = 1
        for i in range(1, self.size):
            if not self._follows(self.clause[i] >> 1, 0):
                self.clause[kept] = self.clause[i]
                kept += 1
        self.size = kept

    def _follows(self, variable: int, depth: int) -> bool:
        """Whether the clause's other literals imply the variable's value."""
        reason = self.state.reason[variable]
        if reason == NONE or depth > DEEPEST:
            return False
        self.state.work += 4 + self.arena.words[reason]
        for i in range(reason + HEADER, reason + HEADER + self.arena.words[reason]):
            other = self.arena.words[i] >> 1
            if other == variable or self.mark[other] == SEEN or not self.state.level[other]:
                continue
            if self.mark[other] or self.level_stamp[self.state.level[other]] != self.stamp:
                return False
            follows = self._follows(other, depth + 1)
            self._mark(other, SEEN if follows else NEEDED)
            if not follows:
                return False
        return True

    def _second_watch(self) -> int:
        """Put the deepest of the other literals second, and return its level."""
        deepest = 0
        for i in range(1, self.size):
            if self.state.level[self.clause[i] >> 1] > deepest:
                deepest = self.state.level[self.clause[i] >> 1]
                self.clause[1], self.clause[i] = self.clause[i], self.clause[1]
        return deepest

    def _mark(self, variable: int, mark: int) -> None:
        self.mark[variable] = mark
        self.marked[self.marks] = variable
        self.marks += 1

    def _unmark(self) -> None:
        for i in range(self.marks):
            self.mark[self.marked[i]] = 0
        self.marks = 0
