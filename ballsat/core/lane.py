"""What every search looks like from outside."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

OPEN, SATISFIED, REFUTED = 0, 10, 20
NONE = -1  # no literal, no clause


class Lane(Protocol):
    """A search that pauses by counted work. A unit of work is a few nanoseconds in any lane.

    A lane may also `offer()` and `accept(units)` literals that hold in every model, and give its
    `best_assignment()` or `follow(assignment)` another's.
    """

    @property
    def work(self) -> int: ...

    def run(self, limit: int) -> int:
        """Search until `work` reaches the limit. Return OPEN, SATISFIED or REFUTED."""

    def model(self) -> Bits:
        """Precondition: `run` returned SATISFIED."""

    def counts(self) -> dict[str, Any]:
        """Statistics so far. Those of several searches are added up."""


def add_counts(total: dict[str, Any], more: dict[str, Any]) -> None:
    for key, value in more.items():
        if isinstance(value, dict):
            add_counts(total.setdefault(key, {}), value)
        else:
            total[key] = total.get(key, 0) + value
