"""Checkpoints: cut, damaged, old, compacted and killed."""

import hashlib
import json
import os
import random
import shutil
import signal
import zlib
from collections import Counter
from contextlib import suppress
from itertools import islice

import pytest
from spreading import HARD, OFTEN, records, solve, state
from support import (
    ROOT,
    SAT,
    UNSAT,
    eventually,
    group_members,
    k_sat,
    pigeons,
    pysat_status,
    run,
    satisfies,
    start,
)

import ballsat
from ballsat.cluster import checkpoint as checkpoints
from ballsat.cluster.checkpoint import Checkpoint
from ballsat.cluster.frontier import Frontier
from ballsat.errors import InputError
from ballsat.learn.options import DEFAULTS

DATA = ROOT / "tests" / "data"


@pytest.fixture
def eager(monkeypatch, tiny_units):
    """Small formulas then have rounds of simplifiers, and are saved after each turn."""
    monkeypatch.setattr(checkpoints, "SHORTEST", 0)
    monkeypatch.setattr(checkpoints, "BYTE_WORK", 0)
    monkeypatch.setattr(DEFAULTS, "interval", 20)
    monkeypatch.setattr("ballsat.race.turns.LONGEST_ROUND", 2**17)


def interrupted(monkeypatch, after, *arguments, at=(Frontier, "finish"), **options):
    """Solve, but stop after so many more than one unit, or other steps."""
    step, left = getattr(*at), iter(range(after))

    def counted(self, *details):
        step(self, *details)
        if next(left, None) is None:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(*at, counted)
        with suppress(KeyboardInterrupt):
            return solve(*arguments, **options)


def stored(name):
    path = DATA / f"version-{name}.cnf"
    return list(ballsat.read_dimacs(path)), path.with_suffix(".checkpoint").read_bytes()


def test_a_log_cut_anywhere_resumes(tiny_units, monkeypatch, tmp_path):
    (clauses, whole), path = stored("1-dantsin"), tmp_path / "c"
    whole = whole[:-1]  # its last record ends the run
    ends = [i for i, byte in enumerate(whole) if byte == ord("\n")]
    for size in {
        *range(0, len(whole), 61),
        *range(0, 90, 9),
        *(i + d for i in ends for d in (0, 1)),
    }:
        path.write_bytes(whole[:size])
        interrupted(monkeypatch, 0, clauses, "dantsin", checkpoint=path, radius=7)
        assert records(path) == max(whole[:size].count(b"\n") - 1, 0) + 1


def is_refused(path, content, *arguments, cause="", **options):
    path.write_bytes(content)
    with pytest.raises(InputError, match=f"cannot resume: .*{cause}"):
        solve(*arguments, checkpoint=path, **options)
    return path.read_bytes() == content


def flipped(content, step):
    for i in range(0, len(content) - 1, step):
        yield content[:i] + bytes([content[i] ^ 1]) + content[i + 1 :]


def test_damage_is_refused_and_left_alone(eager, tmp_path):
    path, clauses = tmp_path / "c", k_sat(random.Random(0), 130, 4.8)
    solve(clauses, "learn", checkpoint=path)
    whole = path.read_bytes()
    assert state(path)["parts"][0]["learn"]
    cut = [whole[:size] for size in (*range(20, 100, 3), *range(100, len(whole), 997), -1)]
    others = [whole + b"\n", b"my notes", b"p cnf 1 1\n1 0\n"]
    for content in *islice(flipped(whole, 1), 100), *flipped(whole, 97), *cut, *others:
        assert is_refused(path, content, clauses, "learn")
    for other, method in (clauses[1:], "learn"), (clauses, "cover"):
        assert is_refused(path, whole, other, method, cause="another formula, method or radius")
    assert is_refused(path, whole.replace(b" 3 ", b" 4 ", 1), clauses, "learn", cause="a newer")


