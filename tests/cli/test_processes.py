"""Signals, limits and child processes. CI runs these on the oldest Python too."""

import json
import os
import random
import resource
import signal
import subprocess
import sys

import pytest
from support import EXAMPLES, UNSAT, eventually, group_members, k_sat, lines, run, start

from ballsat.cli.crosscheck import check_solver_name, satisfiability
from ballsat.core.formula import Formula
from ballsat.errors import InputError


def run_after(script, *arguments):
    """Run the command with some of it replaced."""
    command = [sys.executable, "-c", f"{script}\nimport ballsat.cli; ballsat.cli.main()"]
    return subprocess.run([*command, *arguments], capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGXCPU])
@pytest.mark.parametrize("flags", [[], ["--cross-check"], ["-j", "2"], ["-j3", "--method=learn"]])
def test_signals_give_unknown_and_leave_no_process(endless, number, flags):
    process = start("solve", endless, *flags)
    process.stdout.readline()
    eventually(lambda: len(group_members(process.pid)) > len(flags))
    process.send_signal(number)
    assert lines(process.stdout.read(), "s") == ["UNKNOWN"]
    assert (process.wait(), process.stderr.read(), group_members(process.pid)) == (0, "", [])


@pytest.mark.parametrize("method", ["auto", "cover", "schoening", "ppz", "lookahead", "learn"])
def test_the_time_limit(endless, method):
    done = run("solve", endless, "-t", "0.3", "--method", method)
    assert done.returncode == 0 and lines(done.stdout, "s") == ["UNKNOWN"]


def test_the_time_limit_covers_a_stalled_pipe(tmp_path):
    process = start("solve", "-t", "0.3", "--stats", tmp_path / "s", stdin=subprocess.PIPE)
    assert process.wait(60) == 0 and lines(process.stdout.read(), "s") == ["UNKNOWN"]
    assert json.loads((tmp_path / "s").read_text())["status"] == "UNKNOWN"


def test_a_signal_ends_a_run_whose_reader_has_stalled(cnf):
    process = start("solve", "-q", cnf([[10**6]]))
    assert process.stdout.readline() == "s SATISFIABLE\n"
    process.terminate()
    assert process.wait(60) == -signal.SIGTERM


@pytest.mark.parametrize("flags", [["--cross-check"], ["-j", "2"]])
def test_a_signal_during_a_fork_loses_no_child(endless, flags):
    script = """
import os, multiprocessing
os.register_at_fork(after_in_parent=lambda: os.kill(os.getpid(), 15))
leave = os._exit
os._exit = lambda code: leave(code + len(multiprocessing.active_children()))
"""
    done = run_after(script, "solve", endless, *flags)
    assert (done.returncode, lines(done.stdout, "s"), done.stderr) == (0, ["UNKNOWN"], "")


@pytest.mark.parametrize(
    "swallow",
    ["Sleeper()", "s = set(); r = weakref.ref(s, nap); del s", "hide()"],
)
def test_a_stop_that_is_swallowed_comes_again(endless, swallow):
    script = f"""
import os, time, weakref, ballsat.race.shares as module
def nap(_=None):
    os.kill(os.getpid(), 14)
    time.sleep(100)
class Sleeper:
    __del__ = nap
def hide():
    try: nap()
    except BaseException: pass
def shares(*arguments, original=module.race):
    {swallow}
    return original(*arguments)
module.race = shares
"""
    done = run_after(script, "solve", endless)
    assert (done.returncode, lines(done.stdout, "s"), done.stderr) == (0, ["UNKNOWN"], "")


def test_a_time_limit_ends_workers_with_a_formula_larger_than_a_pipe(cnf):
    path = cnf(k_sat(random.Random(0), 6000, 5))
    done = run("solve", path, "--method", "lookahead", "-j", 2, "-t", 1.5)
    assert (done.returncode, lines(done.stdout, "s")) == (0, ["UNKNOWN"])


@pytest.mark.parametrize("hard", [2, resource.RLIM_INFINITY])
@pytest.mark.parametrize("flags", [[], ["-j2", "--method=lookahead"], ["-j2", "--method=learn"]])
def test_a_processor_limit_covers_the_whole_run(endless, hard, flags):
    process = start(
        "solve",
        endless,
        *flags,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (2, hard)),
    )
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    assert (status, lines(output, "s")) == (0, ["UNKNOWN"]) and "processor time limit" in output
    assert usage.ru_utime + usage.ru_stime < 4


def test_workers_that_keep_dying_end_the_run(endless):
    script = "import os, ballsat.cluster.workers as w; w.work_on = lambda *_: os._exit(1)"
    done = run_after(script, "solve", endless, "-j", "2")
    assert done.returncode == 0 and "c stopped: the workers keep being killed" in done.stdout


def test_pythons_own_attributes_are_no_solvers(monkeypatch):
    monkeypatch.setattr("pysat.solvers.SolverNames.__static_attributes__", (), raising=False)
    with pytest.raises(InputError, match=r"choose from [^_]+$"):
        check_solver_name("__static_attributes__")


def test_every_solver_that_is_offered_for_cross_checks_works():
    pigeons = EXAMPLES / "pigeons.cnf"
    offer = run("solve", pigeons, "--cross-check-with", "magic").stderr
    names = offer.partition("choose from ")[2].strip().split(", ")
    assert len(names) > 10
    for name in names:
        assert satisfiability(check_solver_name(name), Formula.of([[1], [-1]]))[0] == UNSAT
    assert " agrees" in run("solve", pigeons, "--cross-check-with", "minisatgh").stdout


def test_rc2_is_not_trusted_over_a_solver_without_assumptions():
    flags = ["--center", "ones", "--cross-check-with", "kissat404"]
    done = run("nearest", EXAMPLES / "laptop.cnf", *flags)
    assert done.returncode == 30 and "ignores assumptions" in done.stdout
