"""Gives a hard incremental call the whole race of `solve`, with its assumptions as unit clauses."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.lane import NEVER, OPEN, REFUTED, SATISFIED, TURN
from ballsat.core.memory import MEMORY
from ballsat.core.normalise import normalise
from ballsat.learn.engine import oracle

if TYPE_CHECKING:
    from ballsat.core.formula import Formula
    from ballsat.questions.solve import AnyModel

FLOOR, LEAD = 16, 3  # the engine's work over the rival's; and the reverse, once the rival leads
SETUP, LITERAL_WORK, LITERAL_BYTES = 2 * TURN, 50, 100  # about what starting the race takes
ASSUMPTION_WORK = 50_000
PER_LITERAL = 50


class Rival:
    """It works on a copy, so it may use symmetry, and leaves nothing behind but its answer.

    It starts from nothing, while the engine has what earlier calls have learnt. So it gets little
    work until this call has taken twice the `record` of those. The call began at the work `start`.
    """

    def __init__(
        self, formula: Formula, assumed: list[int], seed: int, start: int, record: int
    ) -> None:
        self.formula, self.assumed, self.seed = formula, assumed, seed
        self.start, self.record = start, record
        self.setup = SETUP + LITERAL_WORK * len(formula.literals)
        self.patience = (
            2 * record + PER_LITERAL * len(formula.literals) + ASSUMPTION_WORK * len(assumed)
        )
        self.lane: AnyModel | None = None
        self.status = OPEN

    def is_due(self, work: int, may_lead: bool) -> bool:
        """Whether it has the next turn, if the engine has done this work."""
        spent = work - self.start
        earned = spent // FLOOR
        if may_lead:
            earned += LEAD * max(spent - self.patience, 0)
        return self.status == OPEN and earned > self.setup + (self.lane.work if self.lane else 0)

    def step(self) -> int:
        """After SATISFIED it has a `model`, and after REFUTED a `core`."""
        from ballsat.questions.solve import AnyModel

        if not self.lane:
            if MEMORY.lacks(LITERAL_BYTES * len(self.formula.literals), "the race"):
                self.setup = NEVER
                return OPEN
            self.lane = AnyModel(self.formula.with_units(self.assumed), self.seed)
        self.status = self.lane.run(self.lane.work + TURN)
        if self.status == SATISFIED:
            self.model = self.lane.model()
        elif self.status == REFUTED:
            self.core = self._core(self.lane)
        return self.status

    def new_record(self, work: int) -> int:
        """For the next call, now that this one has ended at that work."""
        return max(self.record, work - self.start) if self.status == OPEN else self.record // 2

    def _core(self, lane: AnyModel) -> list[int]:
        """The assumptions that cut the refuted part out of the formula.

        That part is its clauses less their false literals, so one of those must hold.
        """
        formula, part = normalise(self.formula), lane.solving.part
        is_inside = np.zeros(formula.variables, bool)
        is_inside[part.names if part else []] = True
        inside = is_inside[formula.literals >> 1]
        is_true = lane.solving.values[formula.literals >> 1] != formula.literals & 1
        widths = np.diff(formula.starts)
        clauses = np.arange(len(formula)).repeat(widths)
        is_used = np.zeros(len(formula), bool)
        is_used[clauses[inside]] = True
        is_used[clauses[is_true & ~inside]] = False
        lemma = np.unique(formula.literals[is_used.repeat(widths) & ~inside]).tolist()
        engine = oracle(formula)
        if part:
            engine.add_clause(lemma + [x ^ 1 for x in self.assumed if is_inside[x >> 1]])
        return engine.core() if engine.has_model(self.assumed) is False else self.assumed
