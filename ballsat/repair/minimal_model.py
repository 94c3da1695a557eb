"""Turns off the unlisted options that a repair does not need, but its search happened to set."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.bitset import clause_masks
from ballsat.core.formula import Formula, true_literals
from ballsat.learn.engine import oracle

if TYPE_CHECKING:
    from ballsat.core.formula import Bits


class MinimalModel:
    """Shrinks `model`, which is a model at all times. The variables `fixed` keep their values."""

    def __init__(self, formula: Formula, model: Bits, fixed: Bits) -> None:
        self.model = model
        self.engine = oracle(restricted(formula, model, fixed))

    def minimise(self, groups: list[list[int]]) -> Iterator[None]:
        """Make a maximal set of these groups of variables all false."""
        return self.satisfy([[2 * variable + 1 for variable in group] for group in groups])

    def satisfy(self, groups: list[list[int]]) -> Iterator[None]:
        """Make a maximal set of these groups of literals all hold, preferring the earlier ones.

        A dropped group must stay on if no other group of its core was dropped. That is so for the
        earliest, so each round settles at least one.
        """
        doubtful = self.engine.switches_for(groups)
        while doubtful:
            cores = yield from self._round(doubtful)
            for switch in doubtful:
                if switch not in cores:
                    self.engine.add_clause([switch])
            doubtful = [s for s in doubtful if any(other in cores for other in cores.get(s, ()))]

    def _round(self, literals: list[int]) -> Generator[None, None, dict[int, list[int]]]:
        """Assume them all, and drop the last of each core until there is a model.

        Return the rest of its core for each literal that was dropped.
        """
        learner, cores = self.engine.learner, {}
        places = {literal: place for place, literal in enumerate(literals)}
        learner.assume(literals)
        while not (yield from self.engine.search()):
            *core, last = sorted(learner.core(), key=places.__getitem__)
            cores[last] = core
            learner.retract([last])
        self.model = np.array(learner.model()[: len(self.model)])
        learner.retract(literals)
        return cores


def restricted(formula: Formula, model: Bits, fixed: Bits) -> Formula:
    """A formula for the models that agree with this one on the variables `fixed`.

    The clauses that a fixed variable satisfies are left out. Loading them would take most time.
    """
    units, holds = true_literals(model)[fixed], np.zeros(2 * formula.variables, bool)
    holds[units] = True
    is_satisfied = clause_masks(formula, holds[formula.literals])
    return formula.selected(~is_satisfied).with_units(units)
