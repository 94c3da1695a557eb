"""The ways in which other programs call ballsat."""

import csv
import os
import pty
import random
import resource
import shutil
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import cnfgen
import pytest
from support import (
    EXAMPLES,
    dimacs,
    environment,
    eventually,
    group_members,
    k_sat,
    lines,
    pigeons,
    run,
    satisfies,
    start,
)

from ballsat.errors import CPU_LIMIT

BIN = Path(sys.executable).parent
LAPTOP, PIGEONS = EXAMPLES / "laptop.cnf", EXAMPLES / "pigeons.cnf"


@pytest.mark.parametrize(
    ("program", "like"), [("ballsat", "cadical"), ("ballsat-minisat", "minisat")]
)
def test_cnfgen_drives_both_executables(program, like, monkeypatch):
    monkeypatch.setenv("PATH", f"{BIN}{os.pathsep}{os.environ['PATH']}")
    assert cnfgen.PigeonholePrinciple(5, 4).solve(cmd=program, sameas=like) == (False, None)
    formula = cnfgen.PigeonholePrinciple(9, 9)
    found, model = formula.solve(cmd=program, sameas=like)
    assert found and satisfies(model, formula.clauses())


def test_solve_is_the_default_command(tmp_path):
    shutil.copy(PIGEONS, tmp_path / "plan")
    shutil.copy(PIGEONS, tmp_path / "birds")
    assert run("birds", "-q", cwd=tmp_path).stdout == "s UNSATISFIABLE\n"
    assert "c writing a DRAT proof to out\n" in run("./plan", "out", cwd=tmp_path).stdout
    assert "Usage: ballsat plan" in run("plan", "-h", cwd=tmp_path).stdout
    assert run("--", "solve", PIGEONS).returncode == 20
    assert "did you mean 'solve'" in run("slove", PIGEONS).stderr
    assert "put the command 'models' first" in run(PIGEONS, "models", cwd=tmp_path).stderr
    ours, theirs = pty.openpty()
    assert b"Commands:" in subprocess.check_output([BIN / "ballsat"], stdin=theirs)
    os.close(ours)
    os.close(theirs)


def test_minisats_result_file(cnf, endless, tmp_path):
    def minisat(*arguments):
        done = subprocess.run([BIN / "ballsat-minisat", *arguments], capture_output=True, text=True)
        return done.returncode, done.stdout, (tmp_path / "r").read_text()

    out, easy = tmp_path / "r", cnf([[1], [-2]])
    flags = ["-verb=0", "-no-luby", "-rnd-freq=0.1", "-solve"]
    assert minisat(*flags, easy, out) == (10, "SATISFIABLE\n", "SAT\n1 -2 0\n")
    assert minisat(PIGEONS, out, "-no-pre") == (20, "UNSATISFIABLE\n", "UNSAT\n")
    assert minisat("-cpu-lim=1", endless, out) == (0, "INDETERMINATE\n", "INDET\n")
    with out.open("w") as file:
        subprocess.run([BIN / "ballsat-minisat", PIGEONS, "/dev/stdout"], stdout=file)
    assert out.read_text() == "UNSAT\nUNSATISFIABLE\n"
    (short := tmp_path / "short.cnf").write_text("p cnf 1 2\n1 0\n")
    assert minisat("--relaxed", short, out) == (10, "SATISFIABLE\n", "SAT\n1 0\n")
    assert minisat("-dimacs=x", easy)[0] == 2 and minisat(PIGEONS, easy)[0] == 1


def test_solve_takes_assumptions():
    done = run(LAPTOP, "--assume", "SLIM_CASE", "--assume", "8", "--assume", "GRAPHICS_CARD=on")
    assert done.returncode == 20 and "conflict: SLIM_CASE GRAPHICS_CARD=on" in lines(
        done.stdout, "c"
    )
    done = run(LAPTOP, "--assume", "-1,8", "--cross-check")
    assert {"-1", "8"} <= set(lines(done.stdout, "v")[0].split()) and " agrees" in done.stdout
    assert "out of range" in run(LAPTOP, "--assume", "9").stderr


@pytest.mark.parametrize(
    ("flags", "listed", "ending"),
    [
        ([], 38, "c 38 models; the list is complete\ns SATISFIABLE\n"),
        (["--limit", 5], 5, "incomplete, as the limit was reached\ns SATISFIABLE\n"),
        (["--count", "-q"], 0, "s SATISFIABLE\ns mc 38\n"),
        (["--project", "SLIM_CASE,2-3"], 3, "complete\ns SATISFIABLE\n"),
        (["--center", EXAMPLES / "laptop-order.txt", "--radius", 1], 2, "s SATISFIABLE\n"),
        (["--assume", "1,2", "-q"], 0, "s UNSATISFIABLE\n"),
    ],
)
def test_models(flags, listed, ending):
    done = run("models", LAPTOP, *flags)
    assert done.stdout.endswith(ending) and done.returncode == (20 if "UNSAT" in ending else 10)
    assert len(set(lines(done.stdout, "v"))) == len(lines(done.stdout, "v")) == listed


