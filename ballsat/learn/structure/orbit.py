"""Interchangeable objects, such as pigeons or colours, and how their swaps move the literals."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints

T = TypeVar("T")
Steps = Generator[int, None, T]  # yields the work of each step

CALL = 1000  # the work of a few numpy calls


class WorkCounter:
    """Collects the work of the orbits' methods, for their callers to yield."""

    work = 0

    def read(self) -> int:
        """The work since the last reading."""
        work, self.work = self.work, 0
        return work


class Orbit(NamedTuple):
    """Objects that may be permuted freely, in rising order. Object i is number `members[i]`.

    Row m of the table permutes the literals as a swap of the numbers 0 and m does. The orbits that
    are split off another share its table.
    """

    table: Ints
    members: Ints
    counter: WorkCounter

    @property
    def size(self) -> int:
        return len(self.members)

    def swap(self, i: int, j: int) -> Ints:
        """The permutation that exchanges objects i and j, for i < j."""
        one, other = self.table[self.members[i]], self.table[self.members[j]]
        swap: Ints = one.take(other.take(one))
        self.counter.work += CALL + 2 * len(swap)
        return swap

    def moves(self, i: int, j: int, free: Bits) -> tuple[Ints, Ints]:
        """The free positive literals that the swap of objects i and j moves, and their images."""
        images = self.swap(i, j)[::2]
        moved = np.flatnonzero(free[::2] & (images != self.table[0, ::2])).astype(np.int32)
        return 2 * moved, images[moved]

    def images(self, i: int, literals: Ints) -> Ints:
        """A row for each later object: where its swap with object i takes the literals."""
        one = self.table[self.members[i]]
        images: Ints = one[self.table[self.members[i + 1 :, None], one[literals]]]
        self.counter.work += CALL + 2 * images.size
        return images

    def keeps(self, first: int, literals: Ints) -> Bits:
        """For each literal, whether it stays put when the objects from `first` on are swapped."""
        if first >= self.size:
            return np.ones(len(literals), bool)
        return np.asarray((self.images(first, literals) == literals).all(axis=0))

    def lead(self, literals: Ints) -> Bits:
        """For each literal, whether only swaps with the first object, or the first two, move it."""
        swapped = self.images(0, literals)[0]
        return self.keeps(1, literals) | self.keeps(2, literals) & ~self.keeps(1, swapped)

    def columns(self, first: int, free: Bits) -> Ints:
        """Lists of free literals, one for each object from `first` on, that go with their objects.

        An example is "pigeon i sits in hole 3". Another is "vertex i is joined to vertex 0",
        which is a column only of the later vertices.
        """
        swap = self.swap(first, first + 1)
        heads = np.flatnonzero(free & (swap >> 1 != np.arange(len(swap)) >> 1)).astype(np.int32)
        heads = heads[self.keeps(first + 1, heads)]
        return np.vstack([heads, self.images(first, heads)]).T

    def split(self, literals: Ints, allowed: Callable[[Ints], Bits]) -> Steps[list[Orbit]]:
        """The orbits within which swaps take all the literals to allowed images.

        Precondition: the allowed permutations are closed under composition.
        """
        rest, orbits = self, []
        while rest.size > 1:
            alike = np.append(True, allowed(rest.images(0, literals)).all(axis=1))
            if alike[1:].any():
                orbits.append(self._replace(members=rest.members[alike]))
            rest = self._replace(members=rest.members[~alike])
            yield CALL + self.counter.read()
        return orbits

    def keeping(self, literals: Ints) -> Steps[list[Orbit]]:
        """The orbits within which swaps move none of the literals."""
        return self.split(literals, lambda images: images == literals)

    def are_interchangeable(self) -> bool:
        """Whether the swaps compose as those of a set do, by Coxeter's relations.

        Precondition: the table's rows from 1 on are successive conjugates by one permutation.
        So the relations of the first two swaps of neighbours imply the others.
        """
        for i in range(min(2, self.size - 1)):
            one = self.swap(i, i + 1)
            for j in range(i, self.size - 1):
                product = one.take(self.swap(j, j + 1))
                power = product if j == i else product.take(product)
                if not np.array_equal(product.take(power) if j == i + 1 else power, self.table[0]):
                    return False
        return np.array_equal(self.table[1].take(self.table[1]), self.table[0])
