"""Binary covering codes under Hamming distance: the smallest that we can build for each radius.

A *layout* makes the words. Its `reach` is the average radius that their balls need, in units of
2^-UNIT: the first words need that rounded up, and the others one less. A word is an affine function
of the `affine_bits` lowest bits of its number.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ballsat.cover.codes.blocks import Concatenation
from ballsat.cover.codes.linear import UNIT
from ballsat.cover.codes.mixes import Mix, Mixes, covering_blocks, shifted_blocks
from ballsat.cover.codes.table import BINARY
from ballsat.cover.codes.toeplitz import Toeplitz, Toeplitzes, block_count

if TYPE_CHECKING:
    from numpy.typing import NDArray

Layout = Mix | Toeplitz
SEEDED = 2000  # the least length for Toeplitz codes; below it their seed costs more than it saves


class BinaryCode:
    """The balls around its first `wide` words have the radius, and the others one less."""

    def __init__(self, length: int, radius: int, layout: Layout | None = None) -> None:
        self.length, self.radius = length, min(radius, length)
        self.layout = layout or _smallest(length, self.radius)
        self.dimension = self.layout.dimension
        self.size = self.wide = 1 << self.dimension
        if 0 < (spare := (self.radius << UNIT) - self.layout.reach) < 1 << UNIT:
            self.wide -= spare << self.dimension >> UNIT

    def radius_of(self, index: int) -> int:
        return self.radius - (index >= self.wide)

    def word(self, index: int) -> NDArray[np.uint8]:
        packed = np.frombuffer(index.to_bytes(self.dimension // 8 + 1, "little"), np.uint8)
        return self.layout.word(np.unpackbits(packed, count=self.dimension, bitorder="little"))

    def batch(self, index: int, bits: int) -> tuple[NDArray[np.uint8], list[NDArray[np.uint8]]]:
        """A word, and what each of the lowest bits of its number adds to it.

        Precondition: those bits are 0, and are among the affine ones.
        """
        word = self.word(index)
        return word, [word ^ self.word(index + (1 << bit)) for bit in range(bits)]

    def lines(self) -> Iterator[bytes]:
        """All words in order, as text."""
        bits = min(self.layout.affine_bits, max((2**20 // (self.length + 1)).bit_length() - 1, 0))
        for index in range(0, self.size, 1 << bits):
            word, steps = self.batch(index, bits)
            digits = np.append(word + np.uint8(ord("0")), np.uint8(ord("\n")))[None, :]
            for step in steps:
                digits = np.concatenate([digits, digits ^ np.append(step, np.uint8(0))])
            yield digits.tobytes()


class EvenBlocks(Concatenation):
    """Blocks of nearly equal length and radius, with no shifts. They can meet any radius."""

    q = 2
    table = BINARY

    def layout(self) -> Mix:
        return Mix(self.runs, 0, self.radius << UNIT)

    def _block_size(self, numbers: tuple[int, ...]) -> int:
        return 1 << len(numbers)


class Front:
    """For each radius at which the codes of a length get smaller, the smallest."""

    def __init__(self, length: int) -> None:
        self.families: list[Mixes | Toeplitzes]
        self.families = [Mixes(length, covering_blocks()), Mixes(length, shifted_blocks())]
        if length >= SEEDED:
            self.families.append(Toeplitzes(length, block_count(length)))
        reaches = np.concatenate([family.reaches for family in self.families])
        dimensions = np.concatenate([family.dimensions for family in self.families])
        numbers = np.arange(len(reaches))
        if length < SEEDED:  # then few dimensions occur, and only the best of each need be sorted
            best = np.full(dimensions.max() + 1, reaches.max())
            np.minimum.at(best, dimensions, reaches)
            numbers = np.flatnonzero(reaches == best[dimensions])
        numbers = numbers[np.argsort(reaches[numbers], kind="stable")]
        least = np.minimum.accumulate(dimensions[numbers])
        numbers = numbers[np.diff(least, prepend=least[0] + 1) < 0]
        radii = reaches[numbers] + (1 << UNIT) - 1 >> UNIT
        last = np.diff(radii, append=radii[-1] + 1) > 0
        self.numbers, self.radii = numbers[last], radii[last]
        self.reaches, self.dimensions = reaches[self.numbers], dimensions[self.numbers]

    def layout(self, radius: int) -> Layout:
        number = int(self.numbers[np.searchsorted(self.radii, radius, "right") - 1])
        for family in self.families:
            if number < len(family.reaches):
                break
            number -= len(family.reaches)
        return family.layout(number)


front = lru_cache(maxsize=4)(Front)


def _smallest(length: int, radius: int) -> Layout:
    even = EvenBlocks(length, radius).layout()
    if not length:
        return even
    return min(front(length).layout(radius), even, key=lambda code: (code.dimension, code.reach))
