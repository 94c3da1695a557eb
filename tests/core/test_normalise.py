import pytest
from oracles import formulas, normal

from ballsat.core.formula import Formula
from ballsat.core.normalise import compact, normalise


def test_repeats_and_tautologies_go():
    for _, _, clauses in formulas(100):
        formula = normalise(Formula.of([*clauses, []]))
        assert list(formula) == normal([*clauses, []]) and normalise(formula) is formula


@pytest.mark.parametrize("gap", [1, 3, 10**7])
def test_compacting_numbers_the_used_variables_in_order(gap):
    for _, _, clauses in formulas(50):
        spread = [[x * gap for x in clause] for clause in clauses]
        formula, names = compact(Formula.of(spread))
        used = sorted({abs(x) for clause in spread for x in clause})
        assert (names + 1).tolist() == used and formula.variables == len(used)
        assert [[used[x - 1] if x > 0 else -used[-x - 1] for x in c] for c in formula] == spread
