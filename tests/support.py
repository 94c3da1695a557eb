"""Formulas with known answers, independent oracles, and a way to run the command."""

import itertools
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import dratify
import numpy as np
from pysat.card import CardEnc
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from pysat.solvers import Solver

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
COMMAND = [sys.executable, "-m", "ballsat"]
SAT, UNSAT = "SATISFIABLE", "UNSATISFIABLE"


def random_clause(rng, variables, width):
    return [v * rng.choice((1, -1)) for v in rng.sample(range(1, variables + 1), width)]


def k_sat(rng, variables, density=4.26, width=3):
    return [random_clause(rng, variables, width) for _ in range(round(density * variables))]


def mixed(rng, variables):
    """Near the threshold, with any widths, repeated literals and clauses, and tautologies."""
    widths, density = rng.choice(
        [([3], 4.4), ([2, 3, 3], 2.6), ([1] + [2, 3, 4, 5] * 6, 3), ([3, 4, 6], 8), ([2], 1.4)]
    )
    clauses = [
        random_clause(rng, variables, min(variables, rng.choice(widths)))
        for _ in range(round(density * variables))
    ]
    first, second = rng.choice(clauses), rng.choice(clauses)
    return [
        *clauses,
        first + first[:1],
        [*second, -second[0]],
        second[::-1],
        [variables, -variables],
    ]


def circuit(rng, variables):
    """Gates, equivalences and at-most-one groups: what preprocessing feeds on."""
    clauses = k_sat(rng, variables, rng.uniform(0.3, 2.2))
    for output in range(variables // 3 + 3, variables + 1):
        a, b = random_clause(rng, output - 1, 2)
        clauses += rng.choice(
            [
                [[-output, a], [-output, b], [output, -a, -b]],
                [[-output, a, b], [-output, -a, -b], [output, -a, b], [output, a, -b]],
                [[-output, a], [output, -a]],
                [],
            ]
        )
    group = random_clause(rng, variables, min(variables, 7))
    return clauses + [list(pair) for pair in itertools.combinations(group, 2)]


def pigeons(holes):
    seats = [[holes * pigeon + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    pairs = itertools.combinations(seats, 2)
    return seats + [[-one[hole], -other[hole]] for one, other in pairs for hole in range(holes)]


def all_models(clauses, variables):
    """Brute force, as rows of booleans."""
    rows = (np.arange(2**variables)[:, None] >> np.arange(variables) & 1).astype(bool)
    for clause in clauses:
        rows = rows[(rows[:, [abs(x) - 1 for x in clause]] == [x > 0 for x in clause]).any(axis=1)]
    return rows


def least_distance(clauses, variables, centre):
    models = all_models(clauses, variables)
    misses = models[:, [abs(x) - 1 for x in centre]] != np.array([x > 0 for x in centre], bool)
    return int(misses.sum(axis=1).min()) if len(models) else None


def satisfies(model, clauses):
    true = set(model)
    return all(true.intersection(clause) for clause in clauses)


def pysat_status(clauses):
    with Solver(name="minisat22", bootstrap_with=clauses) as solver:
        return SAT if solver.solve() else UNSAT


def pysat_ball(clauses, variables, centre, radius):
    limit = CardEnc.atmost([-x for x in centre], radius, variables) if radius < len(centre) else []
    return pysat_status(clauses + list(limit))


def rc2_distance(clauses, centre):
    weighted = WCNF()
    weighted.extend(clauses)
    for literal in centre:
        weighted.append([literal], weight=1)
    with RC2(weighted) as solver:
        return None if solver.compute() is None else solver.cost


def simplified(formula, proof=None, options=None, searched=0):
    """An engine after its first round of simplifiers."""
    from ballsat.core.proof import Proof
    from ballsat.learn.engine import Engine
    from ballsat.learn.options import DEFAULTS

    engine = Engine(formula, proof or Proof(), options or DEFAULTS, is_final=True)
    assert not searched or not engine.learner.run(engine.work + searched)
    engine.due = 0
    engine.run(2**60)
    return engine


def dimacs(clauses):
    variables = max((abs(x) for clause in clauses for x in clause), default=0)
    lines = "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
    return f"p cnf {variables} {len(clauses)}\n{lines}"


def cubed(clauses, variables):
    """As iCNF, with a query for each assignment of the first variables."""
    cubes = itertools.product(*([-v, v] for v in range(1, variables + 1)))
    rows = [*clauses, *(["a", *cube] for cube in cubes)]
    return "p inccnf\n" + "".join(" ".join(map(str, [*row, 0])) + "\n" for row in rows)


def proof_holds(clauses, text):
    return dratify.check_proof(dratify.parse_dimacs(dimacs(clauses)), text).ok


def untimed(output):
    """Less the status lines and the closing line, which differ from run to run."""
    return re.sub(r"(?m)^c( +seconds +MB| +\d+\.\d +\d+ | total:) .*\n", "", output)


def run(*arguments, stdin="", timed=False, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": 120} | options
    done = subprocess.run([*COMMAND, *map(str, arguments)], input=stdin, text=True, **options)
    assert "Traceback" not in (done.stderr or ""), done.stderr
    if done.stdout and not timed:
        done.stdout = untimed(done.stdout)
    return done


def start(*arguments, after="", **options):
    """`after` is a script that first replaces some of the command."""
    command = [sys.executable, "-c", f"{after}\nimport ballsat.cli; ballsat.cli.main()"]
    return subprocess.Popen(
        [*(command if after else COMMAND), *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        **options,
    )


def lines(output, kind):
    return [line[2:] for line in output.splitlines() if line.startswith(kind + " ")]


def model_in(output):
    return [int(word) for line in lines(output, "v") for word in line.split()][:-1]


def eventually(condition, seconds=60):
    """The limit only keeps a broken build from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


def group_members(leader):
    """The live processes of a group."""
    members = []
    for entry in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, group = entry.read_text().rpartition(")")[2].split()[:3]
        except OSError:
            continue
        if int(group) == leader and state != "Z":
            members.append(int(entry.parent.name))
    return members


def environment(**changes):
    return os.environ | {name: str(value) for name, value in changes.items()}
