import bz2
import gzip
import lzma
import random
import resource
import subprocess
import sys

import numpy as np
import pytest
from support import (
    COMMAND,
    EXAMPLES,
    dimacs,
    environment,
    k_sat,
    lines,
    model_in,
    pigeons,
    proof_holds,
    run,
    satisfies,
    start,
)

PIGEONS = EXAMPLES / "pigeons.cnf"


def test_competition_output(tmp_path):
    clauses = k_sat(random.Random(0), 300, 3)
    done = run("solve", stdin=dimacs(clauses).replace("p cnf 300", "p cnf 1200"))
    assert (done.returncode, done.stderr) == (10, "")
    assert {line[:2] for line in done.stdout.splitlines()} == {"c ", "s ", "v "}
    assert lines(done.stdout, "s") == ["SATISFIABLE"] and done.stdout.endswith(" 0\n")
    assert max(map(len, lines(done.stdout, "v"))) == 76
    assert list(map(abs, model_in(done.stdout))) == list(range(1, 1201))
    assert satisfies(model_in(done.stdout), clauses)


def test_quiet_and_no_model():
    assert run("solve", "-q", stdin="p cnf 0 0\n").stdout == "s SATISFIABLE\nv 0\n"
    assert run("solve", "-qn", stdin="p cnf 1 1\n1 0\n").stdout == "s SATISFIABLE\n"


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("xz", lzma), ("bz2", bz2)])
def test_a_proof_is_compressed_as_its_name_says(cnf, tmp_path, suffix, module):
    proof = tmp_path / f"out.{suffix}"
    assert run("solve", cnf([[1]]), proof).returncode == 10
    assert proof.stat().st_size and module.decompress(proof.read_bytes()) == b""
    for _ in range(2):
        assert run("solve", cnf(pigeons(5)), proof).returncode == 20
    assert proof_holds(pigeons(5), module.decompress(proof.read_bytes()).decode())


def test_compressed_standard_input():
    packed = gzip.compress(PIGEONS.read_bytes())
    assert subprocess.run([*COMMAND, "solve", "-q"], input=packed).returncode == 20


@pytest.mark.parametrize(
    ("opinion", "code", "words"),
    [
        ("('SATISFIABLE', None)", 3, "disagrees"),
        ("__import__('os').abort()", 20, "no verdict"),
        ("1 / 0", 20, "failed: ZeroDivisionError"),
    ],
)
def test_a_cross_check_that_goes_wrong(opinion, code, words):
    script = "import ballsat.cli.crosscheck as c, ballsat.cli as m"
    script += f"; c.satisfiability = lambda *a: {opinion}"
    command = [sys.executable, "-c", script + "; m.main()", "solve", PIGEONS, "--cross-check"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == code and words in done.stdout
    assert lines(done.stdout, "s") == ["UNKNOWN" if code == 3 else "UNSATISFIABLE"]


@pytest.mark.parametrize("radius", [0, 1, 2, 3])
def test_balls_are_cross_checked(cnf, radius):
    done = run("ball", cnf([[1], [2, 3]]), "--center", "zeros", "--radius", radius, "--cross-check")
    assert done.returncode == (20 if radius < 2 else 10) and " agrees" in done.stdout


def test_a_file_name_cannot_forge_a_line(cnf):
    done = run("solve", cnf(pigeons(2), "x\ns SATISFIABLE\r\u2028\udcff"))
    assert lines(done.stdout, "s") == ["UNSATISFIABLE"]


def test_a_loop_of_links_is_an_error(tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    assert run("solve", PIGEONS, tmp_path / "loop").returncode == 1
    assert run("solve", tmp_path / "loop", "--stats", tmp_path / "s").returncode == 1


def test_a_closed_pipe_ends_quietly(cnf):
    process = start("solve", cnf([[10**6]]))
    process.stdout.readline()
    process.stdout.close()
    assert (process.wait(), process.stderr.read()) == (141, "")


@pytest.mark.parametrize("arguments", [["solve", PIGEONS], ["plan", PIGEONS], ["--help"]])
def test_a_full_disk_is_an_error(arguments):
    with open("/dev/full", "w") as full:  # noqa: PTH123
        done = run(*arguments, stdout=full)
    assert done.returncode == 1 and "No space left" in done.stderr


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    rng = np.random.default_rng(0)
    clauses = rng.integers(1, 200_000, (10**6, 3)) * rng.choice([-1, 1], (10**6, 3))
    path = tmp_path_factory.mktemp("large") / "large.cnf"
    path.write_text(dimacs(clauses.tolist()))
    return path


@pytest.mark.parametrize("megabytes", [5, 20, 40, 60])
def test_running_out_of_memory_is_unknown(large, megabytes):
    script = "import numpy, click; print(open('/proc/self/statm').read().split()[0])"
    pages = subprocess.check_output(
        [sys.executable, "-c", script], env=environment(OPENBLAS_NUM_THREADS=1)
    )
    limit = int(pages) * resource.getpagesize() + (10 + megabytes) * 2**20
    done = run(
        "solve", large, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit,) * 2)
    )
    assert done.returncode == 0 and done.stdout.endswith("c stopped: out of memory\ns UNKNOWN\n")


def test_a_small_run_imports_no_heavy_library():
    imports = run("solve", PIGEONS, env=environment(PYTHONPROFILEIMPORTTIME=1)).stderr
    assert "numpy" in imports
    assert not any(name in imports for name in ("rich", "pysat", "distributed", "multiprocessing"))


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["solve", "missing.cnf"], 1, "missing.cnf: cannot read it: No such file"),
        (["solve", EXAMPLES], 1, "Is a directory"),
        (["solve", PIGEONS, "--stats", "missing/s.json"], 1, "directory exists"),
        (["solve", PIGEONS, PIGEONS], 1, "refusing"),
        (["solve", PIGEONS, ""], 2, "path is empty"),
        (["solve", PIGEONS, "-t", "nan"], 2, "seconds"),
        (["solve", PIGEONS, "--binary-proof"], 2, "--proof"),
        (["solve", PIGEONS, "--strict", "--relaxed"], 2, "contradict"),
        (["solve", PIGEONS, "--cross-check-with", "magic"], 2, "minisat22"),
        (["solve", PIGEONS, "--method", "walk", "-j", "2"], 2, "cannot be split"),
        (["solve", PIGEONS, "--cluster", ""], 2, "address"),
        (["ball", PIGEONS, "--center", "zeros"], 2, "--radius"),
        (["nearest", "--center", "-"], 2, "standard input"),
        (["plan", PIGEONS, "--variables", "3"], 2, "not both"),
    ],
)
def test_mistakes(arguments, code, message):
    done = run(*arguments)
    assert (done.returncode, done.stdout) == (code, "") and message in done.stderr


@pytest.mark.parametrize(
    ("output", "code", "words"),
    [
        ("s SATISFIABLE\nv -1 2 -3 0\n", 0, "s VERIFIED"),
        ("SAT\n2 -3 0\n", 0, "s VERIFIED"),
        ("v 1 2 3 0\n", 1, "clause 2 does not hold: -3 0"),
        ("v 2 0\n", 1, "clause 2 does not hold"),
        ("v 2 3 -3 0\n", 1, "both 3 and -3"),
        ("s UNSATISFIABLE\n", 1, "holds no model"),
        ("", 1, "empty"),
    ],
)
def test_verify(cnf, output, code, words):
    done = run("verify", cnf([[1, 2], [-3]]), stdin=output)
    assert done.returncode == code and words in done.stdout + done.stderr
