"""Splits a simplified formula into parts that share no variable."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import as_ints, ints
from ballsat.core.formula import Formula
from ballsat.core.index import Index
from ballsat.core.simplify import Simplifier
from ballsat.errors import poll

if TYPE_CHECKING:
    from ballsat.core.formula import Ints

# Each part has lanes of its own, which take time to set up, so small components share a part.
MOST_PARTS = 64
SMALLEST_PART = 10


class Components:
    """Union-find over the free variables of the live clauses."""

    def __init__(self, index: Index, simplifier: Simplifier) -> None:
        self.index = index
        self.simplifier = simplifier
        self.parent = as_ints(np.arange(index.variables))
        self.anchor = ints(index.clauses, -1)  # a free variable of each live clause
        self.weight = ints(index.variables)  # how often each variable occurs in them
        self.count = 0  # of components

    def parts(self) -> list[tuple[Formula, Ints]]:
        """Each part, with the old numbers of its variables. Small parts come first."""
        self._unite()
        weights = np.asarray(self.weight)
        live = weights.nonzero()[0].astype(np.int32)
        if self.count == 1 and weights.sum() == len(self.index.literals):  # nothing has gone
            return [(self.index.formula, np.arange(self.index.variables, dtype=np.int32))]
        self.part, self.number = ints(self.index.variables), ints(self.index.variables)
        parts = []
        for label, variables in self._grouped(live) if self.count > 1 else [(0, live)] * self.count:
            self.members = variables.data
            size = 0
            for i in range(len(self.members)):
                self.number[self.members[i]] = i
                size += self.weight[self.members[i]]
            parts.append((self._extract(label, len(variables), size), variables))
        return parts

    def _grouped(self, live: Ints) -> list[tuple[int, Ints]]:
        """Each part's label and variables. It notes each variable's label in `part`."""
        roots = np.asarray(self.parent)[live]
        sizes = np.bincount(roots, minlength=1)
        order = np.flatnonzero(sizes)
        order = order[np.argsort(sizes[order], kind="stable")]
        least = max(SMALLEST_PART, len(live) // MOST_PARTS)
        small = order[sizes[order] < least]
        part = np.asarray(self.part)
        part[order] = len(live) + np.arange(len(order))
        part[small] = np.cumsum(sizes[small]) // least
        labels = part[live] = part[roots]
        used = np.flatnonzero(np.bincount(labels)).tolist()
        return [(label, live[labels == label]) for label in used]

    def _unite(self) -> None:
        for clause in range(self.index.clauses):
            if clause & 0xFFFF == 0:
                poll()
            if self.simplifier.dropped[clause]:
                continue
            for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
                if not self.simplifier.value[self.index.literals[i]]:
                    variable = self.index.literals[i] >> 1
                    self.weight[variable] += 1
                    if self.anchor[clause] < 0:
                        self.anchor[clause] = variable
                    first, second = self._root(self.anchor[clause]), self._root(variable)
                    self.parent[max(first, second)] = min(first, second)
        for variable in range(self.index.variables):
            self.parent[variable] = self._root(variable)
            self.count += self.weight[variable] > 0 and self.parent[variable] == variable

    def _root(self, variable: int) -> int:
        while self.parent[variable] != variable:
            self.parent[variable] = self.parent[self.parent[variable]]
            variable = self.parent[variable]
        return variable

    def _extract(self, label: int, variables: int, size: int) -> Formula:
        self.literals, self.starts = ints(size), ints(size // 2 + 1)
        size = clauses = 0
        for clause in range(self.index.clauses):
            if clause & 0xFFFF == 0:
                poll()
            if self.anchor[clause] >= 0 and self.part[self.anchor[clause]] == label:
                for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
                    literal = self.index.literals[i]
                    if not self.simplifier.value[literal]:
                        self.literals[size] = 2 * self.number[literal >> 1] + (literal & 1)
                        size += 1
                clauses += 1
                self.starts[clauses] = size
        return Formula(variables, np.asarray(self.literals), np.asarray(self.starts)[: clauses + 1])
