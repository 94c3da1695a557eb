"""The literals that symmetry has fixed, and what unit propagation says of a column."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import as_ints
from ballsat.core.index import Index
from ballsat.core.trail import Trail

if TYPE_CHECKING:
    from ballsat.core.formula import Ints


class Units:
    """`values` holds TRUE or FALSE for each fixed literal, and 0 for a free one."""

    def __init__(self, index: Index) -> None:
        self.trail = Trail(index)
        self.values = np.asarray(self.trail.value)
        self.refuted = not (self.trail.fix_units() and self.trail.propagate(False))

    @property
    def work(self) -> int:
        return self.trail.work + self.trail.current.work

    def fixed(self) -> Ints:
        """In the order of propagation."""
        return np.asarray(self.trail.literals)[: self.trail.size]

    def fix(self, literals: Ints) -> None:
        self.refuted = self._assume(literals) < len(literals)

    def most_true(self, literals: Ints) -> int:
        """How many of the literals can be made true, in order, with no conflict."""
        size = self.trail.size
        most = self._assume(literals)
        self.trail.backtrack(size)
        return most

    def gain(self, literals: Ints) -> int:
        """How many variables these literals would fix. A conflict beats them all."""
        size = self.trail.size
        consistent = self._assume(literals) == len(literals)
        gain = self.trail.size - size if consistent else len(self.values)
        self.trail.backtrack(size)
        return gain

    def _assume(self, literals: Ints) -> int:
        self.literals = as_ints(literals)
        for i in range(len(self.literals)):
            if not self.trail.extend(self.literals[i]):
                return i
        return len(self.literals)
