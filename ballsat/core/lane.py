"""The interface of a lane: one kind of search, which the race can run, pause and resume."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

if TYPE_CHECKING:
    from ballsat.core.formula import Bits
    from ballsat.core.profile import Accounts

OPEN, SATISFIED, REFUTED = 0, 10, 20
NONE = -1  # no literal, no clause
TURN = 2**21  # work between two pauses of a search: some milliseconds
NEVER = 2**62  # more work than any run does


class Traits(NamedTuple):
    """What clause learning has seen of a formula. The race sets its shares by them."""

    is_circuit: bool = False  # whether it is mostly gates
    mean_glue: float = 0.0  # of the learnt clauses


class Lane(ABC):
    """A search that pauses by counted work. A unit of work is a few nanoseconds in any lane.

    By default a lane offers the others nothing, and takes nothing from them.
    """

    if TYPE_CHECKING:  # an attribute or a property, as suits the lane

        @property
        def work(self) -> int: ...

    @abstractmethod
    def run(self, limit: int) -> int:
        """Search until `work` reaches the limit. Return OPEN, SATISFIED or REFUTED."""

    @abstractmethod
    def model(self) -> Bits:
        """Precondition: `run` returned SATISFIED."""

    @abstractmethod
    def counts(self) -> dict[str, Any]:
        """Statistics so far. Those of several searches are added up."""

    def accounts(self) -> Accounts:
        """What each of its techniques has spent and found, if it has several."""
        return {}

    def remaining(self) -> tuple[int, int] | None:
        """The variables and clauses that are left, if it removes any."""
        return None

    @property
    def is_cut(self) -> bool:
        """Whether a radius has closed a branch, so that only a whole covering code can refute."""
        return False

    @property
    def traits(self) -> Traits:
        return Traits()

    def progress(self) -> float | None:
        """An estimate of how much of the search is done, from 0 to 1, if it has one."""
        return None

    def forecast(self) -> float:
        """The work by which it expects to answer, if it has no `progress` to tell that."""
        return math.inf

    def offer(self) -> list[int]:
        """The literals newly known to hold in every model."""
        return []

    def accept(self, units: list[int]) -> None:
        """Take up literals that hold in every model."""

    def best_assignment(self) -> Bits | None:
        """An assignment that violates fewer clauses than the last that it returned, if any."""
        return None

    def follow(self, assignment: Bits) -> None:
        """Take another lane's best assignment as a hint."""

    def keep_pace(self, elsewhere: int) -> bool:
        """Let any helpers match the work that other lanes have had. Whether they have an answer."""
        return False

    def close(self) -> None:
        """It will not run again. Let go of what would keep it in memory."""


class Dropped(Lane):
    """What is kept of a lane whose memory was freed: its figures."""

    work = 0
    is_cut = False

    def __init__(self, lane: Lane, counts: dict[str, int]) -> None:
        self.work, self.is_cut = lane.work, lane.is_cut
        self.last_counts, self.last_accounts = lane.counts() | counts, lane.accounts()

    def run(self, limit: int) -> int:
        raise AssertionError("a dropped lane gets no turn")

    def model(self) -> Bits:
        raise AssertionError("a dropped lane has no model")

    def counts(self) -> dict[str, Any]:
        return self.last_counts

    def accounts(self) -> Accounts:
        return self.last_accounts


class Search(Protocol):
    """The least that a compiled class must have to run as a lane. It cannot inherit `Lane`."""

    @property
    def work(self) -> int: ...
    def run(self, limit: int) -> int: ...
    def model(self) -> Bits: ...
    def counts(self) -> dict[str, Any]: ...


class Kernel(Lane):
    """A compiled search as a lane."""

    def __init__(self, search: Search) -> None:
        self.search = search

    @property
    def work(self) -> int:
        return self.search.work

    def run(self, limit: int) -> int:
        return self.search.run(limit)

    def model(self) -> Bits:
        return self.search.model()

    def counts(self) -> dict[str, Any]:
        return self.search.counts()


def add_counts(total: dict[str, Any], more: dict[str, Any]) -> None:
    for key, value in more.items():
        if isinstance(value, dict):
            add_counts(total.setdefault(key, {}), value)
        else:
            total[key] = total.get(key, 0) + value
