"""Repairs by branch and bound: splits the violated clauses into parts, and mends each alone.

Every violated clause starts as a part. Parts merge when their searches share a variable, or when
their repairs together break a clause. While none does, their least costs add up.
"""

from __future__ import annotations

import heapq
from collections.abc import Generator
from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.lane import OPEN, REFUTED, SATISFIED, Lane
from ballsat.repair.branching import Branching
from ballsat.repair.sentinels import Sentinels

if TYPE_CHECKING:
    from ballsat.core.formula import Bits
    from ballsat.repair.goal import Goal

PART_WORK = 3000  # what the bookkeeping here costs


class Bound(Lane):
    """Parts are numbered from 1. `cost` is the sum over `repairs`, the parts that are solved."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.sentinels = Sentinels(goal.formula, goal.centre)
        self.search = Branching(self.sentinels)
        self.violated = self.sentinels.violated()
        self.merged_into: dict[int, int] = {}
        self.clauses: dict[int, list[int]] = {}
        self.repairs: dict[int, tuple[int, list[int]]] = {}
        self.waiting: list[tuple[int, int]] = []  # a heap, so that small parts go first
        self.cost = self.searches = self.limit = 0
        self.stages = self._stages()

    @property
    def work(self) -> int:
        return self.search.work + PART_WORK * self.searches

    def run(self, limit: int) -> int:
        self.limit = limit
        return next(self.stages, REFUTED)

    def model(self) -> Bits:
        return self.found

    def counts(self) -> dict[str, Any]:
        return {"nodes": self.search.nodes, "parts": len(self.clauses)}

    def _stages(self) -> Generator[int, None, None]:
        for part, clause in enumerate(self.violated, 1):
            self.clauses[part] = [clause]
            if not (yield from self._repair(part, part == len(self.violated))):
                return
        while True:
            while self.waiting:
                size, part = heapq.heappop(self.waiting)
                if len(self.clauses.get(part, ())) == size and part not in self.repairs:  # noqa: SIM102
                    if not (yield from self._repair(part, not self.waiting)):
                        return
            clashes = self._combine([])
            if not clashes:
                if self.cost < self.goal.upper:
                    yield SATISFIED
                return
            for variables in clashes:
                self._merge({self.search.rows.owner[variable] for variable in variables})

    def _repair(self, part: int, last: bool) -> Generator[int, None, bool]:
        """Solve a part, or merge it with those that it meets. Fail if the goal is out of reach."""
        search, goal = self.search, self.goal
        self.searches += 1
        search.start(part, self.clauses[part], goal.upper - self.cost)
        repair = None
        while True:
            status = search.run(self.limit - PART_WORK * self.searches)
            met = {self._root(other) for other in search.rows.met} - {part}
            if met and (status == REFUTED or search.depth):
                self._merge(met | {part})
                return True
            if not met:
                search.rows.met.clear()
                goal.raise_lower(self.cost + search.lower)
            if status == REFUTED:
                break
            if status == SATISFIED:
                repair = search.upper, search.flips
                alone = last and not met and not self.waiting
                if alone and self.cost + search.upper < goal.upper and not self._combine(repair[1]):
                    yield SATISFIED
            if self.work >= self.limit:
                yield OPEN
            if goal.upper - self.cost < search.upper:  # another lane has done better
                search.upper, repair = goal.upper - self.cost, None
        if repair:
            self.repairs[part] = repair
            self.cost += repair[0]
            goal.raise_lower(self.cost)
        return repair is not None

    def _combine(self, more: list[int]) -> list[list[int]]:
        """Apply all repairs. Return the flipped variables of each clause that this breaks."""
        flips = more + [variable for _, flips in self.repairs.values() for variable in flips]
        self.searches += len(flips) // 20 + self.goal.formula.variables // 10**5
        self.found = self.goal.centre.values.copy()
        self.found[flips] ^= True
        return self.sentinels.broken(flips, self.found.view(np.int8).data)

    def _merge(self, parts: set[int]) -> None:
        roots = sorted(
            {self._root(part) for part in parts}, key=lambda p: (len(self.clauses[p]), p)
        )
        largest = roots.pop()
        for part in (largest, *roots):
            self.cost -= self.repairs.pop(part, (0,))[0]
        for part in roots:
            self.merged_into[part] = largest
            self.clauses[largest] += self.clauses.pop(part)
        heapq.heappush(self.waiting, (len(self.clauses[largest]), largest))

    def _root(self, part: int) -> int:
        while part in self.merged_into:
            part = self.merged_into[part]
        return part
