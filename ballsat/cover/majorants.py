"""Bounds the disjoint case at large radii, and chooses its code there: Lemmas 4, 9 and 10.

Take a kind of block and a base b. A code of such blocks for m triples, with a search of a^s b^t
leaves from each word, costs at most K c^m b^t. The search takes the least of these *majorants*.
All numbers here are logarithms to base 10, rounded up to few places so that all machines agree.
"""

from __future__ import annotations

import math
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.cover.codes.growing import GrowingBlock, block_lengths, growing_blocks
from ballsat.cover.codes.linear import UNIT

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]

THREE = math.log10(3)
# The bases b that are tried. The paper's own is 2.5322, and a large one suits a small surplus.
BASES = (2.2, 2.3, 2.4, 2.45, 2.5, 2.5323, 2.5616, 2.6, 2.65, 2.7, 2.8, 2.9, 3, 3.2, 3.5, 4, 6, 100)


class Majorants(NamedTuple):
    """For each: K, c, b, and its block's length and mean distance in units of 2^-UNIT."""

    factor: Floats
    per_triple: Floats
    per_surplus: Floats
    length: Floats
    mean: Floats


def horizontal_base(b: float) -> float:
    """The least a with L(s, t) <= a^s b^t: ab^2 >= 3b^2 + 2a and a^2 b >= ab + 2a^2 + 2b."""
    return max(3 * b * b / (b * b - 2), (b + math.sqrt(b * b + 8 * b * (b - 2))) / (2 * (b - 2)))


def cheapest(m: int, t: int) -> tuple[float, int]:
    """The least bound for m triples and surplus t, and the radius s of its code."""
    every = _majorants(block_lengths(m))
    bounds = every.factor + m * every.per_triple + t * every.per_surplus
    best = bounds.argmin()
    return float(bounds[best]), m // int(every.length[best]) * int(every.mean[best]) >> UNIT


def worst(r: int, least_base: float) -> float:
    """The least K B^r, with B at least that base, that bounds `cheapest(m, r - m)` for all m."""
    factors, bases = _balanced()
    return float((factors + r * np.maximum(bases, math.log10(least_base))).min())


@cache
def _balanced() -> tuple[Floats, Floats]:
    """Each K and B.

    The lesser of two majorants is at most any weighted geometric mean of them. If c >= b in one and
    c < b in the other, some mean has the same base B for m and for t, and so is K B^r.
    """
    every = _majorants(block_lengths(0))
    slopes = every.per_triple - every.per_surplus
    rising, falling = np.flatnonzero(slopes >= 0)[:, None], np.flatnonzero(slopes < 0)
    weights = slopes[rising] / (slopes[rising] - slopes[falling])
    factors, bases = (
        _rounded_up(weights * part[falling] + (1 - weights) * part[rising]).ravel()
        for part in (every.factor, every.per_surplus)
    )
    return factors, bases


@cache
def _majorants(lengths: tuple[int, ...]) -> Majorants:
    rows = [(0.0, THREE, math.log10(2), 1, 0)]  # with s = 0, each of 3^m words has 2^t leaves
    for length in lengths:
        rows += [_best_block(length, b) for b in BASES]
    columns = np.array(rows).T
    return Majorants(*_rounded_up(columns[:3]), *columns[3:])


def _best_block(length: int, b: float) -> tuple[float, float, float, int, int]:
    blocks, information, means = _choices(length)
    costs = _rounded_up(information * THREE + means * math.log10(horizontal_base(b))) / length
    best = int(costs.argmin())
    left_over = (length - 1) * max(THREE - costs[best], 0)  # those digits cost 3 each
    factor = blocks[best].seed * THREE + left_over
    return factor, costs[best], math.log10(b), length, blocks[best].mean


@cache
def _choices(length: int) -> tuple[list[GrowingBlock], Floats, Floats]:
    blocks = growing_blocks(length)
    information, means = np.array([(block.information, block.mean) for block in blocks], float).T
    return blocks, information, means / 2**UNIT


def _rounded_up(logs: Floats) -> Floats:
    return np.ceil(logs * 2**28 + 2**-8) / 2**28
