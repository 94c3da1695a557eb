"""Repairs by unsatisfiable cores: each one that is found raises the least distance by one.

This is OLL (Morgado, Dodaro and Marques-Silva 2014). A core is a set of assumptions of which one
must fail; a totalizer then lets just one fail for free. Totalizers wait until no more disjoint
cores are found (Berg and Järvisalo 2017), which also yields models along the way.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ballsat.core.lane import OPEN, REFUTED, SATISFIED, Lane
from ballsat.learn.engine import oracle
from ballsat.repair.totalizer import Totalizer

if TYPE_CHECKING:
    from ballsat.core.formula import Bits
    from ballsat.core.profile import Accounts
    from ballsat.repair.goal import Goal

LITERAL_WORK = 200  # what a core's literal costs here in Python


class Cores(Lane):
    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.engine = oracle(goal.formula)
        self.learner = self.engine.learner
        kept = goal.centre.flips() ^ 1
        self.learner.prefer(kept)
        self.learner.assume(kept.tolist())
        self.limits: dict[int, tuple[Totalizer, int]] = {}  # assumptions "fewer than k of these"
        self.delayed: list[list[int]] = []
        self.relaxing = False
        self.cores = self.own_work = 0

    @property
    def work(self) -> int:
        return self.learner.work + self.own_work

    def run(self, limit: int) -> int:
        while self.work < limit:
            if self.relaxing:
                self._relax(self.delayed.pop())
                self.relaxing = bool(self.delayed)
                continue
            status = self.engine.run(limit - self.own_work)
            if status == SATISFIED:
                self.found = self.learner.model()[: self.goal.formula.variables]
                self.own_work += 5000 + len(self.found)
                self.relaxing = bool(self.delayed)
                if self.goal.distance(self.found) < self.goal.upper:
                    return SATISFIED
            elif status == REFUTED and not self._take(self.learner.core()):
                return REFUTED
            if self.goal.lower >= self.goal.upper:
                return REFUTED
        return OPEN

    def model(self) -> Bits:
        return self.found

    def accounts(self) -> Accounts:
        return self.learner.profile.accounts

    def counts(self) -> dict[str, Any]:
        return {"cores": self.cores, **self.learner.counts()}

    def _take(self, core: list[int]) -> bool:
        if core:
            self.learner.retract(core)
            self.delayed.append(core)
            self.own_work += LITERAL_WORK * (2 + len(core))
            self.cores += 1
            self.goal.raise_lower(self.cores)
        return bool(core)

    def _relax(self, core: list[int]) -> None:
        limits = [self.limits.pop(literal) for literal in core if literal in self.limits]
        limits.append((Totalizer(self.engine, [literal ^ 1 for literal in core]), 1))
        for totalizer, count in limits:
            if count < totalizer.size:
                self.own_work += 10 * LITERAL_WORK * totalizer.size
                assumption = totalizer.at_least(count + 1) ^ 1
                self.limits[assumption] = totalizer, count + 1
                self.learner.assume([assumption])
