"""Finds equivalent literals: the strongly connected components of the binary clauses."""

from __future__ import annotations

from ballsat.core.arrays import ints
from ballsat.core.lane import NONE
from ballsat.errors import poll
from ballsat.learn.layout import BLOCKER, CLAUSE, END, HEAD, START, WATCH
from ballsat.learn.simplifiers.database import Database

DONE = 2**31 - 1


class Equivalences:
    """Tarjan's algorithm on an explicit stack. It reads the watches, so learnt clauses count."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.state = self.database.state
        self.watches = self.state.watches
        literals = 2 * self.state.variables
        self.number, self.low, self.edge = ints(literals), ints(literals), ints(literals)
        self.path, self.pending = ints(literals), ints(literals)
        self.members, self.roots = ints(literals), ints(literals)  # of the cycles, pair by pair
        self.next = self.visited = self.depth = self.waiting = self.size = 0
        self.equated = self.substituted = 0

    def find(self, limit: int) -> bool:
        """Whether all `size` pairs are found. Precondition: the database is not yet open."""
        while self.next < len(self.number):
            if self.database.work >= limit:
                return False
            if not self.number[self.next] and not self.state.value[self.next]:
                self._explore(self.next)
            self.next += 1
        self.number = self.low = self.edge = self.path = self.pending = ints(0)
        return True

    def merge(self, limit: int) -> bool:
        """Whether it is done. All pairs are equated first, so that each clause is copied once."""
        while self.substituted < self.size:
            if self.database.work >= limit:
                return False
            if self.equated < self.size:
                one, other = self.members[self.equated], self.roots[self.equated]
                self.members[self.equated] = self.database.equate(one, other)
                self.equated += 1
            else:
                if self.members[self.substituted] != NONE:
                    self.database.substitute(self.members[self.substituted])
                self.substituted += 1
        self.database.propagate()
        return True

    def _explore(self, root: int) -> None:
        self._enter(root)
        while self.depth:
            literal = self.path[self.depth - 1]
            edge = self.edge[literal]
            if edge < self.watches.heads[HEAD * (literal ^ 1) + END]:
                self.edge[literal] += WATCH
                self.database.work += 2
                implied = self.watches.items[edge + BLOCKER]
                if self.watches.items[edge + CLAUSE] < 0 and not self.state.value[implied]:
                    if self.number[implied]:
                        self.low[literal] = min(self.low[literal], self.low[implied])
                    else:
                        self._enter(implied)
                continue
            self.depth -= 1
            if self.low[literal] == self.number[literal]:
                self._close(literal)
            else:
                parent = self.path[self.depth - 1]
                self.low[parent] = min(self.low[parent], self.low[literal])

    def _enter(self, literal: int) -> None:
        self.visited += 1
        self.database.work += 5
        self.number[literal] = self.low[literal] = self.visited
        self.edge[literal] = self.watches.heads[HEAD * (literal ^ 1) + START]
        self.path[self.depth] = self.pending[self.waiting] = literal
        self.depth += 1
        self.waiting += 1
        if self.visited & 0xFFFF == 0:
            poll()

    def _close(self, root: int) -> None:
        while True:
            self.waiting -= 1
            literal = self.pending[self.waiting]
            self.low[literal] = DONE
            if literal == root:
                return
            self.members[self.size], self.roots[self.size] = literal, root
            self.size += 1
