"""Programs that call a solver many times. `make` gives any solver with PySAT's interface."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from unittest.mock import patch

from pysat.examples import rc2
from pysat.formula import WCNF
from pysat.solvers import Solver as Peer

Make = Callable[..., Any]
Clauses = list[list[int]]


def largest_variable(clauses: Clauses) -> int:
    return max(abs(literal) for clause in clauses for literal in clause)


def optima(formulas: list[WCNF], make: Make) -> list[int]:
    """The least costs, by RC2 as it entered the MaxSAT Evaluation."""
    costs = []
    with patch.object(rc2, "Solver", lambda name, **options: make(**options)):
        for formula in formulas:
            kind = rc2.RC2Stratified if len(set(formula.wght)) > 1 else rc2.RC2
            # RC2 changes soft clauses in place. The name only tells it which features it may use.
            own = WCNF()
            own.nv, own.hard, own.topw = formula.nv, formula.hard, formula.topw
            own.soft, own.wght = [list(clause) for clause in formula.soft], list(formula.wght)
            with kind(own, "glucose3", adapt=True, exhaust=True, minz=True) as solver:
                solver.compute()
                costs.append(solver.cost)
    return costs


@dataclass
class Subset:
    """All compare equal, as a formula has many minimal unsatisfiable subsets."""

    clauses: Clauses = field(compare=False, repr=False)

    def holds(self, samples: int = 5) -> bool:
        """Whether it is unsatisfiable, and needs each of a few evenly spaced clauses."""

        def satisfiable(clauses: Clauses) -> bool:
            with Peer("cadical195", clauses) as solver:
                return bool(solver.solve())

        chosen = range(0, len(self.clauses), max(1, len(self.clauses) // samples))
        rests = (self.clauses[:i] + self.clauses[i + 1 :] for i in chosen)
        return not satisfiable(self.clauses) and all(map(satisfiable, rests))


def minimal_subset(clauses: Clauses, make: Make) -> Subset:
    """Deletes one clause a call, and with it all that are outside the core."""
    selected = dict(enumerate(clauses, largest_variable(clauses) + 1))
    undecided, needed = list(selected), []
    with make(bootstrap_with=[[*clause, -s] for s, clause in selected.items()]) as solver:
        while undecided:
            selector = undecided.pop()
            if solver.solve(assumptions=undecided):
                needed.append(selected[selector])
                solver.add_clause([selector])
            else:
                core = set(solver.get_core() or ())
                solver.append_formula([[-s] for s in (selector, *undecided) if s not in core])
                undecided = [s for s in undecided if s in core]
    return Subset(needed)


def backbone(clauses: Clauses, make: Make) -> list[int]:
    """The literals that are true in all models. Each model rules out the candidates it lacks."""
    found = []
    with make(bootstrap_with=clauses) as solver:
        solver.solve()
        candidates = solver.get_model()
        while candidates:
            literal = candidates.pop()
            if solver.solve(assumptions=[-literal]):
                model = solver.get_model()
                candidates = [other for other in candidates if model[abs(other) - 1] == other]
            else:
                found.append(literal)
                solver.add_clause([literal])
    return found[::-1]


def chromatic_number(vertices: int, edges: list[tuple[int, int]], make: Make) -> int:
    """Starts from a greedy colouring, and forbids one more colour a call. Breaks no symmetry."""
    greedy: list[int] = []
    for vertex in range(vertices):
        taken = {greedy[min(edge)] for edge in edges if max(edge) == vertex}
        greedy.append(min(set(range(vertices)) - taken))
    colours = max(greedy) + 1
    # The last row says which colours are allowed.
    *has, allowed = ([v * colours + c + 1 for c in range(colours)] for v in range(vertices + 1))
    clauses = has + [[-x, -y] for a, b in edges for x, y in zip(has[a], has[b], strict=True)]
    clauses += [[-x, y] for vertex_has in has for x, y in zip(vertex_has, allowed, strict=True)]
    with make(bootstrap_with=clauses) as solver:
        while solver.solve(assumptions=[-colour for colour in allowed[colours - 1 :]]):
            colours -= 1
    return colours


def blocked_models(clauses: Clauses, most: int, make: Make) -> int:
    """Counts models up to `most`, and blocks each with a clause on all variables."""
    with make(bootstrap_with=clauses) as solver:
        for found in range(most):
            if not solver.solve():
                return found
            solver.add_clause([-literal for literal in solver.get_model()])
    return most


def one_call(clauses: Clauses, assumptions: list[int], make: Make) -> bool:
    with make(bootstrap_with=clauses) as solver:
        return bool(solver.solve(assumptions=assumptions))
