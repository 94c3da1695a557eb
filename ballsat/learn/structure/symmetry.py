"""Breaks the symmetry of interchangeable things, such as pigeons, holes and colours.

As in BreakID (Devriendt et al. 2016), the things of a family are put in order by lex-leader clauses
(Crawford et al. 1996) for swaps of neighbours. Colour refinement finds the swaps with no search.
They are checked on the clauses, so a collision of hashes can only lose one. The new clauses keep
some model but not all, and have no proof.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ballsat.learn.structure.colours import Colours

if TYPE_CHECKING:
    from ballsat.core.formula import Formula, Ints

T = TypeVar("T")
Steps = Generator[int, None, T]  # yields the work of each step
Colouring = Any  # an array with a 64-bit hash for each literal

LONGEST_CHAIN = 60  # variables that one lex-leader constraint compares
MOST_IMAGES = 10**7  # in the swaps of one family
SPREAD = 0x2545F4914F6CDD1D  # its multiples are far apart
TRIES = 4  # classes of literals, cells in a class, and guesses for one permutation


class Symmetry:
    """A family is a list of permutations of the literals. Each swaps thing 0 with another."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.colours = Colours(formula)
        self.identity = np.arange(2 * formula.variables, dtype=np.int32)
        self.families: list[list[Ints]] = []
        self.base: Colouring = np.ones(len(self.identity), np.uint64)
        self.variables = formula.variables  # with those that `clauses` adds

    def steps(self) -> Iterator[int]:
        """Collect families. The caller may stop this at any step, and use what there is."""
        self.base = yield from self._refine(self.base)
        uses = np.bincount(self.formula.literals, minlength=len(self.identity))
        _, firsts, sizes = np.unique(self.base, return_index=True, return_counts=True)
        weights = (uses[firsts] + uses[firsts ^ 1]) * sizes
        weights[(sizes < 3) | (self.base[firsts] > self.base[firsts ^ 1])] = 0
        for heavy in np.argsort(-weights, kind="stable")[:TRIES]:
            if weights[heavy]:
                yield from self._families_of(int(firsts[heavy]))

    def clauses(self) -> Iterator[list[int]]:
        """Lex-leader clauses. They can all hold at once because they share one order."""
        order = self._order()
        for family in self.families:
            for one, other in pairwise([self.identity, *family]):
                yield from self._lex_leader(list(_chain(order, one[other[one]])))

    def _families_of(self, literal: int) -> Steps[None]:
        """Once a literal is singled out, its row and its column each form a cell."""
        peers = np.flatnonzero((self.base == self.base[literal]) & (self.identity != literal))
        for cell in (yield from self._cells(peers, [literal])):
            other = int(cell[0])
            if not 2 <= len(cell) <= MOST_IMAGES // len(self.base) or other in self._orbit(literal):
                continue
            swap = yield from self._permutation([literal, other], [other, literal])
            if swap is None:
                continue
            # If the literals are a graph's edges, the cell is those at either end of the first.
            for rest in (yield from self._cells(cell[1:], [literal, other])):
                cycle = yield from self._permutation(
                    [literal, other, *rest], [literal, *rest, other]
                )
                if cycle is not None:
                    family, inverse = [swap], np.argsort(cycle)
                    for _ in rest:  # conjugates of symmetries need no check
                        family.append(cycle[family[-1][inverse]])
                    self.families.append(family)
                    break

    def _cells(self, literals: Any, marked: list[int]) -> Steps[list[Ints]]:
        """The smallest groups that stand alike to the marked literals; lone ones come last."""
        colours = (yield from self._refine(_marked(self.base, marked)))[literals]
        kinds, sizes = np.unique(colours, return_counts=True)
        order = np.argsort(sizes, kind="stable")
        least = min(2, sizes.max())
        return [literals[colours == kind] for kind in kinds[order[sizes[order] >= least]][:TRIES]]

    def _orbit(self, literal: int) -> set[int]:
        orbit: set[int] = set()
        reached = {literal}
        while reached:
            orbit |= reached
            images = [swap[list(reached)] for family in self.families for swap in family]
            reached = set(np.unique(images).tolist()) - orbit
        return orbit

    def _permutation(self, these: list[int], those: list[int]) -> Steps[Ints | None]:
        """A symmetry that takes these literals to those, and moves little else."""
        left, right = _marked(self.base, these), _marked(self.base, those)
        for _ in range(TRIES):
            left = yield from self._refine(left)
            right = yield from self._refine(right)
            sources, images = np.argsort(left, kind="stable"), np.argsort(right, kind="stable")
            if not np.array_equal(left[sources], right[images]):
                return None
            permutation = np.empty_like(self.identity)
            permutation[sources] = images
            tied = sources[1:][left[sources[1:]] == left[sources[:-1]]]
            tied = tied[left[tied] != right[tied]]
            if not len(tied):
                yield 20 * len(self.formula.literals)
                return permutation if is_symmetry(self.formula, permutation) else None
            # Pin all that need not move. If that is done already, pair two literals at will.
            still = np.flatnonzero(left == right)
            if len(np.unique(left[still])) < len(still):
                left, right = _marked(left, still), _marked(right, still)
            else:
                pair = [tied[0], permutation[tied[0]]]
                left, right = _marked(left, pair), _marked(right, pair[::-1])
        return None

    def _refine(self, colouring: Colouring) -> Steps[Colouring]:
        before, kinds = 0, _kinds(colouring)
        while before < kinds < len(colouring):
            colouring = np.asarray(self.colours.step(colouring.data))
            before, kinds = kinds, _kinds(colouring)
            yield len(self.formula.literals) + 5 * len(colouring) + 5000
        return colouring

    def _order(self) -> Ints:
        """One literal of each variable: class by class, and in a class thing by thing.

        The literals that propagate most come first, and are the ones to be made true.
        """
        widths = np.diff(self.formula.starts)
        weights = np.repeat(0.5 ** np.minimum(widths, 20), widths)  # so the sums are exact
        pull = np.bincount(self.formula.literals ^ 1, weights, len(self.identity))
        keys = [-pull, self.base]
        for family in self.families:
            moved = np.array([self.identity, *family]) != self.identity
            belongs = moved ^ (2 * moved.sum(axis=0) > len(family))  # thing 0 is in every swap
            keys += [belongs.argmax(axis=0), -belongs[::-1].argmax(axis=0)]
        order = np.lexsort(keys[::-1]).astype(np.int32)
        place = np.argsort(order)
        literals: Ints = order[place[order] < place[order ^ 1]]
        return literals

    def _lex_leader(self, chain: list[tuple[int, int]]) -> Iterator[list[int]]:
        """At the first pair that differs, the literal is true. New variables say: equal so far."""
        differed: list[int] = []
        for number, (literal, image) in enumerate(chain, 1):
            yield [*differed, literal] if image == literal ^ 1 else [*differed, literal, image ^ 1]
            if number < len(chain):
                equal = 2 * self.variables
                self.variables += 1
                yield [*differed, literal, equal]
                yield [*differed, image ^ 1, equal]
                differed = [equal ^ 1]


