from collections import Counter

import numpy as np
import pytest
from oracles import formulas, inner, violated

from ballsat.core.checker import Checker
from ballsat.core.formula import Formula
from ballsat.core.store import Store


@pytest.mark.parametrize("gap", [1, 10**7])
def test_every_way_of_adding_gives_the_same_clauses(gap):
    for _, variables, clauses in formulas(60):
        clauses, store = [[x * gap for x in clause] for clause in clauses], Store()
        assert store.add(clauses[0]) and store.add([-x for x in clauses[1]], True)
        early = store.given()
        store.extend(Formula.of(clauses[2:5]))
        assert store.add_all(clauses[5:])
        assert (list(early), list(store.given())) == (clauses[:2], clauses)
        assert store.largest == variables * gap and store.variables <= variables
        for clause, renumbered in zip(clauses, store.formula(), strict=True):
            assert store.declare(clause) == list(map(inner, renumbered))
            assert store.written(store.declare(clause)) == clause
        assert store.clauses == len(clauses)


@pytest.mark.parametrize("bad", [0, True, 1.0, np.int32(1), 2**28, -(2**28), 2**70, None])
def test_a_bad_literal_changes_nothing(bad):
    store = Store()
    assert store.add([1]) and store.declare([9, bad]) is None
    assert not store.add([9, bad]) and not store.add_all([[8], [9, bad]])
    assert (list(store.given()), store.largest) == ([[1]], 1)


def test_each_model_is_checked_against_all_clauses_so_far_and_the_assumptions():
    outcomes = Counter()
    for rng, variables, clauses in formulas(300, 8):
        store, values = Store(), [rng.random() < 0.5 for _ in range(variables)]
        checker, added, holds = Checker(store), [], True
        for clause in clauses:
            if not violated([clause], values) or rng.random() < 0.05:
                added.append(clause)
                store.add(clause)
            values[rng.randrange(variables)] ^= True
            assumed = [-variables] * (rng.random() < 0.05)
            store.declare([variables])
            holds = checker.holds(np.array(values), list(map(inner, assumed)))
            assert holds == (not violated(added + [[x] for x in assumed], values))
            outcomes[holds] += 1
            if not holds:
                break
        assert store.listed(np.array(values)) == [v if x else -v for v, x in enumerate(values, 1)]
    assert min(outcomes[True], outcomes[False]) > 100
