"""Which code the covering search takes for a formula, and the bound that this certifies."""

from __future__ import annotations

import math
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from ballsat.cover.bounds import EXACT_RADIUS, Count, asymptotic_ball_base, ball_bound
from ballsat.cover.codes.binary import BinaryCode
from ballsat.cover.codes.blocks import Concatenation
from ballsat.cover.codes.mixes import mixes


class Plan(NamedTuple):
    """How the covering search treats a formula of a given size and clause width."""

    code: BinaryCode
    width: int
    paper: bool  # the paper's rules, or Dantsin's k-way branching
    translated: bool = True  # so that the first centre is the formula's majority

    @classmethod
    def of(cls, variables: int, width: int, paper: bool, radius: int | None = None) -> Plan:
        radius = best_radius(variables, width, paper) if radius is None else radius
        return cls(BinaryCode(variables, radius), width, paper)

    @classmethod
    def of_format_1(cls, variables: int, width: int, paper: bool, radius: int | None) -> Plan:
        """The plan whose words checkpoints of format 1 count."""
        radius = asymptotic_radius(variables, width, paper) if radius is None else radius
        return cls(BinaryCode(variables, radius, mixed=False), width, paper, translated=False)

    @property
    def code_size(self) -> Count:
        return code_size(self.code)

    @property
    def ball_bound(self) -> Count:
        return ball_bound(self.code.radius, self.width, self.paper).within(self.code.length)

    @property
    def leaf_bound(self) -> Count:
        return self.code_size.times(self.ball_bound)

    @property
    def effective_base(self) -> float:
        """The b for which the leaf bound is b^n."""
        return float(10 ** (self.leaf_bound.log10 / max(self.code.length, 1)))


def asymptotic_radius(variables: int, width: int, paper: bool) -> int:
    """The best radius for ideal codes: n/3.562 in the paper."""
    return round(variables / (asymptotic_ball_base(width, paper) + 1))


@cache
def best_radius(variables: int, width: int, paper: bool) -> int:
    """That of the least leaf bound. If no code gets below 2^n, one ball holds everything."""
    if not variables:
        return 0
    codes = mixes(variables)
    # In whole units, so that no machine's logarithm can break a tie differently.
    logs = np.array([ball_bound(r, width, paper).log10 for r in range(EXACT_RADIUS + 3)])
    costs = np.round(logs / math.log10(2) * 2**20).astype(np.int64)
    beyond = np.maximum(codes.radii - EXACT_RADIUS - 1, 0)
    bounds = costs[codes.radii - beyond] + beyond * (costs[-1] - costs[-2])
    bounds += codes.dimensions << 20
    if bounds.min() >= variables << 20:
        return variables
    return int(codes.radii[bounds == bounds.min()].max())


def code_size(code: Concatenation) -> Count:
    if isinstance(code, BinaryCode):
        return Count.of_power(2, code.dimension)
    sizes = (Count.of_power(block.size, times) for block, times in code.runs)
    return reduce(Count.times, sizes, Count.of(1))


def sphere_covering_bound(q: int, length: int, radius: int) -> Count:
    """No code is smaller than the space divided by a ball.

    A ball's shells are the coefficients of (1 + x)^n or (1 + x + x^2)^n, each from the last two.
    """
    radius = min(radius, (q - 1) * length)
    before, shell, volume, dropped = 0, 1, 1, 0
    for k in range(radius):
        following = (length - k) * shell + (q - 2) * (2 * length - k + 1) * before
        before, shell = shell, following // (k + 1)
        volume += shell
        if volume.bit_length() > 2000:  # keep the leading bits only
            before, shell, volume, dropped = before >> 64, shell >> 64, volume >> 64, dropped + 64
    if length < 600:
        return Count.of(-(-(q**length) // volume))
    log10 = length * math.log10(q) - math.log10(volume) - dropped * math.log10(2)
    return Count(max(log10, 0), math.ceil(10**log10 * (1 - 1e-9)) if log10 < 15 else None)
