"""Each technique on near misses, against PySAT and a proof checker, and on what it is for."""

import os
import random
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from pysat.solvers import Solver
from shapes import clique_colouring, matching, miter, parities, seating, shuffled, symmetric, xor
from support import all_models, circuit, k_sat, mixed, proof_holds, random_clause, satisfies

from ballsat.core.formula import Formula, decode, encode, true_literals
from ballsat.core.lane import OPEN, REFUTED, SATISFIED
from ballsat.core.normalise import normalise
from ballsat.core.proof import Proof
from ballsat.formats.numerals import Numerals
from ballsat.learn.lane import LearnLane
from ballsat.learn.learner import Learner
from ballsat.learn.simplifiers.schedule import Preprocessor
from ballsat.learn.structure.parity import Parity
from ballsat.learn.structure.symmetry import Symmetry, is_symmetry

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


def test_symmetry_breaking_keeps_a_model():
    rng = random.Random(0)
    broken = 0
    for _ in range(CASES):
        clauses = symmetric(rng)
        symmetry = Symmetry(prepared(clauses)[0])
        list(symmetry.steps())
        for family in symmetry.families:
            assert all(is_symmetry(symmetry.formula, swap) for swap in family)
        with Solver(name="minisat22", bootstrap_with=clauses) as oracle:
            before = oracle.solve()
            oracle.append_formula(decode(clause).tolist() for clause in symmetry.clauses())
            assert oracle.solve() == before
        broken += before and bool(symmetry.families)
    assert broken > CASES // 4


def test_a_permutation_must_keep_negation_and_every_clause():
    formula = Formula.of([[1, 3], [2, 3], [-1, -2]])
    assert is_symmetry(formula, encode([2, -2, 1, -1, 3, -3]))
    assert not is_symmetry(formula, encode([2, -1, 1, -2, 3, -3]))
    assert not is_symmetry(formula, encode([3, -3, 2, -2, 1, -1]))


def test_every_model_of_a_parity_remainder_extends():
    rng = random.Random(0)
    for _ in range(60):
        clauses = [c for _ in range(6) for c in xor(rng.sample(range(1, 11), 4))] + [[1, -2, 10]]
        parity = Parity(Formula.of(clauses))
        list(parity.steps())
        extended = all_models(list(parity.remainder), 10)
        for model in extended:
            parity.extend(model)
        assert set(map(bytes, extended)) == set(map(bytes, all_models(clauses, 10)))


def tseitin(rng, vertices, charge):
    """Parities on a 4-regular graph, which resolution takes exponentially long to add up."""
    rings = [rng.sample(range(vertices), vertices) for _ in range(2)]
    stars = [[] for _ in range(vertices)]
    ends = [(ring[i - 1], ring[i]) for ring in rings for i in range(vertices)]
    for edge, (one, other) in enumerate(ends, 1):
        stars[one].append(edge)
        stars[other].append(edge)
    stars[0][0] *= -1 if charge else 1
    return [clause for star in stars for clause in xor(star)]


@pytest.mark.parametrize(
    ("build", "answer"),
    [
        (lambda rng: tseitin(rng, 200, 1), REFUTED),
        (lambda rng: tseitin(rng, 200, 0), SATISFIED),
        (lambda rng: seating(26, 25), REFUTED),
        (lambda rng: seating(21, 10, 2), REFUTED),
        (lambda rng: seating(20, 10, 2), SATISFIED),
        (lambda rng: clique_colouring(10, 7, 6), REFUTED),
        (lambda rng: matching(21), REFUTED),
    ],
)
def test_hard_shapes_take_little_work_when_shuffled(build, answer):
    rng = random.Random(0)
    assert LearnLane(*prepared(shuffled(rng, build(rng)))).run(10**8) == answer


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
