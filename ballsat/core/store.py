"""A formula that grows. A clause is counted last, so an interruption leaves it in or out."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.arrays import grown, ints
from ballsat.core.formula import MAX_VARIABLE, Formula

if TYPE_CHECKING:
    from ballsat.core.formula import Bits


class Store:
    def __init__(self) -> None:
        self.literals, self.starts = ints(0), ints(1)
        self.variables = self.clauses = 0

    def add(self, clause: list[Any], negated: bool = False) -> bool:
        """Fail, and add nothing, unless it holds plain ints that are DIMACS literals."""
        self._reserve(len(clause), 1)
        size, variables = self.starts[self.clauses], self.variables
        for item in clause:
            if type(item) is not int or not -MAX_VARIABLE <= item <= MAX_VARIABLE or not item:
                return False
            number = item
            self.literals[size] = 2 * abs(number) - (1 if (number < 0) != negated else 2)
            size += 1
            variables = max(variables, abs(number))
        self.variables, self.starts[self.clauses + 1] = variables, size
        self.clauses += 1
        return True

    def extend(self, formula: Formula) -> None:
        self._reserve(len(formula.literals), len(formula))
        size, first = self.starts[self.clauses], self.clauses
        np.asarray(self.literals)[size : size + len(formula.literals)] = formula.literals
        np.asarray(self.starts)[first : first + len(formula) + 1] = formula.starts + size
        self.variables = max(self.variables, formula.variables)
        self.clauses += len(formula)

    def formula(self) -> Formula:
        """A view, which later clauses leave as it is."""
        literals = np.asarray(self.literals)[: self.starts[self.clauses]]
        return Formula(self.variables, literals, np.asarray(self.starts)[: self.clauses + 1])

    def clause(self, index: int) -> list[int]:
        return [self.literals[i] for i in range(self.starts[index], self.starts[index + 1])]

    def holds(self, model: Bits) -> bool:
        """Precondition: the model has a value for every variable."""
        self.truth = model.view(np.uint8).data
        return self._holds()

    def _holds(self) -> bool:
        for clause in range(self.clauses):
            for place in range(self.starts[clause], self.starts[clause + 1]):
                if self.truth[self.literals[place] >> 1] != self.literals[place] & 1:
                    break
            else:
                return False
        return True

    def _reserve(self, literals: int, clauses: int) -> None:
        if self.starts[self.clauses] + literals > len(self.literals):
            self.literals = grown(self.literals, self.starts[self.clauses] + literals + 64)
        if self.clauses + clauses >= len(self.starts):
            self.starts = grown(self.starts, self.clauses + clauses + 16)