def test_a_damaged_log_is_refused_and_left_alone(tmp_path):
    clauses, whole = stored("1-dantsin")
    rows = whole.splitlines(keepends=True)
    for content in *flipped(whole, 3), b"".join(rows[:2] + rows[3:]):
        assert is_refused(tmp_path / "c", content, clauses, "dantsin", radius=7)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b'"variables":1', b'"variables":', "does not fit"),
        (b'"open":[', b'"open":[[[131]],', "does not fit"),
        (b'"array":"int32"', b'"array":"float32"', "does not fit"),
        (b'"names"', b'"nomes"', "does not fit"),
        (b'"code":null', b'"code":[1,2]', "a newer ballsat"),
    ],
)
def test_a_record_that_does_not_fit_is_refused_despite_its_checksum(
    eager, tmp_path, old, new, cause
):
    path, clauses = tmp_path / "c", k_sat(random.Random(0), 130, 4.8)
    solve(clauses, checkpoint=path)
    body = path.read_bytes()[:-32].replace(old, new, 1)
    assert is_refused(path, body + hashlib.sha256(body).digest(), clauses, cause=cause)


def test_a_directory_that_cannot_take_the_next_file_is_refused_at_once(monkeypatch, tmp_path):
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write anywhere
    with pytest.raises(InputError, match="not writable; move the file"):
        solve([[1, 2]], checkpoint=tmp_path / "c")


