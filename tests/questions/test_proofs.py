import os
import random

import numpy as np
import pytest
from support import (
    UNSAT,
    circuit,
    dimacs,
    k_sat,
    mixed,
    pigeons,
    proof_holds,
    random_clause,
    run,
    simplified,
)

from ballsat.core.arrays import as_ints
from ballsat.core.formula import Formula
from ballsat.core.proof import Proof
from ballsat.errors import BallsatError
from ballsat.formats.numerals import Numerals
from ballsat.questions.solve import Solve


def refute(clauses, method):
    text = []
    write = lambda steps: text.append(Numerals().text_drat(steps))  # noqa: E731
    result = Solve(Formula.of(clauses), method, write_proof=write).answer()
    return result, b"".join(text).decode()


@pytest.mark.parametrize("method", ["auto", "cover", "dantsin", "lookahead", "learn"])
def test_proofs_hold(method):
    rng = random.Random(method)
    proofs = 0
    for _ in range(150):
        clauses = rng.choice([mixed, circuit, k_sat])(
            rng, rng.randint(8, 28 if method in ("cover", "dantsin") else 100)
        )
        clauses = [[3 * x for x in clause] for clause in clauses]  # unused variables between
        result, proof = refute(clauses, method)
        if result.status == UNSAT and result.stats.get("proof", True):
            assert proof_holds(clauses, proof)
            proofs += 1
        assert result.stats.get("proof", True) or method in ("cover", "dantsin")
    assert proofs > 30


def test_a_first_ball_that_probes_past_its_radius_still_writes_a_proof():
    rng = random.Random(0)
    clauses = [random_clause(rng, 28, 5) for _ in range(700)]
    result, proof = refute(clauses, "cover")
    assert result.stats["leaves"] > 5 ** result.stats["radius"] and proof_holds(clauses, proof)


def test_lanes_and_parts_share_one_proof(monkeypatch):
    monkeypatch.setattr("ballsat.race.shares.Pace.forecast", lambda *_: 1e99)  # a short proof
    other = [[x + 60 if x > 0 else x - 60 for x in clause] for clause in pigeons(7)]
    clauses = pigeons(7) + other
    result, proof = refute(clauses, "auto")
    assert result.stats["parts"] == 2
    assert max(abs(int(word)) for word in proof.split() if word != "d") > 116  # added variables
    assert proof_holds(clauses, proof)


def test_a_damaged_proof_is_rejected():
    clauses = k_sat(random.Random(1), 100, 5)
    steps = refute(clauses, "auto")[1].splitlines(keepends=True)
    assert proof_holds(clauses, "".join(steps))
    assert not proof_holds(clauses, "".join(steps[len(steps) // 2 :]))


def test_the_binary_format():
    assert Numerals().binary_drat(as_ints([1, -63, -8193, 0])).hex(" ") == "64 7f 83 80 01 00"


def test_binary_and_text_say_the_same(cnf, tmp_path):
    path = cnf(clauses := k_sat(random.Random(1), 90, 5))
    assert run("solve", path, tmp_path).returncode == 20
    assert run("solve", path, "--proof", tmp_path / "binary", "--binary-proof").returncode == 20
    text, data = "", iter((tmp_path / "binary").read_bytes())
    for kind in data:
        text += {ord("a"): "", ord("d"): "d "}[kind]
        code = shift = 0
        while byte := next(data):
            code, shift = code | (byte & 127) << shift, shift + 7
            if byte < 128:
                text += f"{-(code // 2) if code & 1 else code // 2} "
                code = shift = 0
        text += "0\n"
    assert text == (tmp_path / "proof.out").read_text()
    assert proof_holds(clauses, text)


@pytest.mark.parametrize("flags", [[], ["--binary-proof"]])
def test_an_earlier_proof_is_replaced(cnf, tmp_path, flags):
    for clauses, code in [(pigeons(5), 20), ([[]], 20), ([[1], [-1, 2]], 10)] * 2:
        assert run("solve", cnf(clauses), tmp_path / "p", *flags).returncode == code


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("other.cnf", dimacs([[1]])),
        ("proof.drat", dimacs([[1]])),
        ("headerless", "1 2 0\n-1 0\n"),
        ("notes.txt", "a day's work\n"),
        ("model.out", "s SATISFIABLE\nv 1 0\n"),
        ("proofs-1", "1 2 0\n"),
        ("package.json", '{"status": "draft"}'),
    ],
)
@pytest.mark.parametrize("flag", ["--proof", "--stats"])
def test_other_files_are_never_overwritten(cnf, tmp_path, name, content, flag):
    (tmp_path / name).write_text(content)
    done = run("solve", cnf(pigeons(3)), flag, tmp_path / name)
    assert (done.returncode, done.stdout) == (1, "") and "refusing" in done.stderr
    assert (tmp_path / name).read_text() == content


def test_the_input_is_safe_under_any_name(tmp_path):
    (tmp_path / "input").write_text("1 0\n")
    os.link(tmp_path / "input", tmp_path / "proof.out")
    assert run("solve", tmp_path / "input", tmp_path).returncode == 1
    with (tmp_path / "input").open() as stdin:
        done = run(
            "solve", "-", tmp_path, stdin=None, preexec_fn=lambda: os.dup2(stdin.fileno(), 0)
        )
    assert done.returncode == 1
    assert (tmp_path / "input").read_text() == "1 0\n"


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        (["--method", "walk"], "never refutes"),
        (["--cluster", "tcp://127.0.0.1:1"], "one machine"),
        (["--checkpoint", "c"], "one machine"),
    ],
)
def test_what_cannot_prove_is_refused(cnf, tmp_path, flags, reason):
    done = run("solve", cnf([[1]]), "--proof", tmp_path / "p", *flags)
    assert done.returncode == 2 and reason in done.stderr
    assert not (tmp_path / "p").exists()


