"""A second opinion from PySAT. It runs beside the search, and never supplies the answer.

It needs a process of its own, because several of its solvers cannot be interrupted.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from importlib.util import find_spec
from itertools import pairwise
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING, Any

from ballsat.core.memory import GAP, MEMORY
from ballsat.core.processes import Child
from ballsat.errors import MEMORY_LIMIT, InputError
from ballsat.formats.source import printable, quoted

if TYPE_CHECKING:
    from ballsat.core.formula import Formula
    from ballsat.formats.icnf import Queries
    from ballsat.result import Result


class CrossCheck:
    """An opinion is a status, and for an optimum the distance. A failure sends its cause."""

    def __init__(
        self, name: str, opinion: Callable[[], tuple[str, int | None]], resources: ExitStack
    ) -> None:
        self.name = name
        self.child = Child(partial(_report, opinion))
        resources.callback(self.child.close)
        self.child.start()

    def compare(self, result: Result, meanwhile: Callable[[], None]) -> tuple[str, str]:
        """Wait for the opinion. Return "agrees", "disagrees" or "no verdict", and a sentence."""
        if not result.stats["answered_by"]:
            return "no verdict", "no verdict, as ballsat has no final answer to compare"
        while not self.child.pipe.poll(GAP):
            meanwhile()
        try:
            status, distance = self.child.pipe.recv()
        except (EOFError, OSError):
            if MEMORY.is_alone:
                return "no verdict", f"no verdict, as {MEMORY_LIMIT}"
            status, distance = "it crashed", None
        if status not in ("SATISFIABLE", "UNSATISFIABLE", "OPTIMUM FOUND"):
            return "no verdict", f"no verdict, as {self.name} failed: {status}"
        theirs = status if distance is None else f"distance {distance}"
        ours = f"distance {result.distance}" if result.status == "OPTIMUM FOUND" else result.status
        if theirs == ours:
            return "agrees", f"{self.name} agrees"
        return "disagrees", f"{self.name} disagrees: it finds {theirs}, and ballsat {ours}"


def _report(opinion: Callable[[], tuple[str, int | None]], outbox: Connection) -> None:
    try:
        outbox.send(opinion())
    except Exception as error:
        outbox.send((printable(f"{type(error).__name__} {error}"[:200]), None))


def check_solver_name(name: str) -> str:
    """A name by which PySAT starts the solver. Some of those that it lists are not."""
    from pysat.solvers import SolverNames

    known = {
        key: value
        for key, value in vars(SolverNames).items()
        if isinstance(value, tuple) and not key.startswith("_")  # Python 3.13 adds a tuple
    }
    if not find_spec("pycryptosat"):
        known.pop("cryptosat", None)
    for key, aliases in known.items():
        if name.lower() in (key, *aliases):
            return name.lower() if name.lower() in aliases else str(aliases[0])
    raise InputError(f"PySAT has no solver {quoted(name)}; choose from {', '.join(known)}")


def satisfiability(
    solver: str, formula: Formula, flips: list[int] | None = None, radius: int = 0
) -> tuple[str, None]:
    """With `flips`, at most `radius` of those DIMACS literals may hold."""
    from pysat.card import CardEnc, EncType
    from pysat.solvers import Solver

    with Solver(name=solver) as peer:
        peer.add_clause([formula.variables + 1])  # some solvers crash on an empty formula
        for clause in formula:
            if not clause:
                return "UNSATISFIABLE", None
            peer.add_clause(clause)
        if flips and radius < len(flips):
            encoding = EncType.kmtotalizer if radius else EncType.seqcounter
            for clause in CardEnc.atmost(flips, radius, formula.variables + 1, encoding=encoding):
                peer.add_clause(clause)
        return "SATISFIABLE" if peer.solve() else "UNSATISFIABLE", None


def any_query(solver: str, formula: Formula, queries: Queries) -> tuple[str, None]:
    from pysat.solvers import Solver, SolverNames

    if solver in SolverNames.kissat404:
        return "it ignores assumptions, which iCNF needs; choose another solver", None
    with Solver(name=solver) as peer:
        peer.add_clause([formula.variables + 1])
        for cube, span in zip(queries.cubes, pairwise([0, *queries.ends]), strict=True):
            for clause in formula.section(*span):
                if not clause:
                    return "UNSATISFIABLE", None
                peer.add_clause(clause)
            if peer.solve(list(dict.fromkeys(cube))):
                return "SATISFIABLE", None
    return "UNSATISFIABLE", None


def least_distance(solver: str, formula: Formula, flips: list[int]) -> tuple[str, int | None]:
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF
    from pysat.solvers import SolverNames

    if solver in SolverNames.kissat404:
        return "it ignores assumptions, which RC2 needs; choose another solver", None
    weighted: Any = WCNF()
    for clause in formula:
        if not clause:
            return "UNSATISFIABLE", None
        weighted.append(clause)
    for literal in flips:
        weighted.append([-literal], weight=1)
    with RC2(weighted, solver=solver, adapt=True, exhaust=True, minz=True) as peer:
        return ("UNSATISFIABLE", None) if peer.compute() is None else ("OPTIMUM FOUND", peer.cost)
