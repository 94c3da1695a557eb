"""Ternary covering codes under the paper's directed distance. A block lists its words.

The distance from a word to a point is the digit sum of (point - word) mod 3: the solid edges
between their colours. A code for Hamming distance would not do.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product

from ballsat.cover.codes.blocks import Block, Concatenation
from ballsat.cover.codes.table import TERNARY


class TernaryCode(Concatenation):
    q = 3
    table = TERNARY

    def lines(self) -> Iterator[bytes]:
        """All words, as text."""
        for pieces in product(*(_spelt(block) for _, block in self.blocks())):
            yield b"".join(pieces) + b"\n"


@cache
def _spelt(block: Block) -> tuple[bytes, ...]:
    places = range(block.length)
    return tuple(b"".join(b"%d" % (word // 3**i % 3) for i in places) for word in block.numbers)
