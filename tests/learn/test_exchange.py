"""What one learner hands to another, or to a later run. Tiny intervals reach every stage."""

import random
from collections import Counter

import pytest
from shapes import beside, gated, xor
from support import SAT, UNSAT, k_sat, pigeons, pysat_status, satisfies

from ballsat.core.formula import Formula, decode, true_literals
from ballsat.core.lane import OPEN, SATISFIED
from ballsat.core.normalise import normalise
from ballsat.core.proof import Proof
from ballsat.learn.exchange import MOST_GLUE, Exchange
from ballsat.learn.helper import SETTINGS
from ballsat.learn.lane import LearnLane
from ballsat.learn.lemmas import glue
from ballsat.learn.options import Options


def plain(rng):
    return k_sat(rng, rng.randint(80, 130))


def gates(rng):
    return gated(rng, 100)


def seated(rng):
    """Pigeons, which call for added variables and symmetry."""
    return beside(pigeons(5)[1:], plain(rng))


def summed(rng):
    """Equations that outnumber the other clauses ninefold, each with a variable of its own."""
    clauses = k_sat(rng, 80)
    for own in range(81, 191):
        clauses += xor([own, *rng.sample(range(1, own), 5)])
    return clauses


@pytest.mark.parametrize(
    ("family", "structure"),
    [(plain, "none"), (gates, "none"), (seated, "symmetry"), (summed, "parity")],
)
def test_a_lane_that_goes_on_from_milestones_is_right(family, structure):
    rng, seen = random.Random(family.__name__), Counter()
    for _ in range(25):
        clauses = family(rng)
        formula, expected = normalise(Formula.of(clauses)), pysat_status(clauses)
        options = Options(interval=rng.choice([2, 5, 20]), lucky=False, structure_wait=0)
        lane, work = LearnLane(formula, Proof(), options=options), 5000
        while (status := lane.run(lane.work + work)) == OPEN:
            if milestone := lane.milestone():
                lane = LearnLane(formula, Proof(), options=options, milestone=milestone)
                seen[milestone.structure] += 1
                work += work // 2
        assert (status == SATISFIED) == (expected == SAT)
        assert expected != SAT or satisfies(decode(true_literals(lane.model())), clauses)
        seen[expected] += 1
    assert seen[SAT] and seen[UNSAT] and seen[structure], seen


def test_a_milestone_leaves_the_search_as_it_was():
    formula = normalise(Formula.of(k_sat(random.Random(0), 200, 4.4)))
    watched, unwatched = (LearnLane(formula, Proof(), options=Options(interval=50)) for _ in "ab")
    milestones = 0
    for limit in range(10**5, 10**7, 10**5):
        assert watched.run(limit) == unwatched.run(limit)
        milestones += watched.milestone() is not None
    assert milestones > 50 and watched.counts() == unwatched.counts()


def test_a_resumed_lane_has_little_left_to_do():
    formula, whole, left = normalise(Formula.of(k_sat(random.Random(0), 220, 4.5))), 0, 0
    for seed in range(3):
        lane, stopped = (LearnLane(formula, Proof(), seed) for _ in "ab")
        assert lane.run(2**60) != OPEN
        stopped.run(7 * lane.work // 10)
        while not (milestone := stopped.milestone()):
            stopped.run(stopped.work + 10**5)
        resumed = LearnLane(formula, Proof(), seed, milestone=milestone)
        assert resumed.run(2**60) != OPEN
        whole, left = whole + lane.work, left + resumed.work
    assert left < whole / 2


def test_some_clauses_of_high_glue_are_passed_on_but_not_most_and_none_twice():
    options = Options(inprocessing=False)
    lane = LearnLane(
        normalise(Formula.of(k_sat(random.Random(0), 500, 4.4))), Proof(), options=options
    )
    exchange = Exchange(lane.learner, lane.engine.numbering)
    high, passed = 0, Counter()
    while lane.counts()["conflicts"] < 30_000:
        assert lane.run(lane.work + 10**6) == OPEN
        lemmas = exchange.news()[0]
        high += int((glue(lemmas.flags) > MOST_GLUE).sum())
        passed.update(map(frozenset, lemmas.clauses))
    assert lane.traits.mean_glue > 10
    assert 100 < high < 30_000 / 4 and passed.total() < 1.01 * len(passed)


def test_no_two_of_64_learners_have_the_same_settings():
    assert len({tuple(row[n % len(row)] for row in SETTINGS.values()) for n in range(63)}) == 63
