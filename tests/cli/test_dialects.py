"""Scripts that were written for Kissat, CaDiCaL or Glucose."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import click
import pytest
from support import EXAMPLES, dimacs, lines, pigeons, proof_holds, run

from ballsat.cli.commands.minisat import minisat
from ballsat.cli.commands.solve import solve
from ballsat.errors import CONFLICT_LIMIT, InputError
from ballsat.formats.targets import claim
from ballsat.version import VERSION

PIGEONS = EXAMPLES / "pigeons.cnf"


def parsed(words, command=solve):
    return command.make_context("ballsat", words.split()).params


def test_hints_are_passed_over():
    hints = "--sat --unsat --default --plain -v -vv --verbose=2 -O3 --no-colors --elim=0"
    assert parsed(f"{hints} f.cnf --lrat=false --quiet=0 --witness") == parsed("f.cnf")
    shown = solve.get_help(click.Context(solve))
    assert "--sat" not in shown and "--force" not in shown


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("--no-witness --quiet=true", "-nq"),
        ("-c 5", "--conflicts=5"),
        ("-c 1e3 --seed=2e1 --force=1", "--conflicts=1000 --seed 20 -f"),
        ("--binary=false", "--no-binary"),
        ("--threads=2", "-j 2"),
        ("--threads 3", "-j 3"),
        ("--assume -v --assume --sat", "--assume=-v --assume=--sat"),
    ],
)
def test_spellings(theirs, ours):
    assert parsed(theirs) == parsed(ours) != parsed("")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (solve, "--tier1=3 --no-otfs --walkinitially --realtime --checkproof=0 --elevate=-1"),
        (solve, "--stats=true --no-stats --stats --flushproof --sweepvars=2^8 --reduceint=1e3"),
        (minisat, "-lcm -chanseok -gr -forceunsat -no-lcm --co=5 -K=0.8 -rnd-seed=9.1e+07"),
    ],
)
def test_tuning_options_are_passed_over(command, words, capfd):
    assert parsed(f"--strict {words} f.cnf", command) == parsed("--strict f.cnf", command)
    assert not capfd.readouterr().err


@pytest.mark.parametrize("command", [solve, minisat])
@pytest.mark.parametrize(
    "flag",
    [
        "--pin=-1",
        "--dratfile=p",
        "--maxconfl=10",
        "--assumptions=-1,2",
        "--memlimit=9",
        "--timeout=5",
        "--center=zeros",
        "--no-idea",
        "--elimination=0",
        "-maxmemory=500",
    ],
)
def test_no_other_option_is_passed_over(command, flag):
    with pytest.raises(click.UsageError, match="No such option"):
        parsed(f"f.cnf {flag}", command)


def test_a_new_option_of_ours_is_known_to_the_dialect(capfd):
    added = [click.Option(["--ceiling"], type=int), click.Option(["--tallies"], is_flag=True)]
    command = type(solve)("solve", params=[*solve.params, *added])
    assert parsed("--tallies=true --ceiling=1e3", command)["tallies"]
    with pytest.raises(click.UsageError, match="did you mean --ceiling"):
        parsed("--celiing=5", command)
    assert not capfd.readouterr().err


@pytest.mark.parametrize("command", [solve, minisat])
def test_the_version_is_printed_after_other_flags(command, capsys):
    with pytest.raises(click.exceptions.Exit):
        parsed("--relaxed --version", command)
    assert capsys.readouterr().out == f"ballsat, version {VERSION}\n"


def test_minisats_result_goes_to_standard_output(cnf, tmp_path):
    command = [Path(sys.executable).parent / "ballsat-minisat", cnf([[1], [-2]]), "-"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (10, "SAT\n1 -2 0\n")
    assert not (tmp_path / "-").exists() and parsed("f ./-", minisat)["output"].is_absolute()


def test_after_two_dashes_a_hint_is_a_file():
    assert parsed("-v -- --sat")["file"] == "--sat"


@pytest.mark.parametrize(
    ("words", "command", "cure"),
    [
        ("--lrat", solve, "drat-trim FORMULA PROOF -L"),
        ("--frat=1", solve, "only DRAT"),
        ("--decisions=9", solve, "--conflicts"),
        ("-verb=0", solve, "ballsat-minisat"),
        ("-model", solve, "ballsat-minisat"),
        ("--sta", solve, "No such option"),
        ("--tiem=5", solve, "did you mean --time"),
        ("--timeout=5", solve, "did you mean --time"),
        ("--conflict=5", solve, "did you mean --conflicts"),
        ("--checkpont=f", solve, "did you mean --checkpoint"),
        ("--no-modle", solve, "did you mean --no-model"),
        ("--no-proof", solve, "did you mean --proof"),
        ("--quiet=maybe", solve, "does not take a value"),
        ("f.cnf --unheard 5", solve, "No such option"),
        ("f.cnf --reduceint 5", solve, "write --reduceint=5"),
        ("--cover=f.cnf", solve, "takes a number"),
        ("--build", solve, "--version"),
        ("-certified", minisat, "ballsat FORMULA PROOF"),
        ("-drup-file=p", minisat, "ballsat FORMULA PROOF"),
        ("-no-solve", minisat, "no simplified formula"),
        ("-cpu-lmi=5", minisat, "did you mean -cpu-lim"),
        ("-unheard", minisat, "leave it out"),
        ("-mem-lim=-1", minisat, "not in the range"),
    ],
)
def test_what_would_change_the_answer_is_refused(words, command, cure):
    with pytest.raises(click.UsageError, match=cure):
        parsed(words, command)


@pytest.mark.parametrize("method", ["auto", "learn", "cover"])
def test_a_limit_on_conflicts(method, endless, tmp_path):
    done = run(endless, "--conflicts=200", "--method", method, "--stats", tmp_path / "s.json")
    stats = json.loads((tmp_path / "s.json").read_text())
    assert (done.returncode, lines(done.stdout, "s")) == (0, ["UNKNOWN"])
    met = sum(lane.get("conflicts", 0) + lane.get("leaves", 0) for lane in stats["lanes"].values())
    assert stats["reason"] == CONFLICT_LIMIT and 200 <= met < 3000


def test_flags_that_contradict():
    assert "no conflicts" in run(PIGEONS, "-c", 1, "--method", "walk").stderr
    assert "contradict" in run(PIGEONS, "/dev/null", "--binary-proof", "--no-binary").stderr


def test_force_replaces_the_proofs_file(cnf, tmp_path):
    formula, proof = cnf(pigeons(3)), tmp_path / "out"
    proof.write_text("an old log\n")
    assert "pass -f" in run(formula, proof).stderr and proof.read_text() == "an old log\n"
    assert run("-f", "--no-binary", formula, proof).returncode == 20
    assert proof_holds(pigeons(3), proof.read_text())
    assert run("--binary", formula, proof).returncode == 20 and proof.read_bytes()[:1] == b"a"


@pytest.mark.parametrize(
    "content",
    [
        dimacs([[1]]).encode(),
        gzip.compress(dimacs([[1]]).encode()),
        dimacs([[1]]).encode("utf-16"),
        b"1 2 0\n-1 0\n",
        b"p inccnf\na 1 0\n",
        b"c a long preamble\n" * 20_000 + b"p cnf 1 1\n1 slip 0\n",
    ],
    ids=range(6),
)
def test_force_never_replaces_a_formula(content, tmp_path):
    (tmp_path / "out").write_bytes(content)
    with pytest.raises(InputError, match="a formula"):
        claim(tmp_path / "out", "proof", [], force=True)


@pytest.mark.parametrize(
    ("name", "flags", "printed"),
    [
        ("minisat", [], "SATISFIABLE\n"),
        ("minisat", ["-model"], "s SATISFIABLE\nv 1 -2 0\n"),
        ("minisat", ["-no-model"], "s SATISFIABLE\n"),
        ("minisat", ["-no-lcm"], "s SATISFIABLE\n"),
        ("glucose", [], "s SATISFIABLE\n"),
    ],
)
def test_glucose_prints_its_s_line_with_or_without_the_model(cnf, tmp_path, name, flags, printed):
    (tmp_path / name).symlink_to(Path(sys.executable).with_name("ballsat-minisat"))
    command = [tmp_path / name, "-verb=0", *flags, cnf([[1], [-2]])]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (10, printed)


def test_a_time_of_0_is_no_limit():
    assert run(PIGEONS, "-t", 0).returncode == 20


def test_a_file_of_statistics_may_start_with_a_dash():
    assert str(parsed("f.cnf --stats -x.json")["stats"]) == "-x.json"


def test_minisats_memory_limit_is_read():
    assert parsed("-mem-lim=500 f.cnf", minisat)["megabytes"] == 500
