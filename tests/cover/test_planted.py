"""Formulas with exactly one model, on the ball's edge. Random formulas would miss a lost branch."""

import itertools
import random

import numpy as np
import pytest

import ballsat
from ballsat.core.arrays import as_ints
from ballsat.core.formula import Formula
from ballsat.core.index import Index
from ballsat.core.lane import REFUTED, SATISFIED
from ballsat.cover import double_ball
from ballsat.cover.ball import BallSearch
from ballsat.cover.bounds import ball_bound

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
        search.trail.set_blocks([0] * len(model), [radius])
        search.start(np.ones(len(model), bool))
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
            assert search.leaves <= ball_bound(model.count(False) - 1, width, paper).exact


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
        check(plant(rng, TRIPLES, model), model, rule)


def test_every_colouring_with_no_solid_edge_to_spare(monkeypatch):
    """One word, 011 011, and both budgets exactly the model's distances."""
    rng = random.Random(3)
    for colours, model, rule in colourings():
        code = sum(map(SOLID.get, colours)), as_ints([0]), as_ints([2, 0, 1])
        monkeypatch.setattr(double_ball, "_flat_code", lambda m, t, code=code: code)
        for _ in range(6):
            check(plant(rng, TRIPLES, model), model, rule)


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
        result = ballsat.ball(clauses, "ones", len(zeros), method="cover")
        assert result.status == "SATISFIABLE"
        assert result.stats["rules"]["disjoint" if surplus else "csp"] == 1
        assert result.stats["leaves"] <= result.stats["leaf_bound"]
