"""Each technique on near misses, against PySAT and a proof checker, and on what it is for."""

import os
import random
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from pysat.solvers import Solver
from shapes import Circuit, matching, miter, parities, seating, shuffled, symmetric, xor
from support import (
    all_models,
    circuit,
    k_sat,
    mixed,
    proof_holds,
    random_clause,
    satisfies,
    simplified,
)

from ballsat.core.formula import Formula, decode, encode, true_literals
from ballsat.core.lane import OPEN, REFUTED, SATISFIED
from ballsat.core.normalise import normalise
from ballsat.core.proof import Proof
from ballsat.formats.numerals import Numerals
from ballsat.learn.engine import Engine
from ballsat.learn.lane import LearnLane
from ballsat.learn.learner import Learner
from ballsat.learn.lucky import Lucky
from ballsat.learn.options import Options

CASES = int(os.environ.get("BALLSAT_CASES", "160"))  # for each family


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


def mapped(rng, inputs=None, size=None, faulty=0.5):
    """A miter of lookup tables, which congruence cannot read. The copy splits its clauses anew."""
    inputs, size = inputs or rng.randint(5, 9), size or rng.randint(6, 16)
    wires, clauses = [(v, v) for v in range(1, inputs + 1)], []
    wrong = rng.randrange(size) if rng.random() < faulty else None
    for number in range(size):
        sources, gate = rng.sample(wires[-2 * inputs :], 4), inputs + 2 * number + 1
        table, finer = rng.sample([1, -1] * 4, 8), rng.random() < 0.3
        for side in 0, 1:
            width = 3 + (side and finer)
            for row in range(2**width):
                value = table[row % 8] * (-1 if side and (number, row) == (wrong, 0) else 1)
                pattern = [sources[i][side] * (1 - 2 * (row >> i & 1)) for i in range(width)]
                clauses.append([*pattern, value * (gate + side)])
        wires.append((gate, gate + 1))
    differences = range(inputs + 2 * size + 1, inputs + 2 * size + 5)
    for difference, (one, other) in zip(differences, wires[-4:], strict=True):
        clauses += xor([one, other, -difference])
    return shuffled(rng, [*clauses, list(differences)])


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
        (mapped, ["merged", "swept"]),
        (miter, ["merged", "swept", "eliminated"]),
        (parities, ["equations"]),
        (symmetric, ["swaps"]),
        (products, ["added"]),
        (gates, ["merged", "eliminated", "renumbered"]),
        (widths, ["eliminated"]),
    ],
)
def test_near_misses_with_units_offered_and_accepted(family, expected):
    rng = random.Random(family.__name__)
    seen = Counter()
    for _ in range(CASES):
        clauses = family(rng)
        formula, proof = prepared(clauses, proving=rng.random() < 0.4)
        seed, alone = rng.randrange(2), rng.random() < 0.5
        options = Options(interval=rng.choice([1, 1, 2, 4]))
        if family is mapped:  # or parity would read its tables as equations
            options.structure_size = 0
        lane = LearnLane(formula, proof, seed, alone, options=options)
        with Solver(name="minisat22", bootstrap_with=clauses) as oracle:
            while (status := lane.run(lane.work + rng.choice([2000, 200_000]))) == OPEN:
                assert not any(oracle.solve([-unit]) for unit in decode(lane.offer()).tolist())
                guess = rng.choice(rng.choice(clauses))
                if not proof.enabled and oracle.solve() and not oracle.solve([-guess]):
                    lane.accept(encode([guess]).tolist())
            check_answer(status, lane, clauses, oracle)
        seen.update([status, *(key for key, count in lane.counts().items() if count)])
        seen.update(renumbered=bool(len(lane.engine.numbering.values)))
    assert min(seen[key] for key in [SATISFIED, REFUTED, *expected]) > CASES // 50, seen


@pytest.mark.parametrize(("inputs", "size", "rebuilt"), [(40, 600, 0), (8, 100, 0.3)])
def test_a_miter_falls_with_no_search(inputs, size, rebuilt):
    clauses = miter(random.Random(0), inputs, size, rebuilt, faulty=0)
    engine = simplified(*prepared(clauses))
    assert engine.learner.refuted and not engine.learner.counts()["conflicts"]


def test_a_miter_of_lookup_tables_falls_in_work_that_follows_its_size():
    formula, proof = prepared(mapped(random.Random(0), 40, 1500, faulty=0))
    engine = simplified(formula, proof)
    assert engine.learner.refuted and engine.counts()["merged"] > 1400
    assert engine.simplifying_work < 300 * len(formula.literals)


@pytest.mark.parametrize(("family", "expected"), [(miter, True), (mapped, True), (products, False)])
def test_circuits_are_recognised_however_they_are_numbered(family, expected):
    rng, verdicts = random.Random(1), []
    for _ in range(20):
        engine = simplified(*prepared(family(rng)))
        verdicts.append(engine.inprocessor.is_circuit)
    assert verdicts.count(expected) >= 18


