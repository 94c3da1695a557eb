"""Certified bounds on the leaves of the paper's search, from the codes in use.

A leaf is a node with no child, and a branch that would overspend its budget is not a node. Up to
radius EXACT_RADIUS the recurrences are evaluated in integers. Beyond it they are bounded by powers
that satisfy them, so a bound costs the same at any size.
"""

from __future__ import annotations

import math
from functools import cache, reduce
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np

from ballsat.cover.codes.binary import BinaryCode
from ballsat.cover.codes.blocks import Concatenation
from ballsat.cover.codes.ternary import TernaryCode

EXACT_RADIUS = 24

# The paper's asymptotic constants. Its blocks grow without limit; ours do not.
INTERSECTING_BASE = (1 + math.sqrt(17)) / 2  # 2.562, the root of x^2 = x + 4
DISJOINT_BASE = (5 + math.sqrt(57)) ** 2 / (4 * (8 + math.sqrt(57)))  # 2.533
CSP_BASE = 27 / 13  # 2.077


class Count(NamedTuple):
    """An upper bound that may be too large to write out."""

    log10: float
    exact: int | None

    @classmethod
    def of(cls, exact: int) -> Count:
        return cls(math.log10(exact), exact if exact < 10**300 else None)

    @classmethod
    def power(cls, log10: float) -> Count:
        log10 += 1e-9 + 1e-14 * log10  # more than rounding can have taken away
        return cls(log10, math.ceil(10**log10) if log10 < 300 else None)

    @classmethod
    def of_power(cls, base: int, exponent: int) -> Count:
        log10 = exponent * math.log10(base)
        return cls.of(base**exponent) if log10 < 300 else cls.power(log10)

    def times(self, other: Count) -> Count:
        if self.exact and other.exact:
            return Count.of(self.exact * other.exact)
        return Count.power(self.log10 + other.log10)

    def plus(self, other: Count) -> Count:
        if self.exact and other.exact:
            return Count.of(self.exact + other.exact)
        low, high = sorted([self.log10, other.log10])
        return Count.power(high + math.log10(1 + 10 ** (low - high)))

    def __str__(self) -> str:
        if self.exact and self.exact < 10**15:
            return f"{self.exact:,}"
        exponent = math.floor(self.log10)
        hundredths = math.ceil(10 ** (self.log10 - exponent + 2))
        return f"{hundredths / 100:.2f}e+{exponent}"


class Plan(NamedTuple):
    """How the covering search treats a formula of a given size and clause width."""

    code: BinaryCode
    width: int
    paper: bool  # the paper's rules, or Dantsin's k-way branching
    translated: bool = True  # so that the first centre is the formula's majority

    @classmethod
    def of(cls, variables: int, width: int, paper: bool, radius: int | None = None) -> Plan:
        if radius is None:
            radius = round(variables / (asymptotic_ball_base(width, paper) + 1))
        return cls(BinaryCode(variables, radius), width, paper)

    @classmethod
    def of_format_1(cls, variables: int, width: int, paper: bool, radius: int | None) -> Plan:
        """The plan whose words checkpoints of format 1 count."""
        return cls.of(variables, width, paper, radius)._replace(translated=False)

    @property
    def code_size(self) -> Count:
        return code_size(self.code)

    @property
    def leaf_bound(self) -> Count:
        return self.code_size.times(ball_bound(self.code.radius, self.width, self.paper))

    @property
    def effective_base(self) -> float:
        """The b for which the leaf bound is b^n."""
        return float(10 ** (self.leaf_bound.log10 / max(self.code.length, 1)))


def code_size(code: Concatenation) -> Count:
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


def asymptotic_ball_base(width: int, paper: bool) -> float:
    return INTERSECTING_BASE if paper and width <= 3 else max(width, 3)


def asymptotic_base(width: int, paper: bool) -> float:
    """The paper's equation (1): a^r a ball gives (2a / (a + 1))^n in all."""
    a = asymptotic_ball_base(width, paper)
    return 2 * a / (a + 1)


