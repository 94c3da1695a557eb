"""Repairs by clause learning within a ball, whose radius shrinks with each nearer model."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ballsat.core.lane import Lane
from ballsat.learn.engine import oracle

if TYPE_CHECKING:
    from ballsat.core.formula import Bits
    from ballsat.core.profile import Accounts
    from ballsat.repair.goal import Goal


class Descent(Lane):
    """It skips preprocessing, which would change distances."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.flips = goal.centre.flips()
        self.radius = len(self.flips)
        self.engine = oracle(goal.formula, self.radius)
        self.learner = self.engine.learner
        self.learner.prefer(self.flips ^ 1)
        self.own_work = 0

    @property
    def work(self) -> int:
        return self.learner.work + self.own_work

    def run(self, limit: int) -> int:
        """Precondition: `goal.upper` is positive."""
        if self.goal.upper <= self.radius:
            self.radius = self.goal.upper - 1
            self.learner.confine(self.flips, self.radius)
            self.learner.prefer(self.flips ^ 1)
            self.own_work += 10_000 + len(self.goal.formula.literals)  # checking the last model
        return self.engine.run(limit - self.own_work)

    def model(self) -> Bits:
        return self.learner.model()

    def accounts(self) -> Accounts:
        return self.learner.profile.accounts

    def counts(self) -> dict[str, Any]:
        return self.learner.counts()