@pytest.mark.parametrize(
    ("name", "flags", "lane", "code"),
    [
        ("1-auto", [], "lookahead", 20),
        ("1-parts", ["--method", "lookahead"], "lookahead", 20),
        ("1-cover", ["--method", "cover"], "cover", 20),
        ("1-dantsin", ["--method", "dantsin", "--radius", 7], "dantsin", 10),
        ("2-auto", [], "lookahead", 20),
        ("2-summary", ["--method", "lookahead"], "lookahead", 20),
        ("3-parts", [], "lookahead", 10),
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


@pytest.mark.parametrize("structure", ["none", "symmetry"])
def test_released_milestones_give_models(tmp_path, structure):
    """These files are what users have. Never regenerate them."""
    (clauses, content), path = stored(f"3-{structure}"), tmp_path / "c"
    path.write_bytes(content)
    assert state(path)["parts"][-1]["learn"]["structure"] == structure
    result = solve(clauses, "learn", checkpoint=path)
    assert satisfies(result.model, clauses) and result.stats["lanes"]["learn"]["resumed_lemmas"]


def test_a_released_checkpoint_keeps_its_shifted_code(monkeypatch, tmp_path):
    """Its run takes ten minutes, so one more unit must do, and then one in the new format."""
    (clauses, content), path = stored("2-cover"), tmp_path / "c"
    path.write_bytes(content)
    assert records(path) == 3
    for finished in 4, 5:
        interrupted(monkeypatch, 0, clauses, "cover", checkpoint=path, radius=None)
        assert records(path) == finished


def test_a_coordinator_killed_at_several_points_resumes(cnf, tmp_path):
    path, checkpoint = cnf(HARD), tmp_path / "c"
    for jobs, count in (2, 1), (1, 3), (3, 7), (2, 12):
        process = start("solve", path, "-j", jobs, "--checkpoint", checkpoint, after=OFTEN)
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


def test_a_record_that_leaves_its_own_unit_makes_no_loop(tmp_path):
    clauses, content = stored("1-auto")
    header, first = content.splitlines(keepends=True)[:2]
    record = json.dumps({"unit": json.loads(first[9:])["unit"], "rest": [[[]]]}).encode()
    line = b"%08x %s\n" % (zlib.crc32(record, zlib.crc32(header)), record)
    (tmp_path / "c").write_bytes(header + line)
    result = solve(clauses, "auto", checkpoint=tmp_path / "c")
    assert result.status == UNSAT and result.stats["lanes"]["lookahead"]["resumed_units"] == 1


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
            assert path.stat().st_size < 12_000 + 16 * len(clauses)
        assert (
            result.status == pysat_status(clauses) == solve(clauses, method, checkpoint=path).status
        )
    assert len(list(tmp_path.iterdir())) == 12


def shifted(clauses, by):
    return [[x + by if x > 0 else x - by for x in clause] for clause in clauses]


@pytest.mark.parametrize("method", ["learn", "auto"])
def test_what_is_learnt_and_the_solved_parts_last_from_sitting_to_sitting(
    eager, monkeypatch, tmp_path, method
):
    rng, seen = random.Random(method), Counter()
    for number in range(10):
        largest = k_sat(rng, 150, 4.2) + k_sat(rng, 150, 0.6, 6)  # it does not look random
        clauses = [
            *largest,
            *shifted(pigeons(5)[1:], 200),
            *shifted(k_sat(rng, 80, 3.8), 240),
            [400],
        ]
        path, result, turns = tmp_path / str(number), None, 1
        while result is None:
            at, turns = (Checkpoint, "_save"), turns + 2
            result = interrupted(monkeypatch, turns, clauses, method, checkpoint=path, at=at)
            seen["solved parts"] += len(state(path)["parts"]) < 3
        assert result.status == pysat_status(clauses)
        assert result.status == UNSAT or satisfies(result.model, clauses)
        seen[result.status] += 1
        seen["lemmas"] += result.stats["lanes"]["learn"].get("resumed_lemmas", 0)
    assert all(seen[key] for key in (SAT, UNSAT, "lemmas", "solved parts")), seen


def test_a_finished_run_with_a_seed_can_be_run_again(cnf, tmp_path):
    """The seed moves the model, also in variables that simplification had settled."""
    clauses = k_sat(random.Random(0), 60, 2.5) + [[v, 100 + v] for v in range(1, 61)]
    flags = ["--method", "lookahead", "--seed", 3, "--checkpoint", tmp_path / "c"]
    for _ in range(2):
        done = run("solve", cnf(clauses), *flags)
        assert (done.returncode, done.stderr) == (10, "")
    assert " 1 resumed units" in done.stdout


def test_an_answer_is_given_even_if_the_last_save_fails(cnf, tmp_path):
    script = "import os\ndef full(_): raise OSError(28, 'No space left')\nos.fsync = full"
    path = cnf(k_sat(random.Random(0), 60, 6))
    process = start(path, "--method", "lookahead", "--checkpoint", tmp_path / "c", after=script)
    output, errors = process.communicate()
    assert "s UNSATISFIABLE" in output and "warning" in errors and "No space left" in errors


def test_a_checkpoint_changes_no_count_and_serves_any_number_of_jobs(cnf, tmp_path):
    arguments = ["solve", cnf(k_sat(random.Random(0), 230, 4.6)), "--method", "learn"]
    plain = run(*arguments, "-j", 2).stdout.splitlines()
    saving = run(*arguments, "-j", 2, "--checkpoint", tmp_path / "c").stdout.splitlines()
    assert [line for line in saving if "checkpoint:" not in line] == plain
    again = run(*arguments, "--checkpoint", tmp_path / "c")
    assert again.returncode == 20 and " learnt clauses found" in again.stdout


@pytest.mark.parametrize("step", ["open", "fchmod", "fsync", "replace"])
def test_a_kill_while_saving_leaves_a_whole_checkpoint(cnf, tmp_path, step):
    script = f"""{OFTEN}
import os
replace, call = c.CheckpointFile.replace, os.{step}
def dying(*arguments):
    call(*arguments)
    os.kill(os.getpid(), 9)
def doomed(self, state):
    print(state["parts"][0]["tree"]["finished"], flush=True)
    if state["parts"][0]["tree"]["finished"] > 5:
        os.{step} = dying
    replace(self, state)
c.CheckpointFile.replace = doomed
"""
    path = cnf(k_sat(random.Random(0), 250, 4.5))
    arguments = ["solve", path, "--method", "lookahead", "--checkpoint", tmp_path / "c"]
    killed = start(*arguments, after=script)
    finished = int(killed.communicate()[0].split()[-1 if step == "replace" else -2])
    assert killed.returncode == -signal.SIGKILL and records(tmp_path / "c") == finished > 0
    done = run(*arguments)
    assert done.returncode == 20 and f" {finished} resumed units" in done.stdout
    assert {each.name for each in tmp_path.iterdir()} == {"c", path.name}


@pytest.mark.parametrize("name", ["auto", "parts", "cover"])
def test_version_1_checkpoints_are_rewritten_whole(monkeypatch, tmp_path, name):
    (clauses, content), path = stored(f"1-{name}"), tmp_path / "c"
    path.write_bytes(b"".join(content.splitlines(True)[:4]))
    method, before = "lookahead" if name == "parts" else name, records(path)
    interrupted(monkeypatch, 0, clauses, method, checkpoint=path, radius=None)
    assert path.read_bytes().startswith(b"ballsat checkpoint 3 ") and records(path) == before + 1
    assert solve(clauses, method, checkpoint=path, radius=None).status == UNSAT
