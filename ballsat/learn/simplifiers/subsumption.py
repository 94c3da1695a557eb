"""Backward subsumption and self-subsuming resolution (Eén and Biere 2005)."""

from __future__ import annotations

from ballsat.core.lane import NONE
from ballsat.learn.arena import HEADER
from ballsat.learn.simplifiers.database import Database

MOST_USES = 1000


class Subsumption:
    """Each clause gets one turn to subsume or strengthen others, new clauses included."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.arena = self.database.arena
        self.next = 0

    def run(self, limit: int) -> bool:
        """Whether every clause has had its turn."""
        while self.next < self.arena.top and not self.database.refuted:
            if self.database.work >= limit:
                return False
            if self.database.is_live(self.next):
                self._try(self.next)
                self.database.propagate()
            self.next += HEADER + self.arena.words[self.next]
        return True

    def _try(self, clause: int) -> None:
        rarest, fewest = NONE, MOST_USES
        self.database.work += 20
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            literal = self.arena.words[i]
            if self.database.uses[literal] + self.database.uses[literal ^ 1] < fewest:
                rarest = literal
                fewest = self.database.uses[literal] + self.database.uses[literal ^ 1]
        if rarest == NONE:
            return
        self.database.set_marks(clause, 1)
        for sign in range(2):
            for i in range(self.database.live(rarest ^ sign)):
                other = self.database.occurrence(rarest ^ sign, i)
                if other != clause and self.database.is_live(other):
                    self._compare(self.arena.words[clause], other)
        self.database.set_marks(clause, 0)

    def _compare(self, size: int, other: int) -> None:
        """Look for all marked literals in the other clause, at most one of them negated."""
        spare = self.arena.words[other] - size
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
        if spare < 0:
            return
        if negated == NONE:
            self.database.remove(other)
        else:
            self.database.strengthen(other, negated, True)
