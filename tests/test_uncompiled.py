"""The kernels as plain Python have bounds checks and unbounded ints, and must count the same."""

import ast
import os
import subprocess
import sys

from support import EXAMPLES, ROOT, environment, run

SCRIPT = """
import random, ballsat
from learn import shapes, test_learn
from support import *
from ballsat.race.lanes import *
from ballsat.race.lanes import *
from ballsat.core.formula import Formula
def show(result):
    print(result.model, result.stats | {"seconds": 0})
rng = random.Random(0)
for method in SOLVE_METHODS:
    large = method in ("auto", "walk", "lookahead", "learn")
    for family in (mixed, circuit, k_sat):
        clauses = family(rng, rng.randint(40, 90) if large else rng.randint(8, 16))
        if METHODS[method].refutes or pysat_status(clauses) == SAT:
            show(ballsat.solve(clauses, method=method))
for family in (mixed, circuit, k_sat) * 2:
    clauses = family(rng, 30) + [[30, -30]]
    centre = random_clause(rng, 30, rng.choice([25, 30]))
    for method in NEAREST_METHODS:
        show(ballsat.nearest(clauses, centre, method=method))
    for method in BALL_METHODS:
        show(ballsat.ball(clauses, centre, 6, method=method))
    formula = test_learn.normalise(Formula.of(family(rng, 70)))
    proof = test_learn.Proof(np.arange(70, dtype=np.int32), 70)
    lane = test_learn.LearnLane(formula, proof, options=test_learn.Options(interval=3))
    print(test_learn.finish(lane), lane.work, test_learn.Numerals().binary_drat(proof.take()))
from ballsat.learn.structure.examination import Examination
for clauses in (shapes.tseitin(rng, 8, 1), shapes.seating(5, 4), shapes.numbering(5, 2)):
    formula = Formula.of(clauses)
    proof = test_learn.Proof(np.arange(formula.variables, dtype=np.int32), formula.variables)
    print(sum(Examination(formula, proof).steps), test_learn.Numerals().binary_drat(proof.take()))
solver = ballsat.Solver(circuit(rng, 70), with_proof=True)
solver._calls.options = test_learn.Options(interval=1, stride=0)
for _ in range(30):
    solver.add_clause(random_clause(rng, 75, 4))
    print(solver.solve(random_clause(rng, 70, 2)), solver.get_model(), solver._calls.counts())
print(solver.get_proof())
from ballsat.cluster.portfolio import Portfolio
from ballsat.core.hosts import Here, Pace
formula = test_learn.normalise(Formula.of(shapes.gated(rng, 80)))
proof = test_learn.Proof(np.arange(formula.variables, dtype=np.int32), formula.variables)
lane = test_learn.LearnLane(formula, proof, options=test_learn.Options(interval=3, lucky=False))
portfolio = Portfolio(lane, 3, Here(Pace(3000, 2)))
print(portfolio.run(2**60), portfolio.counts(), test_learn.Numerals().binary_drat(proof.take()))
assert portfolio.counts()["imported"]
print(ballsat.solve_csp(9, [[(v, 0)] for v in range(9)]))
"""


def test_both_ways_give_the_same_models_counts_and_proofs(uncompiled):
    compiled, plain = (
        subprocess.check_output(
            [sys.executable, "-c", SCRIPT], cwd=cwd, env=environment(PYTHONPATH=ROOT / "tests")
        ).splitlines()
        for cwd in (ROOT, uncompiled)
    )
    assert len(compiled) > 100
    for one, other in zip(compiled, plain, strict=True):
        assert one == other


def test_running_uncompiled_says_so(uncompiled):
    done = run("solve", EXAMPLES / "pigeons.cnf", cwd=uncompiled)
    assert done.returncode == 20 and "running slowly" in done.stderr


def test_the_learners_invariants_hold_after_every_stage(uncompiled):
    cases = int(os.environ.get("BALLSAT_CASES", "160")) // 80
    command = [sys.executable, ROOT / "tests/learn/invariants.py", str(cases)]
    path = os.pathsep.join([str(uncompiled), str(ROOT / "tests")])
    stages = ast.literal_eval(
        subprocess.check_output(command, env=environment(PYTHONPATH=path), text=True)
    )
    assert stages.pop("damage noticed") == 7
    assert {"_learn", "_restart", "_reduce", "resume", "confine", "readmit"} < set(stages)
    assert {"equivalences", "fraig", "congruence", "sweeping", "bva", "elimination"} < set(stages)
