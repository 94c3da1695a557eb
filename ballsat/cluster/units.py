"""A work unit: a piece of a search that any process can do, given only the formula.

For the cover lane it is a range of codewords, as two hexadecimal strings. For the lookahead lane
it is a list of subtrees, each the DIMACS literals on the way to it. Both are plain JSON.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from ballsat.core.formula import Formula, decode, encode
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, REFUTED, SATISFIED, Lane
from ballsat.core.proof import Proof
from ballsat.cover.lane import Cover, WholeSpace
from ballsat.cover.plan import Plan

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

Unit = list[Any]

# Early units are short, so that there are soon enough for every worker. Later ones take about
# a third of a second: long against the cost of sending one, and little to lose in a crash.
SHORTEST, LONGEST = 2**21, 2**27
SLICE = 2**21


class Outcome(NamedTuple):
    """A model, or else the smaller units that hold any model that the unit holds."""

    rest: list[Unit]
    model: Bits | None = None
    work: int = 0
    counts: dict[str, Any] | None = None
    seconds: float = 0.0
    uncut: bool = False  # a ball that refutes the formula alone


class Task(NamedTuple):
    """The cover lane with this plan, or with none the lookahead lane."""

    formula: Formula
    plan: Plan | None

    def whole(self) -> Unit:
        return [hex(0), hex(self.plan.code.size)] if self.plan else [[]]

    def is_unit(self, unit: Any) -> bool:
        """The kernels trust their input, so whatever comes from a file is checked here."""
        try:
            if self.plan:
                first, end = (int(bound, 16) for bound in unit)
                return 0 <= first < end <= self.plan.code.size
            literals = [literal for cube in unit for literal in cube]
        except (TypeError, ValueError):
            return False
        return all(type(x) is int and 0 < abs(x) <= self.formula.variables for x in literals)

    def advances(self, unit: Unit, rest: list[Unit]) -> bool:
        """Whether each unit left is smaller. Then no chain of them can go on for ever."""
        return all(self.size(each) < self.size(unit) for each in rest)

    def size(self, unit: Unit) -> Fraction:
        """Its part of the whole search."""
        if self.plan:
            return Fraction(int(unit[1], 16) - int(unit[0], 16), self.plan.code.size)
        return sum((Fraction(1, 2 ** len(cube)) for cube in unit), Fraction(0))


def work_on(
    task: Task, unit: Unit, generation: int, wanted: Callable[[], bool] = lambda: True
) -> Outcome:
    """Search a unit for a counted budget, and split what is then left in two."""
    started = time.thread_time()
    budget = min(SHORTEST << min(generation, 32), LONGEST)
    if task.plan:
        lane, status, rest = _words(task.formula, task.plan, unit, budget, wanted)
    else:
        lane, status, rest = _subtrees(task.formula, unit, budget, wanted)
    model = lane.model() if status == SATISFIED else None
    counts, seconds = lane.counts(), time.thread_time() - started
    return Outcome(rest, model, lane.work, counts, seconds, bool(counts.pop("uncut_balls", 0)))


def _words(
    formula: Formula, plan: Plan, unit: Unit, budget: int, wanted: Callable[[], bool]
) -> tuple[Lane, int, list[Unit]]:
    cover = Cover(Index(formula), plan, range(int(unit[0], 16), int(unit[1], 16)))
    end = cover.end
    while (status := cover.run(cover.work + SLICE)) == OPEN and wanted():
        if cover.work >= budget:  # a ball cannot be split, so finish the one under way
            cover.end = min(cover.end, cover.next + 1)
    middle = (cover.next + end + 1) // 2
    halves = (
        [(cover.next, middle), (middle, end)] if status != SATISFIED and not cover.uncut else []
    )
    return cover, status, [[hex(first), hex(last)] for first, last in halves if first < last]


def _subtrees(
    formula: Formula, unit: Unit, budget: int, wanted: Callable[[], bool]
) -> tuple[Lane, int, list[Unit]]:
    lane = WholeSpace(Index(formula), Proof())
    status = REFUTED
    for done, cube in enumerate(unit, 1):
        lane.begin(encode(cube).tolist())
        while (status := lane.run(lane.work + SLICE)) == OPEN:
            if lane.work >= budget or not wanted():
                cubes = [decode(cube).tolist() for cube in lane.search.open_cubes()] + unit[done:]
                if len(cubes) > 1:
                    return lane, status, [cubes[::2], cubes[1::2]]
        if status == SATISFIED:
            break
    return lane, status, []