@pytest.mark.parametrize("faulty", [False, True])
def test_a_wide_clause_is_not_copied_for_each_variable_that_it_loses(faulty):
    rng, both, differences = random.Random(0), Circuit(1500), []
    for number in range(1500):
        a, b, c = random_clause(rng, 1500, 3)
        copy = both.gate("and", a, b, -c if faulty and number % 700 == 0 else c)
        differences.append(both.gate("xor", both.gate("and", a, b, c), copy, 0))
    clauses = [*both.clauses, differences]
    formula, proof = prepared(clauses, proving=True)
    engine = simplified(formula, proof)
    assert engine.simplifying_work < 150 * len(formula.literals)
    assert engine.learner.refuted != faulty
    if faulty:
        assert engine.run(2**60) == SATISFIED
        assert satisfies(decode(true_literals(engine.model())).tolist(), clauses)
    else:
        assert proof_holds(clauses, Numerals().text_drat(proof.take()).decode() + "0\n")


@pytest.mark.parametrize(
    ("size", "implied", "eliminated"),
    [
        (7, [[1, 2], [49, 50]], 1),
        (8, [[1, 2], [49, 50]], 0),
        (30, [[1, 2], [49, 50]], 0),
        (30, [[1], [50]], 1),
        (30, [[1, 2]], 1),
        (40, [[1, 2]], 0),
    ],
)
def test_elimination_lengthens_a_long_clause_only_if_that_adds_no_literals(
    size, implied, eliminated
):
    # These keep their variables in use, and neither subsume nor shorten a positive clause.
    dense = [clause for clause in k_sat(random.Random(0), 50, 15, 5) if sorted(clause)[1] < 0]
    clauses = [*dense, *([-51, *each] for each in implied), [51, *range(3, size + 2)]]
    assert simplified(*prepared(clauses)).counts()["eliminated"] == eliminated


@pytest.mark.parametrize("searched", [0, 3 * 10**6])
def test_elimination_spares_the_variables_of_many_learnt_clauses(searched):
    def eliminated(**options):
        rng, split = random.Random(0), []
        for link, (a, b, c, d) in enumerate(k_sat(rng, 100, 9.9, 4), start=101):
            split += [[a, b, link], [-link, c, d]]
        return simplified(*prepared(split), Options(**options), searched).counts()["eliminated"]

    usual, regardless = eliminated(), eliminated(most_learnt=10**6)
    assert 0 < usual < regardless if searched else usual == regardless > 900


def test_a_greedy_model_needs_no_conflict():
    lane = LearnLane(*prepared(seating(30, 30)))
    assert lane.run(10**6) == SATISFIED and not lane.counts()["decisions"]


def test_a_greedy_attempt_that_fails_late_leaves_the_next_its_work():
    last = 3000
    clauses = [[-v, -(v + 1), v + 2] for v in range(1, last - 1)]
    clauses += [[-1, a * (last + 1), b * (last + 2)] for a in (1, -1) for b in (1, -1)]

    def attempts(effort):
        learner = Learner(*prepared(clauses))
        start, lucky = learner.work, Lucky(learner.state, effort)
        return lucky.run(2**60), learner.work - start

    status, work = attempts(2**50)
    assert status == attempts(work * 2 // 3)[0] == SATISFIED
    assert attempts(work // 10)[0] == OPEN


def blocked_models(engine):
    found = set()
    while (status := engine.run(2**60)) != REFUTED:
        if status == SATISFIED:
            found.add(bytes(model := engine.model()))
            engine.add_clause((true_literals(model) ^ 1).tolist())
    return found


def test_an_engine_that_takes_more_clauses_keeps_every_model():
    rng = random.Random(0)
    for _ in range(40):
        clauses = rng.choice([seating(3, 4), matching(4), circuit(rng, 12)])
        clauses += [[-a, -b] for a, b in combinations(rng.sample(range(1, 13), 3), 2)]
        engine = Engine(normalise(Formula.of(clauses, 12)), Proof(), Options(interval=1))
        assert blocked_models(engine) == set(map(bytes, all_models(clauses, 12)))


def test_vivification_drops_a_subsumed_clause_and_keeps_one_that_nearly_is():
    rng, subsumed = random.Random(0), 0
    for _ in range(100):
        clauses = k_sat(rng, 14, 2)
        for first, *rest in clauses[:20]:
            others = [x for x in random_clause(rng, 14, 2) if abs(x) != abs(first)]
            clauses.append([rng.choice([first, -first]), *rest, *others])
        options = Options(interval=1, vivify_part=1, inprocessing=False)
        engine = Engine(normalise(Formula.of(clauses, 14)), Proof(), options)
        assert blocked_models(engine) == set(map(bytes, all_models(clauses, 14)))
        subsumed += engine.learner.finds()["subsumed"]
    assert subsumed > 100
