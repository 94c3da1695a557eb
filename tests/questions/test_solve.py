import random
from itertools import combinations, islice

import numpy as np
import pytest
from support import (
    SAT,
    UNSAT,
    all_models,
    circuit,
    k_sat,
    mixed,
    pigeons,
    pysat_status,
    random_clause,
    satisfies,
)

import ballsat
from ballsat.core.bitset import first_violated, models_among
from ballsat.core.formula import Formula, decode
from ballsat.core.index import Index
from ballsat.core.lane import Dropped
from ballsat.core.proof import Proof
from ballsat.cover.lane import WholeSpace
from ballsat.errors import BallsatError
from ballsat.questions.solve import Solve


def agrees(clauses, expected, **options):
    result = ballsat.solve(clauses, **options)
    assert result.status == expected
    assert result.model is None or satisfies(result.model, clauses)
    assert result.stats.get("leaves", 0) <= result.stats.get("leaf_bound", 0)
    return result


@pytest.mark.parametrize("method", ["auto", "cover", "dantsin", "lookahead", "learn"])
def test_complete_methods_agree_with_brute_force_and_pysat(method):
    rng = random.Random(method)
    for _ in range(300):
        n = rng.randint(1, 13)
        clauses = mixed(rng, n)
        expected = SAT if len(all_models(clauses, n)) else UNSAT
        assert expected == pysat_status(clauses)
        radius = (
            rng.choice([None, rng.randint(0, n + 1)]) if method in ("cover", "dantsin") else None
        )
        agrees(clauses, expected, method=method, radius=radius)


@pytest.mark.parametrize("method", ["cover", "dantsin"])
def test_codes_of_several_blocks(method):
    rng = random.Random(method)
    for _ in range(25):
        clauses = k_sat(rng, rng.randint(25, 33))
        agrees(clauses, pysat_status(clauses), method=method)


@pytest.mark.parametrize("method", ["auto", "lookahead", "learn"])
def test_lanes_agree_with_pysat_on_larger_formulas(method):
    rng = random.Random(method)
    for _ in range(300):
        clauses = rng.choice([mixed, circuit, k_sat])(rng, rng.randint(25, 110))
        agrees(clauses, pysat_status(clauses), method=method)
    for width, density, n in (4, 9.9, 35), (5, 21, 25), (7, 88, 16):
        for _ in range(5):
            clauses = k_sat(rng, n, density, width)
            agrees(clauses, pysat_status(clauses), method=method)


@pytest.mark.parametrize("method", ["schoening", "ppz", "ppsz", "iwama-tamaki", "walk"])
def test_random_methods_find_models_and_never_refute(method):
    rng = random.Random(method)
    for seed in range(200):
        clauses = mixed(rng, rng.randint(1, 11))
        if pysat_status(clauses) == SAT:
            agrees(clauses, SAT, method=method, seed=seed)
        elif method != "walk":
            agrees(clauses, "UNKNOWN", method=method, seed=seed)
    agrees(pigeons(4), "UNKNOWN", method=method, time_limit=0.05)


@pytest.mark.parametrize("method", ["auto", "cover", "dantsin", "lookahead", "learn", "walk"])
def test_degenerate_formulas(method):
    assert agrees([], SAT, method=method).model == []
    assert len(agrees([[5, -5]], SAT, method=method).model) == 5
    agrees([[]], UNSAT, method=method)
    agrees([[1], [-1]], UNSAT, method=method)
    agrees([*k_sat(random.Random(0), 300, 2), []], UNSAT, method=method)


def shifted(clauses, offset):
    return [[x + offset if x > 0 else x - offset for x in clause] for clause in clauses]


def test_components_are_solved_apart_and_put_together():
    rng = random.Random(4)
    pieces = [k_sat(rng, 60, 4) for _ in range(12)]
    pieces = [piece for piece in pieces if pysat_status(piece) == SAT]
    clauses = [c for i, piece in enumerate(pieces) for c in shifted(piece, 60 * i)]
    clauses += [c for i in range(300) for c in shifted([[1, 2], [-1, -2]], 1000 + 2 * i)]
    rng.shuffle(clauses)
    assert agrees(clauses, SAT).stats["parts"] > len(pieces)


