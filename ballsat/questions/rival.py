"""Gives a hard incremental call the whole race of `solve`, with its assumptions as unit clauses."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.bitset import clause_masks
from ballsat.core.lane import NEVER, OPEN, REFUTED, SATISFIED, TURN
from ballsat.core.memory import MEMORY
from ballsat.core.normalise import normalise
from ballsat.learn.engine import oracle

if TYPE_CHECKING:
    from ballsat.core.formula import Formula
    from ballsat.questions.solve import AnyModel, Solve

FLOOR, LEAD = 16, 3  # the engine's work over the rival's; and the reverse, once the rival leads
SETUP, LITERAL_WORK, LITERAL_BYTES = 2 * TURN, 50, 100  # about what starting the race takes
ASSUMPTION_WORK = 50_000  # that the engine gets first for each, since its cores are smaller


class Rival:
    """It works on a copy, so it may use symmetry, and leaves nothing behind but its answer.

    It starts from nothing, while the engine has what earlier calls have learnt. So it leads only
    once this call, which began at the work `start`, has taken twice the `record` of those.
    """

    def __init__(
        self, formula: Formula, assumed: list[int], seed: int, start: int, record: int
    ) -> None:
        self.lane: AnyModel | None = None
        self.formula, self.assumed, self.seed = formula, assumed, seed
        self.start, self.record, self.status = start, record, OPEN
        loading = LITERAL_WORK * len(formula.literals)
        self.setup = SETUP + loading
        self.patience = 2 * record + loading + ASSUMPTION_WORK * len(assumed)

    def __del__(self) -> None:
        """A paused lane refers to itself, and would keep its memory."""
        for race in self.lane.solving.races if self.lane else ():
            race.release()

    def is_due(self, work: int, may_lead: bool) -> bool:
        """Whether it has the next turn, now that the engine has done this work."""
        spent = work - self.start
        earned = spent // FLOOR + (LEAD * max(spent - self.patience, 0) if may_lead else 0)
        return self.status == OPEN and earned > self.setup + (self.lane.work if self.lane else 0)

    def step(self) -> int:
        """After SATISFIED it has a `model`, and after REFUTED a `core`."""
        from ballsat.questions.solve import AnyModel

        if not self.lane and MEMORY.lacks(LITERAL_BYTES * len(self.formula.literals), "the race"):
            self.setup = NEVER
            return OPEN
        self.lane = self.lane or AnyModel(self.formula.with_units(self.assumed), self.seed)
        self.status = self.lane.run(self.lane.work + TURN)
        if self.status == SATISFIED:
            self.model = self.lane.model()
        elif self.status == REFUTED:
            self.core = self._core(self.lane.solving) if len(self.assumed) > 1 else self.assumed
        return self.status

    def new_record(self, work: int) -> int:
        """For the next call, now that this one has ended at that work."""
        return max(self.record, work - self.start) if self.status == OPEN else self.record // 2

    def _core(self, solving: Solve) -> list[int]:
        """The assumptions that cut the refuted part out of the formula.

        That part is some clauses less their false literals, so one of those literals must hold.
        Propagation from the assumptions contradicts this, and shows which of them it takes.
        """
        formula = normalise(self.formula)
        engine = oracle(formula)
        if solving.part:  # else propagation alone has refuted them
            is_inside = np.zeros(formula.variables, bool)
            is_inside[solving.part.names] = True
            inside = is_inside[formula.literals >> 1]
            is_true = solving.values[formula.literals >> 1] != formula.literals & 1
            is_used = clause_masks(formula, inside) & ~clause_masks(formula, is_true & ~inside)
            false = formula.literals[is_used.repeat(np.diff(formula.starts)) & ~inside]
            units = [literal ^ 1 for literal in self.assumed if is_inside[literal >> 1]]
            engine.add_clause(np.unique(false).tolist() + units)
        return engine.core() if engine.has_model(self.assumed) is False else self.assumed
