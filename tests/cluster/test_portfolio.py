"""The learn lane with helpers."""

import json
import os
import random
import signal
from collections import Counter

import numpy as np
import pytest
from learn.shapes import beside, gated
from support import (
    SAT,
    UNSAT,
    eventually,
    group_members,
    k_sat,
    lines,
    model_in,
    pigeons,
    proof_holds,
    pysat_status,
    run,
    satisfies,
    start,
)

from ballsat.cluster.portfolio import Portfolio
from ballsat.core.formula import Formula, decode, true_literals
from ballsat.core.hosts import Here, Inline, Pace
from ballsat.core.lane import OPEN, SATISFIED
from ballsat.core.normalise import normalise
from ballsat.core.proof import Proof
from ballsat.formats.numerals import Numerals
from ballsat.learn.exchange import Exchange
from ballsat.learn.helper import Assignment, Helper, News
from ballsat.learn.lane import LearnLane
from ballsat.learn.options import Options


class Mortal(Inline):
    """It dies after a few answers."""

    def __init__(self, build, life):
        super().__init__(build)
        self.life = life

    def receive(self):
        self.life -= 1
        return super().receive() if self.life >= 0 else None


class Perilous(Here):
    def __init__(self, pace, rng):
        super().__init__(pace)
        self.rng = rng

    def start(self, build):
        return Mortal(build, self.rng.choice([1, 5, 10**6]))


def portfolio_for(clauses, learners, host, **options):
    formula = normalise(Formula.of(clauses))
    proof = Proof(np.arange(formula.variables, dtype=np.int32), formula.variables)
    lane = LearnLane(formula, proof, alone=True, options=Options(lucky=False, **options))
    return Portfolio(lane, learners, host)


def text_of(portfolio):
    return Numerals().text_drat(portfolio.lane.proof.take()).decode()


def seated(rng, variables):
    """Beside pigeons, which call for added variables and symmetry."""
    return beside(pigeons(5)[1:], k_sat(rng, variables))


@pytest.mark.parametrize("family", [gated, k_sat, seated])
def test_models_and_proofs_are_right_whoever_answers_or_dies(family):
    rng, seen = random.Random(family.__name__), Counter()
    for _ in range(30):
        clauses = family(rng, rng.randint(60, 100))
        host = Perilous(Pace(rng.choice([3000, 20_000]), rng.randint(1, 3)), rng)
        portfolio = portfolio_for(clauses, rng.randint(2, 4), host, interval=rng.choice([2, 5, 20]))
        status, expected = portfolio.run(2**60), pysat_status(clauses)
        if expected == SAT:
            assert status == SATISFIED
            assert satisfies(decode(true_literals(portfolio.model())), clauses)
        else:
            assert status != SATISFIED and proof_holds(clauses, text_of(portfolio) + "0\n")
        seen.update({expected: 1, "helped": portfolio.found is not None})
        seen["imported"] += portfolio.counts()["imported"]
    assert all(seen[key] for key in (SAT, UNSAT, "imported", "helped")), seen


def test_a_proof_deletes_only_what_it_has_and_keeps_few_copies():
    clauses = k_sat(random.Random(0), 200, 4.6)
    portfolio = portfolio_for(clauses, 3, Here(Pace(10**5, 2)), interval=20)
    assert portfolio.run(2**60) != SATISFIED
    live, added = Counter(frozenset(map(str, [*clause, 0])) for clause in clauses), 0
    for line in text_of(portfolio).splitlines():
        clause = frozenset(line.removeprefix("d ").split())
        live[clause] += -1 if line[0] == "d" else 1
        added += line[0] != "d"
        assert live[clause] >= 0
    assert portfolio.lane.engine.rounds > 2 and live.total() < added / 5


def test_a_helper_takes_a_formula_with_no_variable_left():
    engine = portfolio_for([[1, 2], [-1, 3]], 2, Here(Pace(1, 1))).lane.engine
    habits = Exchange(engine.learner, engine.numbering).habits()
    assignment = Assignment(Formula.of([]), np.zeros(0, np.int32), 3, None, habits)
    assert Helper(1, 0, Options()).step(News(assignment, [], 10**4)).status == SATISFIED


def test_helpers_work_on_while_another_lane_leads():
    portfolio = portfolio_for(
        k_sat(random.Random(0), 150, 4.8), 2, Here(Pace(10**5, 2)), interval=20
    )
    while not portfolio.generation:
        assert portfolio.run(portfolio.work + 10**4) == OPEN
    work = portfolio.work
    assert portfolio.keep_pace(10**9) and portfolio.work == work
    assert portfolio.run(work) not in (OPEN, SATISFIED)


@pytest.mark.parametrize(("seed", "density"), [(1, 4.6), (4, 4.2)])
def test_runs_repeat_and_agree_with_one_core(cnf, tmp_path, seed, density):
    clauses = k_sat(random.Random(seed), 215, density)
    arguments = ["solve", cnf(clauses), "--method", "learn"]
    first, second = (run(*arguments, "-j", 3, "--stats", tmp_path / "s") for _ in range(2))
    assert first.stdout == second.stdout and first.returncode == run(*arguments).returncode
    assert first.returncode == 20 or satisfies(model_in(first.stdout), clauses)
    counts = json.loads((tmp_path / "s").read_text())["lanes"]["learn"]
    assert counts["learners"] == 3 and counts["imported"]


def test_a_helper_that_dies_is_replaced(endless):
    def helpers():
        return set(group_members(process.pid)) - {process.pid}

    process = start("solve", endless, "--method", "learn", "-j", 2)
    (first,) = eventually(helpers)
    os.kill(first, signal.SIGKILL)
    eventually(lambda: helpers() - {first})
    process.terminate()
    output, errors = process.communicate()
    assert (lines(output, "s"), errors) == (["UNKNOWN"], "")
    assert not group_members(process.pid)


def test_auto_takes_learners_for_structured_formulas_only(cnf):
    clauses = k_sat(random.Random(0), 240, 4.8)
    lopsided = clauses + [[abs(x) for x in c] + [1, 2, 3] for c in clauses]
    assert " 2 learners" in run("solve", cnf(lopsided), "-j", 2).stdout
    assert " learners" not in run("solve", cnf(clauses), "-j", 2).stdout
