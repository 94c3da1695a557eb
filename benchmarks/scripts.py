"""Incremental calls and enumeration against PySAT, and `ballsat batch` against a shell loop."""

from __future__ import annotations

import random
import time
from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from pysat.solvers import Solver as Peer

import ballsat
from benchmarks.harness import BALLSAT, header, measure, row

CALLS, MODELS = 1000, 100_000
PEER = "cadical195"
T = TypeVar("T")


def _timed(work: Callable[[], T]) -> tuple[float, T]:
    started = time.process_time()
    outcome = work()
    return time.process_time() - started, outcome


def _answers(
    make: Callable[..., Any], clauses: list[list[int]], calls: list[list[int]]
) -> list[bool]:
    with make(PEER, bootstrap_with=clauses) as solver:
        return [solver.solve(assumptions=assumptions) for assumptions in calls]


def incremental(shared: Path) -> None:
    """Loading the clauses, then calls with three random assumptions each. Processor time."""
    header("Model", "Variables", "Satisfiable calls", "ballsat, s", f"{PEER}, s", "Ratio")
    models = shared / "corpus" / "featuremodels"
    for path in (
        models / "freetz.dimacs",
        models / "uClinux-config.dimacs",
        models / "financialservices01.dimacs",
        shared / "configurations" / "buildroot" / "buildroot-2018.02.dimacs.xz",
        shared / "configurations" / "linux" / "linux-nieke-7c08c9ae0c.dimacs.xz",
    ):
        formula = ballsat.read_dimacs(path)
        clauses, rng = list(formula), random.Random(0)
        variables = sorted(formula.names)
        calls = [[v * rng.choice((1, -1)) for v in rng.sample(variables, 3)] for _ in range(CALLS)]
        ours, mine = _timed(partial(_answers, ballsat.Solver, clauses, calls))
        theirs, expected = _timed(partial(_answers, Peer, clauses, calls))
        if mine != expected:
            raise SystemExit(f"the solvers disagree on {path}")
        row(
            path.name.partition(".dimacs")[0],
            len(variables),
            sum(mine),
            ours,
            theirs,
            ours / theirs,
        )


def _drain(models: Callable[[], Iterable[list[int]]]) -> float:
    seconds, last = _timed(lambda: deque(enumerate(islice(models(), MODELS), 1), 1))
    if last[0][0] != MODELS:
        raise SystemExit("a formula has too few models")
    return seconds


def listing(shared: Path) -> None:
    """The first models, as lists of ints. Processor time."""
    header(
        "Formula",
        "ballsat.models, s",
        "Solver.enum_models, s",
        "PySAT's enum_models, s",
        "Speed-up",
    )
    corpus = shared / "corpus"
    for path in (
        corpus / "featuremodels" / "financialservices01.dimacs",
        corpus / "featuremodels" / "pc-richmond.dimacs",
        corpus / "flat" / "flat100-1.cnf",
    ):
        clauses = list(ballsat.read_dimacs(path))
        ours = _drain(partial(ballsat.models, clauses))
        blocking = _drain(ballsat.Solver(bootstrap_with=clauses).enum_models)
        theirs = _drain(Peer("minisat22", clauses).enum_models)
        row(path.stem, ours, blocking, theirs, theirs / ours)


def batch(shared: Path) -> None:
    folders = [shared / "corpus" / family for family in ("uf50", "uuf50")]
    files = sorted(file for folder in folders for file in folder.iterdir())
    loop = 'ballsat=$1; shift; for file; do "$ballsat" solve "$file"; done'
    ours, theirs = (
        measure([*BALLSAT, "batch", *folders]),
        measure(["sh", "-c", loop, "sh", *BALLSAT, *files]),
    )
    if ours.code:
        raise SystemExit("the batch failed")
    header("Files", "batch, s", "Shell loop, s", "Speed-up")
    row(len(files), ours.seconds, theirs.seconds, theirs.seconds / ours.seconds)
