"""Work units, the local pool and checkpoints."""

import json
import os
import pickle
import random
import shutil
import signal
from contextlib import ExitStack

import pytest
from support import (
    ROOT,
    SAT,
    UNSAT,
    eventually,
    group_members,
    k_sat,
    lines,
    pigeons,
    pysat_status,
    run,
    start,
)

from ballsat.cluster import units
from ballsat.cluster.checkpoint import Checkpoint, fingerprint
from ballsat.cluster.coordinator import Coordinator
from ballsat.core.formula import Formula
from ballsat.errors import InputError
from ballsat.questions.solving import Solving

HARD = k_sat(random.Random(3), 300, 4.4)


@pytest.fixture
def tiny_units(monkeypatch):
    for name in ("SHORTEST", "LONGEST", "SLICE"):
        monkeypatch.setattr(units, name, 30_000)


def solve(clauses, method="lookahead", jobs=1, checkpoint=None, workers=None):
    """Balls are kept small, or the first would refute the formula alone."""
    radius = 2 if method in ("cover", "dantsin") else None
    formula = Formula.of(clauses)
    with ExitStack() as resources:
        coordinator = Coordinator(resources, jobs, None, print)
        coordinator.workers = workers or coordinator.workers
        if checkpoint:
            coordinator.record_in(checkpoint, formula, method, radius)
        return Solving(formula, method, radius, spreader=coordinator).answer()


class ShuffledWorkers:
    """Finish units in a random order, and lose some."""

    def __init__(self, seed):
        self.rng, self.pending = random.Random(seed), []

    def count(self):
        return self.rng.randint(1, 5)

    def submit(self, task, unit, generation, done):
        self.pending.append(((task, unit, generation), done))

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


def test_units_cover_each_word_once(tiny_units):
    stats = solve(k_sat(random.Random(0), 16, 30, 5), "cover", jobs=2).stats
    assert stats["balls"] == stats["code_size"] and stats["units"] > 20


@pytest.mark.parametrize(("method", "variables"), [("lookahead", 100), ("dantsin", 12)])
@pytest.mark.parametrize("status", [SAT, UNSAT])
def test_a_checkpoint_cut_anywhere_resumes(tiny_units, tmp_path, method, variables, status):
    rng, path = random.Random(1), tmp_path / "checkpoint"
    for _ in range(1000):
        path.unlink(missing_ok=True)
        result = solve(clauses := k_sat(rng, variables), method, checkpoint=path)
        if result.status == status and 3 <= result.stats["lanes"][method]["units"] <= 15:
            break
    else:
        pytest.fail("no formula of a few units")
    whole = path.read_bytes()
    ends = [i for i, byte in enumerate(whole) if byte == ord("\n")]
    for size in {*range(0, len(whole), 7), *range(150), *(i + d for i in ends for d in (0, 1))}:
        path.write_bytes(whole[:size])
        resumed = solve(clauses, method, checkpoint=path)
        assert (resumed.status, resumed.model) == (status, result.model)
        records = max(whole[:size].count(b"\n") - 1, 0)
        assert resumed.stats["lanes"][method]["resumed_units"] == records
        assert path.read_bytes().count(b"\n") == whole.count(b"\n")


def test_damage_is_refused_and_left_alone(tiny_units, tmp_path):
    path, clauses = tmp_path / "checkpoint", k_sat(random.Random(0), 100, 4.8)
    solve(clauses, checkpoint=path)
    whole = path.read_bytes()
    rows = whole.splitlines(keepends=True)
    damaged = [whole[:i] + bytes([whole[i] ^ 1]) + whole[i + 1 :] for i in range(len(whole) - 1)]
    for content in [*damaged, b"".join(rows[:2] + rows[3:]), b"my notes", b"p cnf 1 1\n1 0\n"]:
        path.write_bytes(content)
        with pytest.raises(InputError, match="cannot resume"):
            solve(clauses, checkpoint=path)
        assert path.read_bytes() == content
    path.write_bytes(whole)
    for other, method in (clauses[1:], "lookahead"), (clauses, "cover"):
        with pytest.raises(InputError, match="another formula, method or radius"):
            solve(other, method, checkpoint=path)
    assert path.read_bytes() == whole


