import math

import numpy as np
import pytest

from ballsat.cover import bounds
from ballsat.cover.bounds import Count, Plan


def growth(*branches):
    """The base of L(r) = sum of branches[i] L(r - 1 - i)."""
    return max(np.roots([1, *(-count for count in branches)]).real)


def test_the_intersecting_cases_give_the_main_theorem():
    assert (
        growth(1, 4) == pytest.approx(bounds.INTERSECTING_BASE) == pytest.approx(2.5616, abs=1e-4)
    )
    assert growth(2, 1) == pytest.approx(1 + math.sqrt(2))
    assert 1.438 < bounds.asymptotic_base(3, paper=True) < 1.439
    assert bounds.asymptotic_base(3, paper=False) == 1.5
    assert bounds.asymptotic_base(5, paper=True) == pytest.approx(10 / 6)


def test_the_disjoint_constants_come_out_of_the_recurrence():
    def with_a_perfect_code(a):
        return 3 * a * a / (a * a + a + 1)

    low, high = 2.1, 3.0
    for _ in range(60):
        b = (low + high) / 2
        low, high = (b, high) if with_a_perfect_code(bounds.horizontal_base(b)) > b else (low, b)
    assert b == pytest.approx(bounds.DISJOINT_BASE) == pytest.approx(2.5322, abs=1e-4)
    assert bounds.horizontal_base(b) == pytest.approx((5 + math.sqrt(57)) / 2)
    assert (
        with_a_perfect_code(3) == pytest.approx(bounds.CSP_BASE) == pytest.approx(2.077, abs=1e-3)
    )


@pytest.mark.parametrize("b", [2.1, bounds.DISJOINT_BASE, 2.79, 4])
def test_double_ball_leaves(b):
    for s in range(25):
        assert bounds.double_ball_leaves(s, 0) == 3**s
        assert bounds.double_ball_leaves(0, s) == 2**s
        for t in range(25):
            assert bounds.double_ball_leaves(s, t) <= bounds.horizontal_base(b) ** s * b**t


def test_s_minimises_the_bound():
    for m in range(1, 13):
        for t in range(6):
            assert bounds.disjoint_leaves(m, t) == min(
                bounds.TernaryCode(m, s).size * bounds.double_ball_leaves(s, t)
                for s in range(2 * m + 1)
            )


def test_the_closed_form_bounds_the_recurrences():
    for r in range(70):
        assert bounds.ball_leaves(r) <= bounds.ball_majorant(r).exact


def test_a_million_variables_are_printable():
    plan = Plan.of(10**6, 3, paper=True)
    assert plan.code.radius == 280_776
    assert len(str(plan.leaf_bound)) < 15
    assert 1.439 < plan.effective_base < Plan.of(10**6, 3, paper=False).effective_base < 2


def test_counts_round_up():
    assert str(Count.of(1234)) == "1,234"
    assert str(Count.of(1231 * 10**20)) == "1.24e+23"
    assert Count.power(50 * math.log10(3)).exact >= 3**50
    assert Count.of_power(3, 1000).plus(Count.of(5)).log10 >= 1000 * math.log10(3)
