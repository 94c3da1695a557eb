import math
from functools import partial

import numpy as np
import pytest
from support import ROOT

from ballsat.cover import bounds, disjoint, majorants
from ballsat.cover.bounds import Count
from ballsat.cover.cases import DISJOINT, GOLAY, PLAIN
from ballsat.cover.plan import Plan, code_size

DISJOINT_BASE = (5 + math.sqrt(57)) ** 2 / (4 * (8 + math.sqrt(57)))  # 2.533
CSP_BASE = 27 / 13  # 2.077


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
        low, high = (b, high) if with_a_perfect_code(majorants.horizontal_base(b)) > b else (low, b)
    assert b == pytest.approx(DISJOINT_BASE) == pytest.approx(2.5322, abs=1e-4)
    assert majorants.horizontal_base(b) == pytest.approx((5 + math.sqrt(57)) / 2)
    assert with_a_perfect_code(3) == pytest.approx(CSP_BASE) == pytest.approx(2.077, abs=1e-3)


@pytest.mark.parametrize("b", [2.1, DISJOINT_BASE, 2.79, 4])
def test_double_ball_leaves(b):
    for s in range(25):
        assert disjoint.double_ball_leaves(s, 0) == 3**s
        assert disjoint.double_ball_leaves(0, s) == 2**s
        for t in range(25):
            assert disjoint.double_ball_leaves(s, t) <= majorants.horizontal_base(b) ** s * b**t


def test_s_minimises_the_bound():
    for m in range(1, 13):
        for t in range(6):
            assert bounds.disjoint_leaves(m, t) == min(
                disjoint.TernaryCode(m, s).size * disjoint.double_ball_leaves(s, t)
                for s in range(2 * m + 1)
            )


@pytest.mark.parametrize("ways", [bounds.PAPER_WAY, bounds.CONFINED_WAYS, bounds.FIRST_WAYS])
def test_the_closed_forms_bound_the_recurrences(ways):
    for r in range(200 if ways == bounds.FIRST_WAYS else 60):
        assert bounds.ball_leaves(r, ways) <= bounds.ball_bound(r, 3, True, ways).exact


def confined(r):
    return bounds.ball_bound(r, 3, True, bounds.CONFINED_WAYS).log10


def test_ball_certifies_theorem_2():
    most = {25: 2.74, 50: 2.74, 10**5: 2.575, 10**6: 2.565, 2**28: 2.5616}
    for r, base in (most | dict.fromkeys(range(100, 1001), 2.78)).items():
        assert bounds.INTERSECTING_BASE < 10 ** (confined(r) / r) <= base


def test_the_bound_of_ball_never_jumps_and_holds_the_intersecting_rules():
    for r in [*range(2, 3000), *range(10**5, 10**5 + 50)]:
        near, far = (10 ** (confined(r - flips) - confined(r)) for flips in (1, 2))
        assert near > 1 / 3.02 and max(near + 4 * far, 2 * near + far) < 1 + 1e-8


def test_the_majorants_bound_the_listed_codes_too():
    """A large ball has small ones below it."""
    for r in range(disjoint.LISTED_RADIUS + 1):
        listed = math.log10(bounds.ball_leaves(r, bounds.PAPER_WAY))
        assert listed <= majorants.worst(r, bounds.INTERSECTING_BASE)


@pytest.mark.parametrize("r", [25, 50, 100, 240, 241, 420])
def test_the_bound_is_that_of_the_code_that_runs(r):
    bound = bounds.ball_bound(r, 3, True, bounds.PAPER_WAY).log10
    for m in range(1, r + 1):
        code = disjoint.disjoint_code(m, r - m)
        leaves = code_size(code).exact * disjoint.double_ball_leaves(code.radius, r - m)
        assert code.length == m
        assert leaves <= bounds._disjoint_bound(m, r - m).exact and math.log10(leaves) <= bound


