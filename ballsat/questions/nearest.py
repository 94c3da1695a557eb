"""`nearest` and `ball`: a race for a model nearer than the best so far, or than the radius."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.lane import OPEN, REFUTED, SATISFIED, Lane
from ballsat.errors import InputError
from ballsat.questions.question import Question, count_facts
from ballsat.questions.repairs import BALL_METHODS, NEAREST_METHODS, REPAIR_LANES
from ballsat.race.lanes import COVERING_METHODS
from ballsat.race.turns import SHARES, Entry, Race
from ballsat.repair.goal import Goal

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula
    from ballsat.repair.centre import Centre
    from ballsat.result import Status

AUTO = {"cover": 1, "bound": 20, "cores": 36, "learn": 3, "solve": 4}
OPENING = 3 * 10**6  # work for the bound lane alone, which most repairs need no more than
# Shares for a constraint model around a partial centre, such as Kconfig's with helper variables.
# The bound lane must search for the free values without learning, so cores go first.
MODELLED = {"cover": 1, "bound": 8, "cores": 48, "learn": 3, "solve": 4}
CORES_OPENING = 30  # work for each literal of the formula: some passes over it


class Nearness(Question):
    """With a radius any model within it ends the search. Without, the nearest must be proved."""

    def __init__(
        self,
        formula: Formula,
        centre: Centre,
        radius: int | None = None,
        method: str = "auto",
        on_better: Callable[[int], None] = lambda _: None,
    ) -> None:
        methods = NEAREST_METHODS if radius is None else BALL_METHODS
        if method not in methods:
            raise InputError(f"there is no method {method!r}; choose from {', '.join(methods)}")
        super().__init__(formula)
        self.centre, self.radius, self.method, self.on_better = centre, radius, method, on_better
        farthest = formula.variables if radius is None else min(radius, formula.variables)
        self.goal = Goal(formula, centre, farthest + 1)

    @property
    def status(self) -> Status:
        proved = self.radius is None and self.model is not None and self.answered_by
        return "OPTIMUM FOUND" if proved else super().status

    def steps(self) -> Iterator[None]:
        self.races = [Race(self._entries())]
        for entry, status in self.races[0].turns():
            if status == SATISFIED:
                self._improve(entry.model())
            found = self.radius is not None and self.model is not None
            if found or status == REFUTED or self.goal.lower >= self.goal.upper:
                self.answered_by = entry.name
                return
            if entry.name == "solve" and (status == SATISFIED or self.model is not None):
                entry.retired = True
            yield

    def facts(self) -> dict[str, Any]:
        distance = None if self.model is None else len(self.centre.changes(self.model))
        if self.radius is not None:
            return {"distance": distance, "radius": self.radius, **self._paper_facts()}
        return {
            "distance": distance,
            "lower_bound": distance if self.answered_by else self.goal.lower,
        }

    def _paper_facts(self) -> dict[str, Any]:
        for race in self.races:
            for entry in race.entries:
                if entry.lane and entry.name in COVERING_METHODS:
                    from ballsat.repair.balls import leaf_bound

                    bound = leaf_bound(self.goal, self.radius or 0, entry.name == "cover")
                    return {"code_size": 1, **count_facts("leaf_bound", bound)}
        return {}

    def _improve(self, found: Bits) -> None:
        model = self.goal.expand(found)
        distance = len(self.centre.changes(model))
        if distance < self.goal.upper:
            self.check(model, self.centre.assumed)
            self.model = model
            self.goal.upper = distance
            self.on_better(distance)

    def _entries(self) -> list[Entry]:
        if self.method != "auto":
            return [Entry(self.method, partial(self._lane, self.method), SHARES)]
        # The bound lane needs one pass over the formula. The others need several, so they wait.
        size = len(self.formula.literals)
        shares, first, opening = AUTO, "bound", OPENING
        if size > OPENING // CORES_OPENING and self._is_modelled():
            shares, first, opening = MODELLED, "cores", CORES_OPENING * size
        return [
            Entry(name, partial(self._lane, name), share, head_start=opening)
            if name == first
            else Entry(name, partial(self._lane, name), share, setup=size)
            for name, share in shares.items()
            if name != "cover" or self.radius is not None
        ]

    def _is_modelled(self) -> bool:
        """Whether a third of the variables are free, and a tenth of the clauses binary."""
        given = self.goal.centre.given
        if 3 * np.count_nonzero(given) > 2 * len(given):
            return False
        return bool(10 * np.count_nonzero(np.diff(self.formula.starts) == 2) > len(self.formula))

    def _lane(self, name: str) -> Lane:
        """Each kernel is imported when it is first needed: start-up time counts."""
        lane: Lane = resolve_name(REPAIR_LANES[name])(self.goal)
        return lane


class AnyModel(Lane):
    """All of `solve` as a lane, for formulas on which any model, or the lack of one, is hard."""

    work = 0

    def __init__(self, goal: Goal) -> None:
        from ballsat.questions.solve import Solving

        self.solving = Solving(goal.formula)
        self.steps = self.solving.steps()

    def run(self, limit: int) -> int:
        while self.work < limit:
            if next(self.steps, True):
                return REFUTED if self.solving.model is None else SATISFIED
            self.work = sum(counts["work"] for counts in self.solving.lane_counts().values())
        return OPEN

    def model(self) -> Bits:
        assert self.solving.model is not None
        return self.solving.model

    def counts(self) -> dict[str, Any]:
        return {}
