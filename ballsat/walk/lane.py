"""The walk lane: the focused walk, and beside it on structured formulas the weighted one."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from ballsat.core.lane import OPEN, Lane, add_counts
from ballsat.walk.focused import Walk

if TYPE_CHECKING:
    from ballsat.core.formula import Bits
    from ballsat.core.index import Index
    from ballsat.cover.codes.binary import BinaryCode
    from ballsat.walk.weighted import WeightedWalk

TRIAL = 20  # work for each literal that the focused walk gets alone: easy formulas end within it
FOCUSED = 8  # after that the focused walk gets 1/8 of the lane's work


class WalkLane(Lane):
    def __init__(self, index: Index, code: BinaryCode, seed: int, structured: bool) -> None:
        self.index, self.seed = index, seed
        self.focused = Walk(index, code, seed)
        self.walks: list[Walk | WeightedWalk] = [self.focused]
        self.trial = 10**5 + TRIAL * len(index.formula.literals) if structured else 2**62
        self.fewest = self.offered = 2**62  # violated clauses
        self.record = 1  # the work at which `fewest` fell

    @property
    def work(self) -> int:
        return sum(walk.work for walk in self.walks)

    def run(self, limit: int) -> int:
        status = self.focused.run(min(limit, self.trial + (limit - self.trial) // FOCUSED))
        if status != OPEN or limit <= self.trial:
            return status
        if len(self.walks) == 1:
            from ballsat.walk.weighted import WeightedWalk

            self.walks.append(WeightedWalk(self.index, self.seed))
        return self.walks[1].run(limit - self.focused.work)

    def model(self) -> Bits:
        return min(self.walks, key=lambda walk: walk.fewest).model()

    def counts(self) -> dict[str, Any]:
        total: dict[str, Any] = {}
        for walk in self.walks:
            add_counts(total, walk.counts())
        return total

    def accept(self, units: list[int]) -> None:
        self.focused.accept(units)

    def best_assignment(self) -> Bits | None:
        improved, self.offered = self.focused.fewest < self.offered, self.focused.fewest
        return self.focused.best_assignment() if improved else None

    def forecast(self) -> float:
        """Grows with the fewest violated clauses so far, and with the work since that minimum."""
        fewest = min(walk.fewest for walk in self.walks)
        if fewest < self.fewest:
            self.fewest, self.record = fewest, self.work
        return self.work * math.sqrt(1 + fewest) * max(1, self.work / (2 * self.record))
