"""Shares counted work among lanes, and passes on what they learn. It never reads a clock."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from ballsat.core.lane import OPEN, REFUTED, Lane

SHARES = 64  # the lanes' shares add up to about this
FIRST_ROUND, LONGEST_ROUND = 2**17, 2**21  # work; a long round takes some hundredths of a second


class Entry:
    """A lane and its terms. The lane is built only once its share has paid for `setup`."""

    def __init__(
        self,
        name: str,
        build: Callable[[], Lane],
        share: int = SHARES,
        *,
        setup: int = 0,
        head_start: int = 0,
        refutes: bool = True,
    ) -> None:
        self.name, self.build, self.share, self.refutes = name, build, share, refutes
        self.head_start = head_start
        self.credit = -setup
        self.lane: Any = None
        self.units_seen = 0
        self.retired = False


class Race:
    def __init__(self, entries: list[Entry]) -> None:
        self.entries = [entry for entry in entries if entry.share]
        self.units: list[int] = []
        self.known: set[int] = set()

    def turns(self) -> Iterator[tuple[Entry, int]]:
        """Each lane's turn and how it ended. A lane that may not refute retires instead."""
        for entry in self.entries:
            while entry.head_start > 0 and not entry.retired:
                entry.head_start -= LONGEST_ROUND // 4
                yield entry, self._turn(entry, LONGEST_ROUND // 4)
        length = FIRST_ROUND
        while running := [entry for entry in self.entries if not entry.retired]:
            for entry in running:
                if not entry.retired:
                    yield entry, self._turn(entry, length * entry.share // SHARES)
            length = min(2 * length, LONGEST_ROUND)

    def counts(self) -> dict[str, dict[str, Any]]:
        started = (entry for entry in self.entries if entry.lane)
        return {entry.name: {"work": entry.lane.work, **entry.lane.counts()} for entry in started}

    def _turn(self, entry: Entry, work: int) -> int:
        entry.credit += work
        if entry.credit <= 0:
            return OPEN
        lane = entry.lane = entry.lane or entry.build()
        self._brief(entry)
        status: int = lane.run(entry.credit)
        if status == REFUTED and not entry.refutes:
            entry.retired = True
            return OPEN
        if status == OPEN and hasattr(lane, "offer"):
            news = [unit for unit in lane.offer() if unit not in self.known]
            self.known.update(news)
            self.units += news
        return status

    def _brief(self, entry: Entry) -> None:
        """Hand a lane the units that others have found, and the walk's best assignment."""
        if hasattr(entry.lane, "accept") and entry.units_seen < len(self.units):
            entry.lane.accept(self.units[entry.units_seen :])
            entry.units_seen = len(self.units)
        if hasattr(entry.lane, "follow"):
            for other in self.entries:
                if hasattr(other.lane, "best_assignment"):
                    entry.lane.follow(other.lane.best_assignment())
