"""Many growing lists of ints in one buffer: watch lists and occurrence lists."""

from __future__ import annotations

from ballsat.core.arrays import grown, ints
from ballsat.core.memory import MEMORY
from ballsat.learn.layout import BLOCKER, CLAUSE, END, EXPECTED, HEAD, ROOM, START, WATCH


class Lists:
    """Invariant: no two lists' rooms overlap, and all lie below `top`.

    A full list moves to the end of the buffer. `lay_out` takes back the holes that this leaves.
    """

    def __init__(self, count: int) -> None:
        self.heads = ints(HEAD * count)
        self.items = ints(1)  # even an empty list's start may be read
        self.count = count
        self.top = 0

    def reserve(self, count: int) -> None:
        self.heads = grown(self.heads, HEAD * count)
        for i in range(HEAD * count, HEAD * self.count):  # lists that are given up
            self.heads[i] = 0
        self.count = count

    def expect(self, i: int, items: int) -> None:
        """Announce items that list i gets after the next `lay_out`."""
        self.heads[HEAD * i + EXPECTED] += items

    def lay_out(self, slack: int) -> None:
        """Empty all lists, and give each room for what it expects."""
        self.top = 0
        for i in range(self.count):
            expected = self.heads[HEAD * i + EXPECTED]
            self.heads[HEAD * i + START] = self.heads[HEAD * i + END] = self.top
            self.top += expected + (slack if expected else 0)
            self.heads[HEAD * i + ROOM] = self.top
            self.heads[HEAD * i + EXPECTED] = 0
        if self.top >= len(self.items):
            self.items = grown(ints(0), self.top * 3 // 2 + 1)
            MEMORY.require(4 * self.top)

    def push(self, i: int, item: int) -> None:
        if self.heads[HEAD * i + END] == self.heads[HEAD * i + ROOM]:
            self._move(i)
        self.items[self.heads[HEAD * i + END]] = item
        self.heads[HEAD * i + END] += 1

    def push_watch(self, i: int, blocker: int, clause: int) -> None:
        """Precondition: the list holds only watches."""
        if self.heads[HEAD * i + END] == self.heads[HEAD * i + ROOM]:
            self._move(i)
        end = self.heads[HEAD * i + END]
        self.items[end + BLOCKER], self.items[end + CLAUSE] = blocker, clause
        self.heads[HEAD * i + END] = end + WATCH

    def _move(self, i: int) -> None:
        start = self.heads[HEAD * i + START]
        size = self.heads[HEAD * i + END] - start
        room = 2 * (size + WATCH)
        if self.top + room > len(self.items):
            self.items = grown(self.items, self.top + room)
        for j in range(size):
            self.items[self.top + j] = self.items[start + j]
        self.heads[HEAD * i + START], self.heads[HEAD * i + END] = self.top, self.top + size
        self.top += room
        self.heads[HEAD * i + ROOM] = self.top
