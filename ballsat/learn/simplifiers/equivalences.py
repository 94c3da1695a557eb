"""Finds equivalent literals: the strongly connected components of the binary clauses."""

from __future__ import annotations

from ballsat.core.arrays import ints
from ballsat.errors import poll
from ballsat.learn.propagator import Propagator

DONE = 2**31 - 1


class Equivalences:
    """Tarjan's algorithm on an explicit stack. It reads the watches, so learnt clauses count."""

    def __init__(self, state: Propagator) -> None:
        self.state = state
        self.watches = self.state.watches
        self.pairs: list[tuple[int, int]] = []
        literals = 2 * self.state.variables
        self.number, self.low, self.edge = ints(literals), ints(literals), ints(literals)
        self.path, self.pending = ints(literals), ints(literals)
        self.next = self.visited = self.depth = self.waiting = 0

    def run(self, limit: int) -> bool:
        """Whether `pairs` is complete."""
        while self.next < len(self.number):
            if self.state.work >= limit:
                return False
            if not self.number[self.next] and not self.state.value[self.next]:
                self._explore(self.next)
            self.next += 1
        return True

    def _explore(self, root: int) -> None:
        self._enter(root)
        while self.depth:
            literal = self.path[self.depth - 1]
            edge = self.edge[literal]
            if edge < self.watches.heads[4 * (literal ^ 1) + 1]:
                self.edge[literal] += 2
                self.state.work += 2
                implied = self.watches.items[edge]
                if self.watches.items[edge + 1] < 0 and not self.state.value[implied]:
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
        self.state.work += 5
        self.number[literal] = self.low[literal] = self.visited
        self.edge[literal] = self.watches.heads[4 * (literal ^ 1)]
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
            self.pairs.append((literal, root))
