"""Look-ahead at one node: probe, fix what fails, and rank the variables to branch on.

It removes no model, so it can only shrink the paper's tree.
"""

from __future__ import annotations

from ballsat.core.index import Index
from ballsat.core.lane import NONE
from ballsat.core.trail import Trail
from ballsat.cover.cases import AGAIN, DEAD_END, MODEL, PROBE
from ballsat.cover.path import Path
from ballsat.cover.probes import Probes
from ballsat.cover.residual import Residual
from ballsat.cover.weights import Weights

STALE = 8  # a node that fixes this many variables looks again before it branches
WARM_UP = 2  # more rounds of weighing at the root, which has no parent's weights
ALL_KEPT = 1 << 18  # words of frames up to which every node keeps its own
ONE = 1


class Lookahead:
    def __init__(self, index: Index, trail: Trail, path: Path) -> None:
        self.trail = trail
        self.path = path
        self.residual = Residual(index.formula, trail)
        self.weights = Weights(self.residual, index.variables, index.width)
        self.probes = Probes(index, self.residual, self.weights)
        self.failed = self.cold = 0

    def look(self, kept: int) -> int:
        """Return DEAD_END, MODEL, AGAIN, or PROBE once the candidates are scored.

        Frames up to `kept` are still needed by other branches.
        """
        size = self.trail.size
        if not self.residual.reduce(self.residual.top > kept):
            return DEAD_END
        if self.trail.size > size:
            return AGAIN
        if self.residual.is_empty():
            return MODEL
        while self.cold:
            self.cold -= 1
            self.weights.refine()
        self.weights.select()
        if not (self._fix_failed() and self._fix_forced()):
            return DEAD_END
        if self.trail.size - size >= STALE:
            return AGAIN
        self.weights.refine()  # after probing, since half of all nodes end before this
        self.probes.score()
        return AGAIN if self.best(False) == NONE else PROBE

    def best(self, flipping: bool) -> int:
        """The probe to try first, or NONE. If `flipping`, both its sides must force a flip."""
        best, most = NONE, -1.0
        for probe in range(0, 2 * self.weights.size, 2):
            merit = self._merit(probe)
            if merit > most and (self.flips(probe) + self.flips(probe + 1) == 2 or not flipping):
                best, most = probe, merit
        if best == NONE:
            return NONE
        # The side that constrains less is the likelier to hold a model.
        return best + (self.probes.scores[best] > self.probes.scores[best + 1])

    def flips(self, probe: int) -> int:
        """1 if the probe forces at least one flip."""
        return self.probes.flipping >> probe & ONE

    def portion(self, probe: int) -> float:
        """A guess at how much of the node's subtree lies on this side."""
        own, other = self.probes.scores[probe] + 1e-9, self.probes.scores[probe ^ 1] + 1e-9
        return 0.1 + 0.8 * other * other / (own * own + other * other)

    def advise(self) -> None:
        """Tell the paper's rules which variables are best."""
        for i in range(self.residual.variables_start, self.residual.variables_end):
            self.trail.priority[self.residual.variables[i]] = 0.0
        for probe in range(0, 2 * self.weights.size, 2):
            self.trail.priority[self.probes.literal(probe) >> 1] = self._merit(probe)

    def keep(self, kept: int) -> int:
        """The frame that this node's later branches will come back to.

        In a deep tree a frame is kept only if it is a third smaller than the last that was. So all
        take at most thrice the first, and a node reads at most half as much again as its own.
        """
        total = self.residual.footprint(self.residual.top)
        below = self.residual.footprint(self.residual.top - 1)
        last = below - self.residual.footprint(self.residual.top - 2)
        if total > ALL_KEPT and 3 * (total - below) > 2 * last:
            return kept
        self.weights.keep()
        return self.residual.top

    def restart(self) -> None:
        self.resume(1)
        self.cold = WARM_UP

    def resume(self, frame: int) -> None:
        self.residual.pop_to(frame)
        self.weights.restore()

    def work(self) -> int:
        return self.residual.work + self.weights.work + self.probes.work

    def _merit(self, probe: int) -> float:
        """Between the product of the two scores and their harmonic mean. Below 0 once fixed."""
        if self.trail.value[self.probes.literal(probe)]:
            return -1.0
        one, other = self.probes.scores[probe] + 1e-3, self.probes.scores[probe + 1] + 1e-3
        return one * other * one * other / (one + other)

    def _fix_failed(self) -> bool:
        """Probe, and fix the negation of each probe that conflicts."""
        self.probes.start()
        while conflicts := self.probes.propagate():
            probe = self.probes.lowest(conflicts)
            self.failed += 1
            if not self.path.learn(self.probes.literal(probe) ^ 1, NONE):
                return False
            self.probes.retire(probe)
        return True

    def _fix_forced(self) -> bool:
        """Fix what follows from a probe whose opposite failed, or from both sides of a variable."""
        for i in range(0, self.probes.find_forced(), 2):
            literal, side = self.probes.found[i], self.probes.found[i + 1]
            if not (self.trail.fix(literal) if side == NONE else self.path.learn(literal, side)):
                return False
        return True
