"""Renumbers the variables that the simplifiers leave a learner, so that they fit in the cache."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.lane import NONE

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints
    from ballsat.learn.simplifiers.extension import Extension


class Numbering:
    """The learner's variable v is `names[v]` outside. Those that it adds get names of their own."""

    def __init__(self, variables: int) -> None:
        self.names = np.arange(variables, dtype=np.int32)
        self.numbers = self.names.copy()  # the inverse, with NONE for what has gone
        self.stages: list[tuple[Ints, Bits, Extension]] = []

    def reserve(self, variables: int) -> None:
        """Name the variables that the learner has added."""
        added = np.arange(variables - len(self.names), dtype=np.int32)
        self.names, self.numbers = (
            np.append(self.names, len(self.numbers) + added),
            np.append(self.numbers, len(self.names) + added),
        )

    def keep(self, kept: Ints, values: Bits, extension: Extension) -> None:
        """Only these stay. Of the others, `values` has the fixed ones and `extension` the rest."""
        self.stages.append((kept, values, extension))
        self.names = self.names[kept]
        self.numbers[:] = NONE
        self.numbers[self.names] = np.arange(len(kept))

    def outward(self, literals: list[int]) -> list[int]:
        return [2 * int(self.names[x >> 1]) + (x & 1) for x in literals]

    def inward(self, literals: list[int]) -> list[int]:
        inner = (2 * int(self.numbers[x >> 1]) + (x & 1) for x in literals)
        return [literal for literal in inner if literal >= 0]

    def restore(self, model: Bits) -> Bits:
        """A model of the learner's clauses as one of those that it began with."""
        for kept, values, extension in reversed(self.stages):
            values = values.copy()
            values[kept] = model[: len(kept)]
            model = extension.extend(values)
        return model
