"""Formulas with exactly one model, on the ball's edge. Random formulas would miss a lost branch."""

import itertools
import random
from types import SimpleNamespace

import numpy as np
import pytest
from support import SAT, UNSAT, pysat_status, random_clause

import ballsat
from ballsat.core.formula import Formula
from ballsat.core.index import Index
from ballsat.core.lane import REFUTED, SATISFIED
from ballsat.cover import double_ball
from ballsat.cover.ball import BallSearch
from ballsat.cover.bounds import PAPER_WAY, ball_bound
from ballsat.cover.cases import GOLAY, PLAIN
from ballsat.cover.codes.binary import BinaryCode
from ballsat.cover.codes.linear import UNIT
from ballsat.cover.codes.mixes import Mixes, shifted_blocks
from ballsat.cover.codes.ternary import GOLAY_CODE, LONG_CODE, STEP_CODES
from ballsat.cover.codes.toeplitz import Toeplitzes
from ballsat.cover.lane import Cover
from ballsat.cover.plan import Plan

# Each colour's solid edges from 011.
SOLID = {"011": 0, "010": 0, "000": 0, "101": 1, "001": 1, "110": 2, "100": 2}
TRIPLES = [[-1, -2, -3], [-4, -5, -6]]


def plant(rng, negative, model):
    """Add clauses with a positive literal, which leave Neg(F) alone, until one model is left."""
    n = len(model)
    rows = (np.arange(2**n)[:, None] >> np.arange(n) & 1).astype(bool)
    clauses = []
    while len(rows) > 1:
        if len(clauses) < len(negative):
            clause = negative[len(clauses)]
        else:
            clause = [v * rng.choice((1, -1)) for v in rng.sample(range(1, n + 1), 3)]
            if max(clause) < 0 or not any(model[abs(x) - 1] == (x > 0) for x in clause):
                continue
        kept = (rows[:, np.abs(clause) - 1] == (np.array(clause) > 0)).any(axis=1)
        if not kept.all() or clause in negative:
            clauses.append(clause)
            rows = rows[kept]
    return clauses


def check(clauses, model, rule, paper=True, prune=True):
    for radius, expected in (model.count(False), SATISFIED), (model.count(False) - 1, REFUTED):
        search = BallSearch(Index(Formula.of(clauses, len(model))), paper, prune)
        search.start(np.ones(len(model), bool), radius, confined=True)
        assert search.run(10**12) == expected
        if expected == SATISFIED:
            assert search.model().tolist() == model
            assert search.counts()["rules"][rule]
    return search


@pytest.mark.parametrize("prune", [True, False])
@pytest.mark.parametrize(
    ("rule", "negative"),
    [
        ("short", [[-1]]),
        ("short", [[-1, -2]]),
        ("share_two", [[-1, -2, -3], [-1, -2, -4]]),
        ("share_one", [[-1, -2, -3], [-1, -4, -5]]),
        ("k_way", [[-1, -2, -3]]),
        ("k_way", [[-1, -2, -3, -4, -5]]),
    ],
)
def test_every_way_to_satisfy_the_clauses_of_a_rule(rule, negative, prune):
    rng = random.Random(1)
    for values in list(itertools.product([True, False], repeat=5)) * 4:  # the clause order varies
        if all(any(not values[-x - 1] for x in clause) for clause in negative):
            model = [*values, False, True]
            clauses = plant(rng, negative, model)
            if rule == "short" and prune and len(negative[0]) == 1:
                continue  # propagation takes it
            paper = rule != "k_way" or len(negative[0]) > 3
            search = check(clauses, model, rule, paper, prune)
            width = max(map(len, clauses))
            assert (
                search.leaves <= ball_bound(model.count(False) - 1, width, paper, PAPER_WAY).exact
            )


def colourings():
    for colours in itertools.product(SOLID, repeat=2):
        for outside in "01":
            bits = "".join(colours) + outside
            yield (
                colours,
                [bit == "1" for bit in bits],
                "csp" if bits.count("0") == 2 else "disjoint",
            )


def test_every_colouring_through_the_code():
    rng = random.Random(2)
    for _, model, rule in colourings():
        check(plant(rng, TRIPLES, model), model, rule, prune=False)


def test_every_colouring_with_no_solid_edge_to_spare(monkeypatch):
    """One word, 011 011, and both budgets exactly the model's distances."""
    rng = random.Random(3)
    for colours, model, rule in colourings():
        code = SimpleNamespace(radius=sum(map(SOLID.get, colours)), lines=lambda: iter([b"00"]))
        monkeypatch.setattr(double_ball, "disjoint_code", lambda m, t, code=code: code)
        for _ in range(6):
            check(plant(rng, TRIPLES, model), model, rule, prune=False)


