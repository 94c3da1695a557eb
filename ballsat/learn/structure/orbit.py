"""Interchangeable things, such as pigeons or colours, and how their swaps move the literals."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints

T = TypeVar("T")
Steps = Generator[int, None, T]  # yields the work of each step

CALL = 1000  # the work of a few numpy calls


class Meter:
    """Counts the work of things that cannot yield it themselves."""

    work = 0

    def read(self) -> int:
        """The work since the last reading."""
        work, self.work = self.work, 0
        return work


class Things(NamedTuple):
    """Some members of a family, in rising order. Thing i is `members[i]`.

    Row m of the family permutes the literals as a swap of its members 0 and m does.
    """

    family: Ints
    members: Ints
    meter: Meter

    @property
    def size(self) -> int:
        return len(self.members)

    def swap(self, i: int, j: int) -> Ints:
        """The permutation that exchanges things i and j, for i < j."""
        one, other = self.family[self.members[i]], self.family[self.members[j]]
        swap: Ints = one.take(other.take(one))
        self.meter.work += CALL + 2 * len(swap)
        return swap

    def moves(self, i: int, j: int, free: Bits) -> tuple[Ints, Ints]:
        """The free positive literals that the swap of things i and j moves, and their images."""
        images = self.swap(i, j)[::2]
        moved = np.flatnonzero(free[::2] & (images != self.family[0, ::2])).astype(np.int32)
        return 2 * moved, images[moved]

    def images(self, i: int, literals: Ints) -> Ints:
        """A row for each later thing: where its swap with thing i takes the literals."""
        one = self.family[self.members[i]]
        images: Ints = one[self.family[self.members[i + 1 :, None], one[literals]]]
        self.meter.work += CALL + 2 * images.size
        return images

    def ignore(self, first: int, literals: Ints) -> Bits:
        """For each literal, whether it stays put when the things from `first` on are swapped."""
        if first >= self.size:
            return np.ones(len(literals), bool)
        return np.asarray((self.images(first, literals) == literals).all(axis=0))

    def lead(self, literals: Ints) -> Bits:
        """For each literal, whether it speaks of no things but the first, or the first two."""
        swapped = self.images(0, literals)[0]
        return self.ignore(1, literals) | self.ignore(2, literals) & ~self.ignore(1, swapped)

    def columns(self, first: int, free: Bits) -> Ints:
        """Lists of free literals, one for each thing from `first` on, that go with their things.

        An example is "pigeon i sits in hole 3". Another is "vertex i is joined to vertex 0",
        which is a column only of the later vertices.
        """
        swap = self.swap(first, first + 1)
        heads = np.flatnonzero(free & (swap >> 1 != np.arange(len(swap)) >> 1)).astype(np.int32)
        heads = heads[self.ignore(first + 1, heads)]
        return np.vstack([heads, self.images(first, heads)]).T

    def split(self, literals: Ints, allowed: Callable[[Ints], Bits]) -> Steps[list[Things]]:
        """The groups within which swaps take all the literals to allowed images.

        Precondition: the allowed permutations are closed under composition.
        """
        rest, groups = self, []
        while rest.size > 1:
            alike = np.append(True, allowed(rest.images(0, literals)).all(axis=1))
            if alike[1:].any():
                groups.append(self._replace(members=rest.members[alike]))
            rest = self._replace(members=rest.members[~alike])
            yield CALL + self.meter.read()
        return groups

    def keeping(self, literals: Ints) -> Steps[list[Things]]:
        """The groups within which swaps move none of the literals."""
        return self.split(literals, lambda images: images == literals)

    def are_interchangeable(self) -> bool:
        """Whether the swaps compose as those of a set do, by Coxeter's relations.

        Precondition: the family's rows from 1 on are successive conjugates by one permutation.
        So the relations of the first two swaps of neighbours imply the others.
        """
        for i in range(min(2, self.size - 1)):
            one = self.swap(i, i + 1)
            for j in range(i, self.size - 1):
                product = one.take(self.swap(j, j + 1))
                power = product if j == i else product.take(product)
                if not np.array_equal(product.take(power) if j == i + 1 else power, self.family[0]):
                    return False
        return np.array_equal(self.family[1].take(self.family[1]), self.family[0])
