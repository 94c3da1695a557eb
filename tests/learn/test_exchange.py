"""Lanes that trade clauses, with tiny intervals so that small formulas reach every stage."""

import random
from collections import Counter

import pytest
from shapes import beside
from support import SAT, UNSAT, circuit, k_sat, pigeons, pysat_status, satisfies

from ballsat.core.formula import Formula, decode, true_literals
from ballsat.core.lane import OPEN, SATISFIED
from ballsat.core.normalise import normalise
from ballsat.learn.options import Options
from ballsat.learn.sharing import SharingLane


def clauses_in(batch):
    """Each one's glue and literals."""
    at = 0
    while at < len(batch):
        yield batch[at + 1], decode(batch[at + 2 : at + 2 + batch[at]]).tolist()
        at += 2 + batch[at]


def seated(rng, variables):
    """Pigeons, which call for added variables and symmetry, with a few more clauses."""
    holes = rng.randint(5, 6)
    return pigeons(holes)[rng.random() < 0.5 :] + k_sat(rng, holes * holes, rng.choice([0, 0.3]))


@pytest.mark.parametrize("family", [circuit, k_sat, seated])
def test_answers_are_right_and_what_is_passed_on_follows(family):
    rng, seen = random.Random(family.__name__), Counter()
    for _ in range(35):
        clauses = family(rng, rng.randint(60, 120))
        formula, expected = normalise(Formula.of(clauses)), pysat_status(clauses)
        interval = rng.choice([2, 5, 20])
        running = [
            SharingLane(formula, number, options=Options(interval=interval)) for number in range(3)
        ]
        while running:
            lane = min(running, key=lambda each: each.work)
            status = lane.run(lane.work + 20_000)
            batch, units = lane.take(), lane.offer()
            for other in running:
                if other is not lane:
                    other.inbox.append(batch._replace(words=batch.words.copy()))
                    other.accept(units)
            for _, clause in list(clauses_in(batch.words))[-1:] if expected == SAT else []:
                if not batch.formula and max(map(abs, clause)) <= formula.variables:
                    assert pysat_status(clauses + [[-x] for x in clause]) == UNSAT
            if status != OPEN:
                assert (status == SATISFIED) == (expected == SAT)
                assert expected != SAT or satisfies(decode(true_literals(lane.model())), clauses)
                seen.update({expected: 1, "imported": lane.counts()["imported"]})
                running.remove(lane)
    assert seen[SAT] and seen[UNSAT] and (seen["imported"] or family is circuit), seen


@pytest.mark.parametrize("seed", range(8))
def test_lanes_that_have_broken_symmetry_trade_only_with_each_other(seed):
    clauses = beside(pigeons(5)[1:], k_sat(random.Random(seed), 170, 4.25))
    formula, expected = normalise(Formula.of(clauses)), pysat_status(clauses)
    options = [Options(interval=2, lucky=False, symmetry=number < 2) for number in range(3)]
    lanes = [SharingLane(formula, number, options=options[number]) for number in range(3)]
    status, traded = OPEN, Counter()
    while status == OPEN:
        lane = min(lanes, key=lambda each: each.work)
        before, had_symmetry = lane.exchange.imported, lane.checksum
        status = lane.run(lane.work + 20_000)
        traded[bool(had_symmetry)] += lane.exchange.imported - before
        batch = lane.take()
        for other in set(lanes) - {lane} if batch.formula else []:
            other.inbox.append(batch._replace(words=batch.words.copy()))
    assert (status == SATISFIED) == (expected == SAT)
    assert lanes[0].checksum == lanes[1].checksum != lanes[2].checksum
    assert traded[True] and not traded[False]


def test_some_clauses_of_high_glue_are_passed_on_but_not_most():
    lane = SharingLane(normalise(Formula.of(k_sat(random.Random(0), 500, 4.4))), 0)
    high = 0
    while lane.counts()["conflicts"] < 30_000:
        assert lane.run(lane.work + 10**6) == OPEN
        high += sum(glue > 8 for glue, _ in clauses_in(lane.take().words))
    assert lane.traits.mean_glue > 10
    assert 100 < high < 30_000 / 4


def test_every_second_lane_always_explores_but_only_once_the_lanes_may_differ():
    formula = normalise(Formula.of(k_sat(random.Random(0), 500, 4.4)))
    lanes, usual = [SharingLane(formula, number) for number in range(3)], Options().exploration
    for work, periods in (10**6, [usual] * 3), (3 * 10**7, [usual, 1, usual]):
        assert [lane.run(work) for lane in lanes] == [OPEN] * 3
        assert [lane.learner.bandit.period for lane in lanes] == periods
