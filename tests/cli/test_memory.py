"""`--memory`: what is given up near the limit, and the stop at it."""

import gc
import json
import random
import signal
import subprocess
import sys
from itertools import islice
from pathlib import Path

import numpy as np
import pytest
from support import EXAMPLES, k_sat, lines, pigeons, proof_holds, run, start

from ballsat.core.arrays import grown, ints
from ballsat.core.formula import Formula, encode
from ballsat.core.lane import OPEN, Lane
from ballsat.core.memory import IDLE, MB, MEMORY, MemoryLimit
from ballsat.core.proof import Proof
from ballsat.core.residence import resident
from ballsat.formats.numerals import Numerals
from ballsat.learn.learner import Learner
from ballsat.questions.nearest import Nearest
from ballsat.questions.solve import Solve
from ballsat.race.turns import Entry, Race
from ballsat.repair.centre import Centre


@pytest.fixture
def room(monkeypatch):
    """Sets the bytes that the limit leaves for buffers. The test's own size does not count."""
    monkeypatch.setattr("ballsat.core.memory.resident", lambda: 0)
    monkeypatch.setattr(MEMORY, "given_up", {})
    gc.collect()
    return lambda size: monkeypatch.setattr(MEMORY, "limit", IDLE + size + 2 * MEMORY.held)


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """Unsatisfiable, far too hard, and 10 MB long."""
    path, rng = tmp_path_factory.mktemp("memory") / "large.cnf", np.random.default_rng(0)
    rows = rng.integers(1, 80_000, (500_000, 3)) * rng.choice([-1, 1], (500_000, 3))
    path.write_text("p cnf 80000 500000\n" + "%d %d %d 0\n" * len(rows) % tuple(rows.flat))
    return path


