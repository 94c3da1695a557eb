"""What programs for PySAT cost on ballsat: tiny formulas, RC2, and iCNF. All in processor time."""

from __future__ import annotations

import random
import statistics
import time
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from pysat.examples import rc2
from pysat.formula import WCNF
from pysat.solvers import Solver as Peer

import ballsat
from ballsat.core.formula import Formula
from ballsat.formats.dimacs import DimacsReader
from ballsat.formats.icnf import Queries
from ballsat.questions.cubes import Cubes
from benchmarks.formulas import FIRST_SEED, random_clauses
from benchmarks.harness import header, listed, row

SEEDS = range(FIRST_SEED, FIRST_SEED + 3)


def _least(works: list[Callable[[], object]], calls: int) -> list[float]:
    """The milliseconds of one call of each. They take turns, so that drift hits them alike."""
    rounds = [
        [timeit.Timer(w, timer=time.process_time).timeit(calls) for w in works] for _ in range(9)
    ]
    return [1000 * min(seconds) / calls for seconds in zip(*rounds, strict=True)]


def _fresh(make: Callable[..., Any], clauses: list[list[int]]) -> object:
    with make(bootstrap_with=clauses) as solver:
        return solver.solve() and solver.get_model()


def tiny(_: Path) -> None:
    """A new solver for each formula, up to the model."""
    header("Variables", "Clauses", "Solver, ms", "solve, ms", "minisat22, ms")
    for variables, count in (4, 4), (10, 35), (20, 80):
        clauses = random_clauses(np.random.default_rng(FIRST_SEED), variables, 3, count).tolist()
        ours, theirs = partial(_fresh, ballsat.Solver, clauses), partial(_fresh, Peer, clauses)
        row(variables, count, *_least([ours, partial(ballsat.solve, clauses), theirs], 100))


def _wishes(clauses: list[list[int]], count: int, heaviest: int, seed: int) -> WCNF:
    rng, formula = random.Random(seed), WCNF()
    formula.extend(clauses)
    for variable in rng.sample(range(1, formula.nv + 1), count):
        formula.append([variable * rng.choice((1, -1))], weight=rng.randint(1, heaviest))
    return formula


def _cover(seed: int) -> WCNF:
    formula = WCNF()
    formula.extend(abs(random_clauses(np.random.default_rng(seed), 170, 2, 520)).tolist())
    for vertex in range(1, 171):
        formula.append([-vertex], weight=1)
    return formula


def _all_soft(seed: int) -> WCNF:
    formula = WCNF()
    for clause in random_clauses(np.random.default_rng(seed), 50, 3, 290).tolist():
        formula.append(clause, weight=1)
    return formula


def _problems(corpus: Path) -> Iterator[tuple[str, Callable[[int], WCNF]]]:
    for name, count, heaviest in (
        ("featuremodels/financialservices01.dimacs", 771, 9),
        ("featuremodels/uClinux-config.dimacs", 2000, 9),
        ("featuremodels/freetz.dimacs", 1000, 9),
        ("logistics/logistics.a.cnf", 400, 5),
        ("bmc/bmc-ibm-2.cnf", 1000, 5),
        ("flat/flat100-1.cnf", 100, 1),
    ):
        clauses = list(ballsat.read_dimacs(corpus / name))
        yield f"{Path(name).stem}, {count} wishes", partial(_wishes, clauses, count, heaviest)
    yield "vertex cover, 170 vertices", _cover
    yield "Max-3-SAT, 50 variables", _all_soft


def _optimum(make: Callable[..., Any], formula: WCNF) -> tuple[float, int]:
    kind = rc2.RC2Stratified if len(set(formula.wght)) > 1 else rc2.RC2
    formula, started = formula.copy(), time.process_time()
    tuned = {"adapt": True, "exhaust": True, "minz": True}
    with patch.object(rc2, "Solver", make), kind(formula, "glucose3", **tuned) as solver:
        solver.compute()
        return time.process_time() - started, solver.cost


def maxsat(shared: Path) -> None:
    """RC2 as it entered the MaxSAT Evaluation. Wishes are random soft units. Sums of 3 seeds."""
    header("Problem", "On ballsat, s", "On glucose3, s", "Ratio")
    ratios = []
    for name, problem in _problems(shared / "corpus"):
        ours = theirs = 0.0
        for formula in map(problem, SEEDS):
            mine, other = _optimum(ballsat.Solver, formula), _optimum(Peer, formula)
            if mine[1] != other[1]:
                raise SystemExit(f"the solvers disagree on {name}")
            ours, theirs = ours + mine[0], theirs + other[0]
        ratios.append(ours / theirs)
        row(name, ours, theirs, ratios[-1])
    row("geometric mean", "", "", statistics.geometric_mean(ratios))


def _read(path: Path) -> tuple[Formula, Queries]:
    reader = DimacsReader(str(path), print)
    reader.takes_queries = True
    formula = reader.read()
    assert reader.queries
    return formula, reader.queries


def _our_queries(path: Path) -> int:
    return int(Cubes(*_read(path), None, lambda _: None).answer().stats["queries_answered"])


def _their_queries(steps: list[tuple[list[list[int]], list[int]]]) -> int:
    with Peer("cadical195") as solver:
        for number, (clauses, cube) in enumerate(steps, 1):
            solver.append_formula(clauses)
            if solver.solve(cube):
                return number
    return len(steps)


def icnf(shared: Path) -> None:
    """ballsat unpacks and parses the file. PySAT has no reader for it, and gets ready lists."""
    header("File", "Queries", "ballsat, ms", "cadical195, ms", "Ratio")
    for path in listed(shared / "incremental", "*.icnf*"):
        formula, (cubes, ends) = _read(path)
        added = (list(formula.section(*span)) for span in pairwise([0, *ends]))
        steps = list(zip(added, cubes, strict=True))
        if _our_queries(path) != _their_queries(steps):
            raise SystemExit(f"the solvers disagree on {path}")
        ours, theirs = _least([partial(_our_queries, path), partial(_their_queries, steps)], 1)
        row(path.name.partition(".")[0], len(steps), ours, theirs, ours / theirs)
