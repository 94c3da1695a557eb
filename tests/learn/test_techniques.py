"""Each technique on near misses, against PySAT and a proof checker, and on what it is for."""

import os
import random
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from pysat.solvers import Solver
from shapes import matching, miter, parities, seating, symmetric
from support import all_models, circuit, k_sat, mixed, proof_holds, random_clause, satisfies

from ballsat.core.formula import Formula, decode, encode, true_literals
from ballsat.core.lane import OPEN, REFUTED, SATISFIED
from ballsat.core.normalise import normalise
from ballsat.core.proof import Proof
from ballsat.formats.numerals import Numerals
from ballsat.learn.lane import LearnLane
from ballsat.learn.learner import Learner
from ballsat.learn.simplifiers.schedule import Preprocessor

CASES = int(os.environ.get("BALLSAT_CASES", "400"))  # for each family


def gates(rng):
    return circuit(rng, rng.randint(20, 90))


def widths(rng):
    return mixed(rng, rng.randint(20, 70))


def products(rng):
    """Each of some literals with each of some rests, but for a clause or two."""
    clauses = k_sat(rng, 50, 3.3)
    for _ in range(3):
        factors, rests = random_clause(rng, 50, 4), k_sat(rng, 50, 0.16, rng.choice([2, 3]))
        clauses += [[factor, *rest] for factor in factors for rest in rests][rng.randrange(3) :]
    return clauses


def prepared(clauses, proving=False):
    formula = normalise(Formula.of(clauses))
    names = np.arange(formula.variables, dtype=np.int32)
    return formula, Proof(names, formula.variables) if proving else Proof()


def check_answer(status, lane, clauses, oracle):
    assert (status == SATISFIED) == oracle.solve()
    if status == SATISFIED:
        assert satisfies(decode(true_literals(lane.model())).tolist(), clauses)
    elif lane.proof.enabled:
        assert proof_holds(clauses, Numerals().text_drat(lane.proof.take()).decode() + "0\n")


@pytest.mark.parametrize(
    ("family", "expected"),
    [
        (miter, ["merged", "swept", "eliminated"]),
        (parities, ["equations"]),
        (symmetric, ["swaps"]),
        (products, ["added"]),
        (gates, ["merged", "eliminated"]),
        (widths, ["eliminated"]),
    ],
)
def test_near_misses_with_units_offered_and_accepted(family, expected):
    rng = random.Random(family.__name__)
    seen = Counter()
    for _ in range(CASES):
        clauses = family(rng)
        formula, proof = prepared(clauses, proving=rng.random() < 0.4)
        lane = LearnLane(formula, proof, interval=rng.choice([1, 1, 2, 4]))
        with Solver(name="minisat22", bootstrap_with=clauses) as oracle:
            while (status := lane.run(lane.work + rng.choice([2000, 200_000]))) == OPEN:
                assert not any(oracle.solve([-unit]) for unit in decode(lane.offer()).tolist())
                guess = rng.choice(rng.choice(clauses))
                if not proof.enabled and oracle.solve() and not oracle.solve([-guess]):
                    lane.accept(encode([guess]).tolist())
            check_answer(status, lane, clauses, oracle)
        seen.update([status, *(key for key, count in lane.counts().items() if count)])
    assert min(seen[key] for key in [SATISFIED, REFUTED, *expected]) > CASES // 50, seen


@pytest.mark.parametrize(("inputs", "size", "rebuilt"), [(40, 600, 0), (8, 100, 0.3)])
def test_a_miter_falls_with_no_search(inputs, size, rebuilt):
    clauses = miter(random.Random(0), inputs, size, rebuilt, faulty=0)
    preprocessor = Preprocessor(*prepared(clauses))
    list(preprocessor.steps())
    assert preprocessor.learner.refuted and not preprocessor.learner.counts()["conflicts"]


def test_a_greedy_model_needs_no_conflict():
    lane = LearnLane(*prepared(seating(30, 30)))
    assert lane.run(10**6) == SATISFIED and not lane.counts()["decisions"]


def test_a_learner_alone_keeps_every_model():
    rng = random.Random(0)
    for _ in range(40):
        clauses = rng.choice([seating(3, 4), matching(4), circuit(rng, 12)])
        clauses += [[-a, -b] for a, b in combinations(rng.sample(range(1, 13), 3), 2)]
        learner = Learner(normalise(Formula.of(clauses, 12)), Proof(), interval=1)
        found = set()
        while learner.run(2**60) == SATISFIED:
            found.add(bytes(model := learner.model()))
            learner.add_clause((true_literals(model) ^ 1).tolist())
        assert found == set(map(bytes, all_models(clauses, 12)))
