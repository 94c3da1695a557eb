"""No plain shape makes a technique spend out of proportion: in work, in memory or in proof."""

import random

import numpy as np
import pytest
from shapes import Circuit, beside
from support import k_sat, proof_holds, pysat_status, satisfies, simplified
from test_structure import prepared, text

from ballsat.core.formula import decode, true_literals
from ballsat.core.lane import OPEN, REFUTED, SATISFIED
from ballsat.learn.engine import Engine
from ballsat.learn.lane import LearnLane
from ballsat.learn.options import Options
from ballsat.learn.structure.examination import ADVANCE, Examination
from benchmarks.shapes import SHAPES, with_core


@pytest.mark.parametrize("name", SHAPES)
def test_a_round_of_simplifiers_is_linear_in_the_formula(name):
    formula, proof = prepared(with_core(name, 100_000))
    engine, size, works = Engine(formula, proof, is_final=True), len(formula.literals), [0]
    engine.due = 0
    while engine.is_simplifying:
        engine.run(0)
        works.append(engine.simplifying_work)
    assert works[-1] < 500 * size
    assert np.diff(works).max() < 100 * size  # between two pauses
    assert proof.written < 25 * size  # and all that the arena gains is in the proof


@pytest.mark.parametrize("name", [name for name in SHAPES if name != "pigeons"])
def test_an_easy_formula_gets_a_short_proof(name):
    formula, proof = prepared(with_core(name, 5000, variables=170))
    lane = LearnLane(formula, proof, alone=True)
    assert lane.run(10**8) == REFUTED
    assert proof.written < 400 * lane.counts()["conflicts"]


def test_the_search_is_not_caught_in_a_permutation():
    """With true tried first, one pigeon takes many holes, and the rest are then hard to refute."""
    formula, proof = prepared(with_core("permutation", 300_000))
    lane = LearnLane(formula, proof, alone=True, options=Options(symmetry=False))
    assert lane.run(6 * 10**8) == REFUTED


# The second core is refuted only while the proof waits.
@pytest.mark.parametrize(("seed", "words"), [(0, 10), (3, 20)])
def test_the_search_turns_from_pigeonholes_to_an_easy_core(seed, words):
    formula, proof = prepared(with_core("pigeons", 300_000, seed))
    lane = LearnLane(formula, proof, alone=True)
    assert lane.run(10**9) == REFUTED
    assert "swaps" not in lane.counts()
    assert proof.written < words * len(formula.literals)


def test_a_large_easy_formula_is_refuted_before_elimination_writes_its_proof():
    formula, proof = prepared(with_core("many_groups", 400_000))
    lane = LearnLane(formula, proof, alone=True)
    assert lane.run(10**9) == REFUTED
    assert lane.engine.inprocessor and not lane.counts()["eliminated"]


@pytest.mark.parametrize("name", ["wide", "twin_gates", "cascade", "strengthened", "few_rests"])
@pytest.mark.parametrize("seed", range(3))
def test_answers_hold_when_copies_are_refused(name, seed):
    clauses = with_core(name, 3000, seed, variables=30)
    formula, proof = prepared(clauses)
    engine = simplified(formula, proof)
    engine.due = 0
    while (status := engine.run(2**60)) == OPEN:
        pass
    if status == SATISFIED:
        assert satisfies(decode(true_literals(engine.model())).tolist(), clauses)
    else:
        assert pysat_status(clauses) == "UNSATISFIABLE"
        assert proof_holds(clauses, text(proof) + "0\n")


def test_structure_waits_for_the_search_that_pays_for_it():
    hard = k_sat(random.Random(0), 600, 5)
    lane = LearnLane(*prepared(beside(SHAPES["permutation"](40_000, None), hard)))
    for limit in range(10**7, 2 * 10**8, 10**7):
        assert lane.run(limit) == OPEN
        examination = lane.examination
        searched = lane.work - examination.work
        assert examination.work < searched + ADVANCE + 10**6
        assert examination.words < searched / 30 + 50_000
    assert examination.words


@pytest.mark.parametrize("name", ["many_groups", "long_clauses", "staircase", "tables"])
def test_the_examination_pauses_often(name):
    formula, proof = prepared(with_core(name, 5000))
    examination = Examination(formula, proof)
    while examination.work < 5 * 10**7:
        work, words = examination.work, examination.words
        if examination.step():
            break
        assert examination.work - work < 10**7 and examination.words - words < 10**6
    assert examination.work


def test_the_formula_is_deleted_from_the_proof_only_after_the_examination():
    clauses = beside(SHAPES["chain"](30_000, None), k_sat(random.Random(0), 600, 5))
    given = {frozenset(map(str, [*clause, 0])) for clause in clauses if len(clause) == 3}
    formula, proof = prepared(clauses)
    lane, during, after = LearnLane(formula, proof, alone=True), [], []
    for limit in range(10**6, 10**8, 10**6):
        lane.run(limit)
        steps = (line[2:].split() for line in text(proof).splitlines() if line[0] == "d")
        (during if lane.examination else after).append(sum(frozenset(s) in given for s in steps))
    assert len(during) > 5 and not any(during) and sum(after) > 4000


def wide_miter(rng):
    """Wide AND gates with inputs that turn out equal, in pairs that only a window shows equal."""
    circuit = Circuit(60)

    def conjunction(*inputs):
        out = circuit.top = circuit.top + 1
        circuit.clauses += [[out, *(-x for x in inputs)], *([-out, x] for x in inputs)]
        return out

    copies = [[-conjunction(*inputs) for _ in range(4)] for inputs in k_sat(rng, 60, 2, 5)]
    differences = []
    for _ in range(250):
        (a, b, *others), (x, y, z) = rng.sample(copies, 16), rng.sample(range(1, 61), 3)
        rest = [rng.choice(each) for each in others]
        cases = conjunction(a[2], y), conjunction(a[2], -y), conjunction(-rest[0], x, z)
        like_a = -conjunction(*(-case for case in cases))
        one = conjunction(*a[:2], *b[:2], *rest)
        other = conjunction(like_a, *b, *{*rest, *others[0]})
        differences.append(circuit.gate("xor", one, other, 0))
    return [*circuit.clauses, differences]


def test_a_window_proves_what_it_reads_into_a_clause_that_is_set_aside():
    clauses = wide_miter(random.Random(0))
    formula, proof = prepared(clauses)
    assert LearnLane(formula, proof, options=Options(trial=0)).run(10**9) == REFUTED
    assert proof_holds(clauses, text(proof) + "0\n")
