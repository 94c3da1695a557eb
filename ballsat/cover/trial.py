"""Lets plain branching try the disjoint case first, for a limited number of leaves.

Double-ball search has the better bound, but nothing prunes it, and it must try every word.
"""

from __future__ import annotations

from ballsat.cover.branches import Branches
from ballsat.cover.path import Path


class Trial:
    """While it is `active`, the search is below the node at `depth` where it began."""

    def __init__(self, path: Path, branches: Branches) -> None:
        self.path, self.branches = path, branches
        self.active = False

    def begin(self, depth: int, last_leaf: int) -> None:
        """Precondition: the ball is cut, and the node's branches are not pushed yet."""
        self.active, self.depth, self.last_leaf = True, depth, last_leaf
        self.height, self.level = self.branches.height, self.path.depth
        self.path.decide(0)  # no literal: the level only saves the node's trail

    def is_over(self, leaves: int) -> bool:
        return self.active and (self.branches.height == self.height or leaves >= self.last_leaf)

    def end(self) -> bool:
        """Go back to the node. Return whether its whole subtree was searched."""
        is_complete = self.branches.height == self.height
        while self.branches.height > self.height:
            self.branches.pop()
        while self.path.depth > self.level:
            self.path.retreat()
        self.active = False
        return is_complete
