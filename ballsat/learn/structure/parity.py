"""Recovers equations modulo 2 from their clauses, and solves them by Gaussian elimination.

An XOR is a linear equation. Any other constraint on a few variables is a polynomial, and each of
its products gets a column like a variable's (linearisation).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.core.formula import Formula
from ballsat.learn.structure.sums import Chain, Sums

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ballsat.core.formula import Bits, Ints
    from ballsat.core.proof import Proof

WIDEST = 10
DENSITY = 0.4  # of an equation's assignments, the least share that its clauses forbid
MOST_EQUATIONS = 10_000
MOST_CELLS = 2 * 10**8  # in the matrix of equations and monomials
MOST_ROOM = 10**5  # assignments in the truth tables of a remainder
PEELINGS = 30  # layers of gates that are taken off
TERM = 600  # the work of proving one term of one addition

Monomial = tuple[int, ...]  # a product of variables; the empty one is 1


class Equation(NamedTuple):
    monomials: list[Monomial]  # they add up to 0
    scope: list[int]
    clauses: Ints


class Groups(NamedTuple):
    """Group g is the `sizes[g]` clauses from `clauses[starts[g]]` on."""

    clauses: Ints
    starts: NDArray[np.intp]
    sizes: NDArray[np.intp]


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
        self.equations: list[Equation] = []
        self.origins: dict[int, int] = {}  # for each row, the set of equations whose sum it is
        self.binding: list[int] = []  # the rows, by their last, that the remainder spells out

    def steps(self) -> Iterator[int]:
        """Yield the work of each step."""
        groups = _dense_groups(self.formula)
        yield 4 * len(self.formula.literals)
        # Among many other clauses, consistent equations serve the search best as they were written.
        dominant = 10 * groups.sizes.sum() >= 9 * len(self.formula)
        if not dominant:
            groups = _entangled(self.formula, groups)
        if not 0 < len(groups.sizes) <= MOST_EQUATIONS:
            return
        equations = self.equations
        for start, size in zip(groups.starts.tolist(), groups.sizes.tolist(), strict=True):
            equations += _equation(self.formula, groups.clauses[start : start + size])
            yield 5000 + 200 * size
        plain = np.ones(len(self.formula), bool)
        for equation in equations:
            plain[equation.clauses] = False
        literals = self.formula.selected(plain).literals
        monomials = {monomial for equation in equations for monomial in equation.monomials} | {()}
        shared = np.bincount(literals >> 1, minlength=self.formula.variables) > 0
        shared[[variable for m in monomials if len(m) > 1 for variable in m]] = True
        private = {
            monomial for monomial in monomials if len(monomial) == 1 and not shared[monomial]
        }
        self.columns = sorted(monomials - private) + sorted(private)
        yield 1000 * len(monomials)
        if len(self.columns) * len(equations) > MOST_CELLS:
            return
        yield from self._eliminate()
        if 0 in self.rows or (dominant and equations):
            self.binding = [last for last in self.rows if self.columns[last] not in private]
            yield from self._replace(literals, np.diff(self.formula.starts)[plain])

    def extend(self, model: Bits) -> Bits:
        """Make a model of the remainder one of the formula. Only private variables change."""
        model = model[: self.formula.variables]
        true = sum(1 << i for i, monomial in enumerate(self.columns) if model[list(monomial)].all())
        for last, row in self.rows.items():
            if (row & true).bit_count() & 1:
                model[self.columns[last]] ^= True
        return model

    def proving_work(self) -> int:
        """About what `prove` would take."""
        terms = sum(len(equation.monomials) for equation in self.equations) / len(self.equations)
        sizes = [self.origins[last].bit_count() for last in self.binding]
        return int(TERM * terms * sum(size * size.bit_length() for size in sizes))

    def prove(self, proof: Proof) -> Iterator[int]:
        """Derive the remainder's new clauses, each row from its own equations.

        They are added in pairs, then pairs of pairs: a running total would be long every time.
        """
        sums, done = Sums(proof, self.formula.variables), 0
        for last in self.binding:
            chains: list[Chain] = []
            origins = list(_bits(self.origins[last]))
            for count, origin in enumerate(origins, 1):
                chains.append(sums.equation(*self.equations[origin][:2]))
                while len(chains) > (count.bit_count() if count < len(origins) else 1):
                    chains.append(sums.add(chains.pop(), chains.pop()))
                yield sums.work - done
                done = sums.work
            for clause in filter(None, self._clauses(self.rows[last])):
                sums.write(clause)
            sums.forget(chains.pop())

    def _eliminate(self) -> Iterator[int]:
        """Bring the rows to reduced echelon form. A contradiction is the row 1."""
        column = {monomial: i for i, monomial in enumerate(self.columns)}
        cost = 50 + (len(self.columns) + len(self.equations)) // 100
        for number, equation in enumerate(self.equations):
            row = sum(1 << column[monomial] for monomial in equation.monomials)
            origin, additions = 1 << number, 0
            while (last := row.bit_length() - 1) in self.rows:
                row ^= self.rows[last]
                origin ^= self.origins[last]
                additions += 1
            if row == 1:
                self.rows, self.origins = {0: row}, {0: origin}
                return
            if row:
                self.rows[last], self.origins[last] = row, origin
            yield cost * (6 + len(equation.monomials) + additions)
        reduced = 0
        for last in sorted(self.rows):
            others = self.rows[last] & reduced
            for other in _bits(others):
                self.rows[last] ^= self.rows[other]
                self.origins[last] ^= self.origins[other]
            reduced |= 1 << last
            yield 2 * cost * (5 + others.bit_count())

    def _replace(self, literals: Ints, widths: Ints) -> Iterator[int]:
        """Make the remainder of the binding rows and these clauses, unless rows are too wide."""
        rows = [self.rows[last] for last in self.binding]
        room = min(30 * len(self.formula), MOST_ROOM)
        for row in rows:
            room -= 1 << len(self._scope(row))
            yield 1000 * row.bit_count()
            if room < 0:
                return
        clauses: list[list[int]] = []
        for row in rows:
            clauses += self._clauses(row)
            yield 1000 << len(self._scope(row))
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


def _dense_groups(formula: Formula) -> Groups:
    """The clauses that many others share just their variables with, going by a hash."""
    low = np.uint64(len(formula).bit_length())  # these bits of a key number its clause
    words = np.arange(1, formula.variables + 1, dtype=np.uint64)
    for _ in range(3):  # sums of these must not collide
        words *= np.uint64(0x9E3779B97F4A7C15)
        words ^= words >> np.uint64(32)
    words <<= low
    sums = [np.add.reduceat(words[c.literals >> 1], c.starts[:-1]) for c in formula.chunks()]
    keys = np.concatenate(sums)
    del sums, words
    keys |= np.arange(len(formula), dtype=np.uint64)
    keys.sort()
    clauses = keys.astype(np.int32) & (1 << int(low)) - 1
    keys >>= low
    edges = np.diff(np.concatenate([[False], keys[1:] == keys[:-1], [False]]))
    starts, lasts = np.flatnonzero(edges).reshape(-1, 2).T
    sizes, widths = lasts + 1 - starts, np.diff(formula.starts)[clauses[starts]]
    dense = (widths > 1) & (widths <= WIDEST) & (sizes >= DENSITY * 2.0 ** widths.clip(0, WIDEST))
    return Groups(clauses, starts[dense], sizes[dense])


def _entangled(formula: Formula, groups: Groups) -> Groups:
    """Less the equations that a variable of their own keeps out of any contradiction."""
    firsts = groups.clauses[groups.starts]
    widths = np.diff(formula.starts)[firsts]
    owners = np.repeat(np.arange(len(firsts)), widths)
    places = np.arange(len(owners)) + (formula.starts[firsts] + widths - np.cumsum(widths))[owners]
    variables = np.unique(formula.literals[places] >> 1, return_inverse=True)[1]
    kept = np.ones(len(firsts), bool)
    for _ in range(PEELINGS):
        kept[owners[np.bincount(variables)[variables] == 1]] = False
        owners, variables = owners[kept[owners]], variables[kept[owners]]
    return Groups(groups.clauses, groups.starts[kept], groups.sizes[kept])


def _equation(formula: Formula, clauses: Ints) -> list[Equation]:
    """What a group says; nothing if only a collision of hashes made it one."""
    starts = formula.starts[clauses]
    widths = formula.starts[clauses + 1] - starts
    literals = np.sort(formula.literals[starts[:, None] + np.arange(widths.min())])
    if widths.max() > widths.min() or (literals >> 1 != literals[0] >> 1).any():
        return []
    scope = (literals[0] >> 1).tolist()
    forbidden = set(((literals & 1) @ (1 << np.arange(len(scope)))).tolist())
    terms = _moebius(sum(1 << values for values in forbidden), len(scope))
    monomials = [tuple(v for i, v in enumerate(scope) if term >> i & 1) for term in terms]
    return [Equation(monomials, scope, clauses)]
