"""The time and memory that a run has taken, with its child processes."""

from __future__ import annotations

import math
import resource
import time
from typing import NamedTuple

from ballsat.cli.signals import SIGNALS
from ballsat.core import memory
from ballsat.core.memory import MB, MEMORY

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

    def __init__(self) -> None:
        self.sampled_peak = 0
        self.due = 0.0

    def sample(self) -> None:
        if MEMORY.children and (now := time.monotonic()) >= self.due:
            self.megabytes()
            self.due = now + max(GAP, PART * (time.monotonic() - now))

    def megabytes(self) -> float:
        present = memory.resident() + MEMORY.of_children()
        self.sampled_peak = max(self.sampled_peak, present)
        return present / MB

    def is_over_limit(self) -> bool:
        self.sample()
        return max(self.sampled_peak, memory.peak()) > MEMORY.limit

    def totals(self) -> Totals:
        """Children's time counts once they have ended."""
        uses = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        return Totals(
            round(time.monotonic() - SIGNALS.started, 6),
            round(sum(use.ru_utime + use.ru_stime for use in uses), 6),
            round(max(self.sampled_peak, memory.peak()) / MB, 1),
        )
