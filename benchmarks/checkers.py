"""Two model checkers for any solver with PySAT's interface.

Each returns the fewest steps that reach a bad state, or None if `depth` steps reach none. That
answer does not depend on the path that the solver takes.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from typing import Any

import numpy as np

from benchmarks.aiger import TRUE, Circuit
from benchmarks.programs import Make

Cube = frozenset[int]


def bmc(circuit: Circuit, depth: int, make: Make) -> int | None:
    """Bounded model checking, with one more copy of the circuit for each call."""
    binary = np.array([c for c in circuit.gates if len(c) == 2], int)
    ternary = np.array([c for c in circuit.gates if len(c) == 3], int)
    latches = list(circuit.latches)
    fresh = np.setdiff1d(np.arange(TRUE + 1, circuit.variables + 1), latches)
    names = np.arange(circuit.variables + 1)
    unused = circuit.variables + 1

    def renamed(literals: Any) -> Any:
        literals = np.asarray(literals, int)
        return (np.sign(literals) * names[abs(literals)]).tolist()

    with make(bootstrap_with=[[literal] for literal in (TRUE, *circuit.reset)]) as solver:
        for step in range(depth + 1):
            solver.append_formula(renamed(binary) + renamed(ternary))
            solver.append_formula([[literal] for literal in renamed(circuit.constraints)])
            bad = renamed(circuit.bad)
            if solver.solve(assumptions=[bad]):
                return step
            solver.add_clause([-bad])
            names[latches] = renamed(list(circuit.latches.values()))
            names[fresh] = np.arange(unused, unused + len(fresh))
            unused += len(fresh)
    return None


def ic3(circuit: Circuit, depth: int, make: Make) -> int | None:
    """IC3, which stops early once it has an inductive invariant."""
    with make() as solver, make() as lifter:
        return _Frames(circuit, solver, lifter).check(depth)


class _Frames:
    """One solver holds all frames. The other holds the bare circuit, and widens states to cubes."""

    def __init__(self, circuit: Circuit, solver: Any, lifter: Any) -> None:
        self.circuit, self.solver, self.lifter = circuit, solver, lifter
        self.unused = count(circuit.variables + 1)
        self.primed: dict[int, int] = {}
        step = [[TRUE], *circuit.gates]
        for latch, value in circuit.latches.items():
            after = next(self.unused)
            self.primed |= {latch: after, -latch: -after}
            step += [[-after, value], [after, -value]]
        self.unused_by_lifter = count(circuit.variables + len(circuit.latches) + 1)
        self.not_initial = frozenset(-literal for literal in circuit.reset)
        # Frame i assumes the switches from i on. It excludes the cubes from level i on.
        self.switches = [next(self.unused)]
        self.cubes: list[list[Cube]] = [[]]
        lifter.append_formula(step)
        solver.append_formula(step + [[literal] for literal in circuit.constraints])
        solver.append_formula([[-self.switches[0], literal] for literal in circuit.reset])

    def check(self, depth: int) -> int | None:
        for level in range(depth + 1):
            while self.solver.solve(assumptions=[self.switches[level], self.circuit.bad]):
                if not self._block(self._lifted([self.circuit.bad]), level):
                    return level
            self.switches.append(next(self.unused))
            self.cubes.append([])
            if self._push():
                break
        return None

    def _block(self, bad: Cube, top: int) -> bool:
        """False if the cube is reached in `top` steps. The stack is a path that leads to it."""
        stack = [bad]
        while stack:
            cube, level = stack[-1], top + 1 - len(stack)
            if level == 0:
                return False
            switch = self._exclude_for_now(cube)
            if self._is_entered(cube, level, switch):
                stack.append(self._lifted([self.primed[literal] for literal in cube]))
                self.solver.add_clause([-switch])
                continue
            cube = self._needed(stack.pop())
            self.solver.add_clause([-switch])
            cube = self._generalised(cube, level)
            while level < top and self._inductive_part(cube, level + 1) is not None:
                level += 1
            self._learn(cube, level)
        return True

    def _exclude_for_now(self, cube: Cube) -> int:
        switch = next(self.unused)
        self.solver.add_clause([-switch, *(-literal for literal in cube)])
        return switch

    def _is_entered(self, cube: Cube, level: int, *switches: int) -> bool:
        """Whether a step leads into the cube from the frame before this level."""
        after = [self.primed[literal] for literal in sorted(cube)]
        return bool(self.solver.solve(assumptions=[*self.switches[level - 1 :], *switches, *after]))

    def _needed(self, cube: Cube) -> Cube:
        """The part of the cube in the core, kept apart from the initial states."""
        core = set(self.solver.get_core() or ())
        part = frozenset(literal for literal in cube if self.primed[literal] in core)
        return part if part & self.not_initial else part | {min(cube & self.not_initial)}

    def _inductive_part(self, cube: Cube, level: int) -> Cube | None:
        switch = self._exclude_for_now(cube)
        part = None if self._is_entered(cube, level, switch) else self._needed(cube)
        self.solver.add_clause([-switch])
        return part

    def _generalised(self, cube: Cube, level: int) -> Cube:
        for literal in sorted(cube):
            if literal in cube and (smaller := cube - {literal}) & self.not_initial:
                cube = self._inductive_part(smaller, level) or cube
        return cube

    def _lifted(self, targets: Iterable[int]) -> Cube:
        """Enough of the model's state that its inputs meet the targets and the constraints."""
        model, circuit = self.solver.get_model(), self.circuit
        state = [model[latch - 1] for latch in circuit.latches]
        inputs = [model[variable - 1] for variable in circuit.inputs]
        switch = next(self.unused_by_lifter)
        self.lifter.add_clause([-switch, *(-goal for goal in (*targets, *circuit.constraints))])
        if self.lifter.solve(assumptions=[switch, *inputs, *state]):
            raise SystemExit("a model does not follow the circuit")
        cube = frozenset(self.lifter.get_core() or ()).intersection(state)
        self.lifter.add_clause([-switch])
        return cube

    def _learn(self, cube: Cube, level: int) -> None:
        for cubes in self.cubes[1 : level + 1]:
            cubes[:] = [other for other in cubes if not cube <= other]
        self.cubes[level].append(cube)
        self.solver.add_clause([-self.switches[level], *(-literal for literal in cube)])

    def _push(self) -> bool:
        """Moves cubes to later levels. True if that leaves two frames the same."""
        for level in range(1, len(self.cubes) - 1):
            for cube in list(self.cubes[level]):
                if cube in self.cubes[level] and not self._is_entered(cube, level + 1):
                    self._learn(cube, level + 1)
            if not self.cubes[level]:
                return True
        return False
