"""Status lines, the closing line and the profile."""

import json
import os
import random
import re
import signal
import subprocess
import sys

import pytest
from support import EXAMPLES, k_sat, lines, pigeons, run, start, untimed

from ballsat.cli import status
from ballsat.cli.signals import SIGNALS
from ballsat.core.formula import Formula
from ballsat.questions.solve import Solve

TOTAL = r"c total: \d+\.\d\d s, \d+\.\d\d s of processor time, peak memory \d+ MB"
ROW = r" *\d+\.\d +\d+  ([a-z-]+) +(\d+) ([a-z]+) +(\d+) +(\d+) +(-|\d+\.\d%)"
EAGER = "from ballsat.cli import main, status; status.FIRST, status.GROWTH = 0, 1.02; main()"


def eagerly(*arguments):
    """A run that prints status lines from its start."""
    command = [sys.executable, "-c", EAGER, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True)


def test_the_gaps_grow_under_a_header_that_repeats(monkeypatch):
    question, printed, now = Solve(Formula.of(k_sat(random.Random(0), 900, 5)), "learn"), [], 0
    steps, display = question.steps(), status.StatusLines(printed.append)
    for _ in range(5):
        next(steps)
    monkeypatch.setattr(status.time, "monotonic", lambda: SIGNALS.started + now)
    for tick in range(50_000):
        now = tick / 10
        display.show(question)
    times = [float(line.split()[0]) for line in printed if line != status.HEADER]
    assert 2 < times[0] < 4 and sum(time <= 20 for time in times) == 10 and len(times) < 45
    assert [i for i, line in enumerate(printed) if line == status.HEADER] == [0, 21, 42]
    assert max(len(f"c {line}") for line in printed) <= 80
    lane, count, noun, variables, clauses, done = re.fullmatch(ROW, printed[-1]).groups()
    assert (lane, noun, done) == ("learn", "conflicts", "-")
    assert int(count) == question.lane_counts()["learn"]["conflicts"]
    assert 800 < int(variables) <= 900 and 4000 < int(clauses) <= 4500


@pytest.mark.parametrize(
    "flags",
    [
        ["solve", "--method", "lookahead"],
        ["solve", "--method", "learn", "-j", "2"],
        ["nearest", "--center", "zeros"],
        ["ball", "--center", "zeros", "--radius", "400"],
        ["icnf"],
    ],
    ids=lambda flags: "-".join(flags[:3]),
)
def test_a_log_gets_lines_while_the_run_lasts_and_a_last_one_after_a_signal(endless, flags):
    if flags == ["icnf"]:
        flags, text = ["solve"], endless.read_text().partition("\n")[2]
        endless.write_text(f"p inccnf\n{text}a 1 0\n")
    with eagerly(flags[0], endless, *flags[1:], "-s") as process:
        rows = (re.fullmatch(f"c {ROW}\n", line) for line in process.stdout)
        assert next(row for row in rows if row and int(row[2]))[4] != "0"
        process.send_signal(signal.SIGTERM)
        rest = process.stdout.read()
    assert lines(rest, "s") == ["UNKNOWN"] and "c profile" in rest
    assert re.fullmatch(TOTAL, rest.splitlines()[-1])


def test_watching_changes_no_count(cnf):
    arguments = ["solve", cnf(k_sat(random.Random(0), 180)), "--method", "learn"]
    watched, plain = eagerly(*arguments).communicate()[0], run(*arguments, timed=True).stdout
    assert status.HEADER in watched and untimed(watched) == untimed(plain)
    assert re.fullmatch(TOTAL, plain.splitlines()[-1])


@pytest.mark.parametrize("phase", ["reading", "cross-check"])
def test_a_log_gets_lines_outside_the_search(cnf, phase):
    path = cnf(pigeons(15))
    if phase == "reading":  # a header, and then comments without end
        endless = f"(cat {path}; yes c) | {sys.executable} -c '{EAGER}'"
        process = subprocess.Popen(
            endless, shell=True, stdout=subprocess.PIPE, text=True, start_new_session=True
        )
    else:
        process = eagerly(path, "--cross-check-with", "minisat22")
    with process:
        assert any(re.match(rf"c +[\d.]+ +\d+  {phase} ", line) for line in process.stdout)
        os.killpg(process.pid, signal.SIGTERM)
        process.stdout.read()


def test_quiet_prints_no_line_of_these(endless):
    assert eagerly(endless, "-q", "-s", "-t", "0.5").communicate()[0] == "s UNKNOWN\n"


def test_the_closing_line_comes_even_if_no_formula_was_read():
    process = start("solve", "-t", "0.3", "-s", stdin=subprocess.PIPE)
    assert re.fullmatch(TOTAL, process.stdout.read().splitlines()[-1])
    process.communicate()


def test_the_profile_is_printed_and_stored(cnf, tmp_path):
    formula = cnf(k_sat(random.Random(0), 200, 4.6))
    done = run(formula, "--method", "learn", "--statistics", "--stats", tmp_path / "s")
    stats = json.loads((tmp_path / "s").read_text())
    learn = stats["profile"]["learn"]
    search, techniques = learn["techniques"]["search"], learn["techniques"]
    assert {"lucky", "reduction", "vivification", "elimination", "bva"} < set(techniques)
    assert search["conflicts"] == learn["conflicts"] == stats["lanes"]["learn"]["conflicts"]
    assert techniques["elimination"]["eliminated"] == learn["eliminated"]
    assert sum(each["seconds"] for each in techniques.values()) < learn["seconds"]
    assert learn["seconds"] < stats["seconds"] and stats["peak_megabytes"] > 10
    rate = search["propagations"] / search["seconds"]
    assert search["propagations_per_second"] == pytest.approx(rate, rel=0.01)
    profile = done.stdout.partition("c profile")[2]
    assert f"{search['conflicts']:,} conflicts ({search['conflicts_per_second']:,} a" in profile
    for name, each in techniques.items():
        assert re.search(rf"(?m)^c   {name} +[\d.]+ +[\d.]+% +{each['work']:,}$", profile)
    assert max(map(len, profile.splitlines())) <= 80


@pytest.mark.parametrize("flag", ["--statistics=0", "--no-statistics", "--statistics=2"])
def test_other_solvers_may_switch_the_profile_off(flag):
    done = run(EXAMPLES / "pigeons.cnf", flag)
    assert done.returncode == 20 and "profile" not in done.stdout and not done.stderr