@pytest.mark.parametrize("triples", [5, 8, 9, 11])
def test_long_codes_with_a_planted_model(triples):
    rng = random.Random(triples)
    n = 3 * triples + 2
    for surplus in (0, 1, 2):
        zeros = {3 * triple + rng.randint(1, 3) for triple in range(triples)}
        zeros |= set(rng.sample(sorted(set(range(1, n + 1)) - zeros), surplus))
        clauses = [[-3 * i - 1, -3 * i - 2, -3 * i - 3] for i in range(triples)]
        while len(clauses) < 14 * n:
            clause = [v * rng.choice((1, -1)) for v in rng.sample(range(1, n + 1), 3)]
            if max(clause) > 0 and any((abs(x) in zeros) == (x < 0) for x in clause):
                clauses.append(clause)
        search = BallSearch(Index(Formula.of(clauses)), prune=False)
        search.start(np.ones(n, bool), len(zeros), confined=True)
        assert search.run(10**12) == SATISFIED and (~search.model()).sum() <= len(zeros)
        assert search.counts()["rules"]["disjoint" if surplus else "csp"] == 1
        assert search.leaves <= ball_bound(len(zeros), 3, True, PAPER_WAY).exact


def parities(rng, model):
    """Ternary parity constraints with one solution. No single literal fails in them."""
    n, clauses, basis = len(model), [], []
    while len(basis) < n:
        variables = rng.sample(range(n), 3)
        row = sum(1 << v for v in variables)
        for other in basis:
            row = min(row, row ^ other)
        if row:
            basis.append(row)
            for values in itertools.product([False, True], repeat=3):
                if (sum(values) + sum(model[v] for v in variables)) % 2:
                    clauses.append(
                        [-v - 1 if x else v + 1 for v, x in zip(variables, values, strict=True)]
                    )
    return clauses


@pytest.mark.parametrize("probe", [True, False])
def test_every_ball_finds_a_model_on_its_edge(probe):
    rng, plan = random.Random(4), Plan.of(12, 3, True, 3)
    for word in range(plan.code.size):
        model = plan.code.word(word).astype(bool)  # parities have no majority to move to
        model[rng.sample(range(12), 3)] ^= True
        index = Index(Formula.of(parities(rng, model)))
        cover = Cover(index, plan, range(word, word + 1), probe=probe)
        assert cover.run(10**12) == SATISFIED
        assert cover.model().tolist() == model.tolist()


@pytest.mark.parametrize("method", ["cover", "dantsin"])
def test_every_model_beyond_the_first_ball_is_found(method):
    rng, balls = random.Random(5), []
    for _ in range(8):
        model = [rng.random() < 0.7 for _ in range(14)]
        index = Index(Formula.of(parities(rng, model)))
        cover = Cover(index, Plan.of(14, 3, method == "cover", 1))
        assert cover.run(10**12) == SATISFIED
        assert cover.model().tolist() == model
        balls.append(cover.counts()["balls"])
    assert sum(count > 1 for count in balls) > 2


def forced_layouts():
    mixes = Mixes(20, shifted_blocks())
    shifted = np.flatnonzero((mixes.shifts == 3) & (mixes.reaches % (1 << UNIT) == 1 << UNIT - 1))
    return [mixes.layout(shifted[0]), Toeplitzes(20, 5).layout(0)]


@pytest.mark.parametrize("layout", forced_layouts(), ids=["shifted", "toeplitz"])
def test_the_lane_searches_each_word_of_a_forced_code_with_its_own_radius(layout):
    rng, code = random.Random(6), BinaryCode(20, -(-layout.reach >> UNIT), layout)
    for word in {0, code.wide - 1, code.size - 1, *rng.sample(range(code.size), 20)}:
        model = code.word(word).astype(bool)
        model[rng.sample(range(20), code.radius_of(word))] ^= True
        index = Index(Formula.of(parities(rng, model)))
        cover = Cover(index, Plan(code, 3, True), range(word, word + 1), prune=False)
        assert cover.run(10**12) == SATISFIED and cover.model().tolist() == model.tolist()
        assert cover.screened is not None or cover.search.trail.radius >= 0
        assert cover._word(word % 64).tolist() == code.word(word).tolist()


