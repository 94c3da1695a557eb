"""Activity ordering (VSIDS, from Chaff and MiniSat): decide what recent conflicts involved."""

from __future__ import annotations

from ballsat.core.arrays import floats, grown, ints


class Order:
    """A max-heap of variables in `heap[1:]`. `place` is where a variable stands in it, or 0."""

    def __init__(self) -> None:
        self.activity = floats(0)
        self.heap, self.place = ints(0), ints(0)
        self.size = 0
        self.increment = 1.0

    def reserve(self, variables: int) -> None:
        self.activity = grown(self.activity, variables)
        self.heap = grown(self.heap, variables + 1)
        self.place = grown(self.place, variables)

    def insert(self, variable: int) -> None:
        if not self.place[variable]:
            self.size += 1
            self._rise(variable, self.size)

    def pop(self) -> None:
        """Remove the top, which is `heap[1]`."""
        self.place[self.heap[1]] = 0
        last = self.heap[self.size]
        self.size -= 1
        if not self.size:
            return
        place = 1
        while 2 * place <= self.size:
            child = 2 * place
            # The slot past the end still holds `last`, which can never beat itself.
            child += self.activity[self.heap[child + 1]] > self.activity[self.heap[child]]
            if self.activity[self.heap[child]] <= self.activity[last]:
                break
            self.heap[place] = self.heap[child]
            self.place[self.heap[place]] = place
            place = child
        self.heap[place] = last
        self.place[last] = place

    def bump(self, variable: int) -> None:
        self.activity[variable] += self.increment
        if self.place[variable]:
            self._rise(variable, self.place[variable])

    def decay(self, factor: float) -> None:
        """Let later bumps count for more."""
        self.increment /= factor
        if self.increment > 1e150:
            for variable in range(len(self.activity)):
                self.activity[variable] *= 1e-150
            self.increment *= 1e-150

    def _rise(self, variable: int, place: int) -> None:
        while place > 1 and self.activity[self.heap[place >> 1]] < self.activity[variable]:
            self.heap[place] = self.heap[place >> 1]
            self.place[self.heap[place]] = place
            place >>= 1
        self.heap[place] = variable
        self.place[variable] = place