class Hoarder(Lane):
    work = 0

    def __init__(self, megabytes):
        self.buffer = ints(megabytes * MB // 4)

    def run(self, limit):
        self.work = limit
        return OPEN

    def model(self):
        raise AssertionError

    def counts(self):
        return {"nodes": 7}


def test_buffers_are_counted_while_they_live(room):
    room(10 * MB)
    before, buffer = MEMORY.held, ints(MB)
    assert MEMORY.held == before + 4 * MB and not MEMORY.is_tight()
    buffer = grown(buffer, 2 * MB)
    assert MEMORY.held == before + 8 * MB and MEMORY.is_tight()
    del buffer
    assert MEMORY.held == before


def test_a_copy_that_would_pass_the_limit_is_not_made(monkeypatch):
    buffer = ints(10 * MB)
    monkeypatch.setattr(MEMORY, "limit", resident() + 20 * MB)
    with pytest.raises(MemoryLimit):
        grown(buffer, 11 * MB)


def test_the_largest_losing_lane_is_dropped_and_keeps_its_counts(room):
    room(40 * MB)
    sizes = {"leader": 8, "essential": 7, "small": 2, "large": 6}
    entries = [Entry(name, lambda size=size: Hoarder(size), 1) for name, size in sizes.items()]
    entries[0].share, entries[1].essential = 64, True
    race = Race(entries)
    list(islice(race.turns(), 100))
    counts = race.counts()
    assert [name for name in counts if "dropped" in counts[name]] == ["large"]
    assert counts["large"]["nodes"] == 7 and 0 < counts["large"]["work"] < counts["small"]["work"]


def test_a_losing_lane_is_built_only_if_there_is_room(room):
    room(40 * MB)
    for size, built in (10**5, ["leader", "other"]), (10**6, ["leader"]):
        entries = [Entry("leader", lambda: Hoarder(1)), Entry("other", lambda: Hoarder(1), 1)]
        race = Race(entries, size=size)
        list(islice(race.turns(), 20))
        assert list(race.counts()) == built


def test_a_cramped_learner_forgets_rather_than_grows(room):
    def grown_to(limit):
        room(limit)
        before, learner = MEMORY.held, Learner(Formula.of(pigeons(40)), Proof())
        learner.run(3 * 10**8)
        return MEMORY.held - before, learner.counts()["reductions"]

    (cramped, often), (free, seldom) = grown_to(0), grown_to(1000 * MB)
    assert cramped < 0.7 * free and often > seldom


def test_a_proof_holds_with_no_room_at_all(room):
    room(0)
    clauses, pieces = k_sat(random.Random(0), 120, 5) + pigeons(4)[1:], []
    write = lambda steps: pieces.append(Numerals().text_drat(steps).decode())  # noqa: E731
    result = Solve(Formula.of(clauses), write_proof=write).answer()
    assert result.status == "UNSATISFIABLE" and proof_holds(clauses, "".join(pieces))


def test_a_random_formula_keeps_its_tree_and_its_bound(room):
    room(0)
    stats = Solve(Formula.of(k_sat(random.Random(0), 200, 4.6))).answer().stats
    assert stats["answered_by"] == "cover" and stats["leaf_bound"]


def test_a_run_without_the_cover_lane_has_no_bound(room):
    room(0)
    formula = Formula.of(k_sat(random.Random(0), 200, 4.6) + k_sat(random.Random(1), 200, 2, 6))
    result = Solve(formula).answer()
    assert result.status == "UNSATISFIABLE" and result.stats["leaf_bound"] is None
    assert {"the cover lane", "gates"} <= set(MEMORY.given_up)


def test_nearest_keeps_the_lane_that_finds_any_model(room):
    room(0)
    question = Nearest(
        Formula.of(k_sat(random.Random(0), 400, 4)), Centre(400, 2 * np.arange(400), encode([]))
    )
    next(None for _ in question.steps() if question.model is not None)
    assert "solve" in question.lane_counts() and "the learn lane" in MEMORY.given_up


def peak(path):
    return json.loads(path.read_text())["peak_megabytes"]


def test_the_cross_check_gives_way_to_the_search(tmp_path):
    (path := tmp_path / "sparse.cnf").write_text("p cnf 3000000 1\n3000000 0\n")
    done = run(path, "-n", "--cross-check", "--memory", 100)
    assert "no verdict, as the memory limit was reached" in done.stdout and done.returncode == 10


@pytest.mark.parametrize("flags", [["solve"], ["nearest", "--center", "zeros"]], ids=str)
def test_past_the_limit_the_answer_is_unknown(large, tmp_path, flags):
    done = run(flags[0], large, *flags[1:], "--memory", 60, "--stats", tmp_path / "s")
    assert (done.returncode, lines(done.stdout, "s")) == (0, ["UNKNOWN"])
    assert "c stopped: the memory limit was reached" in done.stdout
    assert peak(tmp_path / "s") <= 66


@pytest.fixture
def mixture(cnf):
    """Not uniformly random, and about a second's work."""
    return cnf(k_sat(random.Random(0), 220, 4.5) + k_sat(random.Random(1), 220, 1, 6))


def test_where_one_process_fits_the_run_is_that_without_jobs(mixture, tmp_path):
    alone = run(mixture, "--memory", 64)
    several = run(mixture, "--memory", 64, "-j", 8, "--stats", tmp_path / "s")
    assert "7 of the 8 jobs" in several.stdout and peak(tmp_path / "s") <= 64
    counts = [[c for c in lines(done.stdout, "c") if "work" in c] for done in (alone, several)]
    assert several.returncode == alone.returncode == 20 and counts[0] == counts[1] != []


def test_only_as_many_learners_start_as_fit(mixture, tmp_path):
    done = run(mixture, "--method", "learn", "--memory", 160, "-j", 16, "--stats", tmp_path / "s")
    stats = json.loads((tmp_path / "s").read_text())
    assert done.returncode == 20 and "the other processes" not in done.stdout
    assert stats["lanes"]["learn"]["learners"] == 3 and stats["peak_megabytes"] <= 160


@pytest.mark.parametrize("method", ["auto", "learn", "lookahead"])
def test_processes_that_outgrow_the_limit_end_and_the_search_goes_on(mixture, method):
    misjudging = (
        "from ballsat.cli import main; from ballsat.cluster import fitting;"
        "fitting.WORKER = fitting.LEARNER = fitting.LEARNT = 1; main()"
    )
    flags = [mixture, "--method", method, "-j", "8", "--memory", "54"]
    done = subprocess.run(
        [sys.executable, "-c", misjudging, *flags], capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stderr) == (20, "") and "the other processes" in done.stdout


def test_a_stop_at_the_time_limit_still_works_under_a_limit_on_memory(endless):
    done = run(endless, "-t", 0.5, "--memory", 200, "-j", 2)
    assert "c stopped: the time limit was reached" in done.stdout


def test_minisats_flag_is_the_same_limit(large, tmp_path):
    command = [Path(sys.executable).with_name("ballsat-minisat"), large, tmp_path / "out"]
    done = subprocess.run([*command, "-mem-lim=60"], capture_output=True, text=True, timeout=120)
    assert done.stdout == "INDETERMINATE\n" and "memory limit" in done.stderr
    assert (tmp_path / "out").read_text() == "INDET\n"


@pytest.mark.parametrize(("limit", "code"), [(47, 2), (48, 20), (0, 20), (2**31 - 1, 20)])
def test_a_limit_must_allow_a_start(limit, code):
    done = run(EXAMPLES / "pigeons.cnf", "--memory", limit)
    assert done.returncode == code and ("needs 48 MB to start" in done.stderr) == (code == 2)


def test_an_alarm_from_outside_stops_a_run_under_a_limit(endless):
    with start(endless, "--memory", 200) as process:
        assert "read" in process.stdout.readline()
        process.send_signal(signal.SIGALRM)
        assert lines(process.communicate(timeout=60)[0], "s") == ["UNKNOWN"]


def test_a_hard_part_hides_no_refutation_when_memory_is_tight(cnf):
    rng = random.Random(0)
    easy = [[x + 500 if x > 0 else x - 500 for x in clause] for clause in k_sat(rng, 520, 40)]
    assert run(cnf(k_sat(rng, 500, 4.6) + easy), "--memory", 50, "-t", 60).returncode == 20
