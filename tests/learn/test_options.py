"""Each option does something, and no setting of them gives a wrong answer."""

import random
from dataclasses import fields, replace
from functools import cache

import pytest
from pysat.solvers import Solver
from shapes import miter, parities, seating, symmetric
from support import k_sat
from test_techniques import check_answer, gates, mapped, prepared, products

from ballsat.core.lane import OPEN
from ballsat.learn.lane import LearnLane
from ballsat.learn.options import Options

FAMILIES = mapped, miter, parities, symmetric, products, gates, lambda rng: k_sat(rng, 110)
SWITCHES = [option.name for option in fields(Options) if option.default is True]
# Any other is divided by 40.
OTHER_VALUES = {"interval": 4, "stability": 1, "vivify_part": 1, "decay": 0.8}
OTHER_VALUES |= {"structure_wait": 10**6, "exploration": 2, "pass_part": 1}
OTHER_VALUES |= dict.fromkeys(["gates_size", "structure_size", "most_protected", "most_pairs"], 0)
OTHER_VALUES |= dict.fromkeys(["window_conflicts", "subsume_uses", "minimise_depth"], 1)


def finished(clauses, options, proving=False):
    lane = LearnLane(*prepared(clauses, proving), alone=True, options=options)
    while (status := lane.run(lane.work + 10**6)) == OPEN:
        pass
    return status, lane


@cache
def samples():
    rng = random.Random(0)
    chain = [[sign * v, -sign * (v + 1)] for v in range(130, 140) for sign in (1, -1)]
    larger = [k_sat(rng, 130, 4.4) + chain, k_sat(rng, 170), seating(8, 8), seating(8, 7)]
    return [*larger, *(family(rng) for family in FAMILIES * 3)]


@cache
def usual_work(number):
    return finished(samples()[number], Options(interval=2))[1].work


ONE_SHOT = [option for option in fields(Options) if option.name != "added_stride"]


@pytest.mark.parametrize("option", ONE_SHOT, ids=lambda option: option.name)
def test_each_option_changes_some_run(option):
    value = OTHER_VALUES.get(option.name, type(option.default)(option.default // 40))
    changed = replace(Options(interval=2), **{option.name: value})
    works = (finished(clauses, changed)[1].work for clauses in samples())
    assert any(work != usual_work(number) for number, work in enumerate(works))


def test_any_techniques_may_be_off():
    rng = random.Random(1)
    for _ in range(100):
        clauses, off = rng.choice(FAMILIES)(rng), rng.sample(SWITCHES, rng.randint(1, 6))
        options = Options(interval=rng.choice([1, 2]), **dict.fromkeys(off, False))
        status, lane = finished(clauses, options, proving=rng.random() < 0.3)
        with Solver(name="minisat22", bootstrap_with=clauses) as oracle:
            check_answer(status, lane, clauses, oracle)
        assert not set(off) & set(lane.accounts())


def test_the_techniques_account_for_the_work_and_the_counts():
    for clauses in samples():
        lane = finished(clauses, Options(interval=2))[1]
        accounts = lane.accounts().values()
        loading = 50 * len(lane.formula.literals) + lane.work // 50
        assert 0 <= lane.work - sum(account.work for account in accounts) < loading
        for key in lane.counts().keys() - {"propagations"}:  # some are those of loading
            assert sum(account.finds.get(key, 0) for account in accounts) == lane.counts()[key]
