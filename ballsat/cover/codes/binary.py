"""Binary covering codes under Hamming distance. They are linear: a block lists its generators."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ballsat.cover.codes.blocks import Block, Concatenation
from ballsat.cover.codes.linear import check_positions
from ballsat.cover.codes.mixes import mixes
from ballsat.cover.codes.table import BINARY

if TYPE_CHECKING:
    from numpy.typing import NDArray


class BinaryCode(Concatenation):
    """The smallest code that we can build. Unless `mixed`, it is cut into blocks evenly.

    Word number i is the sum of the generators that the bits of i select: the blocks', then shifts.
    """

    q = 2
    table = BINARY

    def __init__(self, length: int, radius: int, mixed: bool = True) -> None:
        super().__init__(length, radius)
        self.shifts = 0
        if mixed and length:
            codes = mixes(length)
            best = int(np.where(codes.radii <= self.radius, codes.dimensions, length + 1).argmin())
            if codes.dimensions[best] < self.dimension:
                self.runs, self.shifts = codes.runs(best), int(codes.shifts[best])

    @property
    def dimension(self) -> int:
        return self.shifts + sum(len(block.numbers) * times for block, times in self.runs)

    @property
    def size(self) -> int:
        return 1 << self.dimension

    def word(self, index: int) -> NDArray[np.uint8]:
        packed = index.to_bytes(max(self.dimension, index.bit_length()) // 8 + 1, "little")
        bits = np.unpackbits(np.frombuffer(packed, np.uint8), bitorder="little")
        pieces, shifts = [bits[:0]], bits[self.dimension - self.shifts : self.dimension]
        for block, times in self.runs:
            count = len(block.numbers)
            own, bits = bits[: times * count], bits[times * count :]
            words = own.reshape(times, count) @ _generators(block)
            if self.shifts:
                checks = check_positions(block.length, block.numbers)
                words[:, checks] += shifts[: len(checks)]
            pieces.append(words.ravel())
        return np.concatenate(pieces) % np.uint8(2)

    def lines(self) -> Iterator[bytes]:
        """All words in order, as text. By linearity each batch is the first plus one word."""
        first = self.word(0)[None, :]
        while len(first) < self.size and first.size < 1 << 16:
            first = np.concatenate([first, first ^ self.word(len(first))])
        for index in range(0, self.size, len(first)):
            digits = (first ^ self.word(index)) + ord("0")
            yield np.pad(digits, ((0, 0), (0, 1)), constant_values=ord("\n")).tobytes()

    def _block_size(self, numbers: tuple[int, ...]) -> int:
        return 1 << len(numbers)


@cache
def _generators(block: Block) -> NDArray[np.uint8]:
    numbers = np.array(block.numbers, np.int64)[:, None]
    return (numbers >> np.arange(block.length) & 1).astype(np.uint8)
