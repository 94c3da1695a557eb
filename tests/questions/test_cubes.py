"""iCNF, from the text to the answer."""

import json
import lzma
import random
import re
import signal
from collections import Counter

import pytest
from support import (
    SAT,
    cubed,
    k_sat,
    lines,
    model_in,
    pigeons,
    proof_holds,
    pysat_status,
    random_clause,
    run,
    satisfies,
    start,
    untimed,
)

import ballsat
from ballsat.core.hosts import Here, Inline, Pace
from ballsat.errors import CONFLICT_LIMIT, InputError
from ballsat.formats import source
from ballsat.formats.dimacs import DimacsReader
from ballsat.formats.numerals import Numerals
from ballsat.questions.cubes import Cubes

SMALL = "p inccnf\n1 2 0\na -1 -2 0\n-2 3 0\na -1 0\n-3 0\na 0\n"


def text_of(rows, mark=""):
    return "".join(f"{mark}{' '.join(map(str, [*row, 0]))}\n" for row in rows)


@pytest.fixture
def read(tmp_path):
    def reading(text, **options):
        (tmp_path / "f").write_text(text)
        warnings = []
        reader = DimacsReader(str(tmp_path / "f"), warnings.append, **options)
        reader.takes_queries = True
        return reader.read(), reader.queries, warnings

    return reading


@pytest.mark.parametrize("chunk", [2**18, 16])
def test_each_answer_agrees_with_pysat(read, monkeypatch, chunk):
    monkeypatch.setattr(source, "CHUNK", chunk)
    rng, seen = random.Random(chunk), set()
    for _ in range(60):
        text, clauses, answers, wanted = "c cubes\np inccnf\n", [], [], None
        for step in range(rng.randint(1, 8)):
            more = k_sat(rng, 20 + step, rng.choice([0, 0.5]) if step else 3.5) + [[3, 3, -3, 40]]
            cube = random_clause(rng, 30, rng.choice([0, 9, 12, 12, 12]))
            cube += cube[:1]
            text += text_of(more) + text_of([cube], "a ")
            clauses += more
            if wanted is None:
                asked = clauses + [[literal] for literal in cube]
                wanted = asked if pysat_status(asked) == SAT else None
                answers.append("satisfiable" if wanted else "unsatisfiable")
        formula, queries, warnings = read(text)
        told = []
        result = Cubes(formula, queries, None, told.append).answer()
        assert list(formula) == clauses and not warnings
        assert [line.split()[-1] for line in told] == answers
        assert result.status == answers[-1].upper() and result.stats["clauses"] == len(clauses)
        assert not wanted or (satisfies(result.model, wanted) and len(result.model) == 40)
        seen.add((result.status, len(told) > 1))
    assert len(seen) == 4


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ("", SAT),
        ("1 0\n-1 0\n", "UNSATISFIABLE"),
        ("a 1 -1 0\n", "UNSATISFIABLE"),
        ("a 0\n0\na 0\n", SAT),
        ("A\t+1 \u22122 0 c why\n", SAT),
    ],
)
def test_corners(read, body, status):
    assert Cubes(*read(f"p inccnf\n{body}")[:2], None, print).answer().status == status


