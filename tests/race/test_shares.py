"""Work moves to the lane that will finish."""

import random

import pytest
from support import k_sat, pigeons

import ballsat
from ballsat.core.formula import Formula
from ballsat.core.index import Index
from ballsat.race.part import Part
from ballsat.race.shares import Shares
from ballsat.race.turns import Entry


def part(clauses):
    return Part(Index(Formula.of(clauses)), None)


class Scripted:
    def __init__(self, work=0, done=None, fewest=None):
        self.work, self.done, self.fewest = work, done, fewest

    @property
    def is_cut(self):
        return self.done is None

    def progress(self):
        return self.done

    def fewest_violated(self):
        return self.fewest


def shared(clauses, *rounds):
    shares = Shares(part(clauses))
    for lanes in rounds:
        entries = {name: Entry(name, None) for name in ("cover", "walk", "lookahead", "learn")}
        for name, entry in entries.items():
            entry.lane = lanes.get(name, Scripted())
        shares(entries)
    assert entries["cover"].share >= 1
    return {name: entry.share for name, entry in entries.items()}


def walking(work, fewest):
    return {"walk": Scripted(work, fewest=fewest), "learn": Scripted(10**8)}


def leader(clauses, *rounds):
    shares = shared(clauses, *rounds)
    return max(shares, key=shares.get)


@pytest.mark.parametrize(("done", "expected"), [(1e-9, "walk"), (1e-3, "walk"), (0.2, "cover")])
def test_the_walk_leads_until_the_tree_is_within_reach(done, expected):
    lanes = {"cover": Scripted(10**7, done), "walk": Scripted(10**7)}
    assert leader(k_sat(random.Random(0), 300), lanes) == expected


@pytest.mark.parametrize(("later", "expected"), [(0.8, "lookahead"), (0.4001, "learn")])
def test_a_tree_leads_clause_learning_only_while_it_advances(later, expected):
    rounds = [
        {"lookahead": Scripted(work, done), "learn": Scripted(10 * work)}
        for work, done in [(10**6, 0.4), (2 * 10**6, later)]
    ]
    assert leader(pigeons(8), *rounds) == expected


@pytest.mark.parametrize(
    ("first", "later", "expected"), [(40, 10, "walk"), (1, 1, "learn"), (900, 300, "learn")]
)
def test_a_walk_leads_while_it_closes_in(first, later, expected):
    rounds = [walking(10**6, first), walking(10**8, later)]
    assert leader(pigeons(8), *rounds) == expected


def test_a_stalled_walk_gets_more_the_nearer_it_is_and_the_fresher_its_record():
    def share(fewest, work):
        rounds = [walking(10**7, fewest), walking(work, fewest)]
        return shared(pigeons(8), *rounds)["walk"]

    assert share(2, 5 * 10**7) > share(2, 10**9) > share(200, 5 * 10**7) > 0


@pytest.mark.parametrize(("density", "expected"), [(89, "walk"), (120, "cover")])
def test_the_walk_leads_while_a_chance_model_is_likely(density, expected):
    lanes = {"cover": Scripted(10**7, 1e-6), "walk": Scripted(10**7)}
    assert leader(k_sat(random.Random(0), 70, density, 7), lanes) == expected


def test_a_cut_first_ball_hands_over_to_lookahead():
    stats = ballsat.solve(k_sat(random.Random(0), 55, 23, 5)).stats
    work = {lane: counts["work"] for lane, counts in stats["lanes"].items()}
    assert stats["answered_by"] == "lookahead" and work["cover"] >= sum(work.values()) / 70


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
