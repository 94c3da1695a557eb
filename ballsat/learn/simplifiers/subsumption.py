"""Backward subsumption and self-subsuming resolution (Eén and Biere 2005)."""

from __future__ import annotations

from ballsat.core.lane import NONE
from ballsat.learn.layout import CORE, DEAD, FLAGS, GLUE, HEADER, LEARNT
from ballsat.learn.simplifiers.database import Database


class Subsumption:
    """Each clause gets a turn to subsume or strengthen others. So do the best learnt ones."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.arena = self.database.arena
        self.next = self.database.state.first_clause
        self.most_uses = self.database.options.subsume_uses
        self.compared = 0  # the clauses before this one have been compared with each other

    def run(self, limit: int) -> bool:
        """Whether every clause has had its turn. The next call then starts another pass."""
        while self.next < self.arena.top and not self.database.is_spent():
            if self.database.work >= limit:
                return False
            self.database.work += 1
            flags = self.arena.words[self.next + FLAGS]
            if not flags & DEAD and flags // GLUE <= CORE:
                self._try(self.next)
            self.next += HEADER + self.arena.words[self.next]
        self.next, self.compared = self.database.state.first_clause, self.arena.top
        return True

    def _try(self, clause: int) -> None:
        rarest, fewest = NONE, self.most_uses
        self.database.work += 9 + (self.arena.words[clause] >> 2)
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            literal = self.arena.words[i]
            if self.database.newest[literal >> 1] < self.compared:
                return
            if self.database.uses[literal] + self.database.uses[literal ^ 1] < fewest:
                rarest = literal
                fewest = self.database.uses[literal] + self.database.uses[literal ^ 1]
        if rarest == NONE:
            return
        self.database.set_marks(clause, 1)
        for sign in range(2):
            for i in range(self.database.live(rarest ^ sign)):
                other = self.database.occurrence(rarest ^ sign, i)
                if other != clause and max(clause, other) >= self.compared:
                    self._compare(clause, other)
        self.database.set_marks(clause, 0)
        self.database.propagate()

    def _compare(self, clause: int, other: int) -> None:
        """Look for all marked literals in the other clause, at most one of them negated."""
        spare = self.arena.words[other] - self.arena.words[clause]
        negated = NONE
        self.database.work += 4
        for i in range(other + HEADER, other + HEADER + self.arena.words[other]):
            if spare < 0:
                return
            literal = self.arena.words[i]
            self.database.work += 1
            if self.database.mark[literal ^ 1]:
                if negated != NONE:
                    return
                negated = literal
            else:
                spare -= 1 - self.database.mark[literal]
        if spare < 0 or not self.database.is_live(other):
            return
        if negated == NONE:
            self.database.remove(other)
            self.database.subsumed += 1
            if self.arena.words[clause + FLAGS] & LEARNT:  # the formula now depends on it
                self.arena.words[clause + FLAGS] = 0
                self.database.connect(clause)
        elif self.database.can_copy(other):
            self.database.strengthen(other, negated)
            self.database.strengthened += 1
