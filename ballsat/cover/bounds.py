"""Certified bounds on the leaves of the paper's search, from the codes in use.

A leaf is a node with no child, and a branch that would overspend its budget is not a node. Up to
radius EXACT_RADIUS the recurrences are evaluated in integers. Beyond it they are bounded by powers
that satisfy them, so a bound costs the same at any size.
"""

from __future__ import annotations

import math
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np

from ballsat.cover.cases import DISJOINT, GOLAY, PLAIN
from ballsat.cover.codes.ternary import GOLAY_CODE, StepCode, TernaryCode

EXACT_RADIUS = 24
# The ways to go on where every violated clause is a triple. A step may find a model outside the
# ball. FULL is Moser and Scheder's full rule, which replaces all others from FULL_RADIUS on.
Ways = tuple[int, ...]
FULL = -1
PAPER_WAY, CONFINED_WAYS = (DISJOINT,), (DISJOINT, PLAIN)
FIRST_WAYS, ALL_WAYS = (DISJOINT, PLAIN, GOLAY), (DISJOINT, PLAIN, GOLAY, FULL)
FULL_RADIUS = 64  # the least r at which (19/8)^19 2^r is within LONG_BASE L(r - 1)
GOLAY_BASE, LONG_BASE = 2.564255, 2.498050  # 729^(1/7) and 3^(10/12), rounded up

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

    def within(self, variables: int) -> Count:
        """Capped at 2^n. Rules with overlapping branches are used only if they stay below that."""
        return min(self, Count.of_power(2, variables), key=lambda count: count.log10)

    def __str__(self) -> str:
        if self.exact and self.exact < 10**15:
            return f"{self.exact:,}"
        exponent = math.floor(self.log10)
        hundredths = math.ceil(10 ** (self.log10 - exponent + 2))
        return f"{hundredths / 100:.2f}e+{exponent}"


def rounded_up(base: float) -> str:
    """Rounded up to three places, ignoring the small margin that `Count` adds."""
    return f"{math.ceil(1000 * base - 1e-5) / 1000:.3f}"


def asymptotic_ball_base(width: int, paper: bool) -> float:
    return INTERSECTING_BASE if paper and width <= 3 else max(width, 3)


def asymptotic_base(width: int, paper: bool) -> float:
    """The paper's equation (1): a^r a ball gives (2a / (a + 1))^n in all."""
    a = asymptotic_ball_base(width, paper)
    return 2 * a / (a + 1)


def ball_bound(radius: int, width: int, paper: bool, ways: Ways = ALL_WAYS) -> Count:
    """The most leaves that one ball search can visit."""
    if not paper or width != 3:
        return Count.of_power(max(width, 1), radius)
    if radius <= EXACT_RADIUS:
        return Count.of(ball_leaves(radius, ways))
    if FULL in ways and radius >= FULL_RADIUS:
        return full_majorant(radius)
    return golay_majorant(radius) if GOLAY in ways else ball_majorant(radius)


@lru_cache(maxsize=32)
def relative_leaves(radius: int, width: int, paper: bool, ways: Ways) -> memoryview[float]:
    """L(r) / L(radius) for each r up to the radius."""
    last = min(radius, FULL_RADIUS)  # from there on the ratios are equal
    logs = [ball_bound(r, width, paper, ways).log10 for r in range(last + 1)]
    # Rounded up, and then only multiplied, so that all machines agree.
    ratios = [math.ceil(2**24 * 10 ** (low - high)) / 2**24 for low, high in pairwise(logs)]
    steps = np.array(ratios + ratios[-1:] * (radius - last))
    return cast("memoryview[float]", np.append(np.cumprod(steps[::-1])[::-1], 1.0).data)


@cache
def ball_leaves(r: int, ways: Ways = ALL_WAYS) -> int:
    """L(r): the worst of the rules. Two branches for a short clause are never the worst."""
    if r <= 0:
        return int(r == 0)
    near, far = ball_leaves(r - 1, ways), ball_leaves(r - 2, ways)
    worst = max(2 * near + far, near + 4 * far)
    for m in range(1, r + 1):
        if GOLAY in ways and m >= GOLAY_CODE.length:  # the others are chosen only if they cost less
            return max(worst, GOLAY_CODE.size * ball_leaves(r - GOLAY_CODE.gain, ways))
        if PLAIN not in ways:
            worst = max(worst, disjoint_leaves(m, r - m))
        elif plain_leaves(m, r - m) > worst:
            worst = max(worst, min(plain_leaves(m, r - m), disjoint_leaves(m, r - m)))
    return worst


def plain_leaves(m: int, t: int) -> int:
    """Fixing variables makes no new violated triple, so a path branches three ways only m times."""
    return int(3**m << t)


@lru_cache(maxsize=1 << 14)
def disjoint_way(m: int, r: int, free: int, ways: Ways) -> int:
    """The way of least bound, for m disjoint triples among so many free variables."""
    bounds = {DISJOINT: _disjoint_bound(m, r - m)}
    if PLAIN in ways:
        bounds[PLAIN] = Count.of_power(3, m).times(Count.of_power(2, r - m)).within(free)
    if GOLAY in ways and m >= GOLAY_CODE.length:
        bounds[GOLAY] = step_bound(GOLAY_CODE, r, ways)
    # A tie goes to plain branching, which prunes and does not cut the ball.
    return min(bounds, key=lambda way: (bounds[way].log10, way != PLAIN))


def step_bound(code: StepCode, r: int, ways: Ways) -> Count:
    return Count.of(code.size).times(ball_bound(r - code.gain, 3, True, ways))


def takes_full_rule(r: int, free: int, ways: Ways) -> bool:
    """The full rule is skipped if so few variables are free that the others keep within L(r)."""
    if FULL not in ways or r < FULL_RADIUS:
        return False
    return full_majorant(r).log10 < free * math.log10(2)


def _disjoint_bound(m: int, t: int) -> Count:
    if m + t <= EXACT_RADIUS:
        return Count.of(disjoint_leaves(m, t))
    code = disjoint_code(m, t)
    words = sum(math.log10(block.size) * times for block, times in code.runs)
    searches = (
        code.radius * math.log10(horizontal_base(b)) + t * math.log10(b)
        for b in (2.1, 2.3, 2.5, _majorant()[0], 3.5, 6, 100)
    )
    return Count.power(words + min(searches))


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


def golay_majorant(r: int) -> Count:
    """c 729^(r/7), where c covers the last seven exact values.

    Golay's step keeps to it, the other rules have smaller bases, and by now 3^10 2^(r-10) is less.
    """
    return Count.power(_golay_factor() + r * math.log10(GOLAY_BASE))


@cache
def _golay_factor() -> float:
    recent = range(EXACT_RADIUS - GOLAY_CODE.gain + 1, EXACT_RADIUS + 1)
    return math.log10(max(ball_leaves(q) / GOLAY_BASE**q for q in recent))


def full_majorant(r: int) -> Count:
    """From L(FULL_RADIUS - 1) on, a factor of 3^(10/12) for each flip.

    The long step keeps to it, and a packing too small for that step costs (19/8)^19 2^r.
    """
    last = FULL_RADIUS - 1
    return Count.power(golay_majorant(last).log10 + (r - last) * math.log10(LONG_BASE))
