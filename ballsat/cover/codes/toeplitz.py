"""Binary codes whose blocks grow with the length, and need no table.

A block is the words (u, Tu + s), for a Toeplitz matrix T. All blocks share the *seed* (s, T), and
the code is the union over all seeds. For a random seed the check parts of a block's words are
uniform and pairwise independent, which bounds a point's mean distance from the block. Means add,
so some seed leaves a total of at most their sum.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ballsat.cover.codes.linear import UNIT

if TYPE_CHECKING:
    from numpy.typing import NDArray

BEFORE, TERMS = 12, 48  # the terms of a mean that are summed, around the one that is about 1/2
MARGIN = 1e-6  # more than rounding can add to the logarithm of a volume


class Toeplitz(NamedTuple):
    """The bits of a word's number are each block's u, then s, then the diagonals of T.

    Where the blocks do not divide the length, the later ones drop their last check.
    """

    length: int
    blocks: int
    information: int  # the bits of one u
    reach: int

    @property
    def block_length(self) -> int:
        return -(-self.length // self.blocks)

    @property
    def affine_bits(self) -> int:
        return (self.blocks - 1) * self.information + self.block_length

    @property
    def dimension(self) -> int:
        return self.affine_bits + self.block_length - 1

    def word(self, bits: NDArray[np.uint8]) -> NDArray[np.uint8]:
        own = self.blocks * self.information
        u, s = bits[:own].reshape(self.blocks, -1), bits[own : self.affine_bits]
        columns = np.packbits(sliding_window_view(bits[self.affine_bits :], len(s))[::-1], axis=1)
        checks = np.tile(np.packbits(s), (self.blocks, 1))
        for j in np.flatnonzero(u.any(axis=0)):
            checks[np.flatnonzero(u[:, j])] ^= columns[j]
        words = np.concatenate([u, np.unpackbits(checks, axis=1, count=len(s))], axis=1)
        full = self.length - self.blocks * (self.block_length - 1)
        return np.concatenate([words[:full].ravel(), words[full:, :-1].ravel()])


class Toeplitzes:
    """The codes of so many blocks, for each length of u."""

    def __init__(self, length: int, blocks: int) -> None:
        self.length, self.blocks = length, blocks
        short, longer = divmod(length, blocks)
        information = np.arange(1, short)
        total = (blocks - longer) * mean_distances(short, information)
        total += longer * mean_distances(short + 1, information)
        self.reaches = total >> UNIT << UNIT
        self.dimensions = (blocks - 1) * information + 2 * (short + (longer > 0)) - 1

    def layout(self, number: int) -> Toeplitz:
        return Toeplitz(self.length, self.blocks, number + 1, int(self.reaches[number]))


def block_count(length: int) -> int:
    """About sqrt n: the seed costs twice a block's length in bits, and each block wastes a few."""
    return length // math.isqrt(2 * length)


def mean_distances(length: int, information: NDArray[np.int64], q: int = 2) -> NDArray[np.int64]:
    """Upper bounds on a point's mean distance from a random block, in units of 2^-UNIT.

    A ball of radius p expects lambda = q^(information - length) V(p) words. By Cantelli's
    inequality it holds none with probability at most 1 / (1 + lambda). The mean is the sum of those
    for p below the diameter; early terms are taken as 1, and late ones as the last that is summed.
    """
    volumes = np.logaddexp2.accumulate(_shells(length, q)) - MARGIN
    checks, diameter = math.log2(q) * (length - information)[:, None], (q - 1) * length
    first = np.maximum(np.searchsorted(volumes, checks) - BEFORE, 0)
    radii = first + np.arange(TERMS)
    expected = np.exp2(np.minimum(volumes[np.minimum(radii, diameter)] - checks, 100))
    terms = (radii < diameter) / (1 + expected)
    tail = terms[:, -1] * np.maximum(diameter - 1 - radii[:, -1], 0)
    means = first[:, 0] + terms.sum(axis=1) + tail
    # Rounded up to few places, so that all machines agree.
    rounded: NDArray[np.int64] = np.ceil(means * 2**16 + 2**-10).astype(np.int64)
    return rounded << UNIT - 16


def _shells(length: int, q: int) -> NDArray[np.float64]:
    """The log2 of each coefficient of (1 + x)^length, or for q = 3 of (1 + x + x^2)^length."""
    if q == 2:
        p = np.arange(length)
        return np.append(0.0, np.cumsum(np.log2(length - p) - np.log2(p + 1)))
    ratios = [float(length)]  # of each coefficient to the one before it
    for k in range(1, length):
        ratios.append((length - k + (2 * length - k + 1) / ratios[-1]) / (k + 1))
    rising = np.append(0.0, np.cumsum(np.log2(ratios)))
    return np.append(rising, rising[-2::-1])
