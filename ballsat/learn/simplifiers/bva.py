"""BVA, or bounded variable addition (Manthey, Heule and Biere 2012).

The clauses (a or B), for all literals a in A and all rests B in a set, become (x or B) and
(not x or a) with a new x. On at-most-one constraints x names a group, which short refutations need.
"""

from __future__ import annotations

import numpy as np

from ballsat.core.arrays import as_ints, grown, ints
from ballsat.core.lane import NONE
from ballsat.learn.layout import EARLIER, HEADER, LITERAL, MATCH, REST, SIBLING
from ballsat.learn.simplifiers.database import Database

SLIGHT = 10  # a saving of up to this many long clauses is not worth a new variable
MOST_MATCHES, MOST_WORK = 2**20, 10**7  # for one literal


class Bva:
    """A is `factors[:chosen]`. A rest is alive while all of A have it, which `having` counts.

    Rest r is the clause `rests[r]` less A's first literal. Its matches start at `firsts[r]`.

    Invariant: `tally` counts the live rests of each literal in `candidates[:count]`, and is 0 for
    all others. `latest` is a candidate's last match.
    """

    def __init__(self, database: Database) -> None:
        self.database = database
        self.arena = self.database.arena
        self.longest = self.database.options.bva_size
        self.queue, self.factors, self.candidates = ints(0), ints(0), ints(0)
        self.tally, self.latest = ints(0), ints(0)
        self.matches, self.rests, self.firsts, self.having = ints(0), ints(0), ints(1), ints(0)
        self.next = self.chosen = self.count = self.matches_size = self.rests_size = self.added = 0

    def run(self, slack: int, limit: int) -> bool:
        """Whether every literal has been tried. Elimination would undo a saving of `slack`."""
        if not self.next:
            uses = np.asarray(self.database.uses)
            frequent = np.flatnonzero(uses > 2)
            self.queue = as_ints(frequent[np.argsort(-uses[frequent], kind="stable")])
            self.database.work += len(self.database.uses)
        while self.next < len(self.queue) and not self.database.is_spent():
            if self.database.work >= limit:
                return False
            self._reserve(2 * self.database.state.variables)
            if self._find(self.queue[self.next]) > slack:
                self._replace()
            else:
                self.next += 1
        self.next = 0
        return True

    def _reserve(self, literals: int) -> None:
        if literals > len(self.tally):
            self.tally, self.latest = grown(self.tally, literals), grown(self.latest, literals)
            self.factors = grown(self.factors, literals)
            self.candidates = grown(self.candidates, literals)

    def _find(self, literal: int) -> int:
        """Grow A from one literal while that saves clauses. Return the saving."""
        self.factors[0], self.chosen = literal, 1
        self.matches_size = self.rests_size = 0
        end = self.database.work + MOST_WORK
        for i in range(self.database.live(literal)):
            if self.database.work >= end or self.matches_size >= MOST_MATCHES:
                break
            self.database.work += 1
            if self.arena.words[self.database.occurrence(literal, i)] <= self.longest:
                self._match(self.database.occurrence(literal, i), literal)
        saving = -1
        while self.database.work < end + MOST_WORK:
            best = self._commonest()
            if best == NONE or self.chosen * (self.tally[best] - 1) - 1 <= saving:
                break
            saving = self.chosen * (self.tally[best] - 1) - 1
            self._choose(best)
        while self.count:
            self.count -= 1
            self.tally[self.candidates[self.count]] = 0
        return saving if self._all_binary() else saving - SLIGHT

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
        if MATCH * (self.matches_size + count) > len(self.matches):
            self.matches = grown(self.matches, MATCH * (self.matches_size + count))
        rest = self.rests_size
        if rest == len(self.rests):
            self.rests, self.having = grown(self.rests, rest + 1), grown(self.having, rest + 1)
            self.firsts = grown(self.firsts, len(self.rests) + 1)
        self.database.set_marks(clause, 1)
        self.database.mark[literal] = 0
        for i in range(count):
            sibling = self.database.occurrence(rarest, i)
            if self.arena.words[sibling] == self.arena.words[clause]:
                other = self._only_unmarked(sibling)
                if other != NONE and other >> 1 != literal >> 1:
                    self._note(rest, sibling, other)
        self.database.set_marks(clause, 0)
        if self.matches_size > self.firsts[rest]:
            self.rests[rest], self.having[rest] = clause, 1
            self.firsts[rest + 1] = self.matches_size
            self.rests_size += 1

    def _note(self, rest: int, sibling: int, literal: int) -> None:
        if not self.tally[literal]:
            self.candidates[self.count], self.latest[literal] = literal, NONE
            self.count += 1
        elif self.matches[MATCH * self.latest[literal] + REST] == rest:
            return  # the sibling is a duplicate
        at = MATCH * self.matches_size
        self.matches[at + REST], self.matches[at + SIBLING] = rest, sibling
        self.matches[at + LITERAL], self.matches[at + EARLIER] = literal, self.latest[literal]
        self.latest[literal] = self.matches_size
        self.tally[literal] += 1
        self.matches_size += 1
        self.database.work += 3

    def _only_unmarked(self, clause: int) -> int:
        found = NONE
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            if not self.database.mark[self.arena.words[i]]:
                if found != NONE:
                    return NONE
                found = self.arena.words[i]
        return found

    def _commonest(self) -> int:
        """The least of the candidates that have most of the live rests, or NONE."""
        best, most = NONE, 0
        self.database.work += self.count
        for i in range(self.count):
            literal = self.candidates[i]
            if self.tally[literal] + (literal < best) > most:
                best, most = literal, self.tally[literal]
        return best

    def _choose(self, literal: int) -> None:
        """Add a literal to A. The rests that it lacks die."""
        match = self.latest[literal]
        while match != NONE:
            rest = self.matches[MATCH * match + REST]
            if self.having[rest] == self.chosen:
                self.having[rest] += 1
            match = self.matches[MATCH * match + EARLIER]
        self.database.work += self.rests_size
        for rest in range(self.rests_size):
            if self.having[rest] == self.chosen:
                for match in range(self.firsts[rest], self.firsts[rest + 1]):
                    other = self.matches[MATCH * match + LITERAL]
                    self.tally[other] = max(self.tally[other] - 1, 0)  # that of a factor is 0
        self.factors[self.chosen], self.tally[literal] = literal, 0
        self.chosen += 1

    def _all_binary(self) -> bool:
        for rest in range(self.rests_size):
            clause = self.rests[rest]
            if self.having[rest] == self.chosen and self.arena.words[clause] > 2:
                return False
        return True

    def _replace(self) -> None:
        fresh = 2 * self.database.add_variable()
        self.added += 1
        # In this order, with the new literal first, each clause is a RAT step.
        self._mark_factors(1)
        for rest in range(self.rests_size):
            if self.having[rest] == self.chosen:
                self._replace_rest(rest, fresh)
        self._mark_factors(0)
        for i in range(self.chosen):
            self.database.put(fresh ^ 1)
            self.database.put(self.factors[i])
            self.database.add(0)

    def _replace_rest(self, rest: int, fresh: int) -> None:
        clause = self.rests[rest]
        if self.database.is_live(clause):
            self.database.remove(clause)
            self.database.put(fresh)
            for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
                if self.arena.words[i] != self.factors[0]:
                    self.database.put(self.arena.words[i])
            self.database.add(0)
        for match in range(self.firsts[rest], self.firsts[rest + 1]):
            sibling = self.matches[MATCH * match + SIBLING]
            self.database.work += 2
            factor = self.matches[MATCH * match + LITERAL]
            if self.database.mark[factor] and self.database.is_live(sibling):
                self.database.remove(sibling)

    def _mark_factors(self, mark: int) -> None:
        for i in range(self.chosen):
            self.database.mark[self.factors[i]] = mark
