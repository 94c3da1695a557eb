"""The paper's ball search and Dantsin's, as lanes of `ball`."""

from __future__ import annotations

from ballsat.core.index import Index
from ballsat.cover.ball import BallSearch
from ballsat.cover.bounds import CONFINED_WAYS, Count, Ways, ball_bound
from ballsat.repair.goal import Goal

PROBED_LITERALS = 10**4  # beyond, reading the formula at each node costs more than it prunes


def ball_search(
    goal: Goal, paper: bool, prune: bool = True, ways: Ways = CONFINED_WAYS
) -> BallSearch:
    """The search of the goal's ball, ready to run.

    The paper's rules count on every flip costing, so with any free variable it branches k ways.
    """
    radius, free = _radii(goal, goal.upper - 1)
    paper = paper and not free
    probe = paper and prune and len(goal.normal.literals) <= PROBED_LITERALS
    search = BallSearch(Index(goal.normal), paper, prune, probe)
    search.start(goal.centre.values, radius, True, goal.centre.given, ways)
    return search


def leaf_bound(goal: Goal, radius: int, paper: bool) -> Count:
    radius, free = _radii(goal, radius)
    bound = ball_bound(radius + free, goal.normal.width, paper and not free, CONFINED_WAYS)
    return bound.within(goal.formula.variables)


def _radii(goal: Goal, radius: int) -> list[int]:
    given = int(goal.centre.given.sum())
    return [min(radius, given), goal.formula.variables - given]
