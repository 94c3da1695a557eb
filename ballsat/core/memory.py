"""The limit on memory, and how near a run is to it.

What a search gives up near the limit follows the counted bytes of its buffers, so runs repeat.
Only the stop at the limit follows what the system measures.
"""

from __future__ import annotations

import math
import resource
import sys
import weakref
from contextlib import suppress
from typing import Any

MB = 2**20
IDLE = 40 * MB  # about what Python, numpy and the kernels take
LEAST = 48 * MB  # that a limit may be
RSS_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes, of `ru_maxrss`


class MemoryLimit(MemoryError):
    """The user's limit was reached, and not the system's."""


class Memory:
    """`held` is the size of the large buffers that are alive, counted only under a limit."""

    def __init__(self) -> None:
        self.limit = math.inf
        self.held, self.sharers = 0, 1
        self.given_up: dict[str, None] = {}  # what was left out to save memory, in order
        self.children: set[int] = set()  # process ids

    def count(self, buffer: Any) -> None:
        if self.limit < math.inf:
            self.held += buffer.nbytes
            weakref.finalize(buffer, self._release, buffer.nbytes)

    def share_among(self, processes: int) -> None:
        """For a new child: its own buffers may take this part of the room that is left."""
        self.held //= processes
        self.sharers = processes

    def is_tight(self, more: int = 0) -> bool:
        """Whether buffers, with so many bytes more, take half the room. Growing one copies it."""
        return 2 * self.sharers * (self.held + more) > self.limit - IDLE

    def lacks(self, size: int, purpose: str) -> bool:
        """Whether so many bytes would not fit even for a while. The caller then gives them up."""
        if lacking := size > 0 and self.sharers * (self.held + size) > self.limit - IDLE:
            self.give_up(purpose)
        return lacking

    def give_up(self, what: str) -> None:
        self.given_up[what] = None

    def require(self, size: int) -> None:
        """Call this before filling so many new bytes."""
        if self.limit < math.inf and resident() + size > self.limit:
            raise MemoryLimit

    def of_children(self) -> int:
        """The bytes that they do not share with this process."""
        fields = "Private_Clean", "Private_Dirty"
        return sum(_read(f"/proc/{child}/smaps_rollup", fields) for child in list(self.children))

    def _release(self, size: int) -> None:
        self.held -= size


def resident() -> int:
    return _read("/proc/self/status", ("VmRSS",)) or peak()


def peak() -> int:
    """Linux's `ru_maxrss` may be that of the process that started this one."""
    most = _read("/proc/self/status", ("VmHWM",))
    return most or RSS_UNIT * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _read(path: str, fields: tuple[str, ...]) -> int:
    """The sum of some fields of a file in /proc, in bytes, or 0 if the system lacks them."""
    with suppress(OSError, ValueError), open(path, "rb") as file:  # noqa: PTH123
        words = file.read().split()
        return 1024 * sum(int(words[words.index(f"{name}:".encode()) + 1]) for name in fields)
    return 0


MEMORY = Memory()