@pytest.mark.parametrize("r", [1000, 10**4, 10**6])
def test_so_it_is_at_radii_where_only_lemma_9_counts_the_leaves(r):
    for m in range(r, 0, -r // 20):
        code, t = disjoint.disjoint_code(m, r - m), r - m
        search = min(
            code.radius * math.log10(majorants.horizontal_base(b)) + t * math.log10(b)
            for b in majorants.BASES
        )
        leaves = code.log10_size + (search if code.radius else t * math.log10(2))
        assert leaves <= bounds._disjoint_bound(m, t).log10 <= confined(r)


def test_the_disjoint_case_tends_to_lemmas_3_and_4():
    r = 10**8
    assert CSP_BASE < 10 ** (majorants.cheapest(r, 0)[0] / r) < 2.079
    worst = max(majorants.cheapest(m, r - m)[0] for m in range(r, 0, -r // 50))
    assert 2.532 < 10 ** (worst / r) < 2.534


def test_every_rule_keeps_within_the_bound_at_every_radius():
    def leaves(r):
        return bounds.ball_bound(r, 3, True).exact if r >= 0 else 0

    for r in range(1, bounds.FULL_RADIUS):
        assert max(2 * leaves(r - 1) + leaves(r - 2), leaves(r - 1) + 4 * leaves(r - 2)) <= leaves(
            r
        )
        for m in range(1, r + 1):
            costs = {
                DISJOINT: bounds.disjoint_leaves(m, r - m),
                PLAIN: 3**m * 2 ** (r - m),
                GOLAY: 729 * leaves(r - 7) if m >= 11 else math.inf,
            }
            chosen = costs[bounds.disjoint_way(m, r, 10**6, bounds.ALL_WAYS)]
            assert chosen <= leaves(r) * (1 + 1e-8)
            assert r > bounds.EXACT_RADIUS or chosen == min(costs.values())


def test_the_full_rule_keeps_within_the_bound_from_the_first_radius_that_it_can():
    def leaves(r, ways=bounds.ALL_WAYS):
        return bounds.ball_bound(r, 3, True, ways).exact

    def packing_fits(r, bound):
        return 19**19 * 2**r <= 8**19 * bound

    first = bounds.FULL_RADIUS
    for r in range(1, 400):
        assert 2 * leaves(r - 1) <= leaves(r) <= leaves(r, bounds.FIRST_WAYS)
        assert bounds.takes_full_rule(r, 10**6, bounds.ALL_WAYS) == (r >= first)
        assert not bounds.takes_full_rule(r, leaves(r).bit_length() - 1, bounds.ALL_WAYS)
        assert not bounds.takes_full_rule(r, 10**6, bounds.FIRST_WAYS)
        if r >= first:
            assert 3**10 * leaves(r - 12) <= leaves(r) and packing_fits(r, leaves(r))
    assert not packing_fits(first - 1, bounds.LONG_BASE * leaves(first - 2))


def test_the_ledger_never_undervalues_a_radius():
    for width, radius in (3, 20), (3, 63), (3, 64), (3, 65), (3, 200), (5, 40), (2, 30):
        worth = bounds.relative_leaves(radius, width, True, bounds.ALL_WAYS)
        exact = [bounds.ball_bound(r, width, True).exact for r in range(radius + 1)]
        for r in range(radius + 1):
            assert 1 - 1e-10 < worth[r] * exact[-1] / exact[r] < 1.0001


def test_no_worth_underflows():
    for width, radius in (3, 791), (3, 10**5), (20, 300):
        with np.errstate(all="raise"):
            worth = np.asarray(bounds.relative_leaves(radius, width, True, bounds.FIRST_WAYS))
        bound = partial(bounds.ball_bound, width=width, paper=True, ways=bounds.FIRST_WAYS)
        for r in range(0, radius, radius // 50):
            assert math.log10(worth[r]) >= bound(r).log10 - bound(radius).log10 - 1e-8


@pytest.mark.parametrize(
    ("variables", "base"),
    [(100, 1.575), (200, 1.545), (1000, 1.5), (10**5, 1.45), (10**6, 1.438), (2**28 - 1, 1.43)],
)
def test_the_certified_base(variables, base):
    plan = Plan.of(variables, 3, paper=True)
    limit = 2 * bounds.LONG_BASE / (bounds.LONG_BASE + 1)
    assert limit < plan.effective_base < base < Plan.of(variables, 3, paper=False).effective_base
    assert len(str(plan.leaf_bound)) < 16


@pytest.mark.parametrize("width", [2, 3, 4, 5, 7, 20, 40])
def test_the_plan_takes_the_best_radius_and_never_passes_brute_force(width):
    for n in 1, 2, 7, 24, 37, 64:
        plan = Plan.of(n, width, True)
        best = plan._replace(credit=0).leaf_bound.exact
        assert best == min(Plan.of(n, width, True, r).leaf_bound.exact for r in range(n + 1))
        assert best <= plan.leaf_bound.exact <= min(2**n, best + best // 128)


def test_the_leaf_bound_adds_up_the_balls():
    plan = Plan.of(56, 3, True)
    code = plan.code
    balls = [bounds.ball_leaves(code.radius_of(word)) for word in range(code.size)]
    assert plan.credit and len(set(balls)) == 2
    assert plan.leaf_bound.exact == sum(balls) + plan.credit * balls[0]


def test_the_manuals_table_is_what_plans_certify():
    text = (ROOT / "docs" / "algorithm.md").read_text().replace(",", "")
    sizes, *rows = (
        line.split()[3::2]
        for line in text.splitlines()
        if line.startswith(("| Variables", "| 3-SAT", "| 5-SAT"))
    )
    for width, row in zip((3, 5), rows, strict=True):
        assert row == [
            bounds.rounded_up(Plan.of(int(n), width, True).effective_base) for n in sizes
        ]


def test_the_manuals_table_is_what_ball_certifies():
    text = (ROOT / "docs" / "algorithm.md").read_text().replace(",", "")
    radii, bases = (
        line.split()[3::2] for line in text.splitlines() if line.startswith(("| Radius", "| Base"))
    )
    assert bases == [bounds.rounded_up(10 ** (confined(int(r)) / int(r))) for r in radii]


def test_counts_round_up():
    assert [bounds.rounded_up(base) for base in (12 / 7, 1.5, 1.5291)] == [
        "1.715",
        "1.500",
        "1.530",
    ]
    assert str(Count.of(1234)) == "1,234"
    assert str(Count.of(1231 * 10**20)) == "1.24e+23"
    assert Count.power(50 * math.log10(3)).exact >= 3**50
    assert Count.of_power(3, 1000).plus(Count.of(5)).log10 >= 1000 * math.log10(3)
