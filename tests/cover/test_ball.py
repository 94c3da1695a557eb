"""The whole search of a ball, with probing: its answers, its bound, and when it is cut."""

import random
from collections import Counter

import numpy as np
import pytest
from support import SAT, UNSAT, k_sat, mixed, pigeons, pysat_ball, pysat_status, random_clause

import ballsat
from ballsat.core.formula import Formula
from ballsat.core.index import Index
from ballsat.core.lane import NONE, OPEN, REFUTED, SATISFIED
from ballsat.core.normalise import normalise
from ballsat.cover.ball import BallSearch
from ballsat.cover.bounds import ball_bound
from ballsat.cover.cases import AGAIN, GOLAY, MODEL, PLAIN
from ballsat.cover.lane import Cover
from ballsat.cover.plan import Plan


def gadgets(pattern, copies):
    size = max(map(max, pattern))
    return [[-x - size * copy for x in clause] for copy in range(copies) for clause in pattern]


def decoys(rng, first, variables, density):
    """Clauses that the all-true centre satisfies, over variables that look best to probing."""
    clauses = (c for c in k_sat(rng, variables, density) if max(c) > 0)
    return [[x + first if x > 0 else x - first for x in clause] for clause in clauses]


def searched(clauses, radius, confined, probe=True, credit=0):
    formula = normalise(Formula.of(clauses))
    search = BallSearch(Index(formula), probe=probe)
    search.start(np.ones(formula.variables, bool), radius, confined, credit=credit)
    status = search.run(10**12)
    bound = (1 + credit) * ball_bound(radius, formula.width, True).exact
    assert search.leaves <= min(bound, 2**formula.variables)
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


def test_credit_is_spent_to_stay_uncut_and_is_never_overdrawn():
    rng, endings = random.Random(4), Counter()
    for _ in range(150):
        width, n, density = rng.choice([(3, 60, 5), (4, 22, 11), (5, 14, 23)])
        clauses = [random_clause(rng, n, width) for _ in range(density * n)]
        radius, credit = rng.randint(0, 3), rng.choice([1, 3, 10, 100])
        search, status = searched(clauses, radius, False, credit=credit)
        endings[status, search.cut, search.leaves > ball_bound(radius, width, True).exact] += 1
        if status == REFUTED and search.cut:
            assert pysat_ball(clauses, n, range(1, n + 1), radius) == UNSAT
        else:
            assert pysat_status(clauses) == (UNSAT if status == REFUTED else SAT)
    assert endings[REFUTED, True, True] > 10 < endings[REFUTED, False, True]


def test_one_ball_refutes_wide_formulas_about_as_fast_as_lookahead():
    rng = random.Random(5)
    for n in 20, 28, 34:
        clauses = [random_clause(rng, n, 5) for _ in range(26 * n)]
        stats = ballsat.solve(clauses, method="cover").stats
        assert (stats["refutation"], stats["balls"]) == ("uncut ball", 1)
        other = ballsat.solve(clauses, method="lookahead").stats["lanes"]["lookahead"]
        assert stats["lanes"]["cover"]["work"] < 3 * other["work"]


def test_only_the_first_ball_is_spared_the_full_rule():
    index = Index(normalise(Formula.of(k_sat(random.Random(6), 260, 6))))
    for word, is_cut in (0, False), (1, True):
        cover = Cover(index, Plan.of(260, 3, True)._replace(credit=0), range(word, word + 1))
        cover.run(3 * 10**6)
        assert cover.is_cut == is_cut == bool(cover.counts()["rules"]["golay"])


def test_the_long_step_streams_all_of_its_words(monkeypatch):
    monkeypatch.setattr("ballsat.cover.triples.takes_full_rule", lambda r, *_: r == 20)
    search = BallSearch(Index(Formula.of(gadgets([[1, 2, 3]], 20) + blockers(20))))
    search.start(np.ones(60, bool), 20)
    assert search.step() == GOLAY and search.run(10**12) == REFUTED
    assert search.leaves >= 3**10 and search.done == pytest.approx(1)


def blockers(triples):
    """The variables of each triple are equal, so a model needs three flips in each."""
    return [[-3 * t - i - 1, 3 * t + (i + 1) % 3 + 1] for t in range(triples) for i in range(3)]


@pytest.mark.parametrize("probe", [True, False])
def test_below_a_packing_every_three_way_branching_fixes_a_packed_variable(monkeypatch, probe):
    """The rule is forced from some radius down, so that packings come and go."""
    rng, branchings = random.Random(probe), 0
    for _ in range(60):
        n, radius, hubs = rng.randint(25, 45), rng.randint(3, 9), rng.randint(3, 12)
        start = rng.choice([radius, radius - 1])
        monkeypatch.setattr(
            "ballsat.cover.triples.takes_full_rule", lambda r, *_, start=start: r <= start
        )
        pairs = (rng.sample(range(hubs + 1, n + 1), 2) for _ in range(3 * n))
        clauses = [[-rng.randint(1, hubs), -y, -z] for y, z in pairs] + decoys(rng, 0, n, 1.5)
        search = BallSearch(Index(normalise(Formula.of(clauses, n))), probe=probe)
        search.start(np.ones(n, bool), radius)
        packed = most = None
        while (rule := search.step()) not in (NONE, MODEL):
            values = search.model()
            if rule != AGAIN and packed:
                assert any(not values[v - 1] for v in packed)  # the first child flipped one
                packed = None
            if rule == PLAIN and search.triples.packing_depth != NONE:
                branchings, m = branchings + 1, search.rules.packed
                packed = {(literal >> 1) + 1 for literal in search.rules.packing[: 3 * m]}
                packed = {v for v in packed if values[v - 1]}
                assert packed
                if not search.node_depth:
                    most = (19 / 8) ** m * 2**radius
        assert most is None or search.leaves <= most
        if rule == NONE:
            assert pysat_ball(clauses, n, range(1, n + 1), radius) == UNSAT
    assert branchings > 60
