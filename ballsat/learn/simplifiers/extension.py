"""Rebuilds a model of the original formula from one of the preprocessed formula."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import grown, ints

if TYPE_CHECKING:
    from ballsat.core.formula import Bits


class Extension:
    """A stack of removed clauses. Each is its other literals, its witness, and their number."""

    def __init__(self) -> None:
        self.stack = ints(0)
        self.top = 0

    def push(self, witness: int, literals: memoryview[int], start: int, size: int) -> None:
        """Record that the witness is to be made true unless another of the literals is."""
        if self.top + size + 2 > len(self.stack):
            self.stack = grown(self.stack, self.top + size + 2)
        bottom = self.top
        for i in range(start, start + size):
            self.stack[self.top] = literals[i]
            self.top += literals[i] != witness
        self.stack[self.top], self.stack[self.top + 1] = witness, self.top - bottom
        self.top += 2

    def extend(self, model: Bits) -> Bits:
        self.value = model.astype(np.int8).data
        top = self.top
        while top:
            witness = self.stack[top - 2]
            bottom = top - 2 - self.stack[top - 1]
            for i in range(bottom, top - 2):
                if self.value[self.stack[i] >> 1] != self.stack[i] & 1:
                    break
            else:
                self.value[witness >> 1] = 1 - (witness & 1)
            top = bottom
        return np.asarray(self.value).astype(bool)
