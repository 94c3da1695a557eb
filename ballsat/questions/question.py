"""What `solve`, `ball` and `nearest` have in common: a search that may be stopped at any time."""

from __future__ import annotations

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ballsat.core.bitset import first_violated
from ballsat.core.lane import add_counts
from ballsat.errors import BallsatError
from ballsat.race.lanes import COVERING_METHODS
from ballsat.result import Result, Status

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula, Ints
    from ballsat.cover.bounds import Count
    from ballsat.race.turns import Race


class Question(ABC):
    """Invariant: `model` is checked and `answered_by` is set last, so it may stop at any time."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.started = time.monotonic()
        self.model: Bits | None = None
        self.answered_by: str | None = None
        self.races: list[Race] = []

    @property
    def status(self) -> Status:
        if self.model is not None:
            return "SATISFIABLE"
        return "UNSATISFIABLE" if self.answered_by else "UNKNOWN"

    @abstractmethod
    def steps(self) -> Iterator[None]:
        """Search, and yield every few hundredths of a second."""

    @abstractmethod
    def facts(self) -> dict[str, Any]:
        """The statistics that belong to this kind of question."""

    def answer(self, time_limit: float | None = None) -> Result:
        deadline = math.inf if time_limit is None else self.started + time_limit
        try:
            for _ in self.steps():
                if time.monotonic() >= deadline:
                    return self.result("the time limit was reached")
        except MemoryError:
            return self.result("out of memory")
        return self.result(None)

    def result(self, reason: str | None) -> Result:
        """The answer so far. `reason` is why the search was stopped, if it was."""
        lanes = self.lane_counts()
        paper: dict[str, Any] = next(
            (lanes[name] for name in COVERING_METHODS if name in lanes), {}
        )
        stats = {
            "status": self.status,
            "answered_by": self.answered_by,
            "variables": self.formula.variables,
            "clauses": len(self.formula),
            "seconds": time.monotonic() - self.started,
            **self.facts(),
            **{key: value for key, value in paper.items() if key != "work"},
            "lanes": lanes,
        }
        if not self.answered_by:
            stats["reason"] = reason or "this method gave up, and it cannot refute a formula"
        return Result(self.status, self.model, stats)

    def progress(self) -> float | None:
        """How far the foremost lane is, in the part that is furthest along."""
        lanes = (entry.lane for race in self.races for entry in race.entries if entry.lane)
        return max(filter(None, (lane.progress() for lane in lanes)), default=None)

    def lane_counts(self) -> dict[str, Any]:
        total: dict[str, Any] = {}
        for race in self.races:
            add_counts(total, race.counts())
        return total

    def check(self, model: Bits, assumed: Ints | None = None) -> None:
        clause = first_violated(self.formula, model)
        if clause is not None or (
            assumed is not None and (model[assumed >> 1] == assumed & 1).any()
        ):
            raise BallsatError(
                "a search returned an assignment that is no model; "
                "this is a fault in ballsat, so please report it with the formula"
            )


def count_facts(name: str, count: Count | None) -> dict[str, Any]:
    """An int if it has under 300 digits, or else a Decimal such as 1.25e+4000."""
    if count is None:
        return dict.fromkeys([name, f"{name}_log10"])
    value: Any = count.exact
    if value is None:
        from decimal import Decimal

        value = Decimal(str(count))
    return {name: value, f"{name}_log10": count.log10}
