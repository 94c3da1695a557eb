"""Renumbers the variables that the simplifiers leave a learner, so that they fit in the cache."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.lane import NONE

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints


class Numbering:
    """The learner's variable v is `names[v]` outside. Those that it adds get names of their own."""

    def __init__(self, variables: int) -> None:
        self.names = np.arange(variables, dtype=np.int32)
        self.numbers = self.names.copy()  # the inverse, with NONE for what has gone
        self.values = np.zeros(0, bool)  # by name, for the fixed variables that have gone

    @classmethod
    def of(cls, names: Ints, values: Bits) -> Numbering:
        """One that has these `names` and `values`, with a value for every name."""
        numbering = cls(len(values))
        numbering.keep(names, values)
        return numbering

    def reserve(self, variables: int) -> None:
        """Name the variables that the learner has added."""
        added = np.arange(variables - len(self.names), dtype=np.int32)
        self.names, self.numbers = (
            np.append(self.names, len(self.numbers) + added),
            np.append(self.numbers, len(self.names) + added),
        )

    def keep(self, kept: Ints, values: Bits) -> None:
        """Only these stay. Of the others, `values` has those that are fixed."""
        self.values = self.spread(values)
        self.names = self.names[kept]
        self.numbers[:] = NONE
        self.numbers[self.names] = np.arange(len(kept))

    def outward(self, literals: list[int]) -> list[int]:
        return [2 * int(self.names[x >> 1]) + (x & 1) for x in literals]

    def inward(self, literals: list[int]) -> list[int]:
        inner = (2 * int(self.numbers[x >> 1]) + (x & 1) for x in literals)
        return [literal for literal in inner if literal >= 0]

    def spread(self, model: Bits) -> Bits:
        """The learner's values by name, with those that were fixed before."""
        values = np.zeros(len(self.numbers), bool)
        values[: len(self.values)] = self.values
        values[self.names] = model
        return values
