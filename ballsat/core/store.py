"""The clauses of an incremental solver, and fast conversion of a caller's lists of ints.

The count of clauses is raised last, so an interruption never leaves half a clause.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.arrays import chars, grown, ints
from ballsat.core.formula import MAX_VARIABLE, Formula

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

DENSE_FLOOR, DENSE_RATIO = 2**18, 8  # variables: so many, and so many more for each literal


class Store:
    """The methods that take a caller's list fail, and change nothing, unless it holds plain ints
    that are DIMACS literals. `formula.checked` then converts it, or says what is wrong."""

    def __init__(self) -> None:
        self.literals, self.starts, self.marks = ints(64), ints(16), chars(0)
        self.variables = self.clauses = 0

    def is_sparse(self) -> bool:
        """Whether arrays that follow the largest variable would be far larger than the clauses."""
        return self.variables > DENSE_FLOOR + DENSE_RATIO * self.starts[self.clauses]

    def add(self, clause: list[Any], negated: bool = False) -> bool:
        self._reserve(len(clause), 1)
        size, variables = self.starts[self.clauses], self.variables
        for item in clause:
            literal = _literal(item)
            if literal < 0:
                return False
            self.literals[size] = literal ^ negated
            size += 1
            variables = max(variables, (literal >> 1) + 1)
        self.variables, self.starts[self.clauses + 1] = variables, size
        self.clauses += 1
        return True

    def add_all(self, rows: list[Any]) -> bool:
        clauses, variables, done = self.clauses, self.variables, False
        try:
            for row in rows:
                if type(row) is not list or not self.add(row):
                    return False
            done = True
        finally:
            if not done:
                self.clauses, self.variables = clauses, variables
        return True

    def declare(self, items: list[Any]) -> list[int] | None:
        """These literals in the inner numbering, each once. Their variables now exist."""
        if not self.add(items):
            return None
        self.clauses -= 1
        return self._unique(self.starts[self.clauses], self.starts[self.clauses + 1], False)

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

    def clause(self, index: int) -> list[int] | None:
        """Its literals, each once, or None for a tautology."""
        return self._unique(self.starts[index], self.starts[index + 1], True)

    def holds(self, model: Bits, assumed: list[int]) -> bool:
        """Precondition: the model has a value for every variable."""
        self.truth = model.view(np.uint8).data
        for literal in assumed:
            if self.truth[literal >> 1] == literal & 1:
                return False
        return self._holds()

    def numbers(self, model: Bits) -> list[int]:
        """The model as DIMACS literals."""
        self.truth = np.ascontiguousarray(model).view(np.uint8).data
        return [i + 1 if self.truth[i] else -i - 1 for i in range(len(self.truth))]

    def _holds(self) -> bool:
        for clause in range(self.clauses):
            for place in range(self.starts[clause], self.starts[clause + 1]):
                if self.truth[self.literals[place] >> 1] != self.literals[place] & 1:
                    break
            else:
                return False
        return True

    def _unique(self, start: int, end: int, is_clause: bool) -> list[int] | None:
        if start < end and len(self.marks) < 2 * self.variables:
            if self.is_sparse():
                return self._unique_by_hash(start, end, is_clause)
            self.marks = grown(self.marks, 2 * self.variables)
        for i in range(start, end):  # cleared first, as the last call may have left marks
            self.marks[self.literals[i]] = self.marks[self.literals[i] ^ 1] = 0
        unique = []
        for i in range(start, end):
            literal = self.literals[i]
            if is_clause and self.marks[literal ^ 1]:
                return None
            if not self.marks[literal]:
                self.marks[literal] = 1
                unique.append(literal)
        return unique

    def _unique_by_hash(self, start: int, end: int, is_clause: bool) -> list[int] | None:
        seen = dict.fromkeys([self.literals[i] for i in range(start, end)])
        is_tautology = is_clause and len({literal >> 1 for literal in seen}) < len(seen)
        return None if is_tautology else list(seen)

    def _reserve(self, literals: int, clauses: int) -> None:
        if self.starts[self.clauses] + literals > len(self.literals):
            self.literals = grown(self.literals, self.starts[self.clauses] + literals + 64)
        if self.clauses + clauses >= len(self.starts):
            self.starts = grown(self.starts, self.clauses + clauses + 16)


def _literal(item: Any) -> int:
    """A DIMACS literal in the inner numbering, or -1 for anything else."""
    if type(item) is not int:
        return -1
    try:
        number = item
    except OverflowError:  # when compiled
        return -1
    if not number or not -MAX_VARIABLE <= number <= MAX_VARIABLE:
        return -1
    return 2 * number - 2 if number > 0 else -2 * number - 1
