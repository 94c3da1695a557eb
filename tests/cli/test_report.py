import json
import os
import pty
import random
import re
from contextlib import suppress
from decimal import Decimal

import pytest
from support import (
    environment,
    k_sat,
    lines,
    run,
)

from ballsat.cover.plan import Plan


def test_statistics_and_cross_check(cnf, tmp_path):
    flags = ["--method", "cover", "--stats", tmp_path / "s", "--cross-check-with", "kissat404"]
    done = run("solve", cnf(k_sat(random.Random(0), 30, 6)), *flags)
    stats = json.loads((tmp_path / "s").read_text())
    assert done.returncode == 20 and "c cross-check: kissat404 agrees" in done.stdout
    assert (stats["status"], stats["answered_by"]) == ("UNSATISFIABLE", "cover")
    assert (stats["variables"], stats["clauses"], stats["radius"]) == (
        30,
        180,
        Plan.of(30, 3, True).code.radius,
    )
    assert 1 == stats["balls"] <= stats["leaves"] <= stats["leaf_bound"]
    assert stats["refutation"] == "uncut ball" and "c refuted by one uncut ball" in done.stdout
    assert sum(stats["rules"].values()) == stats["nodes"] and stats["seconds"] > 0
    assert f"certified bound {stats['leaf_bound']:,}" in done.stdout


def test_a_huge_bound_is_still_a_json_number(cnf, tmp_path):
    run("solve", cnf(k_sat(random.Random(0), 4000, 3)), "--stats", tmp_path / "s")
    stats = json.loads((tmp_path / "s").read_text(), parse_float=Decimal)
    assert stats["leaves"] < 10**400 < stats["leaf_bound"]
    assert 0 <= stats["leaf_bound"].log10() - stats["leaf_bound_log10"] < 0.01


def test_wide_clauses_state_their_bound(cnf):
    assert "width 5 need k-way branching: the asymptotic bound is 1.667^n" in (
        run("solve", cnf(k_sat(random.Random(0), 24, 5, 5)), "--method", "cover").stdout
    )


def test_progress_shows_on_a_terminal_only(endless):
    ours, theirs = pty.openpty()
    done = run("solve", endless, "-t", "2.5", stderr=theirs, env=environment(TERM="xterm"))
    os.close(theirs)
    with suppress(OSError):
        shown = os.read(ours, 1 << 16)
    assert re.search(
        rb"\[[# ]{20}\] \d+%, (no end in sight|\d+ \w+ left) \| walk ", shown
    ) and lines(done.stdout, "s") == ["UNKNOWN"]
    assert run("solve", endless, "-t", "1.3").stderr == ""


def test_no_bound_above_brute_force_is_claimed(cnf, tmp_path):
    wide = cnf(k_sat(random.Random(0), 60, 1, 50))
    done = run("solve", wide, "--method", "cover", "--stats", tmp_path / "s")
    assert json.loads((tmp_path / "s").read_text())["leaf_bound"] == 2**60
    assert "certified bound 1.16e+18" in done.stdout
    for command in ["solve", "--method", "cover"], ["plan"]:
        done = run(*command, wide, "--radius", 20)
        assert not re.search(r"(?m)^(c leaves|leaf bound).*certified", done.stdout)


@pytest.mark.parametrize("method", ["walk", "lookahead", "learn", "ppsz"])
def test_single_lanes_claim_no_bound(cnf, method):
    done = run("solve", cnf(k_sat(random.Random(0), 30, 2.5)), "--method", method)
    assert done.returncode == 10 and "bound" not in done.stdout


def test_the_answer_leads_and_an_idle_code_is_left_out(cnf, tmp_path):
    done = run("solve", cnf(k_sat(random.Random(0), 4000, 3)), "--stats", tmp_path / "s")
    said = lines(done.stdout, "c")
    assert said[1] == "answered by walk" and said[2].startswith("walk: ")
    assert not any(line.startswith(("code:", "leaves:")) for line in said)
    assert {"code_size", "radius", "leaf_bound"} < set(json.loads((tmp_path / "s").read_text()))
