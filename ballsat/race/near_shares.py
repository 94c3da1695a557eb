"""How `nearest` and `ball` share their work among the lanes by default. The shares are fixed."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ballsat.race.turns import Entry, Race

if TYPE_CHECKING:
    from ballsat.core.formula import Formula
    from ballsat.core.lane import Lane
    from ballsat.repair.goal import Goal

AUTO = {"cover": 1, "bound": 20, "cores": 36, "learn": 3, "solve": 4}
OPENING = 3 * 10**6  # work for the bound lane alone, which is enough for most repairs
# Shares for a constraint model around a partial centre, such as Kconfig's with helper variables.
# The bound lane must search for the free values without learning, so cores go first.
MODELLED = {"cover": 1, "bound": 8, "cores": 48, "learn": 3, "solve": 4}
CORES_OPENING = 30  # work for each literal of the formula: some passes over it


def race(
    formula: Formula, goal: Goal, builder: Callable[[str], Callable[[], Lane]], has_radius: bool
) -> Race:
    # The bound lane needs one pass over the formula. The others need several, so they wait.
    size = len(formula.literals)
    shares, first, opening = AUTO, "bound", OPENING
    if size > OPENING // CORES_OPENING and _is_modelled(formula, goal):
        shares, first, opening = MODELLED, "cores", CORES_OPENING * size
    entries = [
        Entry(name, builder(name), share, head_start=opening)
        if name == first
        else Entry(name, builder(name), share, setup=size)
        for name, share in shares.items()
        if name != "cover" or has_radius
    ]
    for entry in entries:  # the others may find no model at all for a long time
        entry.essential = entry.name == "solve"
    return Race(entries, size=size)


def _is_modelled(formula: Formula, goal: Goal) -> bool:
    """Whether a third of the variables are free, and a tenth of the clauses binary."""
    given = goal.centre.given
    if 3 * np.count_nonzero(given) > 2 * len(given):
        return False
    return bool(10 * np.count_nonzero(np.diff(formula.starts) == 2) > len(formula))
