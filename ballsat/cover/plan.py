"""Which code the covering search takes for a formula, and the bound that this certifies."""

from __future__ import annotations

import math
from functools import cache, lru_cache, reduce
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ballsat.cover.bounds import (
    ALL_WAYS,
    FIRST_WAYS,
    FULL_RADIUS,
    Count,
    Ways,
    asymptotic_ball_base,
    ball_bound,
)
from ballsat.cover.codes.binary import BinaryCode, front
from ballsat.cover.codes.blocks import Concatenation
from ballsat.cover.codes.linear import UNIT
from ballsat.cover.codes.mixes import Mix

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ballsat.cover.codes.growing import GrowingCode

CREDIT, MOST_CREDIT = 128, 2**30  # the first ball may have one part in CREDIT of all the leaves


class Plan(NamedTuple):
    """How the covering search treats a formula of a given size and clause width."""

    code: BinaryCode
    width: int
    paper: bool  # the paper's rules, or Dantsin's k-way branching
    credit: int = 0  # how many times its own bound the first ball may add, so as not to be cut
    format: int | None = None  # of the checkpoints that count its words, if it is a former plan

    @staticmethod
    @lru_cache(maxsize=256)
    def of(variables: int, width: int, paper: bool, radius: int | None = None) -> Plan:
        """The plan of least bound. With a given radius the first ball gets no credit."""
        if radius is not None:
            return Plan(BinaryCode(variables, radius), width, paper)
        plan = Plan(BinaryCode(variables, best_radius(variables, width, paper)), width, paper)
        balls = plan.code.wide + (plan.code.size - plan.code.wide) // max(width, 3)
        credited = plan._replace(credit=min(balls // CREDIT, MOST_CREDIT))
        return credited if paper and credited.effective_base < 2 else plan

    @property
    def translated(self) -> bool:
        """Whether the first centre is moved to the formula's majority."""
        return self.format != 1

    @property
    def key(self) -> Any:
        """What a checkpoint's records are keyed by."""
        layout = self.code.layout
        if self.format is None:
            return [layout, self.code.radius]
        assert isinstance(layout, Mix)
        runs = [(block[:4], times) for block, times in layout.runs]
        return runs if self.format == 1 else [runs, layout.shifts]

    @property
    def code_size(self) -> Count:
        return code_size(self.code)

    @property
    def ball_bound(self) -> Count:
        return self._ball_bound(self.code.radius, ALL_WAYS)

    @property
    def first_ball_bound(self) -> Count:
        own = self._ball_bound(self.code.radius, FIRST_WAYS)
        return own.times(Count.of(1 + self.credit)).within(self.code.length)

    @property
    @lru_cache(maxsize=256)  # noqa: B019, as plans are kept anyway
    def leaf_bound(self) -> Count:
        code, total = self.code, self.first_ball_bound
        for balls, radius in (code.wide - 1, code.radius), (code.size - code.wide, code.radius - 1):
            if balls:
                total = total.plus(Count.of(balls).times(self._ball_bound(radius, ALL_WAYS)))
        return total

    @property
    def effective_base(self) -> float:
        """The b for which the leaf bound is b^n."""
        return float(10 ** (self.leaf_bound.log10 / max(self.code.length, 1)))

    def _ball_bound(self, radius: int, ways: Ways) -> Count:
        return ball_bound(radius, self.width, self.paper, ways).within(self.code.length)


def asymptotic_radius(variables: int, width: int, paper: bool) -> int:
    """The best radius for ideal codes: n/3.562 in the paper."""
    return round(variables / (asymptotic_ball_base(width, paper) + 1))


def best_radius(variables: int, width: int, paper: bool) -> int:
    """The radius of least leaf bound. If no code gets below 2^n, one ball holds everything."""
    if not variables:
        return 0
    codes, costs = front(variables), ball_costs(width, paper)
    beyond = np.maximum(codes.radii - FULL_RADIUS, 0)
    steps = np.diff(costs, prepend=0)[codes.radii - beyond]
    narrow = codes.radii - codes.reaches / 2**UNIT  # the part of the balls that have one less
    savings = np.log2(1 - narrow + narrow * np.exp2(-steps / 2**20))
    bounds = costs[codes.radii - beyond] + beyond * steps + np.round(savings * 2**20)
    bounds += codes.dimensions << 20
    if bounds.min() >= variables << 20:
        return variables
    return int(codes.radii[bounds == bounds.min()].max())


@cache
def ball_costs(width: int, paper: bool) -> NDArray[np.int64]:
    """Each log2 L(r), in whole units so that no machine's logarithm can break a tie differently."""
    logs = np.array([ball_bound(r, width, paper).log10 for r in range(FULL_RADIUS + 1)])
    return np.array(np.round(logs / math.log10(2) * 2**20), np.int64)


def code_size(code: BinaryCode | GrowingCode | Concatenation) -> Count:
    if not isinstance(code, Concatenation):
        return Count.of_power(2 if isinstance(code, BinaryCode) else 3, code.dimension)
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
