"""The clauses of an incremental solver, and fast conversion of a caller's lists of ints.

The count of clauses is raised last, so an interruption never leaves half a clause.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.arrays import grown, ints
from ballsat.core.formula import MAX_VARIABLE, Formula
from ballsat.core.proof import step_ends

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

DENSE_FLOOR, DENSE_RATIO = 2**18, 8  # variables: so many, and so many more for each literal


class Store:
    """The methods that take a caller's list fail, and change nothing, unless it holds plain ints
    that are DIMACS literals. `formula.checked` then converts it, or says what is wrong.

    A search's memory must follow the variables in use. So once the caller's numbers are sparse,
    `declare` gives each new variable the next free number. Those before keep their own.
    """

    def __init__(self) -> None:
        self.literals, self.starts = ints(64), ints(16)
        self.clauses = self.largest = 0  # the latter is the caller's count of variables
        self.variables = self.kept = 0  # how many have a number, and how many have their own
        self.names: list[int] = []  # the caller's variable for each number from `kept` on
        self.numbers: dict[int, int] = {}  # the reverse
        self.numbered = 0  # the literals before this place are renumbered
        self.last_listed: list[int] = []
        self.last_truth = memoryview(b"")

    def add(self, clause: list[Any], negated: bool = False) -> bool:
        self._reserve(len(clause), 1)
        size, largest = self.starts[self.clauses], self.largest
        for item in clause:
            literal = _literal(item)
            if literal < 0:
                return False
            self.literals[size] = literal ^ negated
            size += 1
            largest = max(largest, (literal >> 1) + 1)
        self.largest, self.starts[self.clauses + 1] = largest, size
        self.clauses += 1
        return True

    def add_all(self, rows: list[Any]) -> bool:
        clauses, largest, done = self.clauses, self.largest, False
        try:
            for row in rows:
                if type(row) is not list or not self.add(row):
                    return False
            done = True
        finally:
            if not done:
                self.clauses, self.largest = clauses, largest
        return True

    def extend(self, formula: Formula) -> None:
        self._reserve(len(formula.literals), len(formula))
        size, first = self.starts[self.clauses], self.clauses
        np.asarray(self.literals)[size : size + len(formula.literals)] = formula.literals
        np.asarray(self.starts)[first : first + len(formula) + 1] = formula.starts + size
        self.largest = max(self.largest, formula.variables)
        self.clauses += len(formula)

    def declare(self, items: list[Any]) -> list[int] | None:
        """These literals in the search's numbers, which all the clauses then have too."""
        if not self.add(items):
            return None
        self.clauses -= 1
        start, end = self.starts[self.clauses], self.starts[self.clauses + 1]
        if self.names or self.largest > DENSE_FLOOR + DENSE_RATIO * start:
            while self.numbered < end:
                self.literals[self.numbered] = self._inward(self.literals[self.numbered])
                self.numbered += 1
        else:
            self.kept = self.largest
        self.variables, self.numbered = self.kept + len(self.names), start
        return [self.literals[i] for i in range(start, end)]

    def formula(self) -> Formula:
        """A view in the search's numbers. Precondition: no clause is newer than `declare`."""
        literals = np.asarray(self.literals)[: self.starts[self.clauses]]
        return Formula(self.variables, literals, np.asarray(self.starts)[: self.clauses + 1])

    def given(self) -> Formula:
        """The clauses in the caller's numbers."""
        self.declare([])
        formula = self.formula()
        literals = formula.literals
        if self.names:
            literals = 2 * self._all_names()[literals >> 1] + (literals & 1)
        return Formula(self.largest, literals, formula.starts)

    def written(self, literals: list[int]) -> list[int]:
        """The search's literals as the caller writes them."""
        return [self._outward(literal) for literal in literals]

    def written_steps(self, steps: Any) -> Any:
        """A copy of a proof's steps, none of them empty, in the caller's numbers."""
        words = np.array(steps, np.int32)
        if self.names:
            is_literal = words != 0
            is_literal[:1] = is_literal[step_ends(words)[:-1] + 1] = False  # the flags
            literals = words[is_literal]
            words[is_literal] = np.sign(literals) * (self._all_names()[abs(literals) - 1] + 1)
        return words

    def values(self, model: Bits, variables: int) -> Bits:
        """A search's model over the caller's first variables. Those not in use are false."""
        if not self.names and len(model) == variables:
            return model
        values = np.zeros(variables, bool)
        values[self._all_names()[: len(model)][model]] = True
        return values

    def listed(self, values: Bits) -> list[int]:
        """Values of the caller's variables as DIMACS literals. They must not change afterwards."""
        self.truth, last = np.ascontiguousarray(values).view(np.uint8).data, self.last_listed
        del last[len(self.truth) :]
        for i in range(len(last)):  # making an int takes far longer than sharing it
            if self.truth[i] != self.last_truth[i]:
                last[i] = i + 1 if self.truth[i] else -i - 1
        last += [i + 1 if self.truth[i] else -i - 1 for i in range(len(last), len(self.truth))]
        self.last_truth = self.truth
        return last.copy()

    def _inward(self, literal: int) -> int:
        variable = literal >> 1
        if variable < self.kept:
            return literal
        if variable not in self.numbers:
            self.names.append(variable)
            self.numbers[variable] = self.kept + len(self.names) - 1
        return 2 * self.numbers[variable] + (literal & 1)

    def _outward(self, literal: int) -> int:
        variable = literal >> 1
        if variable >= self.kept:
            variable = self.names[variable - self.kept]
        return -variable - 1 if literal & 1 else variable + 1

    def _all_names(self) -> Any:
        return np.concatenate([np.arange(self.kept), np.array(self.names, int)], dtype=np.int32)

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
