"""Collects DRAT steps until the caller takes them away.

All lanes write to one proof, so a lane deletes only lemmas of its own: the others may still
depend on a clause of the formula.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ballsat.core.arrays import grown, ints
from ballsat.errors import BallsatError

if TYPE_CHECKING:
    from ballsat.core.formula import Ints

LARGEST = 2**31 - 1  # variable, in DRAT as in our buffers


class Proof:
    """A step is a flag (1 deletes), DIMACS literals, and 0. With no `names` nothing is kept."""

    def __init__(self, names: Ints | None = None, fresh: int = 0, stride: int = 1) -> None:
        """Variable v is `names[v]` of the input. New ones are `fresh`, `fresh + stride`, ..."""
        self.enabled = names is not None
        self.names = ints(0) if names is None else names.data
        self.fresh = fresh
        self.stride = stride
        self.steps = ints(0)
        self.size = self.largest = 0

    def take(self) -> memoryview[int]:
        """The steps since the last call. They are valid until the next one is written."""
        if self.largest > LARGEST:
            raise BallsatError(f"the proof needs over {LARGEST:,} variables; solve without a proof")
        steps = memoryview(self.steps)[: self.size]
        self.size = 0
        return steps

    def begin(self, deletion: bool, most: int) -> None:
        """Start a step of at most `most` literals."""
        if self.size + most + 2 > len(self.steps):
            self.steps = grown(self.steps, self.size + most + 2)
        self.steps[self.size] = deletion
        self.size += 1

    def put(self, literal: int) -> None:
        extra = (literal >> 1) - len(self.names)
        number = 1 + (self.names[literal >> 1] if extra < 0 else self.fresh + extra * self.stride)
        self.largest = max(self.largest, number)
        number = min(number, LARGEST)
        self.steps[self.size] = -number if literal & 1 else number
        self.size += 1

    def end(self) -> None:
        self.steps[self.size] = 0
        self.size += 1

    def write(self, deletion: bool, literals: memoryview[int], start: int, size: int) -> None:
        if self.enabled:
            self.begin(deletion, size)
            for i in range(start, start + size):
                self.put(literals[i])
            self.end()

    def unit(self, literal: int) -> None:
        if self.enabled:
            self.begin(False, 1)
            self.put(literal)
            self.end()
