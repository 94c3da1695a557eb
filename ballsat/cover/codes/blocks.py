"""Covering codes of any length, as concatenations of the short blocks in `table.py`.

If every block covers within its own radius, the concatenation covers within their sum (Dantsin et
al. 2002). A code is held as runs of equal blocks, so its size is known at once at any length.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import ClassVar, NamedTuple


class Block(NamedTuple):
    length: int
    radius: int
    size: int
    numbers: tuple[int, ...]  # in base q; digit i belongs to the block's position i
    shifts: tuple[int, ...] = ()  # if it has a list of its own


Runs = list[tuple[Block, int]]  # each block, and how often it repeats


class Concatenation:
    """The smallest of a few ways to cut a length into blocks and share out a radius."""

    q: ClassVar[int]
    table: ClassVar[tuple[tuple[tuple[int, ...], ...], ...]]

    def __init__(self, length: int, radius: int) -> None:
        self.length = length
        self.radius = min(radius, (self.q - 1) * length)
        fitting = (
            runs
            for runs in self._layouts()
            if sum(block.radius * times for block, times in runs) == self.radius
        )
        self.runs = min(fitting, key=_log_size)

    @property
    def size(self) -> int:
        return int(math.prod(block.size**times for block, times in self.runs))

    @property
    def log10_size(self) -> float:
        return sum(math.log10(block.size) * times for block, times in self.runs)

    def _block_size(self, numbers: tuple[int, ...]) -> int:
        return len(numbers)

    def _layouts(self) -> Iterator[Runs]:
        full, rest = divmod(self.length, len(self.table) - 1)  # the table's longest blocks
        yield self._even(self.length, self.radius, full + 1)
        for spare in range(min(self.radius, (self.q - 1) * rest) + 1 if full else 0):
            yield self._even(self.length - rest, self.radius - spare, full) + self._even(
                rest, spare, 1
            )

    def _even(self, length: int, radius: int, blocks: int) -> Runs:
        """Blocks whose lengths differ by at most 1, and whose radii do too."""
        short, longer = divmod(length, blocks)
        narrow, wider = divmod(radius, blocks)
        both = min(longer, wider)
        kinds = [
            (short + 1, narrow + 1, both),
            (short + 1, narrow, longer - both),
            (short, narrow + 1, wider - both),
            (short, narrow, blocks - max(longer, wider)),
        ]
        return [(self._block(size, reach), times) for size, reach, times in kinds if size and times]

    def _block(self, length: int, radius: int) -> Block:
        radius = min(radius, (self.q - 1) * length)
        numbers = self.table[length][radius]
        return Block(length, radius, self._block_size(numbers), numbers)


def _log_size(runs: Runs) -> int:
    """In whole units, so that no machine's logarithm can break a tie differently."""
    return sum(round(math.log2(block.size) * 2**16) * times for block, times in runs)
