"""The limit on memory, and how near a run is to it.

What a search gives up near the limit follows the counted bytes of its buffers, so runs repeat.
Only the last resorts follow what the system measures: ending child processes, and then the run.
"""

from __future__ import annotations

import math
import weakref
from typing import Any

from ballsat.core.residence import Children, peak, resident

MB = 2**20
IDLE = 40 * MB  # about what Python, numpy and the kernels take
LEAST = 48 * MB  # that a limit may be
GAP, LEAST_GAP = 0.05, 0.001  # seconds between measurements: far from the limit, and near it
FILLING = 4000 * MB  # more than a process can fill in a second


class MemoryLimit(MemoryError):
    """The user's limit was reached, and not the system's."""


class Memory:
    """`held` is the size of this process's large buffers, counted only under a limit."""

    def __init__(self) -> None:
        self.limit = math.inf
        self.held = 0
        self.share = 1.0  # this process's part of what the limit leaves for buffers
        self.given_up: dict[str, None] = {}  # what was left out to save memory, in order
        self.children = Children()
        self.is_alone = False  # whether the children were ended, and no more may start
        self.most = 0  # the largest size that was measured, with the children

    @property
    def room(self) -> float:
        return self.share * (self.limit - IDLE)

    def count(self, buffer: Any) -> None:
        if self.limit < math.inf:
            self.held += buffer.nbytes
            weakref.finalize(buffer, self._release, buffer.nbytes)

    def fitting(self, wanted: int, overhead: int, buffers: int) -> int:
        """How many children fit, if each needs `overhead`, and each process `buffers`."""
        spare = self.limit - IDLE - buffers
        return wanted if spare == math.inf else min(wanted, int(spare) // (overhead + buffers))

    def share_with(self, children: int, overhead: int) -> None:
        """Divide the room evenly. The children that start afterwards inherit their share."""
        if self.limit < math.inf:
            self.share = (1 - children * overhead / (self.limit - IDLE)) / (children + 1)

    def begin_child(self) -> None:
        """What it has inherited is its parent's to count and to watch."""
        self.held, self.children = 0, Children()

    def is_tight(self, more: int = 0) -> bool:
        """Whether buffers, with so many bytes more, take half the room. Growing one copies it."""
        return 2 * (self.held + more) > self.room

    def lacks(self, size: int, purpose: str) -> bool:
        """Whether so many bytes would not fit even for a while. The caller then gives them up."""
        if lacking := size > 0 and self.held + size > self.room:
            self.give_up(purpose)
        return lacking

    def give_up(self, what: str) -> None:
        self.given_up[what] = None

    def require(self, size: int) -> None:
        """Call this before filling so many new bytes in one step, which no timer can stop."""
        if size > MB and self.limit < math.inf and self.measure(size) + size > self.limit:
            raise MemoryLimit

    def watch(self) -> None:
        """Call this often while children run."""
        if self.children.are_due(self.gap()):
            self.measure()

    def gap(self) -> float:
        """The seconds until the next measurement, in which the limit cannot be passed by much."""
        seconds = (self.limit - self.most) / FILLING / (1 + len(self.children.gauges))
        return min(max(seconds, LEAST_GAP), GAP)

    def is_past_limit(self) -> bool:
        """Whether this process alone has been. If the children are the cause, they are ended."""
        self.watch()
        own = peak()
        self.most = max(self.most, own)
        return own > self.limit

    def measure(self, coming: int = 0) -> int:
        """The bytes of all processes. If they leave no room for those coming, the children end."""
        own, others = resident(), self.children.size()
        self.most = max(self.most, own + others)
        if others and own + others + coming > self.limit:
            self.children.kill()
            self.is_alone, self.share = True, 1.0
            self.give_up("the other processes")
            return own
        return own + others

    def _release(self, size: int) -> None:
        self.held -= size


MEMORY = Memory()
