"""Which sign a decision takes: saved and target phases, with rephasing (Biere and Fleury 2020).

A phase is a literal's sign bit, so 1 is false.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import chars, grown, keep
from ballsat.learn.propagator import Propagator

if TYPE_CHECKING:
    from ballsat.core.formula import Ints


class Phases:
    """The stable mode steers by `target`, the longest trail that had no conflict."""

    def __init__(self, state: Propagator, interval: int) -> None:
        self.state = state
        self.interval = self.due = interval
        self.original, self.target, self.best = chars(0), chars(0), chars(0)
        self.saved, self.walked, self.forced = chars(0), chars(0), chars(0)
        self.target_size = self.best_size = self.rephased = 0

    def reserve(self, variables: int) -> None:
        self.saved = grown(self.saved, variables)  # the sign that each variable last had
        self.original = grown(self.original, variables)
        self.target = grown(self.target, variables)
        self.best = grown(self.best, variables)
        self.forced = grown(self.forced, variables)  # whether it must take the original sign

    def keep(self, kept: Ints) -> None:
        keep(self.saved, kept)
        keep(self.original, kept)
        keep(self.target, kept)
        keep(self.best, kept)
        self.walked = chars(0)

    def prefer(self, literal: int) -> None:
        variable = literal >> 1
        self.original[variable] = self.target[variable] = self.best[variable] = literal & 1
        self.saved[variable] = literal & 1

    def literal(self, variable: int, stable: bool) -> int:
        if self.forced[variable]:
            return 2 * variable + self.original[variable]
        return 2 * variable + (self.target[variable] if stable else self.saved[variable])

    def save(self, trail: memoryview[int], start: int, end: int, saved: memoryview[int]) -> None:
        for i in range(start, end):
            saved[trail[i] >> 1] = trail[i] & 1

    def on_conflict(self) -> None:
        size = self.state.levels[self.state.depth - 1]
        if size > self.target_size:
            self.target_size = size
            self.state.work += size
            for i in range(size):
                self.target[self.state.trail[i] >> 1] = self.state.trail[i] & 1
        if size > self.best_size:
            self.best_size = size
            for i in range(size):
                self.best[self.state.trail[i] >> 1] = self.state.trail[i] & 1

    def rephase(self, conflicts: int) -> None:
        """Take turns: best, the walk's, original, best, the walk's, inverted."""
        turn = self.rephased % 6
        saved = np.asarray(self.saved)
        if turn % 3 == 0:
            saved[:] = self.best
        elif turn % 3 == 1:
            saved[: len(self.walked)] = self.walked
        else:
            saved[:] = np.asarray(self.original) ^ (turn == 5 and self.state.radius < 0)
        np.asarray(self.target)[:] = saved
        self.target_size = self.best_size = 0
        self.rephased += 1
        self.due = conflicts + self.interval * (self.rephased + 1)