def test_a_hard_component_does_not_hide_an_easy_refutation():
    chain = [[-v, v + 1] for v in range(1, 2000)] + [[-2000, -1], [1, 2], [1, -2]]
    agrees(k_sat(random.Random(0), 800, 5) + shifted(chain, 800), UNSAT)


def test_simplification_alone_answers():
    result = agrees([[1], [-1, 2], [-2, 3, 4], [3, -5], [4, 5]], SAT)
    assert result.stats["answered_by"] == "simplify"


def test_cover_finishes_twenty_variables_itself():
    rng = random.Random(5)
    for _ in range(30):
        assert ballsat.solve(k_sat(rng, 20)).stats["answered_by"] == "cover"


@pytest.mark.parametrize("clauses", [k_sat(random.Random(6), 290, 4.5), pigeons(8)])
def test_cover_keeps_its_share_and_runs_repeat(clauses):
    first, second = ballsat.solve(clauses), ballsat.solve(clauses)
    work = {lane: counts["work"] for lane, counts in first.stats["lanes"].items()}
    assert len(work) > 1
    assert work["cover"] >= sum(work.values()) / 70
    assert first.stats | {"seconds": 0} == second.stats | {"seconds": 0}


def test_seeds_repeat_and_differ():
    clauses = k_sat(random.Random(7), 2000, 3.9)
    models = [agrees(clauses, SAT, seed=seed).model for seed in (1, 1, 2)]
    assert models[0] == models[1] != models[2]


def test_open_cubes_hold_every_model():
    rng = random.Random(8)
    for _ in range(60):
        clauses = k_sat(rng, 120, 4.2)
        lane = WholeSpace(Index(Formula.of(clauses)), Proof())
        if lane.run(rng.randint(1, 300_000)) == 0:
            cubes = [decode(cube).tolist() for cube, _ in lane.search.open_cubes()]
            statuses = {pysat_status(clauses + [[x] for x in cube]) for cube in cubes}
            assert (SAT in statuses) == (pysat_status(clauses) == SAT)


@pytest.mark.parametrize("method", ["auto", "learn"])
@pytest.mark.parametrize("ends", [[[1]], [[1, 2], [1, -2]], [[1, 2], [1, -2], [-(10**6), -1]]])
def test_a_million_variable_chain(method, ends):
    v = np.arange(1, 10**6)
    chain = Formula.of(np.stack([-v, v + 1], axis=1))
    tail = Formula.of(ends)
    literals = np.concatenate([chain.literals, tail.literals])
    starts = np.concatenate([chain.starts, chain.starts[-1] + tail.starts[1:]])
    result = ballsat.solve(Formula(10**6, literals, starts), method=method)
    assert result.status == (UNSAT if len(ends) == 3 else SAT)
    assert result.values is None or result.values.all()


@pytest.mark.parametrize("method", ["cover", "ppz", "learn"])
def test_long_clauses_propagate(method):
    rng = random.Random(method)
    for _ in range(200):
        long = [random_clause(rng, 16, rng.randint(13, 16)) for _ in range(3)]
        clauses = long + [[-x] for x in long[0][rng.randint(0, 3) :]] + k_sat(rng, 16, 0.2)
        rng.shuffle(clauses)
        if (expected := pysat_status(clauses)) == SAT or method != "ppz":
            agrees(clauses, expected, method=method)


def test_a_long_clause_costs_linear_work():
    n = 50_000
    clauses = [list(range(1, n + 1)), [-1], *([v, -v - 1] for v in range(1, n - 1))]
    result = ballsat.ball(clauses, "ones", n, method="cover")
    assert result.distance == n - 1 and n < result.stats["lanes"]["cover"]["work"] < 100 * n


