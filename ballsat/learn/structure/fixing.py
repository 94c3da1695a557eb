"""Fixes literals that symmetry allows: some pigeon may as well sit in the first hole.

If at most so many literals of a column can hold, the objects can be ordered so that all but the
first few fail. This is symmetric fixing, as in Anders, Codel and Heule's satsuma.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.core.assignment import TRUE
from ballsat.learn.structure.orbit import CALL, Orbit, Steps
from ballsat.learn.structure.swaps import Swaps
from ballsat.learn.structure.units import Units

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints
    from ballsat.core.index import Index
    from ballsat.core.proof import Proof

ARITY = 3  # the most objects that a literal may depend on, if it is to be fixed
MOST_PROBING = 10**9  # work for choosing fixes, and a thirtieth of it for one
MOST_PROVING = 5 * 10**8  # work, after which no more is proved unless it refutes the formula


class Fix(NamedTuple):
    """After so many passes of a selection sort of the column, the literals hold."""

    orbit: Orbit
    column: Ints
    passes: int
    literals: Ints


class Fixing:
    """Invariant: a swap within one of the `orbits` keeps the units."""

    def __init__(self, index: Index, orbits: list[Orbit], proof: Proof) -> None:
        self.formula, self.orbits = index.formula, orbits
        self.units = Units(index)
        self.swaps = Swaps(index, self.units.values.data, proof) if proof.enabled else None
        self.probes = np.zeros(2 * index.variables, np.int32)  # so that untried columns go first
        self.probing, self.boldly = 0, False
        self.counter = orbits[0].counter
        if self.swaps:
            self.swaps.add(self.units.fixed()[:, None].tolist())

    def steps(self, boldly: bool) -> Iterator[int]:
        """Keep making the fix that propagates most, or nearly as much as the last one did.

        Yield the work. Unless `boldly`, only one literal of a column is fixed: to fix all but a
        few gives up the symmetry between those few and the rest, which sorting could use.
        """
        enough, self.boldly = math.inf, boldly
        yield 5 * len(self.formula.literals)
        while not self.units.refuted and self.probing < MOST_PROBING and not self.is_spent():
            best, most = yield from self._best(enough)
            if not best:
                return
            enough = 0.9 * most
            yield from self._make(best)

    def is_spent(self) -> bool:
        """Whether the proof is as long as it may be. Bold fixes are proved only if they refute."""
        return self.swaps is not None and self.swaps.work > MOST_PROVING and not self.boldly

    def _best(self, enough: float) -> Steps[tuple[Fix | None, int]]:
        """A fix, and how many variables it fixes."""
        best, most, end = None, 0, self.probing + MOST_PROBING // 30
        for orbit in self.orbits:
            for first in range(min(ARITY, orbit.size - 1)):
                for column in (yield from self._candidates(orbit, first)):
                    before = self.units.work
                    fix = self._fix_of(orbit, column)
                    self.probes[column] += 1
                    if fix and (gain := self.units.gain(fix.literals)) > most:
                        best, most = fix, gain
                    yield self._probed(self.units.work - before + 2 * CALL)
                    if most >= enough or self.probing > end:
                        return best, most
                if self.probing > MOST_PROBING:
                    return best, most
        return best, most

    def _candidates(self, orbit: Orbit, first: int) -> Steps[Ints]:
        """Columns, less most of those that the swaps of some orbit turn into each other."""
        columns = orbit.columns(first, self.units.values == 0)
        for i in range(first):  # or else it is the end of a longer column
            columns = columns[orbit.images(i, columns[:, 0])[-1] != columns[:, 0]]
        for other in self.orbits:
            if other is not orbit and len(columns):
                columns = columns[other.lead(columns[:, 0])]
            yield self._probed(self.counter.read() + CALL // 10)
        return columns[np.argsort(self.probes[columns[:, 0]], kind="stable")]

    def _probed(self, work: int) -> int:
        self.probing += work
        return work

    def _fix_of(self, orbit: Orbit, column: Ints) -> Fix | None:
        """If some literals of the column must fail, they go to whichever end is quicker."""
        most = self.units.most_true(column)
        failing = len(column) - most
        if not failing or not (self.boldly or failing == 1 or not most):
            return None
        if failing <= most:
            return Fix(orbit, column ^ 1, failing, column[:failing][::-1] ^ 1)
        return Fix(orbit, column, most, column[most:] ^ 1)

    def _make(self, fix: Fix) -> Iterator[int]:
        known = len(self.units.fixed())
        orderings = yield from self._prove(fix)
        if self.is_spent():
            return
        self.units.fix(fix.literals)
        fixed = self.units.fixed()[known:]
        if self.swaps:  # the fix's own literals go first, since the others follow from them
            self.swaps.add(
                [[unit] for unit in dict.fromkeys(fix.literals.tolist() + fixed.tolist())]
            )
            self.swaps.delete(orderings)
        if not self.units.refuted:
            orbits, self.orbits = self.orbits, []
            for orbit in orbits:
                self.orbits += yield from orbit.split(fixed, self._hold)

    def _hold(self, literals: Ints) -> Bits:
        return np.asarray(self.units.values[literals] == TRUE)

    def _prove(self, fix: Fix) -> Steps[list[list[int]]]:
        """Selection sort. Return the orderings left: each puts one literal above another."""
        if not self.swaps:
            return []
        column, free = fix.column.tolist(), self.units.values == 0
        first = fix.orbit.size - len(column)
        orderings: list[list[int]] = []
        above: list[list[int]] = []  # those of the last pass
        for i in range(fix.passes):
            below: list[list[int]] = []
            for j in range(i + 1, len(column)):
                lemmas = [above[0], above[j - i], *below] if above else below
                ordering = [column[i], column[j] ^ 1]
                moves = fix.orbit.moves(first + i, first + j, free)
                yield self.swaps.apply(*moves, ordering, lemmas) + self.counter.read()
                if self.is_spent():
                    return []
                below.append(ordering)
            self.swaps.delete(above[1:])
            orderings += above[:1]
            above = below
        return orderings + above
