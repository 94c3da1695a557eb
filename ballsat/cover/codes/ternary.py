"""Ternary covering codes under the paper's directed distance. A block lists its words.

The distance from a word to a point is the digit sum of (point - word) mod 3: the solid edges
between their colours. A code for Hamming distance would not do.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np

from ballsat.cover.codes.blocks import Block, Concatenation
from ballsat.cover.codes.table import TERNARY

GOLAY_LENGTH, GOLAY_RADIUS, GOLAY_WORDS = 11, 2, 729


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


@cache
def golay_words() -> list[list[int]]:
    """Golay's ternary code. Unlike the others it covers under Hamming distance.

    Its words are the multiples of x^5 + x^4 - x^3 + x^2 - 1.
    """
    factors = product(range(3), repeat=6)
    return [(np.convolve(factor, [2, 0, 1, 2, 1, 1]) % 3).tolist() for factor in factors]
