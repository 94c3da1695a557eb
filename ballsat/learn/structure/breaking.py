"""Breaks symmetry by sorting interchangeable things, so that true literals come first.

Sorting a column fixes literals if few of them can hold, or few can fail: some pigeon may as well
sit in the first hole. This is symmetric fixing (Anders, Codel and Heule 2026). What stays alike is
then sorted by further columns, each of which breaks the ties of those before it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.core.assignment import TRUE
from ballsat.core.formula import Formula
from ballsat.learn.structure.swaps import Swaps
from ballsat.learn.structure.things import Things
from ballsat.learn.structure.units import Units

if TYPE_CHECKING:
    from ballsat.core.formula import Ints
    from ballsat.core.index import Index
    from ballsat.core.proof import Proof

ARITY = 3  # things that a literal may speak of, if it is to be fixed
MOST_COLUMNS = 60  # that one group is sorted by
MOST_PROBING, MOST_PROVING = 10**9, 5 * 10**8  # work for choosing fixes, and for proving ties
CALL = 5000  # the work of a few numpy calls


class Fix(NamedTuple):
    """After so many passes of a selection sort of the column, the literals hold."""

    things: Things
    column: Ints
    passes: int
    literals: Ints


class Breaking:
    """Invariant: a swap within a group keeps the units, and moves no `sorted` literal.

    The methods that return iterators yield the work of each step.
    """

    def __init__(self, index: Index, families: list[Things], proof: Proof) -> None:
        self.formula, self.proof = index.formula, proof
        self.units = Units(index)
        self.swaps = Swaps(index, self.units.values.data, proof) if proof.enabled else None
        self.groups = list(families)
        self.sorted = np.zeros(2 * index.variables, bool)
        self.probes = np.zeros(2 * index.variables, np.int32)  # so that untried columns go first
        self.clauses: list[list[int]] = []
        self.variables = index.variables
        self.probing = 0
        self._prove_units(self.units.fixed())

    def fix(self, boldly: bool) -> Iterator[int]:
        """Make the fix that propagates most, or about as much as the last one, again and again.

        Unless `boldly`, only one literal of a column is fixed. To fix all but a few gives up the
        symmetry between those few and the rest, which sorting could use.
        """
        enough = math.inf
        while not self.units.refuted and self.probing < MOST_PROBING:
            best, most, end = None, 0, self.probing + MOST_PROBING // 30
            for things, column in self._candidates():
                before = self.units.work
                fix = self._fix_of(things, column, boldly)
                self.probes[column] += 1
                if fix and (gain := self.units.gain(fix.literals)) > most:
                    best, most = fix, gain
                work = self.units.work - before + CALL // 2
                self.probing += work
                yield work
                if most >= enough or self.probing > end:
                    break
            if not best:
                return
            enough = 0.9 * most
            yield from self._make(best)

    def sort(self) -> Iterator[int]:
        """Sort the largest group by its columns, then the largest that this has left whole."""
        widths = np.diff(self.formula.starts)
        weights = np.repeat(0.5 ** np.minimum(widths, 20), widths)  # so the sums are exact
        pull = np.bincount(self.formula.literals ^ 1, weights, len(self.sorted))
        end = self._proving + MOST_PROVING
        while self.groups and not self.units.refuted:
            self.groups.sort(key=lambda things: -things.size)
            things = self.groups.pop(0)
            ties: list[list[int]] = [[] for _ in range(things.size - 1)]
            previous = None
            for _, column in zip(range(MOST_COLUMNS), self._keys(things, pull), strict=False):
                if self._proving > end:
                    return
                ties = ties[1 - len(column) :]
                if previous:
                    ties = list(
                        map(self._tie, ties, previous[-len(column) :], previous[1 - len(column) :])
                    )
                yield from self._prove_sort(things, column, ties, len(column) - 1)
                self.clauses += [_cut(column, ties, i, i + 1) for i in range(len(ties))]
                self.sorted[column] = self.sorted[np.array(column) ^ 1] = True
                previous = column
                yield CALL * len(column)
            self._regroup_sorted()

    def result(self) -> tuple[Formula, Proof]:
        """The clauses that are not yet satisfied, the units and the new clauses."""
        starts, literals = self.formula.starts, self.formula.literals
        live = ~np.logical_or.reduceat(self.units.values[literals] == TRUE, starts[:-1])
        more = [[]] if self.units.refuted else self.units.fixed()[:, None].tolist() + self.clauses
        kept = literals[np.repeat(live, np.diff(starts))]
        literals = np.concatenate([kept, np.fromiter(chain.from_iterable(more), np.int32)])
        widths = np.concatenate([[0], np.diff(starts)[live], [len(clause) for clause in more]])
        formula = Formula(self.variables, literals, np.cumsum(widths, dtype=np.int32))
        return formula, self.swaps.view() if self.swaps else self.proof

    @property
    def _proving(self) -> int:
        return self.swaps.work if self.swaps else 0

    def _candidates(self) -> Iterator[tuple[Things, Ints]]:
        """Columns, less most of those that the swaps of some group turn into each other."""
        for things in self.groups:
            for first in range(min(ARITY, things.size - 1)):
                columns = things.columns(first, self.units.values == 0)
                for i in range(first):  # or else it is the end of a longer column
                    columns = columns[things.images(i, columns[:, 0])[-1] != columns[:, 0]]
                for other in self.groups:
                    if other is not things:
                        columns = columns[other.lead(columns[:, 0])]
                self.probing += len(self.sorted) + CALL * len(self.groups)
                for column in columns[np.argsort(self.probes[columns[:, 0]], kind="stable")]:
                    yield things, column

    def _fix_of(self, things: Things, column: Ints, boldly: bool) -> Fix | None:
        """If some literals of the column must fail, they go to whichever end is quicker."""
        most = self.units.most_true(column)
        failing = len(column) - most
        if not failing or not (boldly or failing == 1 or not most):
            return None
        if failing <= most:
            return Fix(things, column ^ 1, failing, column[:failing][::-1] ^ 1)
        return Fix(things, column, most, column[most:] ^ 1)

    def _make(self, fix: Fix) -> Iterator[int]:
        column, known = fix.column.tolist(), len(self.units.fixed())
        cuts: list[list[int]] = []
        yield from self._prove_sort(fix.things, column, [], fix.passes, cuts)
        self._prove_units(fix.literals)
        self.units.fix(fix.literals)
        if self.units.refuted:
            return
        fixed = self.units.fixed()[known:]
        self._prove_units(np.array([unit for unit in fixed if unit not in fix.literals], np.int32))
        self._delete(cuts)
        self.groups = [
            part
            for things in self.groups
            for part in things.split(fixed, lambda images: self.units.values[images] == TRUE)
        ]
        yield sum(CALL + len(fixed) * things.size for things in self.groups)

    def _keys(self, things: Things, pull: np.ndarray) -> Iterator[list[int]]:
        """Columns to sort by. The literals that propagate most are the ones to come first."""
        for first in range(things.size - 1):
            columns = things.columns(first, (self.units.values == 0) & ~self.sorted)
            for column in columns[np.argsort(-pull[columns[:, 0]], kind="stable")]:
                if not self.sorted[column[0]]:
                    yield column.tolist()

    def _regroup_sorted(self) -> None:
        literals = np.flatnonzero(self.sorted[::2]).astype(np.int32) * 2
        self.groups = [
            part
            for things in self.groups
            for part in things.split(literals, lambda images: images == literals)
        ]

    def _tie(self, untied: list[int], one: int, other: int) -> list[int]:
        """Extend the tie of two neighbours to a column in which `one` is at least `other`.

        A tie is kept as its negation: no literal at first, and later one of a new variable.
        """
        tie = 2 * self.variables
        self.variables += 1
        implied = [[tie ^ 1, literal ^ 1] for literal in untied] + [[tie ^ 1, one ^ 1, other]]
        implying = [[tie, *untied, one], [tie, *untied, other ^ 1]]
        self.clauses += implying
        if self.swaps:
            self.swaps.add_variable()
            for clause in implied + implying:
                self.swaps.write(False, clause)
        return [tie ^ 1]

    def _prove_sort(
        self,
        things: Things,
        column: list[int],
        ties: list[list[int]],
        passes: int,
        cuts: list[list[int]] | None = None,
    ) -> Iterator[int]:
        """Selection sort, among things that are tied. `cuts` gets the lemmas that are left."""
        if not self.swaps:
            return
        cuts = [] if cuts is None else cuts
        first, free = things.size - len(column), (self.units.values == 0) & ~self.sorted
        free, unmoved = free[::2], np.arange(0, len(free), 2)
        above: list[list[int]] = []  # the last pass's literal is at least each one after it
        for i in range(passes):
            below: list[list[int]] = []
            for j in range(i + 1, len(column)):
                swap, before = things.swap(first + i, first + j), self.swaps.work
                cut = _cut(column, ties, i, j)
                lemmas = [above[0], above[j - i], *below] if above else below
                moved = np.flatnonzero(free & (swap[::2] != unmoved)).astype(np.int32)
                self.swaps.apply(swap, moved, cut, lemmas)
                below.append(cut)
                yield self.swaps.work - before + len(swap) + CALL
            self._delete(above[1:])
            cuts += above[:1]
            above = below
        cuts += above

    def _prove_units(self, literals: Ints) -> None:
        if self.swaps:
            for literal in literals.tolist():
                self.swaps.write(False, [literal])

    def _delete(self, lemmas: list[list[int]]) -> None:
        if self.swaps:
            for lemma in lemmas:
                self.swaps.write(True, lemma)


def _cut(column: list[int], ties: list[list[int]], i: int, j: int) -> list[int]:
    """If things i to j are tied, literal i is at least literal j."""
    return [column[i], column[j] ^ 1, *chain.from_iterable(ties[i:j])]
