"""A deep tree keeps only some of its frames, and still answers right."""

import random
import tracemalloc

import pytest
from support import SAT, k_sat, pysat_status, satisfies

from ballsat.core.formula import Formula, decode, true_literals
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, SATISFIED
from ballsat.core.normalise import normalise
from ballsat.core.proof import Proof
from ballsat.cover.lane import WholeSpace


def tree(clauses):
    return WholeSpace(Index(normalise(Formula.of(clauses))), Proof())


def test_memory_follows_the_formula_and_not_the_depth():
    clauses = k_sat(random.Random(0), 10_000, 4)
    lane = tree(clauses)
    tracemalloc.start()
    assert lane.run(10**8) == OPEN
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert lane.counts()["nodes"] > 100
    assert peak < 30 * 12 * len(clauses)  # a frame takes some 12 bytes a clause


@pytest.mark.parametrize("seed", range(6))
def test_nodes_that_kept_no_frame_are_searched_whole(seed):
    rng = random.Random(seed)
    core = k_sat(rng, 130, 4.3)
    ballast = [rng.sample(range(131, 171), 30) for _ in range(4000)]  # makes every frame large
    lane = tree(core + ballast)
    if lane.run(2**60) == SATISFIED:
        assert satisfies(decode(true_literals(lane.model())).tolist(), core + ballast)
    else:
        assert pysat_status(core) != SAT
