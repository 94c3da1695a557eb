"""The paper's ball search and Dantsin's, as lanes of `ball`."""

from __future__ import annotations

from ballsat.core.index import Index
from ballsat.core.lane import Kernel, Lane
from ballsat.cover.ball import BallSearch
from ballsat.cover.bounds import Count, ball_bound
from ballsat.repair.goal import Goal


def paper_lane(goal: Goal) -> Lane:
    return Kernel(ball_search(goal, paper=True))


def dantsin_lane(goal: Goal) -> Lane:
    return Kernel(ball_search(goal, paper=False))


def ball_search(goal: Goal, paper: bool, prune: bool = True) -> BallSearch:
    """The search of the goal's ball, ready to run.

    Free variables form a block with flips of its own. The paper's rules cannot keep two budgets
    apart, so with any free variable the search branches k ways.
    """
    radii = _radii(goal, goal.upper - 1)
    search = BallSearch(Index(goal.normal), paper and not radii[1], prune)
    search.trail.set_blocks(~goal.centre.given, radii)
    search.start(goal.centre.values)
    return search


def leaf_bound(goal: Goal, radius: int, paper: bool) -> Count:
    radii = _radii(goal, radius)
    return ball_bound(sum(radii), goal.normal.width, paper and not radii[1])


def _radii(goal: Goal, radius: int) -> list[int]:
    given = int(goal.centre.given.sum())
    return [min(radius, given), goal.formula.variables - given]
