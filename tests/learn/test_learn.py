"""The learn lane with tiny intervals, so that small formulas restart, reduce and preprocess."""

import random
from collections import Counter

import numpy as np
import pytest
from support import (
    SAT,
    circuit,
    k_sat,
    mixed,
    pigeons,
    proof_holds,
    pysat_ball,
    pysat_status,
    random_clause,
    satisfies,
    simplified,
)

from ballsat.core.formula import Formula, decode, encode, true_literals
from ballsat.core.lane import OPEN, SATISFIED
from ballsat.core.normalise import normalise
from ballsat.core.proof import Proof
from ballsat.formats.numerals import Numerals
from ballsat.learn.lane import LearnLane
from ballsat.learn.learner import Learner
from ballsat.learn.options import Options


def finish(lane, step=3000):
    while (status := lane.run(lane.work + step)) == OPEN:
        pass
    return status == SATISFIED


def signed(model):
    return decode(true_literals(model)).tolist()


@pytest.mark.parametrize("family", [mixed, circuit, k_sat])
def test_differential_with_every_proof_checked(family):
    rng = random.Random(family.__name__)
    seen = Counter()
    for _ in range(500):
        clauses = family(rng, rng.randint(8, 60))
        formula = normalise(Formula.of(clauses))
        proof = Proof(np.arange(formula.variables, dtype=np.int32), formula.variables)
        lane = LearnLane(formula, proof, options=Options(interval=rng.choice([1, 1, 2, 10])))
        if finish(lane):
            assert satisfies(signed(lane.model()), clauses)
            seen["models"] += 1
        else:
            assert pysat_status(clauses) != SAT
            assert proof_holds(clauses, Numerals().text_drat(proof.take()).decode() + "0\n")
            seen["proofs"] += 1
        seen.update(reductions=lane.counts()["reductions"], preprocessed=bool(lane.engine.rounds))
    assert min(seen.values()) > 15, seen


def test_assumptions_give_cores():
    rng = random.Random(1)
    for _ in range(300):
        n = rng.randint(15, 50)
        clauses = k_sat(rng, n, 3.6)
        learner = Learner(Formula.of(clauses, n), Proof(), options=Options(interval=2))
        assumed = encode(random_clause(rng, n, n // 2)).tolist()
        learner.assume(assumed)
        while not finish(learner):
            core = learner.core()
            assert set(core) <= set(assumed)
            assert pysat_status(clauses + [[x] for x in decode(core).tolist()]) != SAT
            if not core:
                break
            learner.retract(core[:1])
            assumed.remove(core[0])
        else:
            assert satisfies(signed(learner.model()), clauses + [[x] for x in decode(assumed)])


def test_the_radius_agrees_with_a_cardinality_encoding():
    rng = random.Random(2)
    for _ in range(500):
        n = rng.randint(10, 36)
        clauses = k_sat(rng, n, rng.uniform(1.5, 4))
        centre = random_clause(rng, n, rng.randint(n // 2, n))
        learner = Learner(
            Formula.of(clauses, n), Proof(), Options(interval=rng.choice([2, 50])), most_flips=n
        )
        for radius in sorted(rng.sample(range(n // 2), 3), reverse=True):
            learner.confine(encode(centre) ^ 1, radius)
            found = finish(learner)
            assert found == (pysat_ball(clauses, n, centre, radius) == SAT)
            if found:
                model = signed(learner.model())
                assert satisfies(model, clauses) and len(set(centre) - set(model)) <= radius


def preprocessed(clauses):
    return simplified(Formula.of(clauses)).counts()


def test_inprocessing_names_groups_of_pigeons():
    assert preprocessed(pigeons(9))["added"] >= 9


def test_inprocessing_dissolves_a_cycle_of_equivalences():
    assert preprocessed([[-v, v % 50 + 1] for v in range(1, 51)] + [[1, 20, 51]])["merged"] == 49


def test_a_run_pauses_at_its_most_conflicts_or_propagations():
    learner = Learner(Formula.of(pigeons(9)), Proof())
    learner.most_conflicts = 123
    assert learner.run(2**60) == 0 and learner.counts()["conflicts"] == 123
    learner.most_conflicts, learner.most_propagations = 2**60, 50_000
    assert learner.run(2**60) == 0 and 50_000 <= learner.counts()["propagations"] <= 50_090
    assert learner.counts()["restarts"] > 0


def test_propagation_is_undone():
    learner = Learner(Formula.of([[-1, 2], [-2, 3], [-3, -4], [5], [-6, 7], [-6, -7]]), Proof())
    for literals, consistent, implied in [
        ([1, 3, 5], True, [1, 2, 3, -4]),
        ([4, 1], False, [4, -3, -2, -1]),
        ([-5], False, []),
        ([7, 6], False, [7, -6]),
    ]:
        for save in False, True:
            outcome = learner.propagate(encode(literals).tolist(), save)
            assert outcome == (consistent, encode(implied).tolist())
    assert not learner.propagate([10], False)[0] and finish(learner)


def test_signs_that_are_forced_give_a_minimal_model():
    rng = random.Random(3)
    for _ in range(20):
        clauses, wanted = k_sat(rng, 50, 3.8), random_clause(rng, 50, 50)
        learner = Learner(Formula.of(clauses, 50), Proof(), options=Options(interval=2))
        if finish(learner):
            learner.force_phases(encode(wanted).tolist())
            assert finish(learner)
            kept = set(wanted) & set(signed(learner.model()))
            better = [[x] for x in kept] + [list(set(wanted) - kept)]
            assert pysat_status(clauses + better) != SAT
