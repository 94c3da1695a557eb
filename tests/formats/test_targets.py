"""No output replaces another kind of file, and a failed write leaves the earlier one."""

import gzip
import resource
import signal
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import pytest
from support import COMMAND, EXAMPLES, eventually, lines, run, start

from ballsat.core.arrays import as_ints
from ballsat.errors import BallsatError, InputError
from ballsat.formats.drat import DratWriter
from ballsat.formats.targets import claim, overwrite, replace, streaming

LAPTOP, PIGEONS = EXAMPLES / "laptop.cnf", EXAMPLES / "pigeons.cnf"
PROGRAM = b"\x7fELF\x02\x01\x01" + bytes(60)


@pytest.mark.parametrize(
    ("kind", "name", "content"),
    [
        ("result", "a.out", PROGRAM),
        ("result", "job.out", b"step 1 done\n"),
        ("result", "notes", b"SAT solvers to try\n"),
        ("result", "notes", b"SAT\nSUN\n"),
        ("result", "a.out", b"\n" * 300_000 + b"text"),
        ("statistics", "stats.json", b'{"visitors": 7}'),
        ("picture", "logo.svg", b'<svg xmlns="http://www.w3.org/2000/svg"><circle/></svg>'),
        ("table", "results.csv", b"name,mark\nA,1\n"),
        ("table", "t.csv", b"file,status,seconds,lane,cross_check,message,my notes\n"),
        ("proof", "lemma.proof", b"By induction.\n"),
        ("proof", "x.drat", PROGRAM),
        ("proof", "centre", b"1\n-2\n0\n"),
        ("proof", "headerless", b"1 2 0\n-1 0\n"),
        ("proof", "backup.gz", gzip.compress(b"x" * 99)[:-9]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_name_does_not_make_a_file_an_output(tmp_path, kind, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match="refusing"):
        claim(tmp_path / name, kind, [])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("p", b"1 2 0\nd 1 2 0\n3 -"),
        ("p", b"c a solver\n1 0\n0\n"),
        ("p", b"a\x02\x0d\x00d\x02\x00a\x00"),
        ("p.drat", b"1 2 0\n"),
        ("long", b"1 2 0\n" * 100_000 + b"0\n"),
        ("p.drat.gz", gzip.compress(b"1 2 0\n")[:-9]),
    ],
)
def test_earlier_proofs_are_replaced_even_if_cut_short(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    assert claim(tmp_path / name, "proof", []) == tmp_path / name


@pytest.mark.parametrize("write", [overwrite, replace])
@pytest.mark.parametrize("earlier", [None, b"UNSAT\n", b"x" * 5000], ids=["none", "short", "long"])
def test_a_failed_write_is_undone(tmp_path, write, earlier):
    if earlier:
        (tmp_path / "out").write_bytes(earlier)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        with pytest.raises(BallsatError, match="cannot write"):
            write(tmp_path / "out", b"SAT\n" + b"1 " * 999, "it")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [earlier] * bool(earlier)


@pytest.mark.parametrize("name", ["p.drat", "p.drat.gz"])
@pytest.mark.parametrize("lemmas", [0, 1, 99], ids=["none", "short", "long"])
def test_a_failed_proof_leaves_the_earlier_one(tmp_path, name, lemmas):
    earlier = b"1 2 0\n" * lemmas
    (tmp_path / name).write_bytes(earlier)
    done = subprocess.run(
        [*COMMAND, PIGEONS, tmp_path / name],
        capture_output=True,
        text=True,
        preexec_fn=partial(resource.setrlimit, resource.RLIMIT_FSIZE, (20, 20)),
    )
    assert done.returncode == 1 and "File too large" in done.stderr and not lines(done.stdout, "s")
    assert "Traceback" not in done.stderr
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [earlier]


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_a_run_with_no_answer_keeps_the_earlier_proof(tmp_path, endless, stop):
    (folder := tmp_path / "proofs").mkdir()
    assert run(PIGEONS, folder / "out").returncode == 20
    earlier = (folder / "out").read_bytes()
    with start(endless, folder / "out") as process:
        eventually(lambda: any(path.stat().st_size for path in folder.glob("*.draft")))
        assert run(PIGEONS, folder / "out").returncode == 20
        assert len(list(folder.iterdir())) == 2  # a live run's draft is left alone
        process.send_signal(stop)
        process.communicate()
    assert (folder / "out").read_bytes() == earlier
    assert len(list(folder.iterdir())) == (2 if stop == signal.SIGKILL else 1)
    assert run(PIGEONS, folder / "out").returncode == 20
    assert [path.read_bytes() for path in folder.iterdir()] == [earlier]


def test_an_unfinished_proof_leaves_nothing_in_the_way(tmp_path, endless):
    assert run(endless, tmp_path / "out", "--conflicts=500").returncode == 0
    assert list(tmp_path.iterdir()) == [endless]


def test_a_proof_reaches_a_pipe_and_a_file_that_the_caller_holds_open():
    with tempfile.NamedTemporaryFile("r") as file:
        assert run(PIGEONS, file.name).returncode == 20
        assert (proof := file.read()).endswith("\n0\n")
        assert run(LAPTOP, file.name).returncode == 10
        assert file.seek(0) == 0 and file.read() == ""
    with tempfile.TemporaryFile("w+") as file:
        for _ in range(2):
            done = run(PIGEONS, f"/dev/fd/{file.fileno()}", pass_fds=[file.fileno()])
            assert done.returncode == 20 and file.seek(0) == 0 and file.read() == proof
            file.write("1 0\n")
            file.flush()
    assert run(PIGEONS, "/dev/stdout", "-q").stdout == f"{proof}s UNSATISFIABLE\n"


@pytest.mark.parametrize(("rows", "kept"), [([], b"earlier"), ([b"row"], b"header row")])
def test_a_stream_that_is_stopped_keeps_its_rows_or_the_earlier_ones(tmp_path, rows, kept):
    (tmp_path / "out").write_bytes(b"earlier")
    with pytest.raises(BrokenPipeError), streaming(tmp_path / "out", "it", b"header ") as write:
        for row in rows:
            write(row)
        raise BrokenPipeError
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [kept]


@pytest.mark.parametrize(
    "command",
    [
        [Path(sys.executable).with_name("ballsat-minisat"), LAPTOP],
        [*COMMAND, LAPTOP, "--stats"],
        [*COMMAND, "trace", LAPTOP, "--center", "zeros", "--radius", "3", "-o"],
        [*COMMAND, "batch", "-q", LAPTOP, "--csv"],
    ],
    ids=["result", "statistics", "picture", "table"],
)
def test_each_output_replaces_its_own_kind_or_keeps_it(tmp_path, command):
    run = partial(subprocess.run, [*command, tmp_path / "out"], capture_output=True, text=True)
    run()
    earlier = (tmp_path / "out").read_bytes()
    room = (len(earlier) * 2 // 3,) * 2
    done = run(preexec_fn=partial(resource.setrlimit, resource.RLIMIT_FSIZE, room))
    assert done.returncode == 1 and "File too large" in done.stderr
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [earlier]
    assert "batch" not in command or lines(done.stdout, "SATISFIABLE")


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("piece", [2, 3, 5, 8])
def test_a_proof_is_the_same_when_written_in_pieces(tmp_path, monkeypatch, binary, piece):
    steps = as_ints([0, 1, 0, 1, 1, -2, 0, 0, 3, 1, 1, 1, -4, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0])
    monkeypatch.setattr("ballsat.formats.drat.PIECE", piece)
    writer = DratWriter(tmp_path / "proof", binary)
    writer.open()
    writer.write(steps)
    writer.finish(refutes=True)
    writer.close()
    assert (tmp_path / "proof").read_bytes() == writer.render(steps)
