"""Parity and symmetry: what they find, and that its proof holds."""

import os
import random
from collections import Counter

import numpy as np
import pytest
from pysat.solvers import Solver
from shapes import (
    beside,
    clique_colouring,
    matching,
    miter,
    numbering,
    parities,
    partition,
    ramsey,
    seating,
    shuffled,
    symmetric,
    tseitin,
    xor,
)
from support import all_models, proof_holds, satisfies

from ballsat.core.formula import Formula, decode, encode, true_literals
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, REFUTED, SATISFIED
from ballsat.core.normalise import normalise
from ballsat.core.proof import Proof
from ballsat.cover.lane import WholeSpace
from ballsat.formats.numerals import Numerals
from ballsat.learn.lane import LearnLane
from ballsat.learn.learner import Learner
from ballsat.learn.options import Options
from ballsat.learn.structure import examination
from ballsat.learn.structure.examination import Examination
from ballsat.learn.structure.orbit import Orbit, WorkCounter
from ballsat.learn.structure.parity import Parity
from ballsat.learn.structure.symmetry import Symmetry, is_symmetry

CASES = int(os.environ.get("BALLSAT_CASES", "54"))  # for each family


def prepared(clauses, proving=True):
    formula = normalise(Formula.of(clauses))
    names = np.arange(formula.variables, dtype=np.int32)
    return formula, Proof(names, formula.variables) if proving else Proof()


def examined(formula, proof):
    """The finding, and the work."""
    under_way = Examination(formula, proof)
    while not under_way.step():
        pass
    return under_way.finding, under_way.work


def text(proof):
    return Numerals().text_drat(proof.take()).decode()


def is_satisfiable(clauses):
    with Solver(name="minisat22", bootstrap_with=clauses) as oracle:
        return oracle.solve()


def check(clauses, finding, proof):
    """Search the finding's formula. Its answer must be one for the clauses."""
    learner = Learner(finding.formula, finding.proof)
    status = learner.run(2**60)
    if status == SATISFIED:
        assert satisfies(decode(true_literals(finding.restore(learner.model()))).tolist(), clauses)
    else:
        assert proof_holds(clauses, text(proof) + "0\n")
    return status


@pytest.mark.parametrize("family", [parities, symmetric])
def test_near_misses_end_in_a_model_or_a_proof(family):
    rng, seen = random.Random(family.__name__), Counter()
    for _ in range(CASES):
        clauses = family(rng)
        formula, proof = prepared(clauses)
        if finding := examined(formula, proof)[0]:
            seen[check(clauses, finding, proof)] += 1
    assert min(seen[SATISFIED], seen[REFUTED]) > CASES // 10, seen


