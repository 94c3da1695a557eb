"""Lists models by backtracking. It blocks none, so its memory does not grow with their number.

Shown variables are decided first. For the hidden ones, one way to complete a model is enough.
It learns nothing, so where models are scarce it gets `stuck`. The caller then finds a model of
the branch for `follow`, or calls `abandon`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import as_ints, chars, ints
from ballsat.core.assignment import TRUE
from ballsat.core.index import Index
from ballsat.core.trail import Trail

if TYPE_CHECKING:
    from ballsat.core.formula import Bits
    from ballsat.repair.centre import Centre


class Lister:
    """Invariant: no model under the present decisions has been listed. `room` 0 only counts."""

    def __init__(
        self, index: Index, shown: Bits, centre: Centre, radius: int, room: int, patience: int
    ) -> None:
        self.variables, self.shown = index.variables, int(np.count_nonzero(shown))
        uses = np.diff(np.asarray(index.first)[::2])
        self.order = as_ints(np.lexsort((-uses, ~shown)))
        self.decisions, self.marks = ints(self.variables), ints(self.variables)
        self.places, self.turned = ints(self.variables), chars(self.variables)
        self.guide = (~centre.values).astype(np.int8).data  # the sign to try first
        self.rows = chars(room * self.variables)
        self.room, self.patience = room, patience
        self.depth = self.place = self.own_work = self.found = self.size = 0
        self.trail = Trail(index)
        self.trail.recentre(centre.values, radius, centre.given)
        consistent = self.trail.fix_units() and self.trail.propagate(True)
        self.done = not consistent or self.trail.radius < 0
        self.stuck = False
        self.deadline = self._work() + patience

    @property
    def work(self) -> int:
        return self._work()

    def run(self, limit: int) -> None:
        """Go on until `done`, `stuck`, out of room, or at the limit of work."""
        while not self.done and not self.stuck and self._work() < limit:
            if self.trail.size == self.variables:
                if self.room and self.size == self.room:
                    return
                self._record()
                self._leave_hidden()
                self._turn_back()
            elif not self._decide():
                self._turn_back()
                self.stuck = not self.done and self._work() > self.deadline

    def take(self) -> Bits:
        """The models since the last call, a row each."""
        rows = np.asarray(self.rows)[: self.size * self.variables].astype(bool)
        size, self.size = self.size, 0
        return rows.reshape(size, self.variables)

    def branch(self) -> list[int]:
        """The decisions on shown variables."""
        self._leave_hidden()
        return [self.decisions[level] for level in range(self.depth)]

    def follow(self, model: Bits) -> None:
        """The branch has this model, so the next descent meets no conflict."""
        self.guide = (~model).astype(np.int8).data
        self.stuck = False
        self.deadline = self._work() + self.patience

    def abandon(self, depth: int) -> None:
        """The first `depth` decisions have no model."""
        self.depth = depth
        self._turn_back()
        self.stuck = not self.done

    def _work(self) -> int:
        return self.trail.work + self.own_work

    def _decide(self) -> bool:
        while self.trail.value[2 * self.order[self.place]]:
            self.place += 1
            self.own_work += 1
        variable = self.order[self.place]
        self.decisions[self.depth] = 2 * variable + self.guide[variable]
        self.marks[self.depth], self.places[self.depth] = self.trail.size, self.place
        self.turned[self.depth] = False
        self.depth += 1
        self.own_work += 4
        return self.trail.extend(self.decisions[self.depth - 1])

    def _record(self) -> None:
        self.found += 1
        if self.room:
            first = self.size * self.variables
            for variable in range(self.variables):
                self.rows[first + variable] = self.trail.value[2 * variable] == TRUE
            self.size += 1
        for place in range(self.shown, self.variables):  # the next completion is likely alike
            variable = self.order[place]
            self.guide[variable] = self.trail.value[2 * variable] != TRUE
        self.own_work += 4
        self.deadline = self._work() + self.patience

    def _leave_hidden(self) -> None:
        while self.depth and self.places[self.depth - 1] >= self.shown:
            self.depth -= 1
            self.place = self.places[self.depth]
            self.trail.backtrack(self.marks[self.depth])

    def _turn_back(self) -> None:
        """Take the other side of the last decision that has one left."""
        while self.depth:
            level = self.depth - 1
            self.trail.backtrack(self.marks[level])
            if not self.turned[level]:
                self.turned[level] = True
                self.decisions[level] ^= 1
                self.place = self.places[level]
                if self.trail.extend(self.decisions[level]):
                    return
            self.depth -= 1
        self.done = True
