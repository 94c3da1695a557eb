"""Several learners on the local cores."""

import json
import os
import random
import signal
from contextlib import ExitStack

import pytest
from support import eventually, group_members, k_sat, lines, model_in, run, satisfies, start

from ballsat.cluster.portfolio import EPOCH, Portfolio
from ballsat.core.formula import Formula
from ballsat.core.lane import OPEN, Traits
from ballsat.core.processes import Meter
from ballsat.learn.sharing import SharingLane


@pytest.mark.parametrize(("seed", "density"), [(1, 4.6), (4, 4.2)])
def test_runs_repeat_and_agree_with_one_core(cnf, tmp_path, seed, density):
    clauses = k_sat(random.Random(seed), 215, density)
    arguments = ["solve", cnf(clauses), "--method", "learn"]
    first, second = (run(*arguments, "-j", 3, "--stats", tmp_path / "s") for _ in range(2))
    assert first.stdout == second.stdout and first.returncode == run(*arguments).returncode
    assert first.returncode == 20 or satisfies(model_in(first.stdout), clauses)
    counts = json.loads((tmp_path / "s").read_text())["lanes"]["learn"]
    assert counts["learners"] == 3 and counts["imported"]


def test_the_others_carry_on_when_a_learner_dies(cnf):
    process = start("solve", cnf(k_sat(random.Random(0), 230, 4.6)), "--method", "learn", "-j", 2)
    eventually(lambda: len(group_members(process.pid)) == 3)
    os.kill(max(set(group_members(process.pid)) - {process.pid}), signal.SIGKILL)
    output, errors = process.communicate()
    assert (lines(output, "s"), errors) == (["UNSATISFIABLE"], "") and " 1 learners" in output
    assert not group_members(process.pid)


def test_the_traits_are_those_of_the_first_learner_that_is_alive():
    formula = Formula.of(k_sat(random.Random(0), 500, 4.4))
    alone = SharingLane(formula, 0)
    with ExitStack() as resources:
        portfolio = Portfolio(formula, 0, 2, resources, Meter())
        first, second = portfolio.learners
        assert portfolio.traits == Traits()
        assert portfolio.run(EPOCH) == alone.run(EPOCH) == OPEN
        assert portfolio.traits == alone.traits and alone.traits.mean_glue > 0
        assert portfolio.run(10 * EPOCH) == OPEN
        assert portfolio.traits == portfolio.reports[first].traits
        assert portfolio.traits != portfolio.reports[second].traits
        first.close()
        assert portfolio.run(11 * EPOCH) == OPEN and portfolio.learners == [second]
        assert portfolio.traits == portfolio.reports[second].traits


def test_with_no_learner_left_the_answer_is_unknown(endless):
    process = start("solve", endless, "--method", "learn", "-j", 2)
    eventually(lambda: len(group_members(process.pid)) == 3)
    for member in set(group_members(process.pid)) - {process.pid}:
        os.kill(member, signal.SIGKILL)
    assert lines(process.communicate()[0], "s") == ["UNKNOWN"]


def test_auto_takes_learners_for_structured_formulas_only(cnf):
    clauses = k_sat(random.Random(0), 240, 4.8)
    lopsided = clauses + [[abs(x) for x in c] + [1, 2, 3] for c in clauses]
    assert " 2 learners" in run("solve", cnf(lopsided), "-j", 2).stdout
    assert " learners" not in run("solve", cnf(clauses), "-j", 2).stdout
