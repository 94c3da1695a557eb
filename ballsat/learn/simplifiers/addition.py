"""Bounded variable addition (Manthey, Heule and Biere 2012).

The clauses (a or B), for all literals a in A and all rests B in a set, become (x or B) and
(not x or a) with a new x. On at-most-one constraints x names a group, which short refutations need.
"""

from __future__ import annotations

import numpy as np

from ballsat.core.arrays import as_ints, grown, ints
from ballsat.core.lane import NONE
from ballsat.errors import poll
from ballsat.learn.arena import HEADER
from ballsat.learn.simplifiers.database import Database

LONGEST = 5
SLIGHT = 10  # a saving of up to this many long clauses does not repay a variable
# A match is a clause of the first literal, its twin, and the literal that the twin has instead.
CLAUSE, TWIN, LITERAL, MATCH = 0, 1, 2, 3


class Addition:
    """A is `factors[:chosen]`. `matches[:size]` holds the rests that all of A have, in runs."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.arena = self.database.arena
        self.queue, self.factors, self.tally, self.matches = ints(0), ints(0), ints(0), ints(0)
        self.next = self.chosen = self.size = self.added = 0

    def run(self, slack: int, limit: int) -> bool:
        """Whether every literal has been tried. Elimination would undo a saving of `slack`."""
        if not self.next:
            uses = np.asarray(self.database.uses)
            frequent = np.flatnonzero(uses > 2)
            self.queue = as_ints(frequent[np.argsort(-uses[frequent], kind="stable")])
        while self.next < len(self.queue):
            if self.database.work >= limit:
                return False
            if 2 * self.database.state.variables > len(self.tally):
                self.tally = grown(self.tally, 2 * self.database.state.variables)
                self.factors = grown(self.factors, 2 * self.database.state.variables)
            if self._find(self.queue[self.next]) > slack:
                self._replace()
            else:
                self.next += 1
        self.next = 0
        return True

    def _find(self, literal: int) -> int:
        """Grow A from one literal while that saves clauses. Return the saving."""
        self.factors[0], self.chosen, self.size = literal, 1, 0
        end = self.database.work + 10**7
        for i in range(self.database.live(literal)):
            clause = self.database.occurrence(literal, i)
            if self.arena.words[clause] <= LONGEST and self.database.work < end:
                self._match(clause, literal)
        saving = -1
        while True:
            best = self._commonest()
            gain = self.chosen * self.most - self.chosen - 1
            if gain <= saving:
                return saving if self._all_binary() else saving - SLIGHT
            poll()
            saving = gain
            self.factors[self.chosen] = best
            self.chosen += 1
            self._keep_rests_of(best)

    def _match(self, clause: int, literal: int) -> None:
        """List the clauses that differ from this one in the literal alone, each literal once."""
        rarest = NONE
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            other = self.arena.words[i]
            if other != literal and (
                rarest == NONE or self.database.uses[other] < self.database.uses[rarest]
            ):
                rarest = other
        count = self.database.live(rarest)
        self.database.work += 10 + 3 * count
        if self.size + MATCH * count > len(self.matches):
            self.matches = grown(self.matches, self.size + MATCH * count)
        start = self.size
        self.database.set_marks(clause, 1)
        self.database.mark[literal] = 0
        for i in range(count):
            twin = self.database.occurrence(rarest, i)
            if self.arena.words[twin] != self.arena.words[clause]:
                continue
            other = self._only_unmarked(twin)
            if other != NONE and other >> 1 != literal >> 1 and not self.tally[other]:
                self.tally[other] = 1
                self.matches[self.size + CLAUSE], self.matches[self.size + TWIN] = clause, twin
                self.matches[self.size + LITERAL] = other
                self.size += MATCH
        self.database.set_marks(clause, 0)
        self._clear_tally(start)

    def _only_unmarked(self, clause: int) -> int:
        found = NONE
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            if not self.database.mark[self.arena.words[i]]:
                if found != NONE:
                    return NONE
                found = self.arena.words[i]
        return found

    def _commonest(self) -> int:
        """The literal outside A that has most of the rests. `most` is their number."""
        best, self.most = NONE, 0
        self._mark_factors(1)
        self.database.work += self.size
        for i in range(self.size // MATCH):
            literal = self.matches[MATCH * i + LITERAL]
            if not self.database.mark[literal]:
                self.tally[literal] += 1
                if self.tally[literal] + (literal < best) > self.most:
                    best, self.most = literal, self.tally[literal]
        self._mark_factors(0)
        self._clear_tally(0)
        return best

    def _keep_rests_of(self, literal: int) -> None:
        start = kept = 0
        while start < self.size:
            end, shared = start, False
            while end < self.size and self.matches[end + CLAUSE] == self.matches[start + CLAUSE]:
                shared = shared or self.matches[end + LITERAL] == literal
                end += MATCH
            if shared:
                for i in range(start, end):
                    self.matches[kept] = self.matches[i]
                    kept += 1
            start = end
        self.size = kept

    def _all_binary(self) -> bool:
        for i in range(self.size // MATCH):
            if self.arena.words[self.matches[MATCH * i + CLAUSE]] > 2:
                return False
        return True

    def _replace(self) -> None:
        fresh = 2 * self.database.add_variable()
        self.added += 1
        # In this order, with the new literal first, each clause is a RAT step.
        self._mark_factors(1)
        for match in range(self.size // MATCH):
            clause, twin = self.matches[MATCH * match + CLAUSE], self.matches[MATCH * match + TWIN]
            if self.database.is_live(clause):
                self.database.remove(clause)
                self.database.put(fresh)
                for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
                    if self.arena.words[i] != self.factors[0]:
                        self.database.put(self.arena.words[i])
                self.database.add(0)
            factor = self.matches[MATCH * match + LITERAL]
            if self.database.mark[factor] and self.database.is_live(twin):
                self.database.remove(twin)
        self._mark_factors(0)
        for i in range(self.chosen):
            self.database.put(fresh ^ 1)
            self.database.put(self.factors[i])
            self.database.add(0)

    def _mark_factors(self, mark: int) -> None:
        for i in range(self.chosen):
            self.database.mark[self.factors[i]] = mark

    def _clear_tally(self, start: int) -> None:
        for i in range(start // MATCH, self.size // MATCH):
            self.tally[self.matches[MATCH * i + LITERAL]] = 0
