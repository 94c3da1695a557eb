"""Asks one clause learner many questions about a formula, each under other assumptions."""

from __future__ import annotations

from collections.abc import Generator
from itertools import compress, count
from operator import ne
from typing import TYPE_CHECKING

from ballsat.core.lane import OPEN, SATISFIED
from ballsat.core.normalise import normalise
from ballsat.core.proof import Proof
from ballsat.learn.learner import Learner

if TYPE_CHECKING:
    from ballsat.core.formula import Formula

TURN = 2**21  # work between pauses
BUDGET = 2**28  # for a question that has no pauses: about a second


class Oracle:
    def __init__(self, formula: Formula, most_flips: int = 0, proof: Proof | None = None) -> None:
        self.learner = Learner(normalise(formula), proof or Proof(), most_flips=most_flips)
        self.assumed: list[int] = []
        self.pause = TURN

    def assume(self, literals: list[int]) -> None:
        """These and no others. What they begin with in common with the last stays decided."""
        changes = compress(count(), map(ne, self.assumed, literals))  # a loop would be slower
        common = next(changes, min(len(self.assumed), len(literals)))
        self.learner.retract(self.assumed[common:])
        self.learner.assume(literals[common:])
        self.assumed = literals

    def search(self) -> Generator[None, None, bool]:
        """Return whether there is a model. The learner then has it, or a core."""
        while (status := self.learner.run(self.pause)) == OPEN:
            yield
            self.pause = self.learner.work + TURN
        return status == SATISFIED

    def has_model(self, literals: list[int]) -> bool | None:
        """Under these assumptions, without pauses. None if the budget runs out."""
        self.assume(literals)
        end = self.learner.work + BUDGET
        while (status := self.learner.run(self.learner.work + TURN)) == OPEN:
            if self.learner.work >= end:
                return None
        return status == SATISFIED

    def switches_for(self, groups: list[list[int]]) -> list[int]:
        """For each group of literals, a literal that implies them all."""
        fresh = count(2 * self.learner.add_variables(sum(len(group) != 1 for group in groups)), 2)
        switches = [group[0] if len(group) == 1 else next(fresh) for group in groups]
        for switch, group in zip(switches, groups, strict=True):
            for literal in group:
                if literal != switch:
                    self.learner.add_clause([switch ^ 1, literal])
        return switches
