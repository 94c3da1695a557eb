"""The trail's methods are C functions when compiled, so this runs its source."""

import numpy as np
from oracles import formulas, inner, normal, propagated, source, violated
from support import random_clause

from ballsat.core.formula import Formula, decode

Index, Trail = source("index").Index, (module := source("trail")).Trail
module.Assignment = source("assignment").Assignment


def test_propagation_and_the_radius_follow_decisions_and_backtracking():
    for rng, variables, clauses in formulas(150, 20):
        long = [random_clause(rng, variables, variables - 1) for _ in range(3)]
        clauses = normal(clauses)[: rng.choice([5, 100])] + long
        trail = Trail(Index(Formula.of(clauses, variables)))
        centre, given = (np.array([rng.random() < p for _ in range(variables)]) for p in (0.5, 0.8))
        trail.recentre(centre, variables, given)
        if not (trail.fix_units() and trail.propagate(False)):
            assert propagated(clauses) is None
            continue
        decided, sizes = [], []
        for literal in [-x for x in long[0]] + random_clause(rng, variables, variables):
            decided.append(literal)
            sizes.append(trail.size)
            consistent = trail.extend(inner(literal))
            assert consistent == (propagated(clauses, decided) is not None)
            if not consistent or rng.random() < 0.05:
                level = rng.randrange(len(decided))
                trail.backtrack(sizes[level])
                del decided[level:], sizes[level:]
            fixed = set(decode(trail.literals[: trail.size]).tolist())
            assert fixed == propagated(clauses, decided)
            values = [v in fixed or (-v not in fixed and x) for v, x in enumerate(centre, 1)]
            assert trail.model().tolist() == trail.current.model().tolist() == values
            assert trail.radius == variables - np.count_nonzero((centre != values) & given)
            assert sorted(trail.current.violated[: trail.current.size]) == violated(clauses, values)


def test_a_decision_fails_past_the_radius():
    for radius in 1, 2:
        trail = Trail(Index(Formula.of([[-1, 2]])))
        trail.recentre(np.zeros(2, bool), radius)
        assert trail.extend(inner(1)) == (radius == 2)


def test_a_moved_centre_is_free_and_moves_back():
    trail = Trail(Index(Formula.of([[1, 2]])))
    trail.recentre(np.zeros(2, bool), 1)
    trail.move(inner(1))
    assert (trail.model().tolist(), trail.current.size, trail.size) == ([True, False], 0, 0)
    assert (trail.cost[inner(1)], trail.cost[inner(-1)]) == (0, 1)
    trail.move_back(0)
    assert (trail.model().tolist(), trail.current.size) == ([False, False], 1)