def test_a_full_disk_gives_no_answer(cnf):
    done = run("solve", cnf(pigeons(4)), "/dev/full", "-q")
    assert (done.returncode, done.stdout) == (1, "") and "No space" in done.stderr


def test_added_variables_never_wrap_around():
    formula = Formula.of(pigeons(7))
    proof = Proof(np.arange(formula.variables, dtype=np.int32), 2**31 - 3)
    with pytest.raises(BallsatError, match="2,147,483,647 variables"):
        simplified(formula, proof)


def test_the_covering_argument_leaves_no_proof(cnf, tmp_path):
    done = run("solve", cnf(pigeons(4)), tmp_path / "p", "--method", "cover", "--radius", 1)
    assert done.returncode == 20 and "c there is no proof" in done.stdout
    assert (tmp_path / "p").read_bytes() == b""


def test_auto_goes_on_to_a_proof_and_claims_no_bound(cnf, tmp_path):
    done = run("solve", cnf(pigeons(4)), tmp_path / "p", "--radius", 1)
    assert done.returncode == 20 and "bound" not in done.stdout
    assert proof_holds(pigeons(4), (tmp_path / "p").read_text())


@pytest.mark.parametrize(("method", "radius"), [("cover", 2), ("dantsin", 3)])
def test_a_later_uncut_ball_proves_too(method, radius):
    rng, later = random.Random(radius), 0
    for _ in range(80):
        clauses, text = k_sat(rng, 13, *((12, 4) if method == "cover" else (6, 3))), []
        write = lambda steps: text.append(Numerals().text_drat(steps))  # noqa: B023, E731
        stats = Solve(Formula.of(clauses), method, radius, write_proof=write).answer().stats
        if stats["refutation"] == "uncut ball":
            assert proof_holds(clauses, b"".join(text).decode())
            later += stats["balls"] > 1
        else:
            assert b"\n0\n" not in b"\n" + b"".join(text)
    assert later


@pytest.mark.parametrize("method", ["learn", "auto"])
def test_a_lone_learner_deletes_what_it_removes(monkeypatch, method):
    """Under `auto` it is alone once the formula is too large for a tree."""
    monkeypatch.setattr("ballsat.race.part.PROBED_OTHER", 0)
    monkeypatch.setattr("ballsat.learn.options.DEFAULTS.trial", 0)
    clauses = k_sat(random.Random(1), 100, 5)
    clauses += [c for v in range(101, 600) for c in ([-v, v - 1], [-v, v - 9], [v, 1 - v, 9 - v])]
    result, proof = refute(clauses, method)
    deleted = {
        frozenset(map(int, line.split()[1:-1])) for line in proof.splitlines() if "d" in line
    }
    assert result.status == UNSAT and proof_holds(clauses, proof)
    assert len(deleted & set(map(frozenset, clauses))) > 1400


@pytest.mark.parametrize("tail", [[], [[2, -3], [-2, 3]]], ids=["model", "proof"])
def test_a_variable_in_a_tautology_alone_shifts_no_other(cnf, tmp_path, tail):
    clauses = [[1, -1], [2, 3], [-2, -3], *tail]
    done = run("solve", cnf(clauses), tmp_path / "p")
    assert done.returncode == (20 if tail else 10)
    assert not tail or proof_holds(clauses, (tmp_path / "p").read_text())
