"""Ball-k-SAT: is there a model within a radius of a centre? A depth-first search that can pause.

Probing prunes each node and proposes a variable. The proposal is taken if its leaves fit within the
certified bound, and otherwise the paper's rules branch. A ball is *cut* once the radius has closed
any branch. One that ends uncut has not used its radius at all, and so refutes the whole formula.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ballsat.core.arrays import floats, grown, ints, longs
from ballsat.core.index import Index
from ballsat.core.lane import NONE, OPEN, REFUTED, SATISFIED
from ballsat.core.proof import Proof
from ballsat.core.trail import Trail
from ballsat.cover.bounds import ALL_WAYS, PAPER_WAY, Ways, relative_leaves
from ballsat.cover.branches import Branches
from ballsat.cover.cases import (
    AGAIN,
    CSP,
    DEAD_END,
    DISJOINT,
    EDGE,
    GOLAY,
    MODEL,
    MOVE,
    PACKING,
    PLAIN,
    PROBE,
    RULES,
    SHARE_ONE,
    SHARE_TWO,
)
from ballsat.cover.double_ball import DoubleBall
from ballsat.cover.lookahead import Lookahead
from ballsat.cover.path import Path
from ballsat.cover.rules import Rules
from ballsat.cover.steps import Steps
from ballsat.cover.trial import Trial
from ballsat.cover.triples import Triples

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

NEGLIGIBLE = 1e-4  # a fraction of the bound; below it, no packing is made to tighten a need


class BallSearch:
    """The paper's search, or Dantsin's. `prune` adds propagation, settling and packing.

    Precondition: `probe` comes only with `prune`, and with a centre that gives every variable.
    """

    def __init__(
        self,
        index: Index,
        paper: bool = True,
        prune: bool = True,
        probe: bool = False,
        proof: Proof | None = None,
    ) -> None:
        self.index, self.paper, self.prune, self.probing = index, paper, prune, probe
        self.trail = Trail(index)
        self.path = Path(self.trail, proof or Proof())
        self.branches = Branches()
        self.rules = Rules(index, self.trail, paper, prune)
        self.triples = Triples(index, self.trail, self.rules)
        self.steps = Steps(self.trail, self.path, self.branches, self.rules)
        self.trial = Trial(self.path, self.branches)
        self.double_ball = DoubleBall(index, self.trail)
        if probe:
            self.lookahead = Lookahead(index, self.trail, self.path)
        self.facts = ints(0)
        self.uses = longs(len(RULES))
        self.balls = self.nodes = self.leaves = self.facts_size = 0
        self.radius, self.cut = NONE, False

    def start(
        self,
        centre: Bits,
        radius: int,
        confined: bool = False,
        given: Bits | None = None,
        ways: Ways = ALL_WAYS,
        credit: float = 0.0,
    ) -> None:
        """A `confined` ball is the question itself, so it counts as cut from the start.

        To avoid being cut, a ball that probes may visit `credit` times its bound in more leaves.
        Precondition: no double-ball search is under way.
        """
        ways = ways if self.prune else PAPER_WAY
        if self.probing and confined:  # a ball that is cut never asks the ledger
            self.branches.worth = floats(radius + 1, 1.0)
        elif self.probing:
            self.branches.worth = relative_leaves(radius, self.index.width, self.paper, ways)
        self.radius, self.cut, self.trial.active = radius, confined, False
        self.triples.reset(ways)
        self.path.reset(not confined)
        self.trail.recentre(centre, radius, given)
        self.branches.clear(credit if self.probing else 0.0)
        if self.probing:
            self.lookahead.restart()
        self.alive = self.probing or not self.prune or self.trail.fix_units()
        self.unfinished, self.span, self.done = True, 1.0, 0.0
        self.depth = self.node_depth = self.exported = 0
        self.earlier_leaves = self.leaves
        self.balls += 1
        self.leaves += 1

    def assume(self, cube: Sequence[int]) -> None:
        """Search only where these literals hold. Precondition: the ball was just started."""
        for literal in cube:
            self.alive = self.alive and self.path.settle(literal)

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
        return self.trail.model()

    def counts(self) -> dict[str, Any]:
        return {
            "balls": self.balls,
            "nodes": self.nodes,
            "leaves": self.leaves,
            "failed_literals": self.lookahead.failed if self.probing else 0,
            "rules": dict(zip(RULES, self.uses, strict=True)),
        }

    def open_cubes(self) -> list[tuple[list[int], float]]:
        """The subtrees that are left, each with its guessed part of the tree.

        Precondition: it probes, and its radius is the number of variables.
        """
        while not self.unfinished and self.branches.height:
            self._enter()
        spans = [self.branches.spans[i] for i in range(self.branches.height, 0, -1)]
        return list(zip(self.path.open_cubes(), [self.span, *spans], strict=True))

    def offer(self) -> list[int]:
        """The literals newly known to hold in every model."""
        first = self.exported
        self.exported = first if self.cut else self.path.certain()
        return [self.trail.literals[i] for i in range(first, self.exported)]

    def accept(self, units: list[int]) -> None:
        """Units are fixed anew at each node, which only a search that probes can afford."""
        self.facts = grown(self.facts, self.facts_size + len(units))
        for literal in units if self.probing else []:
            self.facts[self.facts_size] = literal
            self.facts_size += 1

    def step(self) -> int:
        """Work on a node. Return its rule, AGAIN if it is unfinished, or NONE if none is left."""
        if self.double_ball.active:
            rule = self.double_ball.step()
            if rule != NONE:
                return self._count(rule, self.depth + 1 + self.double_ball.depth)
        if not self.unfinished:
            if self.trial.is_over(self.leaves):
                self.is_parent = False
                if not self.trial.end():
                    return self._after_trial()
            if not self.branches.height:
                return NONE
            self._enter()
        height = self.branches.height
        rule = self._examine() if self.alive else DEAD_END
        if rule == AGAIN:
            return AGAIN
        self.unfinished = False
        self.is_parent = self.branches.height > height
        if not self.is_parent:
            self.done += self.span
        return self._count(rule, self.depth)

    def _enter(self) -> None:
        """Move to the next untried branch."""
        self.branches.pop()
        self.depth, self.span = self.branches.depth, self.branches.span
        self.unfinished = self.alive = True
        if self.depth <= self.triples.packing_depth:  # the search has left that node's subtree
            self.triples.packing_depth = NONE
        if not self.is_parent:
            self.path.retreat()
            if self.probing:
                self.lookahead.resume(self.branches.frame)
        if self.branches.settle == MOVE:
            self.steps.take()
            return
        if self.branches.settle >= 0 and not self._settle(self.branches.settle):
            self.alive = False
            while self.branches.has_sibling():
                self.branches.pop()
            return
        first = self.branches.top
        if self.branches.has_sibling():
            self.path.decide(self.branches.words[first])
        for i in range(first, first + self.branches.count):
            self.alive = self.alive and self.trail.fix(self.branches.words[i])

    def _settle(self, literal: int) -> bool:
        return self.path.settle(literal) and (self.probing or self.trail.propagate(self.cut))

    def _examine(self) -> int:
        rule = PROBE
        if self.probing:
            for i in range(self.facts_size):
                if not self.trail.fix(self.facts[i]):
                    return DEAD_END
            rule = self.lookahead.look(self.branches.kept())
        elif self.prune and not self.trail.propagate(self.cut):
            return DEAD_END
        if rule != DEAD_END and self.cut and self.trail.radius < 0:
            return EDGE
        if rule != PROBE:
            return rule
        if self.probing and self._branch_on_probe():
            return PROBE
        return self._apply_rule()

    def _branch_on_probe(self) -> bool:
        """If both values of a variable force a flip, it costs 2 L(r - 1), like a short clause.

        Any other variable is taken only if the ledger has spare leaves. That is not tried once the
        ball is cut, nor below a packing, whose needs the ledger does not know.
        """
        forced = self.cut or self.triples.packing_depth != NONE
        if self.trail.radius <= 0 and (forced or not self.branches.on_credit):
            return False
        if self.cut and self.rules.pack_short_clauses() > self.trail.radius:
            return False
        probe, pairs = self.lookahead.best(forced), 0
        if not forced and self.radius < self.index.variables:
            if self.branches.need(self.trail.radius, 0) > NEGLIGIBLE:
                pairs = self.rules.pack_short_clauses()
            spare = self.branches.spare(self.leaves - self.earlier_leaves)
            if self._need(probe, pairs) + self._need(probe ^ 1, pairs) > spare:
                probe = self.lookahead.best(True) if self.trail.radius > 0 else NONE
        if probe == NONE:
            return False
        frame = self.lookahead.keep(self.branches.kept())
        self._push_probe(probe ^ 1, self.lookahead.probes.literal(probe ^ 1), frame, pairs)
        self._push_probe(probe, NONE, frame, pairs)
        return True

    def _need(self, probe: int, pairs: int) -> float:
        """A flip spends one of the radius, and satisfies at most one of the disjoint clauses."""
        flips = self.lookahead.flips(probe)
        return self.branches.need(self.trail.radius - flips, pairs - flips)

    def _push_probe(self, probe: int, settle: int, frame: int, pairs: int) -> None:
        self.branches.put(self.lookahead.probes.literal(probe))
        for i in range(self.lookahead.probes.find_implied(probe)):
            self.branches.put(self.lookahead.probes.found[i])
        span = self.span * self.lookahead.portion(probe)
        self.branches.push(settle, self.depth + 1, frame, self._need(probe, pairs), span)

    def _apply_rule(self) -> int:
        frame = 1
        if self.probing:
            self.lookahead.advise()
            frame = self.lookahead.keep(self.branches.kept())
        rule = self.rules.choose(self.cut)
        if rule in (SHARE_TWO, SHARE_ONE, CSP, DISJOINT) and self.index.width == 3:
            rule = self.triples.choose(rule, self.depth)
        if rule in (EDGE, PACKING, CSP, DISJOINT, GOLAY) or self.rules.overspent:
            # With the credit, probing goes on, even past the radius, while the budget lasts.
            if not self.cut and self.branches.draw_credit() and self._branch_on_probe():
                return PROBE
            self.cut, self.path.logging = True, False
        if rule in (CSP, DISJOINT, GOLAY) and self._is_on_trial(rule):
            self.rules.k_way()
            rule = PLAIN
        elif rule == GOLAY:
            self.steps.push(self.depth + 1, frame, self.span)
        elif rule in (CSP, DISJOINT):
            self.double_ball.start(self.rules)
        for i in range(self.rules.size - 1, -1, -1):
            first, second = self.rules.first[i], self.rules.second[i]
            self.branches.put(first)
            if second != NONE:
                self.branches.put(second)
            flips = self.trail.cost[first] + (second != NONE)
            # The one branch with no flip is `share_one`'s, which leaves two short clauses.
            need = (
                self.branches.need(self.trail.radius - flips, 0 if flips else 2)
                if self.probing
                else 0.0
            )
            span = self.span / self.rules.size
            self.branches.push(self.rules.settle[i], self.depth + 1, frame, need, span)
        return rule

    def _is_on_trial(self, rule: int) -> bool:
        if not self.trial.active and rule != GOLAY:
            allowed = self.triples.trial_leaves()
            if allowed:
                self.trial.begin(self.depth, self.leaves - 1 + allowed)
        return self.trial.active

    def _after_trial(self) -> int:
        """Double-ball search becomes the last child of the node where the trial began."""
        self.depth = self.trial.depth + 1
        rule = self.rules.choose(False)
        self.double_ball.start(self.rules)
        return self._count(rule, self.depth)

    def _count(self, rule: int, depth: int) -> int:
        """A first child takes its parent's place as a leaf. Any other node is one leaf more."""
        self.leaves += 0 < depth <= self.node_depth
        self.node_depth = depth
        self.nodes += 1
        self.uses[rule] += 1
        return rule

    def _work(self) -> int:
        work = self.trail.work + self.trail.current.work + self.rules.work + self.double_ball.work
        return work + 10 * self.nodes + (self.lookahead.work() if self.probing else 0)
