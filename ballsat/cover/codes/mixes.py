"""The binary codes of a length that are made of two kinds of block, with shifts or without.

A concatenation pays each block's worst distance. Now add *shifts*: the j-th is the j-th shift of
every block, side by side. Over all sums of shifts, each block of any point has a small average
distance. Averages add, so some sum leaves a total of at most the sum of the averages.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.cover.codes.blocks import Block, Runs
from ballsat.cover.codes.linear import UNIT, check_positions
from ballsat.cover.codes.shifted_table import SHIFTED
from ballsat.cover.codes.table import BINARY, TOTALS

if TYPE_CHECKING:
    from numpy.typing import NDArray

FEW = 3  # the most blocks of the second kind


class Mix(NamedTuple):
    """Word i is the sum of the generators that the bits of i select: the blocks', then shifts."""

    runs: Runs
    shifts: int
    reach: int

    @property
    def dimension(self) -> int:
        return self.shifts + sum(len(block.numbers) * times for block, times in self.runs)

    @property
    def affine_bits(self) -> int:
        return self.dimension

    def word(self, bits: NDArray[np.uint8]) -> NDArray[np.uint8]:
        pieces, shifts = [bits[:0]], bits[len(bits) - self.shifts :]
        for block, times in self.runs:
            generators, moves = _matrices(block)
            own, bits = bits[: times * len(generators)], bits[times * len(generators) :]
            words = own.reshape(times, len(generators)) @ generators
            pieces.append((words + shifts[: len(moves)] @ moves[: self.shifts]).ravel())
        return np.concatenate(pieces) & np.uint8(1)


class Catalogue(NamedTuple):
    """Kinds of block. In column c, kind k takes `shifts[c, k]` and has `averages[c, k]`."""

    blocks: list[Block]
    shifts: NDArray[np.int64]
    averages: NDArray[np.int64]


@cache
def covering_blocks() -> Catalogue:
    """Each block of `table.py` once, at its least radius: with no shifts, and with all."""
    blocks = [
        Block(length, radius, 1 << len(generators), generators)
        for length, row in enumerate(BINARY)
        for radius, generators in enumerate(row)
        if length and (not radius or generators != row[radius - 1])
    ]
    facts = [(b.length - len(b.numbers), b.radius, TOTALS[b.length][b.radius]) for b in blocks]
    checks, radii, totals = np.array(facts, np.int64).T
    averages = np.stack([radii << UNIT, totals << UNIT - checks])
    return Catalogue(blocks, np.stack([0 * checks, checks]), averages)


@cache
def shifted_blocks() -> Catalogue:
    """The blocks of `shifted_table.py`, with each number of their shifts."""
    blocks = [
        Block(length, totals[0], 1 << len(generators), generators, shifts)
        for length, generators, shifts, totals in SHIFTED
    ]
    counts = [len(block.shifts) for block in blocks]
    shifts = np.minimum.outer(np.arange(max(counts) + 1), counts)
    worst = np.array([row[3] + (0,) * (len(shifts) - len(row[3])) for row in SHIFTED], np.int64).T
    return Catalogue(blocks, shifts, np.take_along_axis(worst, shifts, 0) << UNIT - shifts)


class Mixes:
    """Many blocks of one kind and a few of another, in each column of the catalogue."""

    def __init__(self, length: int, catalogue: Catalogue) -> None:
        self.blocks = catalogue.blocks
        lengths = np.array([block.length for block in self.blocks])
        own = np.array([len(block.numbers) for block in self.blocks])
        # Which lengths fit is settled first, since there are far fewer lengths than blocks.
        sizes = np.arange(lengths.max() + 1)
        rest = length - np.arange(FEW + 1)[:, None, None] * sizes[:, None]
        fits = (rest > 0) & (rest % np.maximum(sizes, 1) == 0)
        fits[0, np.arange(len(sizes)) != lengths[0]] = False  # with none, one length stands for all
        fits = fits.take(lengths, 2).take(lengths, 1)
        few, second, first = np.unravel_index(np.flatnonzero(fits), fits.shape)
        many = (length - few * lengths[second]) // lengths[first]
        self.kinds, self.counts = (first, second), (many, few)
        shifts, averages = catalogue.shifts, catalogue.averages
        taken = np.maximum(shifts.take(first, 1), shifts.take(second, 1) * (few > 0))
        means = many * averages.take(first, 1) + few * averages.take(second, 1)
        self.shifts = taken.ravel()
        self.dimensions = (many * own[first] + few * own[second] + taken).ravel()
        # Of the N sums of shifts, N frac(mean) + 1 take the radius floor(mean) and the rest one
        # less. If all failed, their distances would add up to more than N times the mean.
        self.reaches = (means + ((1 << UNIT) >> taken) - (1 << UNIT)).ravel()

    def layout(self, number: int) -> Mix:
        mix = number % len(self.kinds[0])
        pairs = zip(self.kinds, self.counts, strict=True)
        runs = [(self.blocks[kinds[mix]], int(times[mix])) for kinds, times in pairs if times[mix]]
        return Mix(runs, int(self.shifts[number]), int(self.reaches[number]))


@cache
def _matrices(block: Block) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """Its generators and its shifts. Without a list of its own, it has one for each check."""
    shifts = block.shifts or [1 << place for place in check_positions(block.length, block.numbers)]
    numbers = np.array([*block.numbers, *shifts], np.int64)[:, None]
    rows = (numbers >> np.arange(block.length) & 1).astype(np.uint8)
    return rows[: len(block.numbers)], rows[len(block.numbers) :]
