"""A formula with, for each literal, the clauses that hold it. Lanes share one, read-only."""

from __future__ import annotations

from ballsat.core.arrays import ints
from ballsat.core.formula import Formula
from ballsat.core.memory import MEMORY
from ballsat.errors import poll


class Index:
    """A literal's clauses are `occurs[first[literal]:first[literal + 1]]`, in rising order.

    Precondition: no clause holds a variable twice.
    """

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.variables = formula.variables
        self.clauses = len(formula)
        self.width = formula.width
        self.literals = formula.literals.data
        self.starts = formula.starts.data
        self.first = ints(2 * self.variables + 1)
        self.occurs = ints(len(self.literals))
        MEMORY.require(formula.literals.nbytes)
        for i in range(len(self.literals)):
            self.first[self.literals[i]] += 1
            if i & 0xFFFFF == 0:
                poll()
        for literal in range(2 * self.variables):
            self.first[literal + 1] += self.first[literal]
        for clause in range(self.clauses - 1, -1, -1):
            for i in range(self.starts[clause], self.starts[clause + 1]):
                self.first[self.literals[i]] -= 1
                self.occurs[self.first[self.literals[i]]] = clause
            if clause & 0xFFFF == 0:
                poll()
