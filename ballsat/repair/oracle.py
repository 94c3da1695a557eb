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

    def switch_for(self, literals: list[int]) -> int:
        """A literal that implies all of these."""
        if len(literals) == 1:
            return literals[0]
        switch = 2 * self.learner.add_variables(1)
        for literal in literals:
            self.learner.add_clause([switch ^ 1, literal])
        return switch
