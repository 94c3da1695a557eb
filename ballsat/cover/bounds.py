"""Certified bounds on the leaves of the paper's search, from the codes in use.

A leaf is a node with no child, and a branch that would overspend its budget is not a node. At
small radii the recurrences are evaluated in integers. Beyond those they are bounded by powers that
satisfy them, so a bound costs the same at any size.
"""

from __future__ import annotations

import math
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np

from ballsat.cover.cases import DISJOINT, GOLAY, PLAIN
from ballsat.cover.codes.ternary import GOLAY_CODE
from ballsat.cover.disjoint import EXACT_RADIUS, LISTED_RADIUS, disjoint_leaves

TRIAL, MOST_TRIED = 128, 2**62  # plain branching gets one part in TRIAL; leaves have 64 bits
SLIGHTEST = 2.0**-900  # the least worth of a radius, so that none underflows to 0
# The ways to go on where every violated clause is a triple. A step may find a model outside the
# ball. FULL is Moser and Scheder's full rule, which replaces all others from FULL_RADIUS on.
Ways = tuple[int, ...]
FULL = -1
PAPER_WAY, CONFINED_WAYS = (DISJOINT,), (DISJOINT, PLAIN)
FIRST_WAYS, ALL_WAYS = (DISJOINT, PLAIN, GOLAY), (DISJOINT, PLAIN, GOLAY, FULL)
FULL_RADIUS = 64  # the least r at which (19/8)^19 2^r is within LONG_BASE L(r - 1)
GOLAY_BASE, LONG_BASE = 2.564255, 2.498050  # 729^(1/7) and 3^(10/12), rounded up

# The paper's asymptotic constant.
INTERSECTING_BASE = (1 + math.sqrt(17)) / 2  # 2.562, the root of x^2 = x + 4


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

    def and_one_part_in(self, parts: int) -> Count:
        if self.exact:
            return Count.of(self.exact + self.exact // parts)
        return Count.power(self.log10 + math.log10(1 + 1 / parts))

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
    if GOLAY not in ways:
        bound = _confined_bound(radius)
        return bound.and_one_part_in(TRIAL) if PLAIN in ways else bound
    if radius <= EXACT_RADIUS:
        return Count.of(ball_leaves(radius, ways))
    if FULL in ways and radius >= FULL_RADIUS:
        return full_majorant(radius)
    return golay_majorant(radius)


@lru_cache(maxsize=32)
def relative_leaves(radius: int, width: int, paper: bool, ways: Ways) -> memoryview[float]:
    """Upper bounds on L(r) / L(radius), for each r up to the radius.

    Precondition: the ways have steps, or the paper's rules do not apply.
    """
    last = min(radius, FULL_RADIUS)  # from there on the ratios are equal
    logs = [ball_bound(r, width, paper, ways).log10 for r in range(last + 1)]
    # Rounded up, and then only multiplied, so that all machines agree.
    ratios = [math.ceil(2**24 * 10 ** (low - high)) / 2**24 for low, high in pairwise(logs)]
    steps = np.array(ratios + ratios[-1:] * (radius - last))
    with np.errstate(under="ignore"):
        worth = np.maximum(np.cumprod(steps[::-1])[::-1], SLIGHTEST)
    return cast("memoryview[float]", np.append(worth, 1.0).data)


@cache
def ball_leaves(r: int, ways: Ways = ALL_WAYS) -> int:
    """L(r): the worst of the rules. Two branches for a short clause are never the worst."""
    if r <= 0:
        return int(r == 0)
    near, far = ball_leaves(r - 1, ways), ball_leaves(r - 2, ways)
    worst = max(2 * near + far, near + 4 * far)
    most = r
    if GOLAY in ways and r >= GOLAY_CODE.length:  # the others are chosen only if they cost less
        worst = max(worst, GOLAY_CODE.size * ball_leaves(r - GOLAY_CODE.gain, ways))
        most = GOLAY_CODE.length - 1
    for m in range(most, 0, -1):
        if plain_leaves(m, r - m) <= worst:  # which is also the cost of the code of radius 0
            break
        worst = max(worst, disjoint_leaves(m, r - m))
    return worst


def plain_leaves(m: int, t: int) -> int:
    """Fixing variables makes no new violated triple, so a path branches three ways only m times."""
    return int(3**m << t)


@lru_cache(maxsize=1 << 14)
def disjoint_way(m: int, r: int, free: int, ways: Ways) -> int:
    """The way of least bound, for m disjoint triples among so many free variables."""
    bounds = {DISJOINT: _disjoint_bound(m, r - m)}
    if PLAIN in ways:
        bounds[PLAIN] = _plain_bound(m, r, free)
    if GOLAY in ways and m >= GOLAY_CODE.length:
        each_word = ball_bound(r - GOLAY_CODE.gain, 3, True, ways)
        bounds[GOLAY] = Count.of(GOLAY_CODE.size).times(each_word)
    # A tie goes to plain branching, which prunes and does not cut the ball.
    return min(bounds, key=lambda way: (bounds[way].log10, way != PLAIN))


def takes_full_rule(r: int, free: int, ways: Ways) -> bool:
    """The full rule is skipped if so few variables are free that the others keep within L(r)."""
    if FULL not in ways or r < FULL_RADIUS:
        return False
    return full_majorant(r).log10 < free * math.log10(2)


@lru_cache(maxsize=1 << 14)
def trial_leaves(m: int, r: int, free: int, ways: Ways) -> int:
    """How many leaves plain branching may try before double-ball search.

    Both together keep within all that the nodes above count on: L(r), 2^free and 3^m 2^(r - m).
    """
    if PLAIN not in ways:
        return 0
    own, limits = (
        _disjoint_bound(m, r - m),
        [_plain_bound(m, r, free), ball_bound(r, 3, True, ways)],
    )
    room = min(limits, key=lambda count: count.log10)
    if own.exact is None:
        return MOST_TRIED if room.log10 > own.log10 + 1e-4 else 0
    allowed = min(own.exact // TRIAL, (room.exact or 10**300) - own.exact, MOST_TRIED)
    return allowed if allowed > m else 0  # so few would hardly ever do


def _plain_bound(m: int, r: int, free: int) -> Count:
    return Count.of_power(3, m).times(Count.of_power(2, r - m)).within(free)


def _disjoint_bound(m: int, t: int) -> Count:
    if m + t <= LISTED_RADIUS:
        return Count.of(disjoint_leaves(m, t))
    from ballsat.cover.majorants import cheapest

    return Count.power(cheapest(m, t)[0])


def _confined_bound(r: int) -> Count:
    """L(r) with no steps, which is Theorem 2."""
    if r <= LISTED_RADIUS:
        return Count.of(ball_leaves(r, PAPER_WAY))
    from ballsat.cover.majorants import worst

    return Count.power(worst(r, INTERSECTING_BASE))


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
