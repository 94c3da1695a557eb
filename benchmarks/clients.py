"""What programs for PySAT cost on ballsat: whole clients, single calls, iCNF. Processor time."""

from __future__ import annotations

import statistics
import time
import timeit
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from pysat.solvers import Solver as Peer

import ballsat
from ballsat.core.formula import Formula
from ballsat.formats.dimacs import DimacsReader
from ballsat.formats.icnf import Queries
from ballsat.questions.cubes import Cubes
from benchmarks.formulas import FIRST_SEED, random_clauses
from benchmarks.harness import Outcome, forked, header, listed, row
from benchmarks.instances import MANY_MODELS, hard_formulas, instances, named
from benchmarks.programs import Clauses, Make, Subset, blocked_models, one_call

LIMIT = 20  # processor seconds for a run
MAKERS: dict[str, Make] = {
    "ballsat": ballsat.Solver,
    "cadical195": partial(Peer, "cadical195"),
    "glucose4": partial(Peer, "glucose4"),
}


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


def _race(name: str, works: Iterable[Callable[[], object]]) -> list[Outcome]:
    """Each in a process of its own. Those that finish must agree."""
    outcomes = [forked(work, LIMIT) for work in works]
    answers = [outcome.answer for outcome in outcomes if outcome.finished]
    if any(answer != answers[0] for answer in answers):
        raise SystemExit(f"the solvers disagree on {name}")
    if any(isinstance(answer, Subset) and not answer.holds() for answer in answers):
        raise SystemExit(f"a subset of {name} is satisfiable or not minimal")
    return outcomes


def _cells(outcomes: list[Outcome]) -> list[object]:
    return [outcome.seconds if outcome.finished else f"over {LIMIT}" for outcome in outcomes]


def _mean(ratios: list[float]) -> object:
    return statistics.geometric_mean(ratios) if ratios else ""


def clients(shared: Path) -> None:
    """Six kinds of program. The ratio is to the better peer; no answer counts twice the limit."""
    header("Client", "Instance", "Set", *(f"{name}, s" for name in MAKERS), "Ratio")
    ratios: dict[str, dict[bool, list[float]]] = defaultdict(lambda: defaultdict(list))
    overall: dict[bool, list[float]] = defaultdict(list)
    for kind, name, is_aside, run in instances(shared):
        ours, *theirs = outcomes = _race(name, (partial(run, make) for make in MAKERS.values()))
        ratio = ours.seconds / min(outcome.seconds for outcome in theirs)
        ratios[kind][is_aside].append(ratio)
        overall[is_aside].append(ratio)
        row(kind, name, "put aside" if is_aside else "tuned on", *_cells(outcomes), ratio)
    header("Geometric mean", "Tuned on", "Put aside")
    for kind, sets in (ratios | {"all": overall}).items():
        row(kind, _mean(sets[False]), _mean(sets[True]))


def _solved(clauses: Clauses) -> bool:
    return bool(ballsat.solve(clauses))


def hard_calls(shared: Path) -> None:
    """One call, loading included. `solve` gets the assumptions as unit clauses."""
    header("Formula", "Form", "Solver, s", "solve, s", "cadical195, s", "Solver / solve")
    ratios = defaultdict(list)
    for name, clauses, assumptions in hard_formulas(shared):
        call = partial(one_call, clauses, assumptions)
        whole = partial(_solved, clauses + [[literal] for literal in assumptions])
        works = partial(call, MAKERS["ballsat"]), whole, partial(call, MAKERS["cadical195"])
        outcomes, form = _race(name, works), "assumed" if assumptions else "plain"
        ratios[form].append(outcomes[0].seconds / outcomes[1].seconds)
        row(name, form, *_cells(outcomes), ratios[form][-1])
    for form, each in ratios.items():
        row("geometric mean", form, "", "", "", _mean(each))


def blocking(shared: Path) -> None:
    """The usual loop of solve, get_model and add_clause, for 20,000 models."""
    header("Formula", "ballsat, s", "cadical195, s", "Ratio")
    for file in MANY_MODELS:
        name, clauses = named(shared / file)
        run = partial(blocked_models, clauses, 20_000)
        outcomes = _race(name, (partial(run, MAKERS[each]) for each in ("ballsat", "cadical195")))
        row(name, *_cells(outcomes), outcomes[0].seconds / outcomes[1].seconds)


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
