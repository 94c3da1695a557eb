"""The simplifier, and the components of what it leaves."""

import random

import numpy as np
from oracles import formulas, normal, propagated
from support import all_models, k_sat, proof_holds, satisfies

from ballsat.core.components import SMALLEST_PART, Components
from ballsat.core.formula import Formula
from ballsat.core.index import Index
from ballsat.core.proof import Proof
from ballsat.core.simplify import Simplifier
from ballsat.formats.numerals import Numerals


def simplified(clauses):
    """The fixed literals and the clauses that are left, after units and then pure literals."""
    fixed = propagated(clauses)
    while True:
        left = {frozenset(x for x in c if -x not in fixed) for c in clauses if fixed.isdisjoint(c)}
        literals = set().union(*left)
        if not (pure := {x for x in literals if -x not in literals}):
            return fixed, left
        fixed |= pure


def parts_of(index, simplifier):
    """Each part's clauses, in the input's numbers."""
    return [
        [frozenset(int(names[abs(x) - 1] + 1) * (1 if x > 0 else -1) for x in c) for c in part]
        for part, names in Components(index, simplifier).parts()
    ]


def test_units_pure_literals_and_duplicates_go():
    refuted = 0
    for rng, variables, clauses in formulas(300):
        clauses = normal(clauses) + k_sat(rng, variables, rng.choice([0, 0.2]), 1)
        index, proof = Index(Formula.of(clauses, variables)), Proof(np.arange(variables), variables)
        simplifier = Simplifier(index, proof)
        consistent = simplifier.run()
        assert consistent == (propagated(clauses) is not None)
        if not consistent:
            assert proof_holds(clauses, Numerals().text_drat(proof.take()).decode() + "0\n")
            refuted += 1
            continue
        left = [clause for part in parts_of(index, simplifier) for clause in part]
        assert len(left) == len(set(left)) and set(left) == simplified(clauses)[1]
        free = [abs(x) - 1 for clause in left for x in clause]
        for row in all_models([list(clause) for clause in left], variables)[:3]:
            model = simplifier.model()
            model[free] = row[free]
            assert satisfies([v if true else -v for v, true in enumerate(model, 1)], clauses)
    assert 20 < refuted < 200


def test_parts_share_no_variable_and_large_components_stand_alone():
    for seed in range(40):
        rng = random.Random(seed)
        sizes = rng.choices([2, 3, SMALLEST_PART, 25], k=rng.randint(1, 8))
        names = iter(rng.sample(range(1, sum(sizes) + 1), sum(sizes)))
        rings = [[next(names) for _ in range(size)] for size in sizes]
        clauses = [[-ring[i - 1], ring[i]] for ring in rings for i in range(len(ring))]
        index = Index(Formula.of(clauses))
        simplifier = Simplifier(index, Proof())
        assert simplifier.run()
        parts = parts_of(index, simplifier)
        assert sorted(sorted(c) for part in parts for c in part) == sorted(map(sorted, clauses))
        groups = [{abs(x) for clause in part for x in clause} for part in parts]
        assert sum(map(len, groups)) == sum(sizes)
        large = sorted((set(ring) for ring in rings if len(ring) >= SMALLEST_PART), key=len)
        assert all(ring in groups for ring in large)
        assert list(map(len, groups[len(groups) - len(large) :])) == list(map(len, large))
