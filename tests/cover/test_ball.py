"""The whole search of a ball, with probing: its answers, its bound, and when it is cut."""

import random
from collections import Counter

import numpy as np
import pytest
from support import SAT, UNSAT, k_sat, mixed, pigeons, pysat_ball, pysat_status, random_clause

import ballsat
from ballsat.core.formula import Formula
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, REFUTED, SATISFIED
from ballsat.core.normalise import normalise
from ballsat.cover.ball import BallSearch
from ballsat.cover.bounds import ball_bound


def gadgets(pattern, copies):
    size = max(map(max, pattern))
    return [[-x - size * copy for x in clause] for copy in range(copies) for clause in pattern]


def decoys(rng, first, variables, density):
    """Clauses that the all-true centre satisfies, over variables that look best to probing."""
    clauses = (c for c in k_sat(rng, variables, density) if max(c) > 0)
    return [[x + first if x > 0 else x - first for x in clause] for clause in clauses]


def searched(clauses, radius, confined, probe=True):
    formula = normalise(Formula.of(clauses))
    search = BallSearch(Index(formula), probe=probe)
    search.start(np.ones(formula.variables, bool), radius, confined)
    status = search.run(10**12)
    assert search.leaves <= min(ball_bound(radius, formula.width, True).exact, 2**formula.variables)
    return search, status


@pytest.mark.parametrize("probe", [True, False])
@pytest.mark.parametrize(
    ("rule", "pattern"),
    [
        ("short", [[1, 2]]),
        ("share_two", [[1, 2, 3], [1, 2, 4]]),
        ("share_one", [[1, 2, 3], [1, 4, 5]]),
        ("k_way", [[1, 2, 3, 4]]),
        ("csp", [[1, 2, 3]]),
    ],
)
def test_the_bound_holds_on_the_families_that_force_each_rule(rule, pattern, probe):
    rng, uses = random.Random(rule), Counter()
    for radius in range(1, 9):
        for copies in radius, radius + 1:
            clauses = gadgets(pattern, copies) + decoys(rng, 50, 60, rng.choice([1, 3, 4]))
            search, status = searched(clauses, radius, False, probe)
            assert status == SATISFIED or (copies > radius and search.cut)
            uses.update(search.counts()["rules"])
    assert uses[rule]


@pytest.mark.parametrize("confined", [True, False])
def test_small_radii_on_hard_formulas(confined):
    rng, endings = random.Random(confined), Counter()
    for _ in range(250):
        n, radius = rng.randint(20, 70), rng.randint(0, 16)
        clauses = rng.choice([k_sat, mixed])(rng, n) + [[n, -n]]
        search, status = searched(clauses, radius, confined)
        endings[status, search.cut] += 1
        if status == SATISFIED:
            assert not confined or (~search.model()).sum() <= radius
        elif search.cut:
            assert pysat_ball(clauses, n, range(1, n + 1), radius) == UNSAT
        else:
            assert pysat_status(clauses) == UNSAT
    assert len(endings) >= (2 if confined else 3)


def test_free_choices_stop_when_the_bound_cannot_pay():
    """Probing likes the decoys, and its first choice there flips nothing."""
    rng = random.Random(0)
    for radius in [1, 2, 3] * 20:
        clauses = gadgets([[1, 2, 3], [1, 4, 5]], 4) + decoys(rng, 20, 200, 2)
        assert searched(clauses, radius, False)[0].counts()["rules"]["share_one"]


def test_one_uncut_ball_refutes_random_formulas():
    rng = random.Random(1)
    for n in 60, 100, 150, 220:
        for method in "auto", "cover":
            stats = ballsat.solve(k_sat(rng, n, 5.5), method=method).stats
            assert (stats["answered_by"], stats["refutation"]) == ("cover", "uncut ball")
            assert stats["balls"] == 1 and sum(stats["rules"].values()) == stats["nodes"]


@pytest.mark.parametrize("method", ["cover", "dantsin"])
def test_cut_balls_lead_on_through_the_code(method):
    stats = ballsat.solve(pigeons(4), method=method, radius=1).stats
    assert (stats["status"], stats["refutation"]) == (UNSAT, "whole code")
    assert stats["balls"] == stats["code_size"] <= stats["leaves"] <= stats["leaf_bound"]


def test_a_formula_too_large_to_probe_is_searched_all_the_same(monkeypatch):
    monkeypatch.setattr("ballsat.cover.lane.PROBED_LITERALS", 0)
    rng = random.Random(2)
    for _ in range(60):
        clauses = k_sat(rng, rng.randint(10, 30))
        result = ballsat.solve(clauses, method="cover")
        assert result.status == pysat_status(clauses) and not result.stats["rules"]["probe"]


def test_a_model_among_the_words_needs_no_ball():
    clauses = [random_clause(random.Random(seed), 40, 8) for seed in range(60)]
    result = ballsat.solve(clauses, method="cover")
    assert result.status == SAT and result.stats["balls"] == 0


def test_progress_rises_to_one():
    search = BallSearch(Index(Formula.of(k_sat(random.Random(3), 200, 4.6))), probe=True)
    search.start(np.zeros(200, bool), 200)
    done = []
    while (status := search.run(search.work + 10**5)) == OPEN:
        done.append(search.done)
    assert status == REFUTED and search.done == pytest.approx(1)
    assert done == sorted(done) and 0.15 < done[len(done) // 2] < 0.85


@pytest.mark.parametrize("probe", [True, False])
def test_the_bound_holds_by_each_way_through_disjoint_triples(probe):
    rng, uses = random.Random(probe), Counter()
    for m, t in (2, 5), (4, 4), (6, 0), (7, 1), (11, 1), (12, 2):
        others = [
            [x, -y, -z] for x, y, z in (rng.sample(range(1, 3 * m + 9), 3) for _ in range(25 * m))
        ]
        for more in others, []:
            uses.update(
                searched(gadgets([[1, 2, 3]], m) + more, m + t, False, probe)[0].counts()["rules"]
            )
    assert uses["plain"] and uses["golay"] and uses["csp"] and uses["disjoint"]


def test_probing_does_not_branch_where_packing_closes_the_ball():
    formula = Formula.of([[-v, -v - 1] for v in range(1, 26, 2)])
    search = BallSearch(Index(formula), probe=True)
    search.start(np.ones(26, bool), 12, confined=True)
    assert (search.run(10**9), search.leaves) == (REFUTED, 1)
