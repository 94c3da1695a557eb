"""Breaks what symmetry is left by putting interchangeable objects in lexicographic order.

Each object has a row of literals. For two neighbours, a new variable says that their rows are tied
so far, and then the next literal of the first row must be at least that of the second.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.assignment import TRUE
from ballsat.core.formula import Formula
from ballsat.learn.structure.orbit import CALL, Orbit
from ballsat.learn.structure.selection import Selection

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ballsat.core.proof import Proof
    from ballsat.learn.structure.fixing import Fixing

MOST_COLUMNS = 60  # that one orbit is sorted by
MOST_SORTING = 10**9  # work, after which the objects that are left stay as they are


class Sorting:
    """Invariant: a swap within one of the `orbits` keeps the units, and all that is sorted."""

    def __init__(self, fixing: Fixing) -> None:
        self.formula, self.units, self.swaps = fixing.formula, fixing.units, fixing.swaps
        self.orbits = [] if self.units.refuted else list(fixing.orbits)
        self.free = self.units.values == 0  # neither fixed nor sorted
        self.clauses: list[list[int]] = []
        self.variables = self.formula.variables
        self.is_spent = fixing.is_spent

    def steps(self) -> Iterator[int]:
        """Yield the work. It may stop at any step, since a clause is kept only once proved."""
        left = MOST_SORTING
        for work in self._sort_orbits():
            yield work
            if (left := left - work) < 0 or self.is_spent():
                return

    def _sort_orbits(self) -> Iterator[int]:
        """Sort the largest orbit, then the largest that this has left whole."""
        while self.orbits:
            self.orbits.sort(key=lambda orbit: -orbit.size)
            orbit, before = self.orbits.pop(0), self.free.copy()
            untied: list[list[int]] = [[] for _ in range(orbit.size - 1)]
            for rows in self._blocks(orbit):
                yield 5 * CALL + orbit.counter.read()
                if rows:
                    untied = untied[1 - len(rows) :]
                    last = orbit._replace(members=orbit.members[-len(rows) :])
                    yield from self._sort(last, rows, untied)
            literals = np.flatnonzero(before & ~self.free).astype(np.int32)
            orbits, self.orbits = self.orbits, []
            for other in orbits:
                self.orbits += yield from other.keeping(literals)

    def result(self, proof: Proof) -> tuple[Formula, Proof]:
        """The clauses that are not yet satisfied, the units and the new clauses."""
        starts, literals = self.formula.starts, self.formula.literals
        live = ~np.logical_or.reduceat(self.units.values[literals] == TRUE, starts[:-1])
        more = [[]] if self.units.refuted else self.units.fixed()[:, None].tolist() + self.clauses
        kept = literals[np.repeat(live, np.diff(starts))]
        literals = np.concatenate([kept, np.fromiter(chain.from_iterable(more), np.int32)])
        widths = np.concatenate([[0], np.diff(starts)[live], [len(clause) for clause in more]])
        formula = Formula(self.variables, literals, np.cumsum(widths, dtype=np.int32))
        return formula, self.swaps.view(self.variables) if self.swaps else proof

    def _blocks(self, orbit: Orbit) -> Iterator[list[list[int]]]:
        """Rows for all the objects, then for all but the first, and so on.

        The literals that propagate most are the ones to come first.
        """
        room = MOST_COLUMNS
        for first in range(orbit.size - 1):
            columns = orbit.columns(first, self.free)
            columns = columns[np.argsort(-self._pull[columns[:, 0]], kind="stable")]
            _, distinct = np.unique(columns.min(axis=1) >> 1, return_index=True)
            columns = columns[np.sort(distinct)[:room]]
            yield columns.T.tolist() if len(columns) else []
            self.free[columns] = self.free[columns ^ 1] = False
            if not (room := room - len(columns)):
                return

    @cached_property
    def _pull(self) -> NDArray[np.number]:
        widths = np.diff(self.formula.starts)
        weights = np.repeat(0.5 ** np.minimum(widths, 20), widths)  # so the sums are exact
        return np.bincount(self.formula.literals ^ 1, weights, len(self.free))

    def _sort(self, orbit: Orbit, rows: list[list[int]], untied: list[list[int]]) -> Iterator[int]:
        """Order the neighbours that earlier rows have left tied.

        `untied` has the negations of their ties, or no literal at first. This updates it.
        """
        tie, width = 2 * self.variables, len(rows[0])
        self.variables += width * len(untied)
        selection = None
        if self.swaps:
            self.swaps.renew(tie >> 1, self.variables)
            selection = Selection(self.swaps, orbit, rows, list(untied), self.free)
            yield from selection.select(0)
        for i in range(len(untied)):
            if selection:
                yield from selection.select(i + 1)
            for column, (one, other) in enumerate(zip(rows[i], rows[i + 1], strict=True)):
                ordering = [*untied[i], one, other ^ 1]
                implying = [[tie, *untied[i], one], [tie, *untied[i], other ^ 1]]
                self.clauses += [ordering, *implying]
                if selection:
                    implied = [[tie ^ 1, one ^ 1, other], *([tie ^ 1, x ^ 1] for x in untied[i])]
                    selection.conclude(column, untied[i], [ordering, *implied, *implying])
                untied[i] = [tie ^ 1]
                tie += 2
            yield CALL * (1 + width)
        if selection:
            selection.close()