def behind_triples(rng, triples, surplus):
    """Disjoint negative triples and a model on the ball's edge, which is the only one."""
    n = 3 * triples + surplus
    zeros = {3 * i + rng.randint(1, 3) for i in range(triples)} | set(range(3 * triples + 1, n + 1))
    model = [-v if v in zeros else v for v in range(1, n + 1)]
    clauses = [[-3 * i - 1, -3 * i - 2, -3 * i - 3] for i in range(triples)]
    while len(clauses) < 9 * n or pysat_status([*clauses, [-x for x in model]]) == SAT:
        fresh = (random_clause(rng, n, 3) for _ in range(n))
        clauses += [c for c in fresh if max(c) > 0 and set(c) & set(model)]
    return clauses, [x > 0 for x in model]


@pytest.mark.parametrize(("triples", "surplus"), [(11, 1), (12, 1), (13, 2), (16, 3), (22, 4)])
def test_golays_step_finds_a_model_on_the_edge(triples, surplus):
    rng = random.Random(triples)
    for _ in range(4):
        clauses, model = behind_triples(rng, triples, surplus)
        search = BallSearch(Index(Formula.of(clauses)))
        search.start(np.ones(len(model), bool), triples + surplus)
        assert search.run(10**12) == SATISFIED and search.model().tolist() == model
        assert search.cut and search.counts()["rules"]["golay"]
        assert search.leaves <= ball_bound(triples + surplus, 3, True).exact


@pytest.mark.parametrize("code", [GOLAY_CODE, LONG_CODE])
def test_a_step_needs_the_nearest_word_and_all_of_its_gain(monkeypatch, code):
    """Only that word is given, last of three. With no flip to spare, a larger gain would fail."""
    m = code.length
    monkeypatch.setattr(
        "ballsat.cover.triples.disjoint_way", lambda count, *_: GOLAY if count == m else PLAIN
    )
    monkeypatch.setattr(
        "ballsat.cover.triples.takes_full_rule", lambda r, *_: r == LONG_CODE.length
    )
    rows = np.array([code.word(3**i) for i in range(code.dimension)])
    words = np.array(list(itertools.product(range(3), repeat=len(rows)))) @ rows % 3
    rng, tight = random.Random(0), 0
    for _ in range(12):
        clauses, model = behind_triples(rng, m, 0)
        search = BallSearch(Index(Formula.of(clauses)))

        def word(number, search=search, model=model):
            variables = np.reshape(search.rules.packing[: 3 * m], (m, 3)) >> 1
            spelt = np.array(model)[variables].argmin(axis=1)
            nearest = words[(words != spelt).sum(axis=1).argmin()]
            return ((nearest + number + 1) % 3).tolist()

        monkeypatch.setitem(STEP_CODES, m, SimpleNamespace(size=3, gain=code.gain, word=word))
        search.start(np.ones(3 * m, bool), m)
        assert search.run(10**12) == SATISFIED and search.model().tolist() == model
        tight += search.trail.radius == 0
    assert tight > 3


@pytest.mark.parametrize("surplus", [0, 1, 2])
def test_the_long_step_finds_a_model_on_the_edge(monkeypatch, surplus):
    monkeypatch.setattr("ballsat.cover.triples.takes_full_rule", lambda r, *_: r >= 20)
    clauses, model = behind_triples(random.Random(surplus), 20, surplus)
    search = BallSearch(Index(Formula.of(clauses)))
    search.start(np.ones(len(model), bool), 20 + surplus)
    assert search.run(10**12) == SATISFIED and search.model().tolist() == model
    assert search.cut and search.counts()["rules"]["golay"]


def test_every_way_to_satisfy_a_small_packing(monkeypatch):
    monkeypatch.setattr("ballsat.cover.triples.takes_full_rule", lambda *_: True)
    rng, negative = random.Random(7), [[-1, -2, -3], [-4, -2, -5], [-6, -7, -3], [-5, -6, -1]]
    for values in itertools.product([True, False], repeat=7):
        if all(any(not values[-x - 1] for x in clause) for clause in negative):
            check(plant(rng, negative, [*values, False]), [*values, False], "plain")


@pytest.mark.parametrize(("triples", "surplus"), [(3, 4), (11, 1), (13, 2)])
def test_a_ball_that_is_the_question_is_never_left(triples, surplus):
    clauses, model = behind_triples(random.Random(triples), triples, surplus)
    for radius in triples + surplus - 1, triples + surplus:
        result = ballsat.ball(clauses, "ones", radius, method="cover")
        assert result.status == (SAT if radius == triples + surplus else UNSAT)
        assert result.stats["leaves"] <= result.stats["leaf_bound"] <= 2 ** len(model)
        assert not result.stats["rules"]["golay"]
