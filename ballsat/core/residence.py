"""What the system measures of the memory of this process and its children, in bytes."""

from __future__ import annotations

import os
import re
import resource
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

RSS_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes, of `ru_maxrss`
LONGEST_RECOUNT = 1.0  # seconds


def resident() -> int:
    import psutil

    return int(psutil.Process().memory_info().rss)


def peak() -> int:
    """Linux's `ru_maxrss` may be that of the process that started this one."""
    with suppress(OSError):
        if most := re.search(rb"VmHWM:\s*(\d+)", Path("/proc/self/status").read_bytes()):
            return 1024 * int(most[1])
    return RSS_UNIT * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


class Children:
    """The child processes that are alive."""

    def __init__(self) -> None:
        self.gauges: dict[int, _Gauge] = {}  # by process id
        self.measured = 0.0

    def add(self, pid: int) -> None:
        self.gauges[pid] = _Gauge(pid)

    def discard(self, pid: int) -> None:
        self.gauges.pop(pid, None)

    def are_due(self, gap: float) -> bool:
        return bool(self.gauges) and time.monotonic() >= self.measured + gap

    def size(self) -> int:
        """The memory that they do not share with this process."""
        self.measured = time.monotonic()
        return sum(gauge.size() for gauge in list(self.gauges.values()))

    def kill(self) -> None:
        gauges, self.gauges = self.gauges, {}
        for pid in gauges:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)


class _Gauge:
    """A child's resident size is quick to read, but the shared part of it takes a walk of its
    pages. That part settles soon after the fork, so it is recounted ever less often."""

    def __init__(self, pid: int) -> None:
        self.pid, self.shared = pid, 0
        self.born = self.recount = time.monotonic()

    def size(self) -> int:
        import psutil

        try:
            process = psutil.Process(self.pid)
            if (now := time.monotonic()) >= self.recount:
                self.recount = now + min((now - self.born) / 4, LONGEST_RECOUNT)
                with suppress(psutil.AccessDenied):  # as on macOS; then all of it counts
                    sizes = process.memory_full_info()
                    self.shared = sizes.rss - sizes.uss
            return max(int(process.memory_info().rss) - self.shared, 0)
        except psutil.Error:  # it has just ended
            return 0
