"""What a learner has found out, in a form that can go to another process or into a file."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.learn.layout import COST, GLUE, USE, USES

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ballsat.core.formula import Bits, Formula, Ints


class Lemmas(NamedTuple):
    """Learnt clauses under their variables' names, with the flags that they had in the arena."""

    clauses: Formula
    flags: Ints

    def selected(self, wanted: Bits) -> Lemmas:
        return Lemmas(self.clauses.selected(wanted), self.flags[wanted])

    def best(self, literals: int) -> Lemmas:
        """Those of the lowest `cost` that have so many literals in all."""
        sizes = np.diff(self.clauses.starts)
        order = np.argsort(cost(sizes, self.flags), kind="stable")
        wanted = np.zeros(len(sizes), bool)
        wanted[order[sizes[order].cumsum() <= literals]] = True
        return self.selected(wanted)


class Habits(NamedTuple):
    """How a learner decides, restarts and forgets. They only steer a search, so any will do."""

    queue: Ints  # its variables by name, each with its phase, and the next to be decided last
    activities: NDArray[np.float32]  # of those, where the next bump adds 1
    schedule: dict[str, float]


def cost(sizes: Ints, flags: Ints) -> Ints:
    """As `Arena.cost`, for many clauses at once."""
    return (COST * USE * sizes.astype(np.int64) // ((flags & USES) + 2 * USE)).astype(np.int32)


def glue(flags: Ints) -> Ints:
    return flags // GLUE
