"""Checkpoints: cut, damaged, old, compacted and killed."""

import json
import random
import shutil
import signal
import subprocess
import sys
import zlib
from contextlib import suppress

import pytest
from spreading import HARD, records, solve
from support import (
    ROOT,
    SAT,
    UNSAT,
    eventually,
    group_members,
    k_sat,
    pysat_status,
    run,
    start,
)

import ballsat
from ballsat.cluster import checkpoint as checkpoints
from ballsat.cluster.checkpoint import Checkpoint
from ballsat.errors import InputError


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
        assert resumed.status == status
        saved = max(whole[:size].count(b"\n") - 1, 0)
        assert resumed.stats["lanes"][method]["resumed_units"] == saved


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
        ("1-auto", [], "lookahead", 20),
        ("1-parts", ["--method", "lookahead"], "lookahead", 20),
        ("1-cover", ["--method", "cover"], "cover", 20),
        ("1-dantsin", ["--method", "dantsin", "--radius", 7], "dantsin", 10),
        ("2-auto", [], "lookahead", 20),
        ("2-summary", ["--method", "lookahead"], "lookahead", 20),
        ("2-radius", ["--method", "cover", "--radius", 6], "cover", 20),  # a shifted code
    ],
)
def test_released_checkpoints_open_whole(tmp_path, name, flags, lane, code):
    """These files are what users have. Never regenerate them."""
    saved = ROOT / "tests" / "data" / f"version-{name}"
    shutil.copy(saved.with_suffix(".checkpoint"), tmp_path / "c")
    flags = [*flags, "--checkpoint", tmp_path / "c", "--stats", tmp_path / "s"]
    assert run("solve", saved.with_suffix(".cnf"), *flags).returncode == code
    lanes = json.loads((tmp_path / "s").read_text())["lanes"]
    assert lanes[lane]["resumed_units"] == records(saved.with_suffix(".checkpoint")) > 2


def test_a_released_checkpoint_keeps_its_shifted_code(monkeypatch, tmp_path):
    """Its run takes ten minutes, so one more unit must do: it is one that the file left open."""
    saved, path = ROOT / "tests" / "data" / "version-2-cover", tmp_path / "c"
    shutil.copy(saved.with_suffix(".checkpoint"), path)
    clauses, before = list(ballsat.read_dimacs(saved.with_suffix(".cnf"))), records(path)
    finished = []

    def record(_checkpoint, frontier, _unit, _outcome):
        finished.append(frontier.finished)
        raise KeyboardInterrupt

    monkeypatch.setattr(Checkpoint, "record", record)
    with pytest.raises(KeyboardInterrupt):
        solve(clauses, "cover", checkpoint=path, radius=None)
    assert finished == [before] == [3]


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


def test_two_runs_cannot_share_a_checkpoint(endless, tmp_path):
    process = start("solve", endless, "--checkpoint", tmp_path / "c")
    eventually(lambda: records(tmp_path / "c"))
    done = run("solve", endless, "--checkpoint", tmp_path / "c")
    process.kill()
    assert done.returncode == 1 and "another run" in done.stderr


@pytest.mark.parametrize("method", ["lookahead", "cover"])
def test_a_record_that_leaves_its_own_unit_makes_no_loop(tmp_path, method):
    clauses = k_sat(random.Random(0), 12, 8)
    solve(clauses, method, checkpoint=tmp_path / "first")
    key = json.loads((tmp_path / "first").read_text().splitlines()[1][9:])["unit"]
    whole = (
        [[]] if method == "lookahead" else ["0x0", hex(solve(clauses, method).stats["code_size"])]
    )
    header = (tmp_path / "first").read_bytes().splitlines(keepends=True)[0]
    line = checkpoints._line(zlib.crc32(header), {"unit": key, "rest": [whole]})[1]
    (tmp_path / "c").write_bytes(header + line)
    assert solve(clauses, method, checkpoint=tmp_path / "c").status == UNSAT


@pytest.fixture
def eager(monkeypatch, tiny_units):
    monkeypatch.setattr(checkpoints, "SLACK", 0)


def interrupted(monkeypatch, after, *arguments, **options):
    """Solve, but stop after so many units."""
    record, left = Checkpoint.record, iter(range(after))

    def counted(self, *details):
        record(self, *details)
        if next(left, None) is None:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Checkpoint, "record", counted)
        with suppress(KeyboardInterrupt):
            return solve(*arguments, **options)


@pytest.mark.parametrize(("method", "variables"), [("lookahead", 130), ("dantsin", 14)])
def test_a_run_in_many_sittings_is_right_and_its_file_stays_small(
    eager, monkeypatch, tmp_path, method, variables
):
    rng = random.Random(method)
    for number in range(12):
        clauses = k_sat(rng, variables, 4.4)
        clauses += [
            [x + variables * (1 if x > 0 else -1) for x in c]
            for c in k_sat(rng, variables, 4.1)
            if method == "lookahead"
        ]
        path, result = tmp_path / str(number), None
        while result is None:
            result = interrupted(monkeypatch, rng.randint(0, 9), clauses, method, checkpoint=path)
            assert path.stat().st_size < 12_000
        assert (
            result.status == pysat_status(clauses) == solve(clauses, method, checkpoint=path).status
        )
    assert len(list(tmp_path.iterdir())) == 12


@pytest.mark.parametrize("step", ["open", "fchmod", "write", "fsync", "replace", "close"])
def test_a_kill_during_compaction_loses_nothing(cnf, tmp_path, step):
    script = f"""
import os, ballsat.cli, ballsat.cluster.checkpoint as c
c.SLACK, replace, call = 1500, c.Checkpoint._replace, os.{step}
def dying(*arguments):
    if "{step}" == "write":
        call(arguments[0], arguments[1][:200])
    else:
        call(*arguments)
    os.kill(os.getpid(), 9)
def doomed(self, content):
    print(self.frontiers[0].finished, flush=True)
    os.{step} = dying
    replace(self, content)
c.Checkpoint._replace = doomed
ballsat.cli.main()
"""
    path = cnf(k_sat(random.Random(0), 250, 4.5))
    arguments = ["solve", path, "--method", "lookahead", "--checkpoint", tmp_path / "c"]
    killed = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True)
    finished = int(killed.stdout.split()[-1])
    assert killed.returncode == -signal.SIGKILL and records(tmp_path / "c") == finished > 0
    done = run(*arguments)
    assert done.returncode == 20 and f" {finished} resumed units" in done.stdout


@pytest.mark.parametrize("name", ["auto", "parts", "cover"])
def test_version_1_checkpoints_are_compacted_whole(monkeypatch, tmp_path, name):
    monkeypatch.setattr(checkpoints, "SLACK", 0)
    saved, path = ROOT / "tests" / "data" / f"version-1-{name}", tmp_path / "c"
    path.write_bytes(b"".join(saved.with_suffix(".checkpoint").read_bytes().splitlines(True)[:4]))
    clauses, before = list(ballsat.read_dimacs(saved.with_suffix(".cnf"))), records(path)
    method = "lookahead" if name == "parts" else name
    interrupted(monkeypatch, 0, clauses, method, checkpoint=path, radius=None)
    assert path.read_bytes().startswith(b"ballsat checkpoint 2 ") and records(path) == before + 1
    assert solve(clauses, method, checkpoint=path, radius=None).status == UNSAT
