"""VSIDS, from Chaff and MiniSat: the stable mode decides the most active variable."""

from __future__ import annotations

from ballsat.core.arrays import floats, grown, ints
from ballsat.core.lane import NONE


class Vsids:
    """A max-heap of variables in `heap[1:]`. `place` is where a variable stands in it, or 0."""

    def __init__(self, decay: float) -> None:
        self.decay = decay
        self.activity = floats(0)
        self.heap, self.place = ints(0), ints(0)
        self.size = self.steps = 0
        self.increment = 1.0

    def reserve(self, variables: int) -> None:
        self.activity = grown(self.activity, variables)
        self.heap = grown(self.heap, variables + 1)
        self.place = grown(self.place, variables)

    def insert(self, variable: int) -> None:
        if not self.place[variable]:
            self.size += 1
            self._rise(variable, self.size)

    def clear(self) -> None:
        for i in range(1, self.size + 1):
            self.place[self.heap[i]] = 0
        self.size = 0

    def first_free(self, value: memoryview[int]) -> int:
        """The most active unassigned variable, or NONE. `steps` tells how many came before it."""
        self.steps = 0
        while self.size and value[2 * self.heap[1]]:
            self._pop()
            self.steps += 1
        return self.heap[1] if self.size else NONE

    def release(self, trail: memoryview[int], start: int, end: int) -> None:
        """These literals are about to be unassigned."""
        for i in range(start, end):
            self.insert(trail[i] >> 1)

    def _pop(self) -> None:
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

    def bump(self, variables: memoryview[int], count: int) -> None:
        """Raise these, and let later bumps count for more."""
        for i in range(count):
            self.activity[variables[i]] += self.increment
            if self.place[variables[i]]:
                self._rise(variables[i], self.place[variables[i]])
        self.increment /= self.decay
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
