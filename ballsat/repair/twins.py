"""Asks how two models of one formula can differ, which shows what Kconfig computes by itself."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ballsat.core.formula import Formula
from ballsat.learn.engine import oracle


class Twins:
    """The formula, and a copy in which every variable but those `shared` has a twin.

    On the formula's own variables, the engine has just the formula's models.
    """

    def __init__(self, formula: Formula, shared: Iterable[int] = ()) -> None:
        self.shift = 2 * formula.variables  # from a literal to its twin
        has_twin = np.ones(formula.variables, bool)
        has_twin[list(shared)] = False
        moves, widths = has_twin[formula.literals >> 1], np.diff(formula.starts)
        is_copied = np.diff(np.concatenate([[0], moves.cumsum()])[formula.starts]) > 0
        copy = (formula.literals + self.shift * moves)[is_copied.repeat(widths)]
        literals = np.concatenate([formula.literals, copy], dtype=np.int32)
        ends = formula.starts[-1] + widths[is_copied].cumsum()
        starts = np.concatenate([formula.starts, ends], dtype=np.int32)
        self.engine = oracle(Formula(2 * formula.variables, literals, starts))

    def undetermined(self, variables: list[int]) -> set[int]:
        """Some of these that, with the shared ones, determine the rest (Padoa's method).

        A variable is determined if two models that agree on the others cannot differ in it. The
        later ones are preferred.
        """
        switches = self._switches(variables, signs=(0, 1))
        undecided = [switches[variable] for variable in reversed(variables)]
        found = set()
        for variable in variables:
            switch = undecided.pop()
            if self._can_differ(variable, undecided):
                found.add(variable)
                self.engine.add_clause([switch])
        return found

    def never_added(self, variables: list[int], features: list[int]) -> list[int]:
        """Those that no model can gain without losing a feature, other than their opposites."""
        switches, found = self._switches(features, signs=(0,)), []
        for variable in variables:
            self.engine.assume([])
            opposites = set(self.engine.propagate([2 * variable + 1])[1])
            kept = [switch for other, switch in switches.items() if 2 * other not in opposites]
            if not self._can_differ(variable, kept):
                found.append(variable)
        return found

    def _switches(self, variables: list[int], signs: tuple[int, ...]) -> dict[int, int]:
        """For each variable, a literal under which it has these signs wherever its twin does."""
        first = self.engine.add_variables(len(variables))
        switches = {variable: 2 * (first + place) for place, variable in enumerate(variables)}
        for variable, switch in switches.items():
            for literal in (2 * variable + sign for sign in signs):
                self.engine.add_clause([switch ^ 1, (literal + self.shift) ^ 1, literal])
        return switches

    def _can_differ(self, variable: int, switches: list[int]) -> bool:
        """Whether it can be on while its twin is off. That is also the answer past the budget."""
        differs = [2 * variable, 2 * variable + self.shift + 1]
        return self.engine.has_model(switches + differs) is not False
