"""The favourite keeps the work, unless a rival promises enough; failed promises cost little."""

import random

import pytest
from support import k_sat, pigeons

import ballsat
from ballsat.core.formula import Formula
from ballsat.core.lane import OPEN, Lane, Traits
from ballsat.race import shares
from ballsat.race.lanes import solving
from ballsat.race.part import Part
from ballsat.race.turns import LONGEST_ROUND

RANDOM, STRUCTURED = k_sat(random.Random(0), 300), pigeons(8)


def part(clauses):
    return Part(Formula.of(clauses), None)


class Scripted(Lane):
    """Never answers. `done` gives its progress from its work."""

    work = 0
    model = counts = None

    def __init__(self, done=lambda work: None):
        self.done = done

    def run(self, limit):
        self.work = limit
        return OPEN

    def progress(self):
        return self.done(self.work)


class Gates(Scripted):
    traits = Traits(is_circuit=True)


def raced(clauses, total, jobs=None, **lanes):
    """Each lane's part of so much work."""
    race = shares.race(part(clauses), lambda name: lambda: lanes.get(name, Scripted()), jobs)
    for _ in race.turns():
        if race.work >= total:
            return {entry.name: entry.work / race.work for entry in race.entries}


@pytest.mark.parametrize(
    ("clauses", "favourite", "floor"), [(RANDOM, "walk", 1 / 64), (STRUCTURED, "learn", 1 / 256)]
)
def test_without_promises_the_favourite_has_nearly_all(clauses, favourite, floor):
    parts = raced(clauses, 10**9)
    assert parts[favourite] > 1 - 3 * floor and parts["cover"] > 0.9 * floor
    assert not parts["lookahead"] and (favourite == "learn" or 0 < parts["learn"] < 1 / 512)


def test_a_rival_gets_to_its_first_forecast_sooner_except_on_a_circuit():
    def walked(learn):
        return raced(STRUCTURED, 50 * shares.OPENING, learn=learn)["walk"]

    assert walked(Scripted()) > 1 / 80 and 0 < walked(Gates()) < 1 / 250


def test_a_small_share_is_taken_in_few_turns():
    limits = []

    class Counted(Scripted):
        def run(self, limit):
            limits.append(limit)
            return super().run(limit)

    assert raced(STRUCTURED, 10**10, walk=Counted())["walk"] > 1 / 270
    assert len(limits) < 10**10 / LONGEST_ROUND / 20


@pytest.mark.parametrize(("clauses", "needed"), [(RANDOM, 1.06), (STRUCTURED, 2.1)])
def test_a_tree_that_keeps_its_promise_gets_to_finish(clauses, needed):
    tree = Scripted(lambda work: work / 10**9)
    assert raced(clauses, needed * 10**9, cover=tree)["cover"] * needed > 1


@pytest.mark.parametrize(
    ("done", "most"),
    [(lambda work: work / (work + 10**6), 0.52), (lambda work: 0.3, 0.05)],
    ids=["always nearly done", "stalled"],
)
def test_failed_promises_waste_no_more_than_the_favourite_has_had(done, most):
    for total in 10**8, 10**9, 3 * 10**9:
        assert raced(STRUCTURED, total, cover=Scripted(done))["cover"] < most


def test_on_a_circuit_a_promise_counts_for_less():
    hopeful = Scripted(lambda work: work / (work + 10**6))
    assert raced(STRUCTURED, 10**9, cover=hopeful, learn=Gates())["cover"] < 0.13


def test_a_high_glue_gives_the_walk_more_but_only_early_on():
    class Glued(Scripted):
        traits = Traits(mean_glue=40)

    class Hopeful(Scripted):
        def forecast(self):
            return 20 * self.work

    def walked(total, learn):
        return raced(STRUCTURED, total, walk=Hopeful(), learn=learn())["walk"]

    assert walked(10**9, Scripted) < 0.06 and 0.25 < walked(10**9, Glued) < 0.5
    assert walked(10**10, Glued) < 0.06


def test_the_walk_keeps_the_lead_longer_on_wider_clauses():
    def walked(width, density):
        tree = Scripted(lambda work: work / 10**10)
        return raced(k_sat(random.Random(0), 70, density, width), 10**9, cover=tree)["walk"]

    assert walked(3, 4.2) < 0.25 and walked(7, 87) > 0.9


def test_a_spread_tree_gets_a_share_for_each_core():
    one, four = (raced(STRUCTURED, 10**10, jobs)["lookahead"] for jobs in (1, 4))
    assert 3.5 < four / one < 4.1


def test_a_stalled_walk_expects_ever_more_work():
    walk, ratios = solving("walk", part(STRUCTURED))(), []
    for work in 10**6, 10**7, 3 * 10**7:
        walk.run(work)
        ratios.append(walk.forecast() / walk.work)
    assert 1 < ratios[0] < ratios[1] / 4 < ratios[2] / 8


def test_lanes_that_do_not_matter_are_never_built():
    chain = [[-v, v + 1, v + 2][: 2 + v % 2] for v in range(1, 60_000)]
    stats = ballsat.solve(chain + [[-x for x in clause] for clause in chain]).stats
    assert [lane for lane, counts in stats["lanes"].items() if counts["work"]] == ["learn"]
    assert set(stats) == set(ballsat.solve(RANDOM[:900]).stats) and stats["leaves"] == 0
    assert stats["lanes"]["walk"]["flips"] == 0


def test_a_cut_first_ball_hands_over_to_lookahead():
    stats = ballsat.solve(k_sat(random.Random(0), 55, 23, 5)).stats
    work = {lane: counts["work"] for lane, counts in stats["lanes"].items()}
    assert stats["answered_by"] == "lookahead" and work["cover"] >= sum(work.values()) / 270


@pytest.mark.parametrize(("variables", "width", "density"), [(30, 3, 4), (2000, 3, 4), (60, 7, 80)])
def test_uniform_formulas_look_random(variables, width, density):
    clauses = k_sat(random.Random(0), variables, density, width)
    assert part(clauses).random_width == width


def test_communities_do_not_look_random():
    rng = random.Random(0)
    clauses = k_sat(rng, 2000, 1)
    for base in range(0, 2000, 50):
        clauses += [[x + base if x > 0 else x - base for x in c] for c in k_sat(rng, 50, 3)]
    assert part(clauses).random_width == 0
