"""Recovers equations modulo 2 from their clauses, and solves them by Gaussian elimination.

An XOR is a linear equation. Any other constraint on a few variables is a polynomial, and each of
its products gets a column like a variable's (linearisation). Nothing here writes a proof.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.core.formula import Formula

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints

WIDEST = 10
DENSITY = 0.4  # of an equation's assignments, the least share that its clauses forbid
MOST_EQUATIONS = 10_000
MOST_ROOM = 10**5  # assignments in the truth tables of a remainder

Monomial = tuple[int, ...]  # a product of variables; the empty one is 1


class Equation(NamedTuple):
    monomials: list[Monomial]  # they add up to 0
    clauses: Ints


class Parity:
    """`steps` may find a `remainder` that can replace the formula.

    The remainder has the formula's models, but leaves out the private variables: those that occur
    in equations only, and in no product.
    """

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.remainder: Formula | None = None
        self.columns: list[Monomial] = []  # 1 comes first, and the private variables last
        self.rows: dict[int, int] = {}  # sets of columns, by their last, which no other row has

    def steps(self) -> Iterator[int]:
        """Yield the work of each step."""
        equations: list[Equation] = []
        for width in range(2, min(WIDEST, self.formula.width) + 1):
            for equation in _equations(self.formula, width):
                equations.append(equation)
                yield 1000
                if len(equations) > MOST_EQUATIONS:
                    return
            yield 2 * len(self.formula.literals)
        if not equations:
            return
        plain = np.ones(len(self.formula), bool)
        plain[np.concatenate([equation.clauses for equation in equations])] = False
        literals = self.formula.literals[np.repeat(plain, np.diff(self.formula.starts))]
        monomials = {monomial for equation in equations for monomial in equation.monomials} | {()}
        shared = np.bincount(literals >> 1, minlength=self.formula.variables) > 0
        shared[[variable for m in monomials if len(m) > 1 for variable in m]] = True
        private = {
            monomial for monomial in monomials if len(monomial) == 1 and not shared[monomial]
        }
        self.columns = sorted(monomials - private) + sorted(private)
        yield from self._eliminate(equations)
        # Among many other clauses, consistent equations serve the search best as they were written.
        if 0 in self.rows or 10 * np.count_nonzero(plain) <= len(plain):
            binding = [row for last, row in self.rows.items() if self.columns[last] not in private]
            self._replace(binding, literals, np.diff(self.formula.starts)[plain])

    def extend(self, model: Bits) -> None:
        """Make a model of the remainder one of the formula. Only private variables change."""
        true = sum(1 << i for i, monomial in enumerate(self.columns) if model[list(monomial)].all())
        for last, row in self.rows.items():
            if (row & true).bit_count() & 1:
                model[self.columns[last]] ^= True

    def _eliminate(self, equations: list[Equation]) -> Iterator[int]:
        """Bring the rows to reduced echelon form. A contradiction is the row 1."""
        column = {monomial: i for i, monomial in enumerate(self.columns)}
        cost = 30 + len(self.columns) // 100
        for equation in equations:
            row, additions = sum(1 << column[monomial] for monomial in equation.monomials), 0
            while (last := row.bit_length() - 1) in self.rows:
                row ^= self.rows[last]
                additions += 1
            if row == 1:
                self.rows = {0: row}
                return
            if row:
                self.rows[last] = row
            yield cost * (10 + additions)
        reduced = 0
        for last in sorted(self.rows):
            others = self.rows[last] & reduced
            for other in _bits(others):
                self.rows[last] ^= self.rows[other]
            reduced |= 1 << last
            yield 2 * cost * (5 + others.bit_count())

    def _replace(self, rows: list[int], literals: Ints, widths: Ints) -> None:
        """Make the remainder of these rows and plain clauses, unless the rows are too wide."""
        room = min(30 * len(self.formula), MOST_ROOM)
        for row in rows:
            room -= 1 << len(self._scope(row))
            if room < 0:
                return
        clauses = [clause for row in rows for clause in self._clauses(row)]
        literals = np.concatenate([literals, *clauses]).astype(np.int32)
        starts = np.cumsum([0, *widths, *map(len, clauses)], dtype=np.int32)
        self.remainder = Formula(self.formula.variables, literals, starts)

    def _scope(self, row: int) -> list[int]:
        return sorted({variable for column in _bits(row) for variable in self.columns[column]})

    def _clauses(self, row: int) -> Iterator[list[int]]:
        """A clause against each assignment that makes the row's sum 1."""
        scope = self._scope(row)
        terms = sum(1 << sum(1 << scope.index(v) for v in self.columns[c]) for c in _bits(row))
        for values in _moebius(terms, len(scope)):
            yield [2 * variable + (values >> i & 1) for i, variable in enumerate(scope)]


def _bits(number: int) -> Iterator[int]:
    while number:
        highest = number.bit_length() - 1
        yield highest
        number ^= 1 << highest


@lru_cache(maxsize=1024)
def _moebius(table: int, width: int) -> list[int]:
    """From a truth table to the terms of its polynomial, and back. Both are sets of subsets."""
    everything = (1 << (1 << width)) - 1
    for i in range(width):
        without = everything // ((1 << (1 << i)) + 1)  # the subsets that lack variable i
        table ^= (table & without) << (1 << i)
    return list(_bits(table))


def _equations(formula: Formula, width: int) -> Iterator[Equation]:
    """The dense groups of clauses that have just the same variables."""
    clauses = np.flatnonzero(np.diff(formula.starts) == width).astype(np.int32)
    literals = np.sort(formula.literals[formula.starts[clauses, None] + np.arange(width)])
    # A hash brings a group together. If two collide, they are only cut into smaller ones.
    order = np.argsort(
        (literals >> 1) @ (np.arange(3, width + 3) ** 23 % (2**31 - 1)), kind="stable"
    )
    clauses, literals = clauses[order], literals[order]
    starts = np.flatnonzero(np.diff(literals >> 1, axis=0, prepend=-1, append=-1).any(axis=1))
    forbidden = (literals & 1) @ (1 << np.arange(width))
    for group in np.flatnonzero(np.diff(starts) >= DENSITY * 2**width):
        start, end = starts[group : group + 2]
        variables = (literals[start] >> 1).tolist()
        terms = _moebius(sum(1 << values for values in set(forbidden[start:end].tolist())), width)
        monomials = [tuple(v for i, v in enumerate(variables) if term >> i & 1) for term in terms]
        yield Equation(monomials, clauses[start:end])
