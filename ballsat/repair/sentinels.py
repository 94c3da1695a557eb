"""Finds the clauses that a few flips violate, without reading the others.

A clause that the centre satisfies stays satisfied until all its true literals flip. So it hangs on
one of their variables, its sentinel. That takes one pass, where occurrence lists take three.
"""

from __future__ import annotations

from ballsat.core.arrays import ints
from ballsat.core.formula import Formula
from ballsat.errors import poll
from ballsat.repair.centre import Centre


class Sentinels:
    """Linked lists of clauses, each stored as its number plus one, and ended by 0.

    Variable v's list starts at `first[v]`. The list after the last is of the violated clauses.
    """

    def __init__(self, formula: Formula, centre: Centre) -> None:
        self.literals, self.starts = formula.literals.data, formula.starts.data
        self.centre = centre.values.view("i1").data
        self.cost = centre.given.view("i1").data
        self.variables = formula.variables
        self.first = ints(formula.variables + 1)
        self.next = ints(len(formula))
        for first in range(0, len(self.next), 1 << 18):
            self._hang(first, min(first + (1 << 18), len(self.next)))
            poll()

    def _hang(self, first: int, end: int) -> None:
        for clause in range(first, end):
            sentinel = self.variables
            for i in range(self.starts[clause], self.starts[clause + 1]):
                variable = self.literals[i] >> 1
                sentinel += (variable - sentinel) * self.holds(self.literals[i])
            self.next[clause] = self.first[sentinel]
            self.first[sentinel] = clause + 1

    def holds(self, literal: int) -> int:
        """1 if the centre makes the literal true."""
        return self.centre[literal >> 1] ^ (literal & 1)

    def violated(self) -> list[int]:
        clauses = []
        link = self.first[self.variables]
        while link:
            clauses.append(link - 1)
            link = self.next[link - 1]
        return clauses

    def broken(self, flips: list[int], values: memoryview[int]) -> list[list[int]]:
        """For each clause that the flips break, those of them that it holds."""
        self.values = values
        culprits = []
        for flipped in flips:
            link = self.first[flipped]
            while link:
                start, end = self.starts[link - 1], self.starts[link]
                for i in range(start, end):
                    if self.values[self.literals[i] >> 1] != self.literals[i] & 1:
                        break
                else:
                    literals = [self.literals[i] for i in range(start, end)]
                    culprits.append([literal >> 1 for literal in literals if self.holds(literal)])
                link = self.next[link - 1]
        return culprits