def is_symmetry(formula: Formula, permutation: Ints) -> bool:
    """Whether it keeps negation and the set of clauses. Precondition: no clause is empty."""
    identity = np.arange(len(permutation))
    if not np.array_equal(permutation[identity ^ 1], permutation ^ 1):
        return False
    starts, widths = formula.starts[:-1], np.diff(formula.starts)
    moved = np.logical_or.reduceat((permutation != identity)[formula.literals], starts)
    for width in np.unique(widths[moved]).tolist():
        clauses = formula.literals[starts[moved & (widths == width), None] + np.arange(width)]
        before, after = np.sort(clauses), np.sort(permutation[clauses])
        if not np.array_equal(before[np.lexsort(before.T)], after[np.lexsort(after.T)]):
            return False
    return True


def _kinds(colouring: Colouring) -> int:
    return int(np.count_nonzero(np.diff(np.sort(colouring)))) + 1


def _marked(colouring: Colouring, literals: Any) -> Colouring:
    """A copy in which each of the literals has a colour of its own."""
    marked = colouring.copy()
    marked[literals] ^= np.arange(1, len(literals) + 1, dtype=np.uint64) * np.uint64(SPREAD)
    return marked


def _chain(order: Ints, swap: Ints) -> Iterator[tuple[int, int]]:
    """The first literals that move, with their images, less pairs that have been compared."""
    compared = set()
    for literal in order[swap[order] != order].tolist():
        image = int(swap[literal])
        if (image, literal) not in compared and (image ^ 1, literal ^ 1) not in compared:
            compared.add((literal, image))
            yield literal, image
            if image == literal ^ 1 or len(compared) == LONGEST_CHAIN:
                return