def test_what_is_learnt_is_kept(read):
    def conflicts(times):
        text = f"p inccnf\n{text_of([*row, 99] for row in pigeons(6))}" + "a -99 0\n" * times
        return Cubes(*read(text)[:2], None, print).answer().stats["lanes"]["learn"]["conflicts"]

    assert conflicts(5) == conflicts(1) > 100


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p inccnf\n1 2\na 1 0\n", ":3: the clause before this query"),
        ("p inccnf\na 1\n2 3 0\na 0\n", ":2: this query does not end in 0"),
        ("p inccnf\na\n2 3 0\n", ":2: this query does not end in 0"),
        ("p inccnf\na 1\na 2 0\n", ":2: this query does not end in 0"),
        ("p inccnf\n1 0\na 1", ":3: this query does not end in 0"),
        ("p inccnf\na 1 0\n1 2", ":3: the last clause .* cut short"),
        ("p inccnf\na 1 x 0\n", ":2: 'x' is not a literal"),
        ("p inccnf\na1 0\n", ":2: 'a1' is not a literal"),
        ("p inccnf\na 999999999 0\n", ":2: variable .* past the limit"),
        ("p inccnf\na 1 0\np inccnf\n", ":3: a second header"),
        ("p inccnf\na 1 0\n%\np inccnf\n", "one formula a file"),
        ("p inccnf\n1 0\n% now the query\na -1 0\n", ":3: .* start it with c"),
        ("1 0\np inccnf\n", ":2: the header comes after clauses"),
        ("p inccnf 3 4\n", ":1: bad header .* write 'p inccnf'"),
        ("p cnf 2 1\n1 2 0\na -1 0\n", ":3: .*write the header 'p inccnf'"),
        ("a 1 2 0\n", ":1: .*write the header 'p inccnf'"),
    ],
)
def test_faults_are_errors(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("1 2\n3 0\na 0\n", ":2: this line has no 0"),
        ("0\na 0\n", ":2: a lone 0"),
        ("a 1 0\n-1 0\n", ":2: this is the last query"),
    ],
)
def test_slips_are_warnings(read, body, message):
    (warning,) = read(f"p inccnf\n{body}")[2]
    assert message in warning
    with pytest.raises(InputError, match=message):
        read(f"p inccnf\n{body}", strict=True)


def test_only_solve_reads_it(read, tmp_path):
    assert list(read("p inccnf\n1 2", relaxed=True)[0]) == [[1, 2]]
    with pytest.raises(InputError, match="only 'ballsat solve'"):
        ballsat.read_dimacs(tmp_path / "f")


def test_the_command(tmp_path):
    (tmp_path / "f.xz").write_bytes(lzma.compress(SMALL.encode()))
    done = run("f.xz", "--cross-check", "--strict", "--stats", "s.json", cwd=tmp_path)
    assert (done.returncode, lines(done.stdout, "s")) == (10, [SAT])
    assert model_in(done.stdout) == [-1, 2, 3]
    stats = json.loads((tmp_path / "s.json").read_text())
    assert (stats["queries"], stats["queries_answered"], stats["cross_check"]) == (3, 2, "agrees")
    done = run("-q", stdin="p inccnf\n-268435455 0\na 268435455 0\n")
    assert (done.returncode, done.stdout) == (20, "s UNSATISFIABLE\n")


def test_flags_that_cannot_apply_are_refused_by_name(tmp_path):
    flags = "--method", "cover", "--radius", 1, "--checkpoint", "c", "--assume", 1
    done = run(*flags, stdin=SMALL, cwd=tmp_path)
    assert (
        done.returncode == 2 and "cover and --radius and --checkpoint and --assume" in done.stderr
    )
    done = run("-j2", "--proof", "p", stdin=SMALL, cwd=tmp_path)
    assert done.returncode == 2 and "clauses follow a query" in done.stderr
    assert "--proof (or a second file) and -j" in done.stderr and not list(tmp_path.iterdir())


class Mortal(Inline):
    def __init__(self, build, rng):
        super().__init__(build)
        self.rng = rng

    def receive(self):
        return super().receive() if self.rng.random() < 0.93 else None


@pytest.mark.parametrize("first", [1, 10**8])  # the second makes the numbers sparse
def test_spread_cubes_give_the_first_answer_or_one_proof_whoever_dies(read, first):
    rng, seen = random.Random(first), Counter()
    for _ in range(25):
        dense = k_sat(rng, 60, rng.choice([3.8, 4.3, 4.8]))
        clauses = [
            [x if abs(x) < 9 else x + (first - 1) * (1 if x > 0 else -1) for x in c] for c in dense
        ]
        formula, queries, _ = read(cubed(clauses, 5))
        answers = [pysat_status(dense + [[x] for x in cube]) for cube in queries.cubes]
        told, steps = [], []
        write = lambda more: steps.append(Numerals().text_drat(more))  # noqa: B023, E731
        cubes, host = Cubes(formula, queries, None, told.append, 0, write), Here(Pace(10**4, 2))
        host.start = lambda build: Mortal(build, rng)
        cubes.spread(host, rng.randint(1, 4))
        result = cubes.answer()
        assert len(told) == (answers.index(SAT) + 1 if SAT in answers else 32)
        assert result.status == answers[len(told) - 1]
        if result.status != SAT:
            back = lambda x: str(int(x[0]) - first + 1) if int(x[0]) >= 9 else x[0]  # noqa: E731
            assert proof_holds(dense, re.sub(r"\d+", back, b"".join(steps).decode()))
        seen[result.status] += 1
        if first > 1 and seen.total() == 6:  # a model of so many variables takes a while
            break
    assert len(seen) == 2


