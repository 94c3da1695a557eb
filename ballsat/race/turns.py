"""Gives each lane its share of counted work in turn, and passes on what they learn."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from time import perf_counter
from typing import TYPE_CHECKING, Any

from ballsat.core.lane import OPEN, Dropped, Lane
from ballsat.core.memory import MEMORY

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

SHARES = 64  # the lanes' shares add up to about this
FIRST_ROUND, LONGEST_ROUND = 2**17, 2**21  # work; a long round takes some hundredths of a second
LANE_BYTES = 30  # about what a new lane takes for each literal


class Entry:
    """A lane and its share. The lane is built only once its turns add up to more than `setup`."""

    def __init__(
        self,
        name: str,
        build: Callable[[], Lane],
        share: float = SHARES,
        *,
        setup: int = 0,
        head_start: int = 0,
    ) -> None:
        self.name, self.build, self.share = name, build, share
        self.head_start = head_start
        self.limit = -setup  # on the lane's work; each turn raises it
        self.saved = 0  # work from turns that were too short to take
        self.lane: Lane | None = None
        self.units_seen = 0
        self.hint_seen: Bits | None = None
        self.retired = False
        self.essential = False  # whether it runs however short memory is
        self.starved = False  # whether it has lost a turn for that
        self.seconds = 0.0  # for the profile alone
        self.held = 0  # bytes, under a limit on memory

    @property
    def work(self) -> int:
        return self.lane.work if self.lane else 0

    def model(self) -> Bits:
        """Precondition: its turn ended in SATISFIED."""
        assert self.lane
        return self.lane.model()

    def release(self, **counts: int) -> None:
        """Free its lane's memory, and keep its figures with these further counts."""
        if self.lane:
            self.lane, old = Dropped(self.lane, counts), self.lane
            old.close()
        self.retired, self.held = True, 0


class Race:
    """`referee` may change the shares before each round. The formula has `size` literals.

    When memory is tight, a lane that is neither essential nor leading is not built, or is dropped.
    """

    def __init__(
        self, entries: list[Entry], referee: Callable[[], None] = lambda: None, size: int = 0
    ) -> None:
        self.entries, self.referee, self.size = entries, referee, size
        self.units: list[int] = []
        self.known: set[int] = set()
        self.hint: Bits | None = None

    @property
    def work(self) -> int:
        return sum(entry.work for entry in self.entries)

    def turns(self) -> Iterator[tuple[Entry, int]]:
        """Each lane's turn and how it ended."""
        for entry in self.entries:
            while entry.head_start > 0 and not entry.retired:
                entry.head_start -= LONGEST_ROUND // 4
                yield entry, self._turn(entry, LONGEST_ROUND // 4)
        length = FIRST_ROUND
        while running := [entry for entry in self.entries if not entry.retired]:
            self.referee()
            if MEMORY.is_tight():
                self._drop_largest()
            for entry in running:
                if entry.share and not entry.retired:
                    yield entry, self._turn(entry, int(length * entry.share / SHARES))
            length = min(2 * length, LONGEST_ROUND)

    def counts(self) -> dict[str, dict[str, Any]]:
        lanes = ((entry.name, entry.lane) for entry in self.entries)
        return {name: {"work": lane.work, **lane.counts()} for name, lane in lanes if lane}

    def release(self) -> None:
        """Free the lanes, once it is over."""
        for entry in self.entries:
            entry.release()

    def _is_spare(self, entry: Entry) -> bool:
        most = max(other.share for other in self.entries if not other.retired)
        return entry.retired or (not entry.essential and entry.share < most)

    def _drop_largest(self) -> None:
        spare = filter(self._is_spare, self.entries)
        largest = max(spare, key=lambda entry: entry.held, default=None)
        if largest and largest.lane and largest.held > MEMORY.held // 20:
            if not largest.retired:
                self._starve(largest)
            largest.release(dropped=1)
            gc.collect()  # a paused lane of a repair refers to itself

    def _starve(self, entry: Entry) -> None:
        entry.starved = True
        MEMORY.give_up(f"the {entry.name} lane")

    def _turn(self, entry: Entry, work: int) -> int:
        if not entry.lane and MEMORY.is_tight(LANE_BYTES * self.size) and self._is_spare(entry):
            self._starve(entry)
            return OPEN
        # Each turn starts with a cold cache, so a small share is saved up for a longer one.
        entry.saved += work
        if entry.saved < min(entry.work // 8, LONGEST_ROUND // 4):
            return OPEN
        entry.limit += entry.saved
        entry.saved = 0
        if entry.limit <= 0:
            return OPEN
        started, held = perf_counter(), MEMORY.held
        try:
            return self._run(entry)
        finally:
            entry.seconds += perf_counter() - started
            entry.held += MEMORY.held - held

    def _run(self, entry: Entry) -> int:
        lane = entry.lane = entry.lane or entry.build()
        self._brief(entry, lane)
        status = lane.run(entry.limit)
        if status == OPEN:
            news = [unit for unit in lane.offer() if unit not in self.known]
            self.known.update(news)
            self.units += news
            if (best := lane.best_assignment()) is not None:
                self.hint = best
        return status

    def _brief(self, entry: Entry, lane: Lane) -> None:
        """Hand a lane the units that others have found, and the walk's best assignment."""
        if entry.units_seen < len(self.units):
            lane.accept(self.units[entry.units_seen :])
            entry.units_seen = len(self.units)
        if self.hint is not None and self.hint is not entry.hint_seen:
            lane.follow(self.hint)
            entry.hint_seen = self.hint
