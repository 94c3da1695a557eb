import random

import pytest
from support import SAT, UNSAT, k_sat, pysat_status

import ballsat
from ballsat.walk.resolution import resolve


@pytest.mark.parametrize("most", [0, 30, 400])
def test_resolvents_follow_and_keep_to_their_limits(most):
    clauses = k_sat(random.Random(most), 20, 3.5)
    extended = list(clauses)
    list(resolve(extended, 4, most))
    assert len(extended) == len(clauses) + most
    for resolvent in extended[len(clauses) :]:
        assert len({abs(x) for x in resolvent}) == len(resolvent) <= 4
        assert pysat_status(clauses + [[-x] for x in resolvent]) == UNSAT


def test_resolution_and_walks_each_save_tries():
    rng = random.Random(0)
    formulas = [f for f in (k_sat(rng, 35) for _ in range(60)) if pysat_status(f) == SAT]
    tries = {
        method: sum(
            ballsat.solve(f, method=method).stats["lanes"][method]["tries"] for f in formulas
        )
        for method in ("ppz", "ppsz", "iwama-tamaki")
    }
    assert tries["ppz"] > tries["ppsz"] > tries["iwama-tamaki"]


@pytest.mark.parametrize("method", ["schoening", "ppz", "ppsz", "iwama-tamaki"])
def test_seeds_repeat_and_differ(method):
    clauses = k_sat(random.Random(1), 40, 2.5)
    models = [ballsat.solve(clauses, method=method, seed=seed).model for seed in (1, 1, 2)]
    assert models[0] == models[1] != models[2]
