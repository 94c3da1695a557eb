"""Work units and the local pool."""

import os
import pickle
import random
import signal
from collections import Counter

import pytest
from spreading import HARD, OFTEN, records, solve
from support import (
    UNSAT,
    eventually,
    group_members,
    k_sat,
    lines,
    pigeons,
    proof_holds,
    pysat_status,
    run,
    start,
    untimed,
)

from ballsat.cluster import units
from ballsat.cluster.spread import Spread
from ballsat.core.formula import Formula
from ballsat.core.proof import Proof


class ShuffledWorkers:
    """Finish units in a random order, and lose some."""

    def __init__(self, seed):
        self.rng, self.pending = random.Random(seed), []

    def count(self):
        return self.rng.randint(1, 5)

    def submit(self, task, job, done):
        self.pending.append(((task, job), done))

    def collect(self, seconds):
        self.rng.shuffle(self.pending)
        for _ in range(min(self.rng.randint(0, 3), len(self.pending))):
            arguments, done = self.pending.pop()
            done(units.work_on(*arguments) if self.rng.random() < 0.8 else None)


@pytest.mark.parametrize(
    ("method", "variables"), [("lookahead", 110), ("cover", 14), ("dantsin", 12), ("auto", 130)]
)
def test_answers_are_right_and_ignore_timing(tiny_units, method, variables):
    rng = random.Random(method)
    for seed in range(25):
        clauses = k_sat(rng, variables)
        alone, shuffled = (
            solve(clauses, method),
            solve(clauses, method, workers=ShuffledWorkers(seed)),
        )
        assert alone.status == pysat_status(clauses)
        assert (alone.model, alone.stats["lanes"]) == (shuffled.model, shuffled.stats["lanes"])


@pytest.mark.parametrize(
    ("method", "variables", "radius"),
    [("lookahead", 100, None), ("auto", 110, None), ("cover", 20, 8)],
)
def test_the_pieces_of_a_proof_join_whatever_the_timing(tiny_units, method, variables, radius):
    rng, proofs = random.Random(method), 0
    for seed in range(6):
        clauses = k_sat(rng, variables, 5 if radius is None else 7)
        clauses = [[2 * x for x in clause] for clause in clauses]  # unused variables between
        alone, shuffled = [], []
        result = solve(clauses, method, radius=radius, proof=alone)
        solve(clauses, method, workers=ShuffledWorkers(seed), radius=radius, proof=shuffled)
        assert b"".join(alone) == b"".join(shuffled)
        if result.status == UNSAT and result.stats.get("proof", True):
            assert proof_holds(clauses, b"".join(alone).decode())
            proofs += 1
    assert proofs > 2


def test_finished_units_leave_no_lemma_behind(tiny_units):
    proof = []
    result = solve(clauses := k_sat(random.Random(0), 150, 4.8), proof=proof)
    lemmas, given = Counter(), {frozenset(map(str, [*clause, 0])) for clause in clauses}
    for line in b"".join(proof).decode().splitlines():
        clause = frozenset(line.removeprefix("d ").split())
        lemmas[clause] += -1 if line[0] == "d" else 1
        assert lemmas[clause] >= -(clause in given)
    assert result.stats["lanes"]["lookahead"]["units"] > 10
    assert lemmas.total() < 0.03 * len(lemmas)


@pytest.mark.parametrize("method", ["auto", "learn"])
def test_a_proof_on_two_cores(cnf, tmp_path, method):
    clauses = k_sat(random.Random(1), 130, 5)
    done = run("solve", cnf(clauses), tmp_path / "p", "-j", 2, "--method", method)
    assert done.returncode == 20
    assert proof_holds(clauses, (tmp_path / "p").read_text())


def test_units_cover_each_word_once(tiny_units):
    stats = solve(k_sat(random.Random(0), 16, 30, 5), "cover", jobs=2).stats
    assert stats["balls"] == stats["code_size"] and stats["units"] > 20


def test_a_killed_worker_changes_nothing(cnf, tmp_path):
    process = start("solve", cnf(HARD), "-j", 2, "--checkpoint", tmp_path / "c", after=OFTEN)
    eventually(lambda: records(tmp_path / "c") >= 3)
    os.kill(max(set(group_members(process.pid)) - {process.pid}), signal.SIGKILL)
    undisturbed = run("solve", cnf(HARD), "-j", 2, "--checkpoint", tmp_path / "d")
    assert list(map(untimed, process.communicate())) == [undisturbed.stdout, ""]
    assert process.returncode == 20


def test_lanes_that_cannot_be_split_run_beside_the_others(cnf):
    assert "answered by learn" in lines(run("solve", cnf(pigeons(9)), "-j", 2).stdout, "c")


def test_arrays_that_arrive_unaligned_are_copied():
    buffers = []
    message = pickle.dumps(Formula.of(HARD), 5, buffer_callback=buffers.append)
    shifted = [memoryview(b"x" + bytes(buffer))[1:] for buffer in buffers]
    formula = pickle.loads(message, buffers=shifted)
    assert list(formula) == HARD and formula.literals.data[0] >= 0 and formula.starts.flags.aligned


def test_open_units_stay_few(tiny_units):
    lane = Spread(
        units.Task(Formula.of(k_sat(random.Random(0), 900, 5)), None, 2),
        ShuffledWorkers(0),
        None,
        Proof(),
    )
    sizes = []
    for step in range(1, 13):
        lane.run(step * 10**7)
        sizes.append(len(lane.waiting) + len(lane.early) + len(lane.due))
    assert lane.counts()["units"] > 1000 and max(sizes[6:]) < 1.5 * max(sizes[:6])


def test_workers_rest_while_the_race_has_no_use_for_more(tiny_units):
    task = units.Task(Formula.of(k_sat(random.Random(0), 900, 5)), None, 2)
    lane = Spread(task, ShuffledWorkers(0), None, Proof())
    for _ in range(200):
        lane.run(1)
    assert lane.counts()["units"] == 1 and not lane.running
    assert 0 < len(lane.due) + len(lane.early) <= 12


def test_the_first_unit_splits_wide_and_large_units_only_dive():
    task = units.Task(Formula.of(HARD), None, 64)
    rest = units.work_on(task, task.job(task.whole())).rest
    assert len(rest) >= 8 and sum(sum(job.weights) for job in rest) == pytest.approx(1, abs=0.05)
    assert units.work_on(task, rest[-1]._replace(total=1e12)).work < 2 * units.SHORTEST
