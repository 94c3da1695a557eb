import numpy as np
import pytest
from oracles import formulas, inner, normal, violated

from ballsat.core.formula import Formula
from ballsat.core.store import Store


@pytest.mark.parametrize("gap", [1, 10**7])
def test_every_way_of_adding_gives_the_same_clauses(gap):
    for _, variables, clauses in formulas(60):
        clauses, store = [[x * gap for x in clause] for clause in clauses], Store()
        assert store.add(clauses[0]) and store.add([-x for x in clauses[1]], True)
        early = store.formula()
        store.extend(Formula.of(clauses[2:5]))
        assert store.add_all(clauses[5:])
        assert (list(early), list(store.formula())) == (clauses[:2], clauses)
        assert store.variables == variables * gap and store.is_sparse() == (gap > 1)
        for i, clause in enumerate(clauses):
            assert store.declare(clause) == list(dict.fromkeys(map(inner, clause)))
            expected = [list(map(inner, kept)) for kept in normal([clause])]
            assert [store.clause(i)] == (expected or [None])
        assert store.clauses == len(clauses)


@pytest.mark.parametrize("bad", [0, True, 1.0, np.int32(1), 2**28, -(2**28), 2**70, None])
def test_a_bad_literal_changes_nothing(bad):
    store = Store()
    assert store.add([1]) and store.declare([9, bad]) is None
    assert not store.add([9, bad]) and not store.add_all([[8], [9, bad]])
    assert (list(store.formula()), store.variables) == ([[1]], 1)


def test_a_model_is_checked_against_clauses_and_assumptions():
    outcomes = set()
    for rng, variables, clauses in formulas(200, 4):
        store, values = Store(), [rng.random() < 0.5 for _ in range(variables)]
        store.add_all(clauses)
        outcomes.add(holds := store.holds(np.array(values), [inner(-1)]))
        assert holds == (not violated([*clauses, [-1]], values))
        assert store.numbers(np.array(values)) == [v if x else -v for v, x in enumerate(values, 1)]
    assert outcomes == {True, False}
