"""Turns off what a repair does not need. Free variables cost nothing, so any may be on."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.bitset import clause_masks
from ballsat.core.formula import Formula, true_literals
from ballsat.repair.oracle import Oracle

if TYPE_CHECKING:
    from ballsat.core.formula import Bits


class Thrift:
    """Keeps the variables `fixed`. `model` is always a model, and only ever has less on."""

    def __init__(self, formula: Formula, model: Bits, fixed: Bits) -> None:
        self.model = model
        self.oracle = Oracle(
            _unsettled(formula, model, fixed).with_units(true_literals(model)[fixed])
        )

    def spare(self, groups: list[list[int]]) -> Iterator[None]:
        """Afterwards no further group of variables can be all false, with the others that are.

        Each round assumes them all off, and lets go of the last one of every core. That one is
        needed if the rest of its core stays off, as it does for the earliest.
        """
        learner = self.oracle.learner
        switches = [self.oracle.switch_for([2 * v + 1 for v in group]) for group in groups]
        places = {switch: place for place, switch in enumerate(switches)}
        doubtful = switches
        while doubtful:
            learner.assume(doubtful)
            cores = {}
            while not (yield from self.oracle.search()):
                *core, last = sorted(learner.core(), key=places.__getitem__)
                cores[last] = core
                learner.retract([last])
            self.model = np.array(learner.model()[: len(self.model)])
            learner.retract(doubtful)
            for switch in doubtful:
                if switch not in cores:
                    learner.add_clause([switch])
            doubtful = [s for s in doubtful if any(other in cores for other in cores.get(s, ()))]


def _unsettled(formula: Formula, model: Bits, fixed: Bits) -> Formula:
    """The clauses that no fixed variable satisfies. Loading the others would take most time."""
    holds = np.zeros(2 * formula.variables, bool)
    holds[true_literals(model)[fixed]] = True
    literals, widths = [formula.literals[:0]], [np.zeros(1, np.int32)]
    for chunk in formula.chunks():
        kept, width = ~clause_masks(chunk, holds.take(chunk.literals)), np.diff(chunk.starts)
        literals.append(chunk.literals[kept.repeat(width)])
        widths.append(width[kept])
    starts = np.concatenate(widths).cumsum(dtype=np.int32)
    return Formula(formula.variables, np.concatenate(literals), starts)