def test_one_engine_goes_on_once_there_is_no_room_for_others(read):
    clauses, rng = k_sat(random.Random(0), 150, 4.8), random.Random(0)
    told, host, room = [], Here(Pace(10**4, 2)), iter(range(4))
    host.start = lambda build: None if next(room, None) is None else Mortal(build, rng)
    cubes = Cubes(*read(cubed(clauses, 6))[:2], None, told.append)
    cubes.spread(host, 4)
    assert cubes.answer().status == pysat_status(clauses) != SAT
    assert len(told) == 64 and len(cubes.seats) == 1


def test_hard_cubes_after_trivial_ones_are_shared_too(read):
    clauses = [[999], *k_sat(random.Random(0), 200, 4.6)]
    text = cubed(clauses, 4).replace("\na ", "\na -999 0" * 50 + "\na ", 1)
    cubes = Cubes(*read(text)[:2], None, print)
    cubes.spread(Here(Pace(2**21, 2)), 2)
    assert cubes.answer().status == "UNSATISFIABLE"
    fewer, more = sorted(seat.report.counts["conflicts"] for seat in cubes.seats)
    assert fewer > more / 3


@pytest.mark.parametrize("density", [4, 5])
def test_two_cores_answer_as_one_does_and_repeat(tmp_path, density):
    text = cubed(clauses := k_sat(random.Random(2), 140, density), 6)
    alone = run(stdin=text)
    first, second = (run("-j", 2, "--proof", tmp_path / "p", stdin=text) for _ in range(2))
    told = [[c for c in lines(done.stdout, "c") if "query" in c] for done in (alone, first)]
    assert first.returncode == alone.returncode == (10 if density == 4 else 20)
    assert first.stdout == second.stdout and told[0] == told[1]
    assert density == 4 or proof_holds(clauses, (tmp_path / "p").read_text())


def test_a_proof_needs_cubes_that_leave_out_no_model(tmp_path):
    clauses = [[1, 2, 3], *([-v, w] for v in (1, 2, 3) for w in (4, 5)), [-4, -5]]
    queries = "a 1 0\na 2 0\na 3 0\n"
    done = run("--proof", tmp_path / "p", stdin=f"p inccnf\n{text_of(clauses)}{queries}")
    assert done.returncode == 20 and proof_holds(clauses, (tmp_path / "p").read_text())
    done = run("--proof", tmp_path / "p", stdin=f"p inccnf\n{text_of(clauses[1:])}{queries}")
    assert done.returncode == 20 and "c there is no proof, as the cubes" in done.stdout
    assert "covering" not in done.stdout and not (tmp_path / "p").read_text()


def test_limits_and_signals_give_unknown(tmp_path):
    endless = [[-1, -21], *k_sat(random.Random(0), 900, 5)]
    (path := tmp_path / "f").write_text(f"p inccnf\n{text_of(endless)}a 1 21 0\na 0\n")
    done = run(path, "--conflicts=50")
    assert CONFLICT_LIMIT in done.stdout and " 50 conflicts" in done.stdout
    assert lines(run(path, "-t", 0.5).stdout, "s") == lines(done.stdout, "s") == ["UNKNOWN"]
    with start(path) as process:
        while "query 1 of 2" not in process.stdout.readline():
            assert process.poll() is None
        process.send_signal(signal.SIGINT)
        assert untimed(process.stdout.read()).endswith("s UNKNOWN\n") and process.wait() == 0
