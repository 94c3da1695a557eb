"""Gives a hard incremental call the whole race of `solve`, with its assumptions as unit clauses."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.bitset import clause_masks
from ballsat.core.lane import OPEN, REFUTED, SATISFIED, TURN
from ballsat.core.memory import MEMORY
from ballsat.core.normalise import normalise
from ballsat.learn.engine import Engine, oracle

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula
    from ballsat.questions.solve import AnyModel, Solve

FLOOR, LEAD = 16, 3  # the engine's work over the rival's; and the reverse, once the rival leads
SETUP, LITERAL_WORK, LITERAL_BYTES = 2 * TURN, 50, 100  # about what starting the race takes
ASSUMPTION_WORK = 50_000  # that the engine gets first for each, since its cores are smaller


class Rival:
    """It works on a copy, so it may use symmetry, and leaves nothing behind but its answer.

    It starts from nothing, while the engine has what earlier calls have learnt. So it leads only
    once this call has taken twice the `record`, which is the work of the hardest of those.
    """

    def __init__(
        self, engine: Engine, formula: Formula, assumed: list[int], start: int, record: int
    ) -> None:
        self.lane: AnyModel | None = None
        self.engine, self.formula, self.assumed = engine, formula, assumed
        self.start, self.conflicts = start, engine.assumed_at  # before this call
        loading = LITERAL_WORK * len(formula.literals)
        self.setup, self.work = SETUP + loading, 0  # the latter is what the race took
        self.patience = 2 * record + loading + ASSUMPTION_WORK * len(assumed)
        self.status, self.answered_by = OPEN, "learn"
        self.model: Bits | None = None
        self.core = assumed

    def __del__(self) -> None:
        if self.lane:
            self.lane.close()

    @property
    def spent(self) -> int:
        """The work of the engine's search on this call."""
        return self.engine.learner.work - self.start

    def is_due(self, may_lead: bool) -> bool:
        """Whether it has the next turn."""
        earned = self.spent // FLOOR
        if may_lead:
            earned += LEAD * max(self.spent - self.patience, 0)
        if self.status != OPEN or earned <= self.setup + (self.lane.work if self.lane else 0):
            return False
        size = 0 if self.lane else LITERAL_BYTES * len(self.formula.literals)
        return not MEMORY.lacks(size, "the other lanes")

    def step(self) -> None:
        self.lane = self.lane or self._race(self.assumed)
        self.status = self.lane.run(self.lane.work + TURN)
        if self.status == SATISFIED:
            self.model = self.lane.model()
        elif self.status == REFUTED:
            self.core = self._cutting(self.lane.solving, self.assumed)
        if self.status != OPEN:
            self.answered_by, self.work = self.lane.solving.answered_by or "learn", self.lane.work
            self.lane.close()
            self.lane = None

    def shrink(self, core: list[int]) -> list[int]:
        """Race again on the assumptions that the engine's conflicts depended on, if far fewer."""
        engine, last = oracle(self.formula), self.engine.learner.last_conflicts
        implied = engine.propagate(core)[1]
        engine.add_clause([x ^ 1 for x in implied if last[x >> 1] > self.conflicts])
        if engine.has_model(core) is not False or 4 * len(engine.core()) > 3 * len(core):
            return core
        involved = engine.core()
        self.lane = self._race(involved)
        if self.lane.run(2 * self.work + TURN) != REFUTED:
            return core
        return self._cutting(self.lane.solving, involved)

    def _race(self, assumed: list[int]) -> AnyModel:
        from ballsat.questions.solve import AnyModel

        return AnyModel(self.formula.with_units(assumed), self.engine.seed)

    def _cutting(self, solving: Solve, assumed: list[int]) -> list[int]:
        """The assumptions that cut the refuted part out of the formula.

        That part is some clauses less their false literals, so one of those literals must hold.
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
            units = [literal ^ 1 for literal in assumed if is_inside[literal >> 1]]
            engine.add_clause(np.unique(false).tolist() + units)
        return engine.core() if engine.has_model(assumed) is False else assumed
