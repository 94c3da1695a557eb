import numpy as np
from oracles import formulas, normal, source, violated

from ballsat.core.assignment import Assignment
from ballsat.core.formula import Formula
from ballsat.core.index import Index

PlainAssignment, PlainIndex = source("assignment").Assignment, source("index").Index


def test_it_knows_the_violated_clauses_after_any_moves():
    for rng, variables, clauses in formulas(80):
        formula = Formula.of(clauses := normal(clauses), variables)
        compiled, plain = Assignment(Index(formula)), PlainAssignment(PlainIndex(formula))
        values = [False] * variables
        for _ in range(8):
            expected = violated(clauses, values)
            assert sorted(plain.violated[: plain.size]) == expected
            assert (compiled.size, compiled.work) == (len(expected), plain.work)
            assert compiled.model().tolist() == values
            values = [rng.random() < 0.5 for _ in values]
            for assignment in compiled, plain:
                assignment.move_to(np.array(values))
