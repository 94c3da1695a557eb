"""The time and memory that a run has taken, with its child processes."""

from __future__ import annotations

import math
import resource
import time
from typing import NamedTuple

from ballsat.cli.signals import SIGNALS
from ballsat.core import memory
from ballsat.core.memory import MB, MEMORY, MemoryLimit

GAP, PART = 0.05, 200  # children are measured so many seconds apart, in 1/PART of the time at most


class Totals(NamedTuple):
    seconds: float
    processor_seconds: float
    peak_megabytes: float

    def __str__(self) -> str:
        return (
            f"total: {self.seconds:.2f} s, {self.processor_seconds:.2f} s of processor time, "
            f"peak memory {math.ceil(self.peak_megabytes)} MB"
        )


class Usage:
    """The system keeps the peak of one process. That of several must be sampled."""

    def __init__(self, megabytes: int | None = None) -> None:
        self.limit = MB * megabytes if megabytes else math.inf
        self.sampled_peak = 0
        self.due = 0.0
        self.inherited = resource.getrusage(resource.RUSAGE_CHILDREN)  # from before an exec

    def sample(self) -> None:
        """Raises if the processes together are past the limit."""
        if MEMORY.children and (now := time.monotonic()) >= self.due:
            self.megabytes()
            self.due = now + max(GAP, PART * (time.monotonic() - now))
        if self.sampled_peak > self.limit:
            raise MemoryLimit

    def is_past_limit(self) -> bool:
        """Whether this process alone has been."""
        return self.limit < math.inf and memory.peak() > self.limit

    def megabytes(self) -> float:
        present = memory.resident() + MEMORY.of_children()
        self.sampled_peak = max(self.sampled_peak, present)
        return present / MB

    def totals(self) -> Totals:
        """Children's time counts once they have ended."""
        children, inherited = resource.getrusage(resource.RUSAGE_CHILDREN), self.inherited
        processor = time.process_time() + sum(children[:2]) - sum(inherited[:2])  # user and system
        largest = children.ru_maxrss * (children.ru_maxrss > inherited.ru_maxrss)
        peak = max(self.sampled_peak, memory.peak(), memory.RSS_UNIT * largest)
        seconds = time.monotonic() - SIGNALS.started
        return Totals(round(seconds, 6), round(processor, 6), round(peak / MB, 1))
