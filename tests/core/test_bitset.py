import numpy as np
from oracles import formulas, violated
from support import k_sat

from ballsat.core.bitset import clause_masks, first_violated, models_among
from ballsat.core.formula import Formula


def test_64_assignments_are_checked_at_once():
    for rng, variables, clauses in formulas(60):
        clauses = rng.choice([clauses[:6], [*clauses, []], k_sat(rng, variables, 0.7, 2)])
        formula = Formula.of(clauses, variables)
        words = [rng.getrandbits(64) for _ in range(variables)]
        failures = [violated(clauses, [word >> j & 1 for word in words]) for j in range(64)]
        slices = np.array(words, np.uint64)
        assert models_among(formula, slices) == sum(1 << j for j in range(64) if not failures[j])
        truth = np.stack([slices, ~slices], axis=1).ravel()[formula.literals]
        masks = [
            sum(1 << j for j in range(64) if i not in failures[j]) for i in range(len(clauses))
        ]
        assert clause_masks(formula, truth).tolist() == masks


def test_the_first_violated_clause_of_a_whole_or_partial_assignment():
    for rng, variables, clauses in formulas(300, 5):
        formula = Formula.of(clauses)
        values, known = (np.array([rng.random() < p for _ in range(variables)]) for p in (0.5, 0.9))
        assert first_violated(formula, values) == next(iter(violated(clauses, values)), None)
        rests = [[x for x in clause if known[abs(x) - 1]] for clause in clauses]
        assert first_violated(formula, values, known) == next(iter(violated(rests, values)), None)
