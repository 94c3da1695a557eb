"""VMTF (Ryan 2004; Biere and Fröhlich 2015): decide the variable that was bumped last."""

from __future__ import annotations

from ballsat.core.arrays import grown, ints, longs
from ballsat.core.lane import NONE

FEW = 40  # variables: up to here sorting by insertion beats sorting by radix


class Vmtf:
    """The variables to decide, linked from `newest` by falling `stamp`. That of others is 0.

    Invariant: every variable newer than `cursor` is assigned.
    """

    def __init__(self) -> None:
        self.older, self.newer, self.spare = ints(0), ints(0), ints(0)
        self.stamp = longs(0)
        self.buckets = ints(256)
        self.newest = self.cursor = NONE
        self.clock = self.steps = 0

    def reserve(self, variables: int) -> None:
        self.older = grown(self.older, variables)
        self.newer = grown(self.newer, variables)
        self.spare = grown(self.spare, variables)
        self.stamp = grown(self.stamp, variables)

    def refill(self, variables: memoryview[int]) -> None:
        """Hold just these, the last as the newest."""
        while self.newest != NONE:
            self.remove(self.newest)
        for i in range(len(variables)):
            self.push(variables[i])

    def push(self, variable: int) -> None:
        """Precondition: it is not in the queue."""
        self.older[variable], self.newer[variable] = self.newest, NONE
        if self.newest != NONE:
            self.newer[self.newest] = variable
        self.newest = self.cursor = variable
        self.clock += 1
        self.stamp[variable] = self.clock

    def remove(self, variable: int) -> None:
        if not self.stamp[variable]:
            return
        older, newer = self.older[variable], self.newer[variable]
        if older != NONE:
            self.newer[older] = newer
        if newer != NONE:
            self.older[newer] = older
        else:
            self.newest = older
        self.cursor = self.newest
        self.stamp[variable] = 0

    def first_free(self, value: memoryview[int]) -> int:
        """The newest unassigned variable, or NONE. `steps` tells how far away it was."""
        variable, steps = self.cursor, 0
        while variable != NONE and value[2 * variable]:
            variable = self.older[variable]
            steps += 1
        self.cursor, self.steps = variable, steps
        return variable

    def release(self, trail: memoryview[int], start: int, end: int) -> None:
        """These literals are about to be unassigned."""
        latest = self.stamp[self.cursor] if self.cursor != NONE else 0
        for i in range(start, end):
            if self.stamp[trail[i] >> 1] > latest:
                self.cursor = trail[i] >> 1
                latest = self.stamp[self.cursor]

    def bump(self, variables: memoryview[int], count: int) -> None:
        """Move assigned variables to the front, in the order that they had."""
        if count <= FEW:
            self._insertion_sort(variables, count)
        else:
            self._radix_sort(variables, count)
        cursor = self.cursor
        for i in range(count):
            if variables[i] == cursor:
                cursor = self.older[cursor]
            self.remove(variables[i])
            self.push(variables[i])
        self.cursor = cursor

    def _insertion_sort(self, variables: memoryview[int], count: int) -> None:
        for i in range(1, count):
            variable, place = variables[i], i
            while place and self.stamp[variables[place - 1]] > self.stamp[variable]:
                variables[place] = variables[place - 1]
                place -= 1
            variables[place] = variable

    def _radix_sort(self, variables: memoryview[int], count: int) -> None:
        oldest = self.clock
        for i in range(count):
            oldest = min(oldest, self.stamp[variables[i]])
        shift = 0
        while (self.clock - oldest) >> shift:
            self._distribute(variables, self.spare, count, oldest, shift)
            self._distribute(self.spare, variables, count, oldest, shift + 8)
            shift += 16

    def _distribute(
        self, source: memoryview[int], target: memoryview[int], count: int, base: int, shift: int
    ) -> None:
        """Sort stably by one byte of the stamps."""
        for digit in range(256):
            self.buckets[digit] = 0
        for i in range(count):
            self.buckets[(self.stamp[source[i]] - base) >> shift & 255] += 1
        total = 0
        for digit in range(256):
            total, self.buckets[digit] = total + self.buckets[digit], total
        for i in range(count):
            digit = (self.stamp[source[i]] - base) >> shift & 255
            target[self.buckets[digit]] = source[i]
            self.buckets[digit] += 1