def test_models_can_be_stopped(cnf):
    path = cnf([[1, 100]])
    process = start("models", path, "-q")
    assert len(process.stdout.readline().split()) == 102
    process.stdout.close()
    assert (process.wait(), process.stderr.read()) == (141, "")
    process = start("models", path)
    output = process.stdout.readline() + process.stdout.readline()
    process.send_signal(signal.SIGINT)
    output += process.stdout.read()
    assert process.wait() == 10 and all(line.endswith(" 0") for line in lines(output, "v"))
    assert f"c {len(lines(output, 'v'))} models so far; the list is incomplete" in output


def rows_of(path):
    return {Path(row["file"]).name: row for row in csv.DictReader(path.read_text().splitlines())}


def test_batch(tmp_path, endless):
    (tmp_path / "deep").mkdir()
    (tmp_path / "deep" / "no.cnf").write_text(dimacs(pigeons(4)))
    (tmp_path / "=1+1.cnf").write_text(dimacs(k_sat(random.Random(0), 30, 2)))
    (tmp_path / "bad.cnf").write_text("p cnf 1 2\n1 0\n")
    (tmp_path / "README.md").write_text("Formulas")
    done = run("batch", ".", "-t", 1, "-j", 2, "--cross-check", "--csv", "t.csv", cwd=tmp_path)
    rows = rows_of(tmp_path / "t.csv")
    assert {name: (row["status"], row["cross_check"]) for name, row in rows.items()} == {
        "'=1+1.cnf": ("SATISFIABLE", "agrees"),
        "no.cnf": ("UNSATISFIABLE", "agrees"),
        "bad.cnf": ("ERROR", ""),
        "endless.cnf": ("UNKNOWN", ""),
    }
    total = 2 + sum(float(row["seconds"]) for row in rows.values() if row["lane"])
    assert done.returncode == 1 and "bad.cnf:1: " in done.stderr
    assert "solved         2\n" in done.stdout
    assert float(done.stdout.split("PAR-2")[1].split()[0]) == pytest.approx(total / 3, abs=0.001)
    assert run("batch", "deep", "--csv", "t.csv", cwd=tmp_path).returncode == 0
    assert "refusing" in run("batch", "deep", "--csv", "README.md", cwd=tmp_path).stderr


def test_a_crash_costs_one_row_and_rows_are_written_at_once(tmp_path, endless):
    table, again = tmp_path / "t.csv", shutil.copy(endless, tmp_path / "again.cnf")
    process = start("batch", LAPTOP, endless, PIGEONS, again, "--csv", table)
    eventually(lambda: table.exists() and rows_of(table))
    [child] = set(group_members(process.pid)) - {process.pid}
    os.kill(child, signal.SIGKILL)
    eventually(lambda: len(rows_of(table)) == 3)
    process.send_signal(signal.SIGINT)
    assert process.wait() == 130 and "3 of 4" in process.stdout.read()
    assert [row["status"] for row in rows_of(table).values()] == [
        "SATISFIABLE",
        "CRASH",
        "UNSATISFIABLE",
    ]
    assert not group_members(process.pid)


def test_a_batch_follows_linked_folders_once(tmp_path):
    for folder in "one", "other":
        (tmp_path / folder).mkdir()
        shutil.copy(PIGEONS, tmp_path / folder)
    (tmp_path / "one" / "link").symlink_to(tmp_path)
    assert "solved         2\n" in run("batch", tmp_path / "one").stdout


def test_a_processor_limit_in_a_batch_is_no_crash(tmp_path, endless):
    limit = partial(resource.setrlimit, resource.RLIMIT_CPU, (2, 100))
    run("batch", PIGEONS, endless, "--csv", tmp_path / "t.csv", preexec_fn=limit)
    row = rows_of(tmp_path / "t.csv")["endless.cnf"]
    assert row["status"] == "UNKNOWN" and row["message"] == CPU_LIMIT


def test_a_batch_tells_of_a_disagreement():
    script = "import ballsat.cli.crosscheck as c, ballsat.cli as m"
    script += "; c.satisfiability = lambda *a: ('SATISFIABLE', None); m.main()"
    command = [sys.executable, "-c", script, "batch", PIGEONS, LAPTOP, "--cross-check"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 3 and "1 agrees, 1 disagrees" in done.stdout


def test_a_batch_shows_a_bar_on_a_terminal(endless):
    ours, theirs = pty.openpty()
    done = run("batch", LAPTOP, endless, "-t", 1, stderr=theirs, env=environment(TERM="xterm"))
    os.close(theirs)
    assert done.returncode == 0 and b"1/2" in os.read(ours, 1 << 16)
    os.close(ours)