def test_bit_sliced_checks_agree_with_plain_ones():
    rng = random.Random(9)
    for _ in range(100):
        clauses = mixed(rng, 6)[: rng.randint(0, 9)] + [[]] * (rng.random() < 0.1)
        rng.shuffle(clauses)
        formula = Formula.of(clauses, 6)
        slices = np.array([rng.getrandbits(64) for _ in range(6)], np.uint64)
        for j in range(64):
            model = [v + 1 if int(slices[v]) >> j & 1 else -v - 1 for v in range(6)]
            violated = [i for i, clause in enumerate(clauses) if not satisfies(model, [clause])]
            assert first_violated(formula, np.array(model) > 0) == min(violated, default=None)
            assert models_among(formula, slices) >> j & 1 == (not violated)


def test_a_wrong_model_is_never_returned(monkeypatch):
    monkeypatch.setattr("ballsat.cover.lane.Cover.model", lambda self: np.zeros(2, bool))
    with pytest.raises(BallsatError, match="no model"):
        Solve(Formula.of([[1, 2]]), "cover").answer()


def queens(size):
    """No model has another one flip away."""
    cells = {(r, c): size * r + c + 1 for r in range(size) for c in range(size)}
    attacks = [
        [-cells[a], -cells[b]]
        for a, b in combinations(cells, 2)
        if 0 in (a[0] - b[0], a[1] - b[1], abs(a[0] - b[0]) - abs(a[1] - b[1]))
    ]
    return [[cells[r, c] for c in range(size)] for r in range(size)] + attacks


@pytest.mark.parametrize("method", ["auto", "learn"])
@pytest.mark.parametrize(
    "clauses",
    [
        queens(8),
        [list(range(1, 13))],
        k_sat(random.Random(0), 15, 2),
        k_sat(random.Random(0), 80, 3),
    ],
    ids=["queens", "pure", "small", "random"],
)
def test_seeds_give_different_models_and_each_repeats(clauses, method):
    found = [ballsat.solve(clauses, method=method, seed=seed).model for seed in range(8)]
    assert len(set(map(tuple, found))) >= 6 and all(satisfies(model, clauses) for model in found)
    assert found[5] == ballsat.solve(clauses, method=method, seed=5).model


def test_a_vast_formula_goes_to_the_lanes_as_it_is(monkeypatch):
    monkeypatch.setattr("ballsat.race.part.VAST", 0)
    rng = random.Random(0)
    for _ in range(150):
        clauses = rng.choice([mixed, circuit])(rng, rng.randint(10, 60)) + [[62, 61]]
        result = ballsat.solve(clauses)
        assert result.status == pysat_status(clauses) and result.stats.get("parts", 1) == 1


def side_by_side(*formulas):
    clauses, used = [], 0
    for formula in formulas:
        clauses += [[x + used if x > 0 else x - used for x in clause] for clause in formula]
        used += max(abs(x) for clause in formula for x in clause)
    return Formula.of(clauses)


def test_easy_parts_hold_their_lanes_one_at_a_time():
    group = [[1, 2, 3, 4], *([-a, -b] for a in range(1, 5) for b in range(1, a))]
    question, most = Solve(side_by_side(*[group] * 3000)), 0
    for _ in question.steps():
        lanes = [[entry.lane for entry in race.entries] for race in question.races]
        most = max(most, sum(any(x and not isinstance(x, Dropped) for x in r) for r in lanes))
    assert len(question.races) > 60 and most == 1 and question.status == SAT


def test_many_parts_write_at_most_twice_the_proof_of_one():
    def words(copies):
        sizes = []
        formula = side_by_side(*[pigeons(14)] * copies)
        result = Solve(formula, write_proof=lambda steps: sizes.append(len(steps))).answer()
        assert result.status == UNSAT
        return sum(sizes)

    assert words(60) < 2 * words(1)


def test_hard_parts_hide_no_easy_refutation():
    hard = [k_sat(random.Random(seed), 600, 5) for seed in range(3)]
    easy = k_sat(random.Random(0), 700, 2, 2)
    question = Solve(side_by_side(*hard, easy))
    assert sum(1 for _ in islice(question.steps(), 1000)) < 1000 and question.status == UNSAT