@pytest.mark.parametrize("family", [parities, symmetric])
def test_a_tree_may_finish_the_proof_that_structure_has_begun(family):
    rng, finished = random.Random(1), 0
    for _ in range(CASES // 3):
        clauses = family(rng)
        formula, proof = prepared(clauses)
        tree, steps = WholeSpace(Index(formula), proof), Examination(formula, proof).steps
        written = ""
        for _ in steps:
            written += text(proof)
            if len(written) > 3000:
                break
        if written and tree.run(2**60) == REFUTED:
            assert proof_holds(clauses, written + text(proof) + "0\n")
            finished += 1
    assert finished > CASES // 50


def test_parts_take_turns_at_one_proof():
    rng, refuted = random.Random(3), 0
    for _ in range(CASES // 5):
        one, other = (rng.choice([parities, symmetric])(rng) for _ in range(2))
        clauses = beside(one, other)
        whole, proof = prepared(clauses)
        formulas = [prepared(part)[0] for part in (one, other)]
        names = np.split(np.arange(whole.variables), [formulas[0].variables])
        lanes = [
            LearnLane(f, proof.renamed(n), options=Options(interval=1))
            for f, n in zip(formulas, names, strict=True)
        ]
        statuses = [OPEN]
        while OPEN in statuses and REFUTED not in statuses:
            statuses = [lane.run(lane.work + 20_000) for lane in lanes]
        assert (REFUTED in statuses) != is_satisfiable(clauses)
        if REFUTED in statuses:
            assert proof_holds(clauses, text(proof) + "0\n")
            refuted += any({"swaps", "equations"} & set(lane.counts()) for lane in lanes)
    assert refuted > CASES // 50


@pytest.mark.parametrize("family", [parities, symmetric])
def test_only_lemmas_are_deleted(family):
    rng, deleted = random.Random(2), 0
    for _ in range(CASES // 3):
        formula, proof = prepared(family(rng))
        examined(formula, proof)
        lemmas = Counter()
        for line in text(proof).splitlines():
            clause = frozenset(line.removeprefix("d ").split())
            lemmas[clause] += -1 if line[0] == "d" else 1
            assert lemmas[clause] >= 0
            deleted += line[0] == "d"
    assert deleted


@pytest.mark.parametrize(
    "build",
    [
        lambda rng: tseitin(rng, 20, 1),
        lambda rng: seating(8, 7),
        lambda rng: seating(7, 3, 2),
        lambda rng: clique_colouring(6, 5, 4),
        lambda rng: matching(9),
    ],
)
def test_some_shapes_fall_with_no_search(build):
    rng = random.Random(0)
    clauses = shuffled(rng, build(rng))
    formula, proof = prepared(clauses)
    assert [] in list(examined(formula, proof)[0].formula)
    assert proof_holds(clauses, text(proof) + "0\n")


@pytest.mark.parametrize("proving", [False, True])
@pytest.mark.parametrize(
    ("build", "answer"),
    [
        (lambda rng: tseitin(rng, 200, 1), REFUTED),
        (lambda rng: tseitin(rng, 200, 0), SATISFIED),
        (lambda rng: seating(21, 20), REFUTED),
        (lambda rng: seating(15, 7, 2), REFUTED),
        (lambda rng: seating(20, 10, 2), SATISFIED),
        (lambda rng: clique_colouring(10, 7, 6), REFUTED),
        (lambda rng: matching(21), REFUTED),
        (lambda rng: numbering(9, 3), REFUTED),
        (lambda rng: ramsey(9, 3, 4), REFUTED),
        (lambda rng: beside(seating(9, 9), seating(16, 15)), REFUTED),
    ],
)
def test_hard_shapes_take_little_work_when_shuffled(build, answer, proving):
    rng = random.Random(0)
    assert LearnLane(*prepared(shuffled(rng, build(rng)), proving)).run(10**8) == answer


@pytest.mark.parametrize("build", [lambda: partition(7), lambda: numbering(5, 2)])
def test_sorted_rows_are_proved(build):
    clauses = shuffled(random.Random(0), build())
    formula, proof = prepared(clauses)
    finding = examined(formula, proof)[0]
    assert finding.formula.variables > formula.variables
    assert check(clauses, finding, proof) == REFUTED


@pytest.mark.parametrize("clauses", [numbering(5, 2), partition(7), seating(4, 5), ramsey(6, 3, 3)])
def test_a_proof_may_be_cut_short_at_any_swap(monkeypatch, clauses):
    sizes = set()
    for most in range(0, 500_000, 50_000):
        monkeypatch.setattr("ballsat.learn.structure.fixing.MOST_PROVING", most)
        formula, proof = prepared(clauses)
        finding = examined(formula, proof)[0]
        assert proof.written < most // 4 + 20_000 or [] in list(finding.formula)
        assert (check(clauses, finding, proof) == SATISFIED) == is_satisfiable(clauses)
        sizes.add(len(finding.formula))
    assert len(sizes) > 1


def test_equations_too_dear_to_prove_are_only_used_for_a_model(monkeypatch):
    monkeypatch.setattr(examination, "PARITY_PROOF", 1)
    rng = random.Random(0)
    for charge in (0, 1):
        clauses = tseitin(rng, 30, charge) + [[1, 2, 3]]
        formula, proof = prepared(clauses)
        finding = examined(formula, proof)[0]
        assert not text(proof)
        assert finding is None if charge else check(clauses, finding, proof) == SATISFIED


def test_a_contradiction_is_found_among_many_other_clauses():
    rng = random.Random(0)
    clauses = beside(tseitin(rng, 12, 1), miter(rng, 10, 300, faulty=1))
    formula, proof = prepared(clauses)
    assert examined(formula, proof)[0].counts == {"equations": 1}
    assert proof_holds(clauses, text(proof) + "0\n")


def test_a_circuit_is_soon_put_aside(monkeypatch):
    monkeypatch.setattr("ballsat.learn.structure.symmetry.GLANCE", 0)
    formula, proof = prepared(miter(random.Random(0), 50, 3000))
    finding, work = examined(formula, proof)
    assert finding is None and work < 0.04 * Examination(formula, proof).due


def test_units_that_keep_the_models_do():
    rng = random.Random(0)
    for _ in range(CASES // 3):
        clauses = parities(rng)
        finding = examined(*prepared(clauses, proving=False))[0]
        if finding and finding.keeps_models:
            for clause in rng.sample(list(finding.formula), min(len(finding.formula), 5)):
                assert not is_satisfiable(clauses + [[-x] for x in clause])


def test_every_swap_of_an_orbit_is_a_symmetry():
    rng, swaps = random.Random(0), 0
    for _ in range(CASES // 3):
        symmetry = Symmetry(prepared(symmetric(rng))[0])
        list(symmetry.steps())
        for orbit in symmetry.orbits:
            i, j = sorted(rng.sample(range(orbit.size), 2))
            assert is_symmetry(symmetry.formula, orbit.swap(i, j))
            swaps += 1
    assert swaps > CASES // 6


def test_swaps_that_commute_are_no_orbit():
    family = np.array([encode([1, -1, 2, -2]), encode([-1, 1, 2, -2]), encode([1, -1, -2, 2])])
    assert not Orbit(family, np.arange(3), WorkCounter()).are_interchangeable()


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
        extended = map(parity.extend, all_models(list(parity.remainder), 10))
        assert set(map(bytes, extended)) == set(map(bytes, all_models(clauses, 10)))
