"""The binary codes of a length that are made of two kinds of block, with shifts or without.

A concatenation pays each block's worst distance. Now add *shifts*: the j-th sets the j-th check
position of every block. Over all sums of shifts, each block of any point passes evenly through the
cosets of its code. So for some sum the blocks' distances add up to at most their means.
"""

from __future__ import annotations

from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.cover.codes.blocks import Block, Runs
from ballsat.cover.codes.table import BINARY, TOTALS

if TYPE_CHECKING:
    from numpy.typing import NDArray

FEW = 3  # the most blocks of the second kind
UNIT = 24  # means are exact in multiples of 2^-UNIT


class Mixes(NamedTuple):
    """Each column is a code: `counts` blocks of each of two `kinds`, and some shifts."""

    kinds: NDArray[np.int64]
    counts: NDArray[np.int64]
    shifts: NDArray[np.int64]
    dimensions: NDArray[np.int64]
    radii: NDArray[np.int64]

    def runs(self, code: int) -> Runs:
        pairs = zip(self.kinds[:, code].tolist(), self.counts[:, code].tolist(), strict=True)
        return [(_blocks()[kind], count) for kind, count in pairs if count]


@cache
def _blocks() -> list[Block]:
    """Each of the table's blocks once, at its least radius."""
    return [
        Block(length, radius, 1 << len(generators), generators)
        for length, row in enumerate(BINARY)
        for radius, generators in enumerate(row)
        if length and (not radius or generators != row[radius - 1])
    ]


@lru_cache(maxsize=8)
def mixes(length: int) -> Mixes:
    facts = [(b.length, len(b.numbers), b.radius, TOTALS[b.length][b.radius]) for b in _blocks()]
    lengths, dimensions, radii, totals = np.array(facts, np.int64).T
    checks = lengths - dimensions
    # Which lengths fit is settled first, since there are far fewer lengths than blocks.
    sizes = np.arange(len(BINARY))
    rest = length - np.arange(FEW + 1)[:, None, None] * sizes[:, None]
    fits = (rest > 0) & (rest % np.maximum(sizes, 1) == 0)
    fits[0, 2:] = False  # with none of the second kind, one stands for all
    few, second, first = np.nonzero(fits[:, lengths][:, :, lengths])
    kinds = np.stack([first, second])
    counts = np.stack([(length - few * lengths[second]) // lengths[first], few])
    dimension = (counts * dimensions[kinds]).sum(axis=0)
    shifts = (checks[kinds] * (counts > 0)).max(axis=0, initial=0)
    worst = (counts * radii[kinds]).sum(axis=0)
    mean = (counts * (totals << UNIT - checks)[kinds]).sum(axis=0) >> UNIT
    return Mixes(
        np.tile(kinds, 2),
        np.tile(counts, 2),
        np.concatenate([0 * shifts, shifts]),
        np.concatenate([dimension, dimension + shifts]),
        np.concatenate([worst, mean]),
    )
