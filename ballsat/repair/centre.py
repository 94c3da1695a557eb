"""The assignment that distances are measured from."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.formula import require_within
from ballsat.errors import InputError

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints

BLOCK = 2**20  # variables compared at a time, as a few clauses may have very large numbers


class Centre:
    """`values` counts only where `given`. The other variables are free, and cost nothing.

    An `assumed` literal must hold. If it goes against the centre, it costs a flip like any other.
    """

    def __init__(self, variables: int, literals: Ints | str, assumed: Ints) -> None:
        """`literals` may be the word "zeros" or "ones"."""
        self.assumed = assumed
        if isinstance(literals, str):
            self.values = (np.ones if literals == "ones" else np.zeros)(variables, bool)
            self.given = np.ones(variables, bool)
        else:
            self.values, self.given = spread(literals, variables, "the centre")

    def changes(self, model: Bits) -> Ints:
        """The variables on which a model goes against the centre."""
        found = [np.zeros(0, np.int32)]
        for first in range(0, len(model), BLOCK):
            span = slice(first, first + BLOCK)
            differs = (model[span] != self.values[span]) & self.given[span]
            found.append(first + np.flatnonzero(differs).astype(np.int32))
        return np.concatenate(found)

    def flips(self) -> Ints:
        """The literals that go against the centre."""
        given = np.flatnonzero(self.given).astype(np.int32)
        flips: Ints = 2 * given + self.values[given]
        return flips


def spread(literals: Ints, variables: int, what: str) -> tuple[Bits, Bits]:
    """Each variable's value among the literals, and whether it has one."""
    require_within(literals, variables, what)
    values, given = np.zeros(variables, bool), np.zeros(variables, bool)  # unset pages are free
    listed, negative = literals >> 1, (literals & 1).astype(bool)
    values[listed[~negative]] = given[listed] = True
    if len(both := listed[negative & values[listed]]):
        variable = int(listed[np.isin(listed, both).argmax()]) + 1
        raise InputError(f"both {variable} and -{variable} are in {what}; remove one of them")
    return values, given
