"""Substitutes equivalent literals: the strongly connected components of the binary clauses."""

from __future__ import annotations

import numpy as np

from ballsat.core.arrays import as_ints, ints
from ballsat.errors import poll
from ballsat.learn.arena import HEADER
from ballsat.learn.simplifiers.database import Database
from ballsat.learn.simplifiers.extension import Extension

DONE = 2**31 - 1


class Equivalences:
    """Tarjan's algorithm on an explicit stack. A component's least literal stands for it."""

    def __init__(self, database: Database, extension: Extension) -> None:
        self.database = database
        self.arena = self.database.arena
        self.extension = extension
        literals = 2 * database.variables
        self.representative = as_ints(np.arange(literals))
        self.number, self.low, self.edge = ints(literals), ints(literals), ints(literals)
        self.path, self.pending = ints(literals), ints(literals)
        self.visited = self.depth = self.waiting = 0

    def run(self) -> None:
        for literal in range(len(self.number)):
            if not self.number[literal]:
                self._explore(literal)
        for literal in range(0, len(self.number), 2):
            if self.representative[literal] == self.representative[literal ^ 1]:
                self.database.put(literal)  # each sign implies the other
                self.database.add(True)
                self.database.propagate()
                return
        for literal in range(len(self.number)):
            if self.representative[literal] != literal:
                self._substitute(literal)
            if literal & 0xFFF == 0:
                poll()
        self.database.propagate()

    def _explore(self, root: int) -> None:
        self._enter(root)
        while self.depth:
            literal = self.path[self.depth - 1]
            if self.edge[literal]:
                self.edge[literal] -= 1
                clause = self.database.occurrence(literal ^ 1, self.edge[literal])
                self.database.work += 3
                if self.arena.words[clause] == 2:
                    implied = self.database.partner(clause, literal ^ 1)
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
        self.number[literal] = self.low[literal] = self.visited
        self.edge[literal] = self.database.live(literal ^ 1)
        self.path[self.depth] = self.pending[self.waiting] = literal
        self.depth += 1
        self.waiting += 1
        if self.visited & 0xFFFF == 0:
            poll()

    def _close(self, root: int) -> None:
        end = self.waiting
        least = root
        self.waiting -= 1
        while self.pending[self.waiting] != root:
            least = min(least, self.pending[self.waiting])
            self.waiting -= 1
        for i in range(self.waiting, end):
            self.representative[self.pending[i]] = least
            self.low[self.pending[i]] = DONE

    def _substitute(self, literal: int) -> None:
        self.pending[0] = self.representative[literal] ^ 1
        self.extension.push(literal, self.pending, 0, 1)
        for i in range(self.database.live(literal)):
            clause = self.database.occurrence(literal, i)
            self.database.remove(clause)
            tautology = False
            for j in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
                other = self.representative[self.arena.words[j]]
                tautology = tautology or self.database.mark[other ^ 1] != 0
                if not self.database.mark[other]:
                    self.database.mark[other] = 1
                    self.database.put(other)
            for j in range(self.database.size):
                self.database.mark[self.database.clause[j]] = 0
            if not tautology:
                self.database.add(True)
            self.database.size = 0
