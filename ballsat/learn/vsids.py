"""VSIDS, from Chaff and MiniSat: decide the variable that recent conflicts have involved most."""

from __future__ import annotations

from ballsat.core.arrays import floats, grown, ints
from ballsat.core.lane import NONE

# Place p has the four children from 4 p - 8 on, so its parent is p // 4 + 2.
ROOT = 3


class Vsids:
    """A max-heap of variables in `heap[ROOT:end]`. `place` is where a variable stands in it, or 0.

    Invariant: `keys` has their activities in the same order, and past the end is 0.
    """

    def __init__(self, decay: float) -> None:
        self.decay = decay
        self.activity, self.keys = floats(0), floats(0)
        self.heap, self.place = ints(0), ints(0)
        self.end, self.steps = ROOT, 0
        self.increment = 1.0

    def reserve(self, variables: int) -> None:
        self.activity = grown(self.activity, variables)
        self.keys = grown(self.keys, ROOT + variables + 3)
        self.heap = grown(self.heap, ROOT + variables)
        self.place = grown(self.place, variables)

    def insert(self, variable: int) -> None:
        if not self.place[variable]:
            self.end += 1
            self._rise(variable, self.end - 1)

    def clear(self) -> None:
        for i in range(ROOT, self.end):
            self.place[self.heap[i]] = 0
            self.keys[i] = 0
        self.end = ROOT

    def first_free(self, value: memoryview[int]) -> int:
        """The most active unassigned variable, or NONE. `steps` tells how many came before it."""
        self.steps = 0
        while self.end > ROOT and value[2 * self.heap[ROOT]]:
            self._pop()
            self.steps += 1
        return self.heap[ROOT] if self.end > ROOT else NONE

    def release(self, trail: memoryview[int], start: int, end: int) -> None:
        """These literals are about to be unassigned."""
        for i in range(start, end):
            self.insert(trail[i] >> 1)

    def bump(self, variables: memoryview[int], count: int, glue: int) -> None:
        """Raise these, the more so the lower the glue. Later bumps count for more."""
        amount = self.increment / glue
        for i in range(count):
            self.activity[variables[i]] += amount
            if self.place[variables[i]]:
                self._rise(variables[i], self.place[variables[i]])
        self.increment /= self.decay
        if self.increment > 1e150:
            for variable in range(len(self.activity)):
                self.activity[variable] *= 1e-150
            for i in range(ROOT, self.end):
                self.keys[i] *= 1e-150
            self.increment *= 1e-150

    def _pop(self) -> None:
        self.end -= 1
        top, last, key = self.heap[ROOT], self.heap[self.end], self.keys[self.end]
        self.keys[self.end] = 0
        place = ROOT
        while 4 * place - 8 < self.end:
            left, right = 4 * place - 8, 4 * place - 6
            left += self.keys[left + 1] > self.keys[left]
            right += self.keys[right + 1] > self.keys[right]
            child = left + (right - left) * (self.keys[right] > self.keys[left])
            if self.keys[child] <= key:
                break
            self._put(self.heap[child], self.keys[child], place)
            place = child
        if self.end > ROOT:
            self._put(last, key, place)
        self.place[top] = 0

    def _rise(self, variable: int, place: int) -> None:
        key = self.activity[variable]
        while place > ROOT and self.keys[(place >> 2) + 2] < key:
            parent = (place >> 2) + 2
            self._put(self.heap[parent], self.keys[parent], place)
            place = parent
        self._put(variable, key, place)

    def _put(self, variable: int, key: float, place: int) -> None:
        self.heap[place], self.keys[place], self.place[variable] = variable, key, place
