"""Rebuilds a model of the original formula from one of the simplified formula."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import grown, ints
from ballsat.learn.layout import OTHERS, TRAILER, WITNESS

if TYPE_CHECKING:
    from ballsat.core.formula import Bits


class Extension:
    """A stack of removed clauses."""

    def __init__(self) -> None:
        self.stack = ints(0)
        self.top = 0

    def push(self, witness: int, literals: memoryview[int], start: int, size: int) -> None:
        """Record that the witness is to be made true unless another of the literals is."""
        if self.top + size + TRAILER > len(self.stack):
            self.stack = grown(self.stack, self.top + size + TRAILER)
        bottom = self.top
        for i in range(start, start + size):
            self.stack[self.top] = literals[i]
            self.top += literals[i] != witness
        self.stack[self.top + WITNESS], self.stack[self.top + OTHERS] = witness, self.top - bottom
        self.top += TRAILER

    def extend(self, model: Bits) -> Bits:
        self.value = model.astype(np.int8).data
        top = self.top
        while top:
            top -= TRAILER
            witness = self.stack[top + WITNESS]
            bottom = top - self.stack[top + OTHERS]
            for i in range(bottom, top):
                if self.value[self.stack[i] >> 1] != self.stack[i] & 1:
                    break
            else:
                self.value[witness >> 1] = 1 - (witness & 1)
            top = bottom
        return np.asarray(self.value).astype(bool)
