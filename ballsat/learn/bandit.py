"""Chooses the focused mode's order, VMTF or VSIDS, as a bandit with two arms.

Either can be several times as fast as the other, and the faster one learns clauses of lower glue.
"""

from __future__ import annotations

from ballsat.learn.options import Options


class Bandit:
    """The orders run in stints, of which the worse one gets only a few.

    Glue drifts over a run, so a stint is compared only with the one before it.
    """

    def __init__(self, options: Options) -> None:
        self.length = options.stint * options.interval // 1000 + 1
        self.period = options.exploration
        self.by_vsids = self.was_vsids = False  # in this stint, and in the last
        self.conflicts = self.glue = self.stints = 0
        self.last_mean = 0.0
        self.excess = 0.0  # of VSIDS's glue over VMTF's: a moving average of fractions

    def on_conflict(self, glue: int) -> None:
        self.conflicts += 1
        self.glue += glue

    def on_restart(self) -> None:
        """End the stint if it is long enough."""
        if self.conflicts < self.length:
            return
        mean = float(self.glue) / self.conflicts
        if self.by_vsids != self.was_vsids:
            rise = 2 * (mean - self.last_mean) / (mean + self.last_mean)
            self.excess += ((rise if self.by_vsids else -rise) - self.excess) / 5
        self.was_vsids, self.last_mean = self.by_vsids, mean
        self.conflicts = self.glue = 0
        self.stints += 1
        explores = self.stints % self.period == 0
        self.by_vsids = (self.excess < 0) != explores
