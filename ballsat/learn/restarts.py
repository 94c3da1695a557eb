"""When to restart. Two modes take turns, as in Oh (2015) and CaDiCaL.

The focused mode restarts whenever recent clauses are worse than usual, which suits refutation.
The stable mode restarts rarely, by Luby's sequence, which suits finding models.
"""

from __future__ import annotations

from ballsat.learn.options import Options


class Restarts:
    def __init__(self, options: Options) -> None:
        self.interval = options.interval  # conflicts in the first focused turn, and in Luby's unit
        self.stable = False
        self.alternates, self.stability = options.stable, options.stability
        self.margin = options.restart_margin
        self.recent = self.usual = 0.0  # moving averages of the glue
        self.conflicts = self.samples = self.since_restart = self.turns = 0
        self.first_turn = self.turn_ends = 0
        self.luby_count = self.luby = 1

    def on_conflict(self, glue: int) -> None:
        self.conflicts += 1
        self.since_restart += 1
        if not self.stable:  # the stable mode's glue is far higher, and would skew the averages
            self.samples += 1
            self.recent += (glue - self.recent) / min(self.samples, 33)
            self.usual += (glue - self.usual) / min(self.samples, 16384)

    def is_due(self, work: int) -> bool:
        """Whether to restart now. If so, the restart is taken as made."""
        if work >= self.turn_ends if self.turns else self.conflicts >= self.interval:
            self._switch(work)
        elif not self.stable:
            if self.since_restart < 2 or self.recent < self.margin * self.usual:
                return False
        elif self.since_restart < self.luby * self.interval:
            return False
        elif self.luby_count & -self.luby_count == self.luby:  # Knuth's reluctant doubling
            self.luby_count += 1
            self.luby = 1
        else:
            self.luby *= 2
        self.since_restart = 0
        return True

    def _switch(self, work: int) -> None:
        """The turns grow quadratically."""
        self.first_turn = self.first_turn or work
        self.turns += 1
        self.stable = self.alternates and not self.stable
        length = self.first_turn * (self.turns // 2 + 1) * (self.turns // 2 + 1)
        self.turn_ends = work + (length * self.stability // 4 if self.stable else length)
        self.luby_count = self.luby = 1
