"""Finds orbits of interchangeable objects, such as pigeons, holes and colours.

Colour refinement finds their swaps with no search. The swaps are checked on the clauses, so a
collision of hashes can only lose one.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.bitset import clause_masks
from ballsat.core.memory import MEMORY
from ballsat.learn.structure.colours import refined
from ballsat.learn.structure.orbit import CALL, Orbit, Steps, WorkCounter

if TYPE_CHECKING:
    from ballsat.core.formula import Formula, Ints

Colouring = Any  # an array with a 64-bit hash for each literal

MOST_IMAGES = 10**7  # in the swaps of all orbits
SPREAD = 0x2545F4914F6CDD1D  # its multiples are far apart
ROUNDS, GLANCE = 5, 5 * 10**6  # rounds of the first refinement, or work if that allows more
SORTING = 20  # the work of sorting, for each item
TRIES = 4  # classes of literals, cells in a class, and guesses for one permutation


class Symmetry:
    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.identity = np.arange(2 * formula.variables, dtype=np.int32)
        self.orbits: list[Orbit] = []
        self.base: Colouring = np.ones(len(self.identity), np.uint64)
        self.round_work = len(formula.literals) + 5 * len(self.base) + 5000
        self.settled = False
        self.counter, self.room = WorkCounter(), MOST_IMAGES // len(self.base)  # for more swaps

    def steps(self) -> Iterator[int]:
        """Collect orbits. The caller may stop this at any step, and use what there is."""
        # Refinement soon ends where objects are alike. On a circuit it takes a round a gate.
        self.base = yield from self._refine(self.base, max(ROUNDS, GLANCE // self.round_work))
        if not self.settled:
            return
        uses = np.bincount(self.formula.literals, minlength=len(self.identity))
        _, firsts, sizes = np.unique(self.base, return_index=True, return_counts=True)
        weights = (uses[firsts] + uses[firsts ^ 1]) * sizes
        weights[(sizes < 3) | (self.base[firsts] > self.base[firsts ^ 1])] = 0
        misses = 0
        yield self.round_work + SORTING * len(self.base)
        for heavy in np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)]:
            literal, found = int(firsts[heavy]), len(self.orbits)
            if len((yield from self._images_of(literal))) < sizes[heavy]:
                yield from self._orbits_of(literal)
                misses += len(self.orbits) == found
            if misses == TRIES:
                return

    def _orbits_of(self, literal: int) -> Steps[None]:
        """Once a literal is singled out, its row and its column each form a cell."""
        others = np.flatnonzero((self.base == self.base[literal]) & (self.identity != literal))
        for cell in (yield from self._cells(others, [literal])):
            other = int(cell[0])
            if not 2 <= len(cell) <= self.room or other in (yield from self._images_of(literal)):
                continue
            if MEMORY.lacks(self.identity.nbytes * len(cell), "some symmetry"):
                continue
            swap = yield from self._permutation([literal, other], [other, literal])
            if swap is None:
                continue
            # If the literals are a graph's edges, the cell is those at either end of the first.
            for rest in (yield from self._cells(cell[1:], [literal, other]))[::-1]:
                cycle = yield from self._permutation(
                    [literal, other, *rest], [literal, *rest, other]
                )
                if cycle is not None:
                    orbit = self._conjugates(swap, cycle, len(rest) + 2)
                    interchangeable = orbit.are_interchangeable()
                    yield 2 * orbit.table.size + self.counter.read()
                    if interchangeable:
                        self.orbits.append(orbit)
                        self.room -= orbit.size
                        break

    def _conjugates(self, swap: Ints, cycle: Ints, size: int) -> Orbit:
        """Conjugates of symmetries need no check."""
        table, inverse = np.empty((size, len(swap)), np.int32), np.argsort(cycle)
        MEMORY.count(table)
        table[:2] = self.identity, swap
        for row in range(2, size):
            table[row] = cycle[table[row - 1][inverse]]
        return Orbit(table, np.arange(size, dtype=np.int32), self.counter)

    def _cells(self, literals: Any, marked: list[int]) -> Steps[list[Ints]]:
        """The smallest cells once these literals are marked. Singletons only if all cells are."""
        colours = (yield from self._refine(_marked(self.base, marked)))[literals]
        yield 5 * CALL + SORTING * len(colours)
        kinds, sizes = np.unique(colours, return_counts=True)
        order = np.argsort(sizes, kind="stable")
        least = min(2, sizes.max())
        return [literals[colours == kind] for kind in kinds[order[sizes[order] >= least]][:TRIES]]

    def _images_of(self, literal: int) -> Steps[Ints]:
        """The literals that the symmetries found so far can take this one to."""
        within, reached = np.zeros(len(self.identity), bool), np.array([literal])
        while len(reached):
            within[reached] = True
            before = within.copy()
            for orbit in self.orbits:
                within[orbit.table[:, reached]] = True
                yield CALL + 2 * orbit.size * len(reached)
            reached = np.flatnonzero(within & ~before)
            yield CALL + len(within) // 10
        return self.identity[within]

    def _permutation(self, these: list[int], those: list[int]) -> Steps[Ints | None]:
        """A symmetry that takes these literals to those, and moves little else."""
        left, right = _marked(self.base, these), _marked(self.base, those)
        for _ in range(TRIES):
            left = yield from self._refine(left)
            right = yield from self._refine(right)
            sources, images = np.argsort(left, kind="stable"), np.argsort(right, kind="stable")
            yield 10 * CALL + 2 * SORTING * len(left)
            if not np.array_equal(left[sources], right[images]):
                return None
            permutation = np.empty_like(self.identity)
            permutation[sources] = images
            tied = sources[1:][left[sources[1:]] == left[sources[:-1]]]
            tied = tied[left[tied] != right[tied]]
            if not len(tied):
                yield SORTING * len(self.formula.literals)
                return permutation if is_symmetry(self.formula, permutation) else None
            # Fix all that need not move. If that is done already, map any one tied literal.
            still = np.flatnonzero(left == right)
            if len(np.unique(left[still])) < len(still):
                left, right = _marked(left, still), _marked(right, still)
            else:
                pair = [tied[0], permutation[tied[0]]]
                marks = 2 if these == those[::-1] else 1  # a swap takes the image back
                left, right = _marked(left, pair[:marks]), _marked(right, pair[::-1][:marks])
        return None

    def _refine(self, colouring: Colouring, rounds: int = 2**31) -> Steps[Colouring]:
        kinds = _kinds(colouring)
        for _ in range(rounds):
            colouring = np.asarray(refined(self.formula, colouring.data))
            before, kinds = kinds, _kinds(colouring)
            yield self.round_work
            self.settled = not before < kinds < len(colouring)
            if self.settled:
                break
        return colouring


def is_symmetry(formula: Formula, permutation: Ints) -> bool:
    """Whether it keeps negation and the set of clauses. Precondition: no clause is empty."""
    identity = np.arange(len(permutation))
    if not np.array_equal(permutation[identity ^ 1], permutation ^ 1):
        return False
    moved = formula.selected(clause_masks(formula, (permutation != identity)[formula.literals]))
    literals, widths = moved.literals, np.diff(moved.starts)
    return np.array_equal(_canonical(literals, widths), _canonical(permutation[literals], widths))


def _canonical(literals: Ints, widths: Ints) -> Any:
    """The clauses in the order of their hashes, as sorted pairs of a place and a literal."""
    words = (literals.astype(np.uint64) + np.uint64(1)) * np.uint64(SPREAD)
    words = (words ^ words >> np.uint64(32)) * np.uint64(SPREAD)
    places = np.empty(len(widths), np.int64)
    hashes = np.add.reduceat(words ^ words >> np.uint64(29), np.cumsum(widths) - widths)
    places[np.argsort(hashes)] = np.arange(len(widths))
    return np.sort(np.repeat(places << 32, widths) | literals)


def _kinds(colouring: Colouring) -> int:
    return int(np.count_nonzero(np.diff(np.sort(colouring)))) + 1


def _marked(colouring: Colouring, literals: Any) -> Colouring:
    """A copy in which each of the literals has a colour of its own."""
    marked = colouring.copy()
    marked[literals] ^= np.arange(1, len(literals) + 1, dtype=np.uint64) * np.uint64(SPREAD)
    return marked
