from oracles import formulas, inner, normal

from ballsat.core.formula import Formula
from ballsat.core.index import Index


def test_each_literal_has_its_clauses_in_order():
    for _, variables, clauses in formulas(100):
        clauses = normal(clauses)
        index = Index(Formula.of(clauses, variables + 1))
        for literal in filter(None, range(-variables - 1, variables + 2)):
            found = index.occurs[index.first[inner(literal)] : index.first[inner(literal) + 1]]
            assert list(found) == [i for i, clause in enumerate(clauses) if literal in clause]
