"""A search that may be stopped at any time, and still gives its checked answer so far."""

from __future__ import annotations

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

from ballsat.core.bitset import first_violated
from ballsat.core.lane import add_counts
from ballsat.core.pins import Pin, pinned
from ballsat.core.profile import Account, Accounts, LaneProfile, merged
from ballsat.errors import OUT_OF_MEMORY, WrongModel
from ballsat.race.lanes import COVERING_METHODS
from ballsat.result import Result, Status

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula
    from ballsat.cover.bounds import Count
    from ballsat.race.turns import Entry, Race

PATIENCE = 1000  # turns for naming a conflict, beyond ten times those of the search


class Question(ABC):
    """Invariant: `model` is checked and `answered_by` is set last, so it may stop at any time.

    Every model must hold the `pins`. If none can, it `explains` that by a minimal `conflict`.
    """

    def __init__(self, formula: Formula, pins: Sequence[Pin] = ()) -> None:
        self.formula, self.pins, self.explains = formula, pins, bool(pins)
        self.assumed = pinned(pins)
        self.conflict: list[Pin] | None = None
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
    def search(self) -> Iterator[None]:
        """Yield every few hundredths of a second."""

    @abstractmethod
    def facts(self) -> dict[str, Any]:
        """The statistics that belong to this kind of question."""

    def steps(self) -> Iterator[None]:
        turns = 0
        for _ in self.search():
            turns += 1
            yield
        if self.explains and self.status == "UNSATISFIABLE":
            # Without its pins the formula may be far harder, and the answer is known already.
            yield from islice(self._explain(), PATIENCE + 10 * turns)

    def _explain(self) -> Iterator[None]:
        from ballsat.questions.conflict import minimal_conflict

        self.conflict = yield from minimal_conflict(self.formula, self.pins)

    def answer(self, time_limit: float | None = None) -> Result:
        deadline = math.inf if time_limit is None else self.started + time_limit
        try:
            for _ in self.steps():
                if time.monotonic() >= deadline:
                    return self.result("the time limit was reached")
        except MemoryError:
            return self.result(OUT_OF_MEMORY)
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
        conflict = None if self.conflict is None else [pin.label for pin in self.conflict]
        return Result(self.status, self.model, stats, conflict=conflict)

    def progress(self, lane: str | None = None) -> float | None:
        """How far this lane is, or else the foremost, in the part that is furthest along."""
        lanes = (entry.lane for entry in self._entries(lane) if entry.lane)
        return max(filter(None, (each.progress() for each in lanes)), default=None)

    def remaining(self) -> tuple[int, int]:
        """The variables and clauses that the search has left."""
        return self.formula.variables, len(self.formula)

    def profile(self) -> dict[str, LaneProfile]:
        profile = {}
        for lane, counts in self.lane_counts().items():
            finds = {key: n for key, n in counts.items() if key != "work" and isinstance(n, int)}
            seconds, techniques = self.timings(lane)
            if seconds:
                profile[lane] = LaneProfile(Account(seconds, counts["work"], finds), techniques)
        return profile

    def timings(self, lane: str) -> tuple[float, Accounts]:
        """A lane's seconds, and the accounts of its techniques."""
        entries = self._entries(lane)
        techniques = merged(entry.lane.accounts() for entry in entries if entry.lane)
        return sum(entry.seconds for entry in entries), techniques

    @property
    def is_bounded(self) -> bool:
        """The certified bound needs the cover lane to have had all its turns."""
        return not any(entry.starved for entry in self._entries("cover"))

    def _entries(self, lane: str | None) -> list[Entry]:
        entries = (entry for race in self.races for entry in race.entries)
        return [entry for entry in entries if lane in (None, entry.name)]

    def lane_counts(self) -> dict[str, Any]:
        total: dict[str, Any] = {}
        for race in self.races:
            add_counts(total, race.counts())
        return total

    def adopt(self, model: Bits) -> None:
        """Take it as the answer, once it is checked against the clauses as they were given."""
        violates = first_violated(self.formula, model) is not None
        if violates or (model[self.assumed >> 1] == self.assumed & 1).any():
            raise WrongModel
        self.model = model


def count_facts(name: str, count: Count | None) -> dict[str, Any]:
    """An int if it has under 300 digits, or else a Decimal such as 1.25e+4000."""
    if count is None:
        return dict.fromkeys([name, f"{name}_log10"])
    value: Any = count.exact
    if value is None:
        from decimal import Decimal

        value = Decimal(str(count))
    return {name: value, f"{name}_log10": count.log10}
