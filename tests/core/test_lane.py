import math
import random
from collections import Counter

import numpy as np

from ballsat.core.formula import Formula
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, SATISFIED, Kernel, add_counts
from ballsat.cover.ball import BallSearch


def test_a_kernel_pauses_and_resumes_and_offers_nothing():
    search = BallSearch(Index(Formula.of([[1, 2], [-1]])))
    search.start(np.zeros(2, bool), 1)
    lane = Kernel(search)
    assert lane.run(0) == OPEN and lane.counts()["nodes"] == 0
    assert lane.run(10**6) == SATISFIED and lane.model().tolist() == [False, True]
    assert lane.work == search.work > 0
    assert (lane.offer(), lane.best_assignment(), lane.progress()) == ([], None, None)
    assert lane.forecast() == math.inf and not lane.is_cut and not lane.traits.is_circuit


def test_nested_counts_add_up_and_leave_their_sources_alone():
    rng, total = random.Random(0), {}
    flat = [{key: rng.randint(1, 9) for key in rng.sample("abcde", 3)} for _ in range(20)]
    expected = dict(sum(map(Counter, flat), Counter()))
    for counts in flat * 2:
        add_counts(total, {**counts, "rules": counts})
    doubled = {key: 2 * value for key, value in expected.items()}
    assert total == {**doubled, "rules": doubled}
