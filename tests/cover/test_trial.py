"""Plain branching tries the disjoint case first, and may be broken off at any leaf."""

import random
from itertools import product

import numpy as np
import pytest
from support import UNSAT
from test_planted import behind_triples

import ballsat
from ballsat.core.formula import Formula
from ballsat.core.index import Index
from ballsat.core.lane import REFUTED, SATISFIED
from ballsat.cover import bounds, disjoint
from ballsat.cover.ball import BallSearch
from ballsat.cover.cases import DISJOINT


def searched(clauses, radius, probe):
    formula = Formula.of(clauses)
    search = BallSearch(Index(formula), probe=probe)
    search.start(np.ones(formula.variables, bool), radius, True, ways=bounds.CONFINED_WAYS)
    return search.run(10**12), search


@pytest.mark.parametrize("probe", [False, True])
@pytest.mark.parametrize("above", [[], [[-100, -101]]], ids=["at the root", "below a branch"])
def test_a_trial_of_any_length_loses_no_model(monkeypatch, probe, above):
    monkeypatch.setattr("ballsat.cover.triples.disjoint_way", lambda *_: DISJOINT)
    rng, m, broken_off = random.Random(0), 8, 0
    for allowed in [*range(1, 10), 10**6] * 3:
        monkeypatch.setattr("ballsat.cover.triples.trial_leaves", lambda *_, most=allowed: most)
        clauses, model = behind_triples(rng, m, 1)
        radius = m + 1 + len(above)
        status, search = searched(clauses + above, radius, probe)
        assert status == SATISFIED and search.model()[: len(model)].tolist() == model
        broken_off += search.counts()["rules"]["disjoint"]
        status, search = searched(clauses + above, radius - 1, probe)
        assert status == REFUTED
        assert search.leaves <= (1 + len(above)) * (allowed + disjoint.disjoint_leaves(m, 0))
    assert broken_off >= 3


def test_an_easy_disjoint_case_takes_few_leaves():
    rng, m = random.Random(0), 20
    clauses = [[-3 * i - 1, -3 * i - 2, -3 * i - 3] for i in range(m)]
    for _ in range(60 * m):
        x, y, z = rng.sample(range(1, 3 * m + 1), 3)
        clauses.append([x, -y, -z])
    result = ballsat.ball(clauses, "ones", m, method="cover")
    assert result.status == UNSAT and result.stats["leaves"] < 100


@pytest.mark.parametrize("ways", [bounds.CONFINED_WAYS, bounds.FIRST_WAYS, bounds.ALL_WAYS])
def test_the_trial_is_within_the_bound(ways):
    for r in [*range(1, 40), 100, 300]:
        for m, spare in product(range(1, r + 1, r // 40 + 1), (0, 10**6)):
            free = 3 * m + spare
            if bounds.disjoint_way(m, r, free, ways) == DISJOINT:
                own, tried = bounds._disjoint_bound(m, r - m), bounds.trial_leaves(m, r, free, ways)
                assert own.exact + tried <= bounds.ball_bound(r, 3, True, ways).within(free).exact
                slack = bounds.plain_leaves(m, r - m) - own.exact
                assert tried <= slack
                if ways == bounds.CONFINED_WAYS and spare and 256 * m < own.exact < 128 * slack:
                    assert tried == min(own.exact // 128, 2**62)
    assert 0 < bounds.trial_leaves(10**6, 10**6, 10**7, ways) < 2**63
    assert not bounds.trial_leaves(20, 20, 60, bounds.PAPER_WAY)
