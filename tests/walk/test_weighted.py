import itertools
import random

from support import SAT, circuit, mixed, pysat_status, satisfies

import ballsat
from ballsat.core.formula import Formula, decode, true_literals
from ballsat.core.index import Index
from ballsat.core.lane import SATISFIED
from ballsat.core.normalise import normalise
from ballsat.walk.weighted import WeightedWalk


def test_it_finds_most_models_and_nothing_else():
    rng, found = random.Random(0), []
    for seed in range(300):
        clauses = rng.choice([mixed, circuit])(rng, rng.randint(6, 50))
        walk = WeightedWalk(Index(normalise(Formula.of(clauses))), seed)
        if walk.run(10**6) == SATISFIED:
            assert satisfies(decode(true_literals(walk.model())).tolist(), clauses)
        if pysat_status(clauses) == SAT:
            found.append(walk.fewest == 0)
    assert sum(found) > 0.95 * len(found) > 50


def test_the_lane_colours_queens_with_it():
    cells = list(itertools.product(range(7), repeat=2))
    clauses = [[7 * i + colour + 1 for colour in range(7)] for i in range(49)]
    for (i, (a, b)), (j, (c, d)) in itertools.combinations(enumerate(cells), 2):
        if a == c or b == d or abs(a - c) == abs(b - d):
            clauses += [[-7 * i - colour - 1, -7 * j - colour - 1] for colour in range(7)]
    assert satisfies(ballsat.solve(clauses, method="walk").model, clauses)
