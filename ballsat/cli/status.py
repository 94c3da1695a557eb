"""Status lines for a log, with growing gaps between them. The clock only chooses when to print."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from ballsat.cli.report import headline
from ballsat.cli.signals import SIGNALS
from ballsat.core.memory import MB, MEMORY

if TYPE_CHECKING:
    from ballsat.questions.question import Question

FIRST, GROWTH, LONGEST_GAP = 3.0, 1.22, 300.0  # seconds; this gives ten lines in the first twenty
LINES_A_HEADER = 20
ROW = "{:>8} {:>6}  {:<12} {:>11} {:<9} {:>9} {:>10} {:>5}"
HEADER = ROW.format("seconds", "MB", "leading", "count", "of", "variables", "clauses", "done")


class StatusLines:
    def __init__(self, comment: Callable[[str], None]) -> None:
        self.comment = comment
        self.due, self.lines = FIRST, 0
        self.works: dict[str, int] = {}  # each lane's, at the last line

    def show(self, question: Question) -> None:
        if self._is_due():
            self._print(*self._cells(question))

    def show_phase(self, name: str) -> None:
        """For what is no search."""
        if self._is_due():
            self._print(name, "-", "", "-", "-", "-")

    def _is_due(self) -> bool:
        return time.monotonic() - SIGNALS.started >= self.due

    def _print(self, *cells: object) -> None:
        seconds = time.monotonic() - SIGNALS.started
        self.due = min(seconds * GROWTH, seconds + LONGEST_GAP)
        if self.lines % LINES_A_HEADER == 0:
            self.comment(HEADER)
        self.lines += 1
        self.comment(ROW.format(f"{seconds:.1f}", round(MEMORY.measure() / MB), *cells))

    def _cells(self, question: Question) -> tuple[object, ...]:
        """The leading lane is the one that has done most since the last line."""
        lanes, before = question.lane_counts(), self.works
        self.works = {lane: counts["work"] for lane, counts in lanes.items()}
        leader = max(lanes, key=lambda lane: self.works[lane] - before.get(lane, 0), default="-")
        count, noun = headline(lanes.get(leader, {"work": 0}))
        done = question.progress(leader)
        return (
            leader,
            count if count < 10**11 else f"{count:.3e}",
            noun,
            *question.remaining(),
            "-" if done is None else f"{min(done, 0.999):.1%}",
        )
