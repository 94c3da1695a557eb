"""Ball-k-SAT: is there a model within a radius of a centre? A depth-first search that can pause."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ballsat.core.arrays import grown, ints, longs
from ballsat.core.index import Index
from ballsat.core.lane import NONE, OPEN, REFUTED, SATISFIED
from ballsat.core.trail import Trail
from ballsat.cover.cases import CSP, DEAD_END, DISJOINT, MODEL, PACKING, RULES
from ballsat.cover.double_ball import DoubleBall
from ballsat.cover.rules import Rules

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

# A frame is (trail size, where its branches start, its next branch).
FRAME = 3


class BallSearch:
    """The paper's search, or Dantsin's. `prune` adds propagation, settling and packing.

    The prunings only cut subtrees or spend radius early, so the paper's recurrences still hold.
    """

    def __init__(self, index: Index, paper: bool = True, prune: bool = True) -> None:
        self.prune = prune
        self.trail = Trail(index)
        self.rules = Rules(index, self.trail, paper, prune)
        self.double_ball = DoubleBall(index, self.trail)
        self.frames = ints(FRAME * (index.variables + 1))
        self.branches = ints(0)
        self.depth = self.top = self.node_depth = 0
        self.uses = longs(len(RULES))
        self.balls = self.nodes = self.leaves = 0
        self.at_root = False

    def start(self, centre: Bits) -> None:
        """Begin a ball with the trail's radius. Precondition: no search is under way."""
        self.trail.recentre(centre)
        self.depth = self.top = 0
        self.at_root = True
        self.balls += 1

    @property
    def work(self) -> int:
        return self._work()

    def run(self, limit: int) -> int:
        while self._work() < limit:
            rule = self.step()
            if rule == NONE:
                return REFUTED
            if rule == MODEL:
                return SATISFIED
        return OPEN

    def model(self) -> Bits:
        return self.trail.current.model()

    def counts(self) -> dict[str, Any]:
        rules = dict(zip(RULES, self.uses, strict=True))
        return {"balls": self.balls, "nodes": self.nodes, "leaves": self.leaves, "rules": rules}

    def step(self) -> int:
        """Visit one node and return its rule, or NONE if the ball holds no model."""
        if self.at_root:
            self.at_root = False
            self.node_depth = 0
            self.leaves += 1
            return self._visit(not self.prune or self.trail.fix_units())
        if self.double_ball.active:
            rule = self.double_ball.step()
            if rule != NONE:
                self._descend_to(self.depth + 1 + self.double_ball.depth)
                return self._count(rule)
        while self.depth:
            frame = FRAME * (self.depth - 1)
            branch = self.frames[frame + 2]
            if branch < self.top:
                self.trail.backtrack(self.frames[frame])
                if self._settle(self.branches[branch]):
                    self.frames[frame] = self.trail.size
                    self.frames[frame + 2] += 3
                    self._descend_to(self.depth)
                    first, second = self.branches[branch + 1], self.branches[branch + 2]
                    alive = self.trail.fix(first) and (second == NONE or self.trail.fix(second))
                    return self._visit(alive)
            self.top = self.frames[frame + 1]
            self.depth -= 1
        return NONE

    def _settle(self, literal: int) -> bool:
        return literal == NONE or (self.trail.fix(literal) and self.trail.propagate())

    def _visit(self, alive: bool) -> int:
        if not alive or (self.prune and not self.trail.propagate()):
            return self._count(DEAD_END)
        rule = self.rules.choose()
        if rule in (CSP, DISJOINT):
            self.double_ball.start(self.rules)
        elif rule not in (MODEL, DEAD_END, PACKING):
            if self.top + self.rules.size > len(self.branches):
                self.branches = grown(self.branches, self.top + self.rules.size)
            frame = FRAME * self.depth
            self.frames[frame] = self.trail.size
            self.frames[frame + 1] = self.frames[frame + 2] = self.top
            self.depth += 1
            for i in range(self.rules.size):
                self.branches[self.top + i] = self.rules.branches[i]
            self.top += self.rules.size
        return self._count(rule)

    def _descend_to(self, depth: int) -> None:
        """A first child takes its parent's place as a leaf. Any other node is one leaf more."""
        self.leaves += depth <= self.node_depth
        self.node_depth = depth

    def _count(self, rule: int) -> int:
        self.nodes += 1
        self.uses[rule] += 1
        return rule

    def _work(self) -> int:
        parts = self.trail.work + self.trail.current.work + self.rules.work + self.double_ball.work
        return parts + 10 * self.nodes
