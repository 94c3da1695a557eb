import pickle

import numpy as np
import pytest
from oracles import formulas, inner

from ballsat.core.formula import MAX_VARIABLE, Formula, checked, decode, encode, true_literals
from ballsat.errors import InputError


def test_the_two_numberings():
    signed = [1, -1, 2, -77, MAX_VARIABLE, -MAX_VARIABLE]
    assert encode(signed).tolist() == checked(signed).tolist() == list(map(inner, signed))
    assert decode(encode(signed)).tolist() == signed
    assert decode(true_literals(np.array([True, False]), 4)).tolist() == [5, -6]


def test_a_formula_behaves_as_its_list_of_clauses():
    for rng, variables, clauses in formulas(100):
        clauses.insert(rng.randrange(len(clauses)), [])
        formula = Formula.of(clauses)
        assert list(formula) == list(pickle.loads(pickle.dumps(formula))) == clauses
        assert (formula.variables, formula.width) == (variables, max(map(len, clauses)))
        first, end = sorted(rng.choices(range(len(clauses) + 1), k=2))
        assert list(formula.section(first, end)) == clauses[first:end]
        assert [clause for chunk in formula.chunks(3) for clause in chunk] == clauses
        assert list(formula.with_units(encode([-2, 1]))) == [*clauses, [-2], [1]]


@pytest.mark.parametrize(
    "bad", [[0], [True], [1.0], ["1"], "12", {1: 2}, 5, [2**28], [-(2**70)], np.ones((1, 1), int)]
)
def test_what_is_no_list_of_literals_is_refused(bad):
    with pytest.raises(InputError):
        checked(bad)


def test_the_clauses_of_one_width():
    formula = Formula.of([[1, -2], [3], [1, 2, 3], [-1, 3]])
    assert formula.of_width(2).tolist() == [[0, 3], [1, 4]]
    assert formula.of_width(1).tolist() == [[4]] and formula.of_width(4).shape == (0, 4)
