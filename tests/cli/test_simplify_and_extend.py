"""`simplify` and `extend`, with PySAT and ballsat as the solver between them."""

import gzip
import random
import re

import numpy as np
import pytest
from learn.shapes import miter, seating
from pysat.formula import CNF
from pysat.solvers import Solver
from support import (
    EXAMPLES,
    ROOT,
    SAT,
    circuit,
    dimacs,
    mixed,
    model_in,
    pysat_status,
    random_clause,
    run,
    satisfies,
)

from ballsat.core.formula import Formula, decode, true_literals
from ballsat.questions.simplify import extend, simplify

DATA = ROOT / "tests" / "data"
FAMILIES = [lambda r: circuit(r, 50), lambda r: mixed(r, 40), miter, lambda r: seating(7, 7)]


@pytest.mark.parametrize("gap", [1, 1000])
def test_kept_variables_keep_their_meaning_and_every_model_extends(gap):
    rng, models, added = random.Random(gap), 0, 0
    for _ in range(120):
        clauses = [[gap * x for x in clause] for clause in rng.choice(FAMILIES)(rng)]
        kept = rng.sample(range(1, 13), rng.choice([0, 3, 12]))
        turns = iter(range(rng.choice([1, 5, 10**6]), -(10**6), -1))
        formula, removed, variables = simplify(
            Formula.of(clauses), np.array(kept) * gap - 1, lambda turns=turns: next(turns) <= 0
        )
        added += formula.variables > variables
        with Solver("minisat22", list(formula)) as small, Solver("minisat22", clauses) as big:
            for _ in range(5):
                assumed = [gap * v * rng.choice([1, -1]) for v in kept if rng.random() < 0.5]
                assert small.solve(assumed) == big.solve(assumed)
                if (found := small.get_model()) is not None:
                    model = np.zeros(formula.variables, bool)
                    model[: len(found)] = np.array(found[: len(model)]) > 0
                    extend(removed, model)
                    true = decode(true_literals(model)[gap - 1 :: gap]).tolist()
                    assert satisfies(true, clauses + [[x] for x in assumed])
                    models += 1
    assert models > 100 and added > 5


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """A satisfiable formula, its simplified file, and a solver's output for that."""
    clauses = circuit(random.Random(3), 60) + [
        [x + 60 if x > 0 else x - 60 for x in c] for c in seating(7, 7)
    ]
    small = tmp_path_factory.mktemp("simplified") / "small.cnf"
    small.write_text(run("simplify", "--keep", "1-3", stdin=dimacs(clauses)).stdout)
    return clauses, small, run("solve", small).stdout


def test_the_pipeline_gives_a_model_of_the_original(pair, cnf):
    clauses, small, output = pair
    assert 0 < len(CNF(from_file=small).clauses) < len(clauses)
    done = run("extend", small, stdin=output)
    assert done.returncode == 10 and len(model_in(done.stdout)) == 109
    assert run("verify", cnf(clauses), stdin=done.stdout).returncode == 0


def test_any_solvers_way_of_answering_is_read(pair):
    clauses, small, output = pair
    numbers = " ".join(map(str, model_in(output)))
    for text in f"SAT\n{numbers} 0\n", numbers, "\ufeff" + output.replace("\n", "\r\n"):
        assert satisfies(model_in(run("extend", small, stdin=text).stdout), clauses)
    for text, code, line in [
        ("c x\ns UNSATISFIABLE\n", 20, "s UNSATISFIABLE\n"),
        ("UNSAT\n", 20, "s UNSATISFIABLE\n"),
        ("c x\nc UNKNOWN\n", 0, "s UNKNOWN\n"),
        ("INDET\n", 0, "s UNKNOWN\n"),
    ]:
        done = run("extend", small, stdin=text)
        assert (done.returncode, done.stdout) == (code, line)


@pytest.mark.parametrize(
    ("output", "complaint"),
    [
        ("", "has no model"),
        ("s SATISFIABLE\n", "has no model"),
        ("s SATISFIABLE\nv 1 -2 0\n", "does not hold"),
        ("v 999999999 0\n", "has no variable 999999999"),
        ("s SATISFIABLE\ns UNSATISFIABLE\n", "several answers"),
    ],
)
def test_output_without_a_model_of_it_is_an_error(pair, output, complaint):
    done = run("extend", pair[1], stdin=output)
    assert (done.returncode, done.stdout) == (1, "") and complaint in done.stderr


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (r"c r .*\n", "", "damaged"),
        (r"c r -", "c r ", "damaged"),
        (r"^-(\d)", r"\1", "damaged"),
        (r"^[-\d].*\n", "", "damaged"),
        (r"variables 109", "variables 108", "damaged"),
        (r"c ballsat.*\n", "", "lacks the comments"),
        (r"simplified 1", "simplified 2", "a later ballsat"),
    ],
)
def test_a_damaged_file_is_an_error(pair, tmp_path, old, new, complaint):
    text, count = re.subn(old, new, pair[1].read_text(), count=1, flags=re.M)
    (path := tmp_path / "f.cnf").write_text(text)
    done = run("extend", path, stdin=pair[2])
    assert count and (done.returncode, done.stdout) == (1, "") and complaint in done.stderr


def test_a_file_may_be_packed_and_gain_clauses_on_kept_variables(pair, tmp_path):
    clauses, small, _ = pair
    unit = next(
        [x] for x in random_clause(random.Random(0), 3, 3) if pysat_status([*clauses, [x]]) == SAT
    )
    text = re.sub(r"(p cnf \d+ )(\d+)", lambda m: f"{m[1]}{int(m[2]) + 1}", small.read_text())
    path = tmp_path / "more.cnf.gz"
    path.write_bytes(gzip.compress(f"{text}{unit[0]} 0\n".replace("\n", "\r\n").encode()))
    done = run("extend", path, stdin=run("solve", path).stdout)
    assert satisfies(model_in(done.stdout), [*clauses, unit])


def test_a_refuted_formula_is_the_empty_clause_and_names_can_be_kept():
    assert run("simplify", stdin="p cnf 1 2\n1 0\n-1 0\n").stdout.endswith("p cnf 1 1\n0\n")
    small = run("simplify", EXAMPLES / "kernel.cnf", "--keep", "NET,ROOT_NFS", "-t", 0.001).stdout
    assert run("solve", "--assume=ROOT_NFS", "--assume=-NET", stdin=small).returncode == 20
    assert "--keep" in run("simplify", EXAMPLES / "kernel.cnf", "--keep", "NETT").stderr


def test_a_stored_file_of_format_1_opens():
    small = DATA / "simplified-1.cnf"
    done = run("extend", small, stdin=run("solve", small).stdout)
    assert satisfies(model_in(done.stdout), seating(7, 7))
