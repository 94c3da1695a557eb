"""Conflict analysis: the first-UIP clause, minimised and shrunk.

Minimisation follows Sörensson and Biere (2009), and shrinking Fleury and Biere (2021).
"""

from __future__ import annotations

from ballsat.core.arrays import grown, ints, longs
from ballsat.core.lane import NONE
from ballsat.learn.layout import FLAGS, HEADER, USE, USES
from ballsat.learn.options import Options
from ballsat.learn.propagator import Propagator

SEEN, NEEDED, OPENED = 1, 2, 4  # implied by the clause; known not to be; met in shrinking


class Analysis:
    """Leaves its result in `clause[:size]`, and the variables to bump in `marked[:involved]`."""

    def __init__(self, state: Propagator, options: Options) -> None:
        self.state = state
        self.deepest, self.shrinks = options.minimise_depth, options.shrink
        self.arena = self.state.arena
        self.mark, self.marked, self.clause = ints(0), ints(0), ints(0)
        self.level_stamp = longs(0)
        # For each level: how many of the clause's literals it has, and their span on the trail.
        self.members, self.earliest, self.latest = ints(0), ints(0), ints(0)
        self.marks = self.involved = self.size = self.stamp = 0

    def reserve(self, variables: int) -> None:
        self.mark = grown(self.mark, variables)
        self.marked = grown(self.marked, variables + 1)
        self.clause = grown(self.clause, variables + 2)
        self.level_stamp = grown(self.level_stamp, variables + 1)
        self.members = grown(self.members, variables + 1)
        self.earliest = grown(self.earliest, variables + 1)
        self.latest = grown(self.latest, variables + 1)

    def learn(self, conflict: int) -> int:
        """Derive a clause whose first literal is implied at the returned level."""
        self.size = 1
        unresolved = 0
        position = self.state.size
        while True:
            self._use(conflict)
            unresolved += self._resolve(conflict, self.arena.words, self.mark, self.state.level)
            position -= 1
            while not self.mark[self.state.trail[position] >> 1]:
                position -= 1
            unresolved -= 1
            if not unresolved:
                break
            conflict = self.state.reason[self.state.trail[position] >> 1]
        self.clause[0] = self.state.trail[position] ^ 1
        self.involved = self.marks
        self._minimise()
        if self.shrinks:
            self._shrink()
        self._unmark()
        return self._second_watch()

    def _resolve(
        self, clause: int, words: memoryview[int], mark: memoryview[int], level: memoryview[int]
    ) -> int:
        """Add the clause's new literals of earlier levels, and count those of the last.

        Each is stored whether or not it is kept: a branch on that would mispredict.
        """
        marks, size, depth = self.marks, self.size, self.state.depth
        for i in range(clause + HEADER, clause + HEADER + words[clause]):
            variable = words[i] >> 1
            is_new = (mark[variable] == 0) & (level[variable] != 0)
            self.marked[marks], self.clause[size] = variable, words[i]
            mark[variable] |= SEEN * is_new
            marks += is_new
            size += is_new & (level[variable] != depth)
        count = marks - self.marks - (size - self.size)
        self.marks, self.size = marks, size
        return count

    def involve_reasons(self) -> None:
        """Add the variables that implied the clause's literals, unless they are many."""
        for i in range(self.involved):
            self.mark[self.marked[i]] = SEEN
        self.marks = self.involved
        most = 10 * self.involved
        for i in range(1, self.size):
            reason = self.state.reason[self.clause[i] >> 1]
            if reason != NONE and self.marks <= most:
                self._mark_clause(reason)
        if self.marks <= most:
            self.involved = self.marks
        self._unmark()

    def analyse_final(self, conflict: int, literal: int) -> None:
        """List the negated decisions that lead to a conflict, or else to a true literal."""
        self.size = 0
        if conflict != NONE:
            self._mark_clause(conflict)
        elif self.state.level[literal >> 1]:
            self._mark(literal >> 1, SEEN)
        done = 0
        while done < self.marks:
            variable = self.marked[done]
            done += 1
            if self.state.reason[variable] == NONE:
                self.clause[self.size] = 2 * variable + (self.state.value[2 * variable] > 0)
                self.size += 1
            else:
                self._mark_clause(self.state.reason[variable])
        self._unmark()

    def _mark_clause(self, clause: int) -> None:
        self.state.work += 4 + self.arena.words[clause]
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            variable = self.arena.words[i] >> 1
            is_new = (self.mark[variable] == 0) & (self.state.level[variable] != 0)
            self.marked[self.marks] = variable
            self.mark[variable] |= SEEN * is_new
            self.marks += is_new

    def _use(self, clause: int) -> None:
        self.state.work += 8 + 2 * self.arena.words[clause]
        if self.arena.words[clause + FLAGS] & USES <= USES - USE:
            self.arena.words[clause + FLAGS] += USE

    def _survey_levels(self) -> None:
        self.stamp += 1
        self.glue = 1
        for i in range(1, self.size):
            variable = self.clause[i] >> 1
            level, position = self.state.level[variable], self.state.position[variable]
            if self.level_stamp[level] != self.stamp:
                self.level_stamp[level] = self.stamp
                self.glue += 1
                self.members[level] = 1
                self.earliest[level] = self.latest[level] = position
            else:
                self.members[level] += 1
                self.earliest[level] = min(self.earliest[level], position)
                self.latest[level] = max(self.latest[level], position)

    def _minimise(self) -> None:
        self._survey_levels()
        kept = 1
        for i in range(1, self.size):
            if not self._follows(self.clause[i] >> 1, 0):
                self.clause[kept] = self.clause[i]
                kept += 1
        self.size = kept

    def _follows(self, variable: int, depth: int) -> bool:
        """Whether the clause's other literals imply the variable's value."""
        level = self.state.level[variable]
        if self.level_stamp[level] != self.stamp or depth > self.deepest:
            return False
        if self.state.position[variable] <= self.earliest[level]:  # as any decision is
            return False
        reason = self.state.reason[variable]
        self.state.work += 4 + self.arena.words[reason]
        for i in range(reason + HEADER, reason + HEADER + self.arena.words[reason]):
            other = self.arena.words[i] >> 1
            if other != variable and not self._is_implied(other, depth + 1):
                return False
        return True

    def _is_implied(self, variable: int, depth: int) -> bool:
        if not self.mark[variable] & (SEEN | NEEDED):
            if not self.state.level[variable]:
                return True
            self._mark(variable, SEEN if self._follows(variable, depth) else NEEDED)
        return self.mark[variable] & SEEN != 0

    def _shrink(self) -> None:
        """Where one literal of a level implies all the clause's others there, take it instead."""
        self._survey_levels()
        for i in range(1, self.size):
            self.mark[self.clause[i] >> 1] |= OPENED
        kept = 1
        for i in range(1, self.size):
            literal = self.clause[i]
            level = self.state.level[literal >> 1]
            if not self.members[level]:  # the level has been replaced
                continue
            if self.members[level] > 1:
                dominator = self._dominator(level)
                self.members[level] = dominator == NONE
                if dominator != NONE:
                    literal = dominator ^ 1
            self.clause[kept] = literal
            kept += 1
        self.size = kept

    def _dominator(self, level: int) -> int:
        """The level's unique implication point, or NONE if it needs new literals from below."""
        unresolved, position = self.members[level], self.latest[level] + 1
        while True:
            position -= 1
            variable = self.state.trail[position] >> 1
            if not self.mark[variable] & OPENED:
                continue
            unresolved -= 1
            if not unresolved:
                return self.state.trail[position]
            reason = self.state.reason[variable]
            self.state.work += 6 + self.arena.words[reason]
            for i in range(reason + HEADER, reason + HEADER + self.arena.words[reason]):
                other = self.arena.words[i] >> 1
                if self.state.level[other] != level:
                    if not self._is_implied(other, 1):
                        return NONE
                elif not self.mark[other] & OPENED:
                    self._mark(other, OPENED)
                    unresolved += 1

    def _second_watch(self) -> int:
        """Put the deepest of the other literals second, and return its level."""
        deepest = 0
        for i in range(1, self.size):
            if self.state.level[self.clause[i] >> 1] > deepest:
                deepest = self.state.level[self.clause[i] >> 1]
                self.clause[1], self.clause[i] = self.clause[i], self.clause[1]
        return deepest

    def _mark(self, variable: int, mark: int) -> None:
        if not self.mark[variable]:
            self.marked[self.marks] = variable
            self.marks += 1
        self.mark[variable] |= mark

    def _unmark(self) -> None:
        for i in range(self.marks):
            self.mark[self.marked[i]] = 0
        self.marks = 0
