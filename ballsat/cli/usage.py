"""The time and memory that a run has taken, with its child processes."""

from __future__ import annotations

import math
import resource
import time
from typing import NamedTuple

from ballsat.cli.signals import SIGNALS
from ballsat.core import residence
from ballsat.core.memory import MB, MEMORY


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
        self.inherited = resource.getrusage(resource.RUSAGE_CHILDREN)  # from before an exec

    def totals(self) -> Totals:
        """Children's time counts once they have ended."""
        children, inherited = resource.getrusage(resource.RUSAGE_CHILDREN), self.inherited
        processor = time.process_time() + sum(children[:2]) - sum(inherited[:2])  # user and system
        largest = children.ru_maxrss * (children.ru_maxrss > inherited.ru_maxrss)
        peak = max(MEMORY.most, residence.peak(), residence.RSS_UNIT * largest)
        seconds = time.monotonic() - SIGNALS.started
        return Totals(round(seconds, 6), round(processor, 6), round(peak / MB, 1))
