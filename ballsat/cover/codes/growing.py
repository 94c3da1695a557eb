"""The ternary code of Lemma 10, whose blocks grow with its length.

It is the construction of `toeplitz.py` over GF(3), under the paper's directed distance. No
translation changes that distance, so all balls of one radius have the same volume.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count, product, takewhile
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ballsat.cover.codes.linear import UNIT
from ballsat.cover.codes.ternary import TernaryCode
from ballsat.cover.codes.toeplitz import mean_distances

if TYPE_CHECKING:
    from numpy.typing import NDArray

RATES = 256  # the most lengths of u that are tried for one length of block
ALWAYS = 512  # digits: blocks up to this long are tried for a code of any length


class GrowingBlock(NamedTuple):
    """The words (u, Tu + s) for all u. `mean` bounds a point's mean distance, over all seeds."""

    length: int
    information: int  # the digits of u
    mean: int  # in units of 2^-UNIT
    diagonals: tuple[int, ...] = ()  # of T, if it is one matrix for all seeds

    @property
    def seed(self) -> int:
        """The digits of s, and of T unless that is fixed."""
        return 2 * self.length - self.information - 1 - len(self.diagonals)


# A perfect code: one point in nine is a word, and the others are at distance 1. Its short seed
# makes it the best block up to about a thousand digits.
PERFECT = GrowingBlock(8, 6, (8 << UNIT) // 9 + 1, (0, 1, 1, 2, 2, 1, 0))


class GrowingCode(NamedTuple):
    """As many blocks as fit, for every seed. The digits that are left over take all values."""

    length: int
    block: GrowingBlock

    @property
    def radius(self) -> int:
        return self.length // self.block.length * self.block.mean >> UNIT

    @property
    def dimension(self) -> int:
        blocks, rest = divmod(self.length, self.block.length)
        return self.block.seed + blocks * self.block.information + rest

    @property
    def log10_size(self) -> float:
        return self.dimension * math.log10(3)

    def word(self, digits: Sequence[int]) -> NDArray[np.int64]:
        """`digits` are the seed (T, then s), each block's u, and the digits left over."""
        length, information, _, fixed = self.block
        sizes = length - 1, length - information, self.length // length * information
        diagonals, s, u, rest = np.split(np.array([*fixed, *digits]), np.cumsum(sizes))
        u = u.reshape(-1, information)
        checks = u @ sliding_window_view(diagonals, len(s))[::-1] + s
        return np.append(np.hstack([u, checks % 3]), rest)

    def lines(self) -> Iterator[bytes]:
        """All words, as text. Seeds may share some."""
        for digits in product(range(3), repeat=self.dimension):
            yield (self.word(digits) + ord("0")).astype(np.uint8).tobytes() + b"\n"


def block_lengths(length: int) -> tuple[int, ...]:
    """Steps of a quarter, up to 2 sqrt(length): the seed costs more with longer blocks."""
    longest = max(2 * math.isqrt(length), ALWAYS)
    return tuple(takewhile(longest.__ge__, (8 * 5**i // 4**i for i in count())))


@cache
def growing_blocks(length: int) -> list[GrowingBlock]:
    if length == PERFECT.length:
        return [PERFECT]
    information = np.arange(1, length, -(-length // RATES))
    means = mean_distances(length, information, 3).tolist()
    return [GrowingBlock(length, *pair) for pair in zip(information.tolist(), means, strict=True)]


def smallest_code(length: int, radius: int) -> TernaryCode | GrowingCode:
    """The smallest that covers within the radius, from the table's blocks or from growing ones."""
    fitting = (each for each in block_lengths(length) if each <= length)
    codes = (GrowingCode(length, block) for each in fitting for block in growing_blocks(each))
    covering = [code for code in codes if code.radius <= radius]
    listed = TernaryCode(length, radius)
    best = min(covering, key=lambda code: code.dimension, default=listed)
    return best if best.log10_size < listed.log10_size - 1e-10 else listed