@pytest.mark.parametrize(
    ("name", "flags", "lane", "code"),
    [
        ("auto", [], "lookahead", 20),
        ("parts", ["--method", "lookahead"], "lookahead", 20),
        ("cover", ["--method", "cover"], "cover", 20),
        ("dantsin", ["--method", "dantsin", "--radius", 7], "dantsin", 10),
    ],
)
def test_version_1_checkpoints_open_whole(tmp_path, name, flags, lane, code):
    """These files are what users have. Never regenerate them."""
    saved = ROOT / "tests" / "data" / f"version-1-{name}"
    shutil.copy(saved.with_suffix(".checkpoint"), tmp_path / "c")
    flags = [*flags, "--checkpoint", tmp_path / "c", "--stats", tmp_path / "s"]
    assert run("solve", saved.with_suffix(".cnf"), *flags).returncode == code
    lanes = json.loads((tmp_path / "s").read_text())["lanes"]
    assert lanes[lane]["resumed_units"] == records(saved.with_suffix(".checkpoint")) > 2


def records(path):
    return path.read_bytes().count(b"\n") - 1 if path.exists() else 0


def test_a_coordinator_killed_at_several_points_resumes(cnf, tmp_path):
    path, checkpoint = cnf(HARD), tmp_path / "c"
    for jobs, count in (2, 1), (1, 3), (3, 7), (2, 12):
        process = start("solve", path, "-j", jobs, "--checkpoint", checkpoint)
        eventually(lambda count=count: records(checkpoint) >= count)
        process.kill()
        process.wait()
        eventually(lambda process=process: not group_members(process.pid))
    finished = records(checkpoint)
    done = run("solve", path, "-j", 0, "--checkpoint", checkpoint)
    assert done.returncode == 20 and f"{finished} resumed units" in done.stdout


def test_a_killed_worker_changes_nothing(cnf, tmp_path):
    process = start("solve", cnf(HARD), "-j", 2, "--checkpoint", tmp_path / "c")
    eventually(lambda: records(tmp_path / "c") >= 3)
    os.kill(max(set(group_members(process.pid)) - {process.pid}), signal.SIGKILL)
    undisturbed = run("solve", cnf(HARD), "-j", 2, "--checkpoint", tmp_path / "d")
    assert process.communicate() == (undisturbed.stdout, "") and process.returncode == 20


def test_two_runs_cannot_share_a_checkpoint(endless, tmp_path):
    process = start("solve", endless, "--checkpoint", tmp_path / "c")
    eventually(lambda: records(tmp_path / "c"))
    done = run("solve", endless, "--checkpoint", tmp_path / "c")
    process.kill()
    assert done.returncode == 1 and "another run" in done.stderr


def test_lanes_that_cannot_be_split_run_beside_the_others(cnf):
    assert "answered by learn" in lines(run("solve", cnf(pigeons(9)), "-j", 2).stdout, "c")


@pytest.mark.parametrize("method", ["lookahead", "cover"])
def test_a_record_that_leaves_its_own_unit_is_passed_over(tmp_path, method):
    clauses, radius = k_sat(random.Random(0), 12, 8), 2 if method == "cover" else None
    solve(clauses, method, checkpoint=tmp_path / "first")
    key = json.loads((tmp_path / "first").read_text().splitlines()[1][9:])["unit"]
    whole = (
        [[]] if method == "lookahead" else ["0x0", hex(solve(clauses, method).stats["code_size"])]
    )
    checkpoint = Checkpoint(tmp_path / "c", fingerprint(Formula.of(clauses), [method, radius]))
    checkpoint.record(key, units.Outcome([whole]))
    checkpoint.close()
    result = solve(clauses, method, checkpoint=tmp_path / "c")
    assert result.status == UNSAT and result.stats["lanes"][method]["resumed_units"] == 0


def test_arrays_that_arrive_unaligned_are_copied():
    buffers = []
    message = pickle.dumps(Formula.of(HARD), 5, buffer_callback=buffers.append)
    shifted = [memoryview(b"x" + bytes(buffer))[1:] for buffer in buffers]
    formula = pickle.loads(message, buffers=shifted)
    assert list(formula) == HARD and formula.literals.data[0] >= 0 and formula.starts.flags.aligned
