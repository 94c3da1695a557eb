"""Where every violated clause is a triple: keeps the paper's rule, or takes one of lower bound."""

from __future__ import annotations

from ballsat.core.index import Index
from ballsat.core.lane import NONE
from ballsat.core.trail import Trail
from ballsat.cover.bounds import Ways, disjoint_way, takes_full_rule, trial_leaves
from ballsat.cover.cases import DISJOINT, GOLAY, PLAIN, SHARE_ONE, SHARE_TWO
from ballsat.cover.codes.ternary import GOLAY_CODE, LONG_CODE
from ballsat.cover.rules import Rules


class Triples:
    """A maximal packing that is too small for the long step guides the whole subtree of its node.

    `packing_depth` is that node's depth, or NONE. The search resets it on leaving the subtree.
    """

    def __init__(self, index: Index, trail: Trail, rules: Rules) -> None:
        self.index, self.trail, self.rules = index, trail, rules
        self.reset(())

    def reset(self, ways: Ways) -> None:
        self.ways, self.packing_depth = ways, NONE

    def choose(self, rule: int, depth: int) -> int:
        """The rule to take in place of the paper's. `rules` then has its branches or packing."""
        free = self.index.variables - self.trail.size
        if self.packing_depth == NONE and takes_full_rule(self.trail.radius, free, self.ways):
            if self.rules.pack_triples(LONG_CODE.length) == LONG_CODE.length:
                self.rules.discard()
                self.rules.m = LONG_CODE.length
                return GOLAY
            self.packing_depth = depth
        if self.packing_depth != NONE:
            self.rules.discard()
            self.rules.branch_on_packing()
            return PLAIN
        if rule in (SHARE_TWO, SHARE_ONE):
            return rule
        way: int = disjoint_way(self.rules.m, self.trail.radius, free, self.ways)
        if way == PLAIN:
            self.rules.k_way()
        elif way == GOLAY:
            self.rules.pack_triples(GOLAY_CODE.length)
        return rule if way == DISJOINT else way

    def trial_leaves(self) -> int:
        """Precondition: `choose` has kept the disjoint case."""
        free = self.index.variables - self.trail.size
        return trial_leaves(self.rules.m, self.trail.radius, free, self.ways)