def ball_bound(radius: int, width: int, paper: bool) -> Count:
    """The most leaves that one ball search can visit."""
    if not paper or width != 3:
        return Count.of_power(max(width, 1), radius)
    return Count.of(ball_leaves(radius)) if radius <= EXACT_RADIUS else ball_majorant(radius)


def relative_leaves(radius: int, width: int, paper: bool) -> memoryview[float]:
    """L(r) / L(radius) for each r up to the radius. Only products, so all machines agree."""
    if not paper or width != 3:
        steps = np.full(radius, 1 / max(width, 1))
    else:
        steps = np.full(radius, 1 / _majorant()[0])
        ends = [ball_bound(r, 3, True).exact or 1 for r in range(min(radius, EXACT_RADIUS + 1) + 1)]
        steps[: len(ends) - 1] = [low / high for low, high in pairwise(ends)]
    return cast("memoryview[float]", np.append(np.cumprod(steps[::-1])[::-1], 1.0).data)


@cache
def ball_leaves(r: int) -> int:
    """L(r): the worst of the rules. Two branches for a short clause are never the worst."""
    if r <= 0:
        return int(r == 0)
    return max(
        2 * ball_leaves(r - 1) + ball_leaves(r - 2),
        ball_leaves(r - 1) + 4 * ball_leaves(r - 2),
        *(disjoint_leaves(m, r - m) for m in range(1, r + 1)),
    )


@cache
def double_ball_leaves(s: int, t: int) -> int:
    """L(s, t), the paper's recurrence for double-ball search."""
    if s < 0 or t < 0:
        return 0
    not_y = double_ball_leaves(s - 1, t) + double_ball_leaves(s, t - 2)
    not_z = double_ball_leaves(s - 2, t) + double_ball_leaves(s, t - 1)
    return max(1, double_ball_leaves(s - 1, t) + 2 * max(not_y, not_z))


def disjoint_leaves(m: int, t: int) -> int:
    code = disjoint_code(m, t)
    return code.size * double_ball_leaves(code.radius, t)


@cache
def disjoint_code(m: int, t: int) -> TernaryCode:
    """The ternary code for m triples and surplus t whose radius s gives the least bound."""
    if m + t > EXACT_RADIUS:
        return TernaryCode(m, _majorant()[1] * (m // TernaryCode.longest_block()))
    # Past s = m one search already costs more than the 3^m searches of s = 0. A tie goes to
    # the larger s, since a search can fail early and an enumeration cannot.
    best = min(range(m, -1, -1), key=lambda s: _ternary_size(m, s) * double_ball_leaves(s, t))
    return TernaryCode(m, best)


@cache
def _ternary_size(m: int, s: int) -> int:
    return TernaryCode(m, s).size


def horizontal_base(b: float) -> float:
    """The least a with L(s, t) <= a^s b^t: ab^2 >= 3b^2 + 2a and a^2 b >= ab + 2a^2 + 2b."""
    return max(3 * b * b / (b * b - 2), (b + math.sqrt(b * b + 8 * b * (b - 2))) / (2 * (b - 2)))


@cache
def _majorant() -> tuple[float, int]:
    """The least b, to 0.005, and a block radius, at which a full ternary block costs b a triple."""
    length = TernaryCode.longest_block()
    return next(
        (b, radius)
        for b in (step / 200 for step in range(math.ceil(200 * INTERSECTING_BASE), 601))
        for radius in range(4)
        if _ternary_size(length, radius) * horizontal_base(b) ** radius <= b**length
    )


def ball_majorant(r: int) -> Count:
    """c b^r, where c pays 3 instead of b for each triple of an incomplete last block.

    It bounds the disjoint case by the choice of b, and the other rules because b >= 2.562.
    """
    b = _majorant()[0]
    return Count.power((TernaryCode.longest_block() - 1) * math.log10(3 / b) + r * math.log10(b))
