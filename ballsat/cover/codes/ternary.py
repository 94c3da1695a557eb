"""Ternary covering codes: the paper's, and the two that Moser and Scheder's step takes.

The paper's distance from a word to a point is the digit sum of (point - word) mod 3: the solid
edges between their colours. It is directed, so a code for Hamming distance would not do.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ballsat.cover.codes.blocks import Block, Concatenation
from ballsat.cover.codes.table import TERNARY


class StepCode(NamedTuple):
    """The multiples of a polynomial, low degree first. They cover under Hamming distance."""

    length: int
    radius: int
    polynomial: tuple[int, ...]

    @property
    def dimension(self) -> int:
        return self.length - len(self.polynomial) + 1

    @property
    def size(self) -> int:
        return int(3**self.dimension)

    @property
    def gain(self) -> int:
        """The right word makes at most `radius` flips away from the model, and the rest to it."""
        return self.length - 2 * self.radius

    def word(self, number: int) -> list[int]:
        factor = [number // 3**i % 3 for i in range(self.dimension)]
        digits: list[int] = (np.convolve(factor, self.polynomial) % 3).tolist()
        return digits


GOLAY_CODE = StepCode(11, 2, (2, 0, 1, 2, 1, 1))
LONG_CODE = StepCode(20, 4, (2, 1, 0, 1, 1, 0, 1, 2, 1, 1, 1))
STEP_CODES = {code.length: code for code in (GOLAY_CODE, LONG_CODE)}


class TernaryCode(Concatenation):
    """The paper's code, from short blocks that list their words."""

    q = 3
    table = TERNARY

    def lines(self) -> Iterator[bytes]:
        """All words, as text."""
        blocks = (_spelt(block) for block, times in self.runs for _ in range(times))
        for pieces in product(*blocks):
            yield b"".join(pieces) + b"\n"


@cache
def _spelt(block: Block) -> tuple[bytes, ...]:
    places = range(block.length)
    return tuple(b"".join(b"%d" % (word // 3**i % 3) for i in places) for word in block.numbers)
