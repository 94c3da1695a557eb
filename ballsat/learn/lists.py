"""Many growing lists of ints in one buffer: watch lists and occurrence lists."""

from __future__ import annotations

from ballsat.core.arrays import grown, ints


class Lists:
    """List i is `items[heads[4i]:heads[4i + 1]]`, with room up to `heads[4i + 2]`.

    A full list moves to the end of the buffer. `lay_out` takes back the holes that this leaves.
    """

    def __init__(self, count: int) -> None:
        self.heads = ints(4 * count)
        self.items = ints(0)
        self.count = count
        self.top = 0

    def reserve(self, count: int) -> None:
        self.heads = grown(self.heads, 4 * count)
        for i in range(4 * count, 4 * self.count):  # lists that are given up
            self.heads[i] = 0
        self.count = count

    def expect(self, i: int, items: int) -> None:
        """Announce items that list i gets after the next `lay_out`."""
        self.heads[4 * i + 3] += items

    def lay_out(self, slack: int) -> None:
        """Empty all lists, and give each room for what it expects."""
        self.top = 0
        for i in range(self.count):
            self.heads[4 * i] = self.heads[4 * i + 1] = self.top
            self.top += self.heads[4 * i + 3] + (slack if self.heads[4 * i + 3] else 0)
            self.heads[4 * i + 2] = self.top
            self.heads[4 * i + 3] = 0
        if self.top > len(self.items):
            self.items = grown(ints(0), self.top * 3 // 2)

    def push(self, i: int, item: int) -> None:
        if self.heads[4 * i + 1] == self.heads[4 * i + 2]:
            self._move(i)
        self.items[self.heads[4 * i + 1]] = item
        self.heads[4 * i + 1] += 1

    def push_pair(self, i: int, first: int, second: int) -> None:
        """Precondition: the list holds only pairs."""
        if self.heads[4 * i + 1] == self.heads[4 * i + 2]:
            self._move(i)
        end = self.heads[4 * i + 1]
        self.items[end], self.items[end + 1] = first, second
        self.heads[4 * i + 1] = end + 2

    def _move(self, i: int) -> None:
        start = self.heads[4 * i]
        size = self.heads[4 * i + 1] - start
        room = 2 * size + 4
        if self.top + room > len(self.items):
            self.items = grown(self.items, self.top + room)
        for j in range(size):
            self.items[self.top + j] = self.items[start + j]
        self.heads[4 * i], self.heads[4 * i + 1] = self.top, self.top + size
        self.top += room
        self.heads[4 * i + 2] = self.top
