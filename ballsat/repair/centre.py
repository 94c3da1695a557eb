"""The assignment that distances are measured from."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.formula import require_within
from ballsat.errors import InputError

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints


class Centre:
    """`values` counts only where `given`. The other variables are free, and cost nothing.

    An `assumed` literal must hold. If it goes against the centre, it costs a flip like any other.
    """

    def __init__(self, variables: int, literals: Ints | str, assumed: Ints) -> None:
        """`literals` may be the word "zeros" or "ones"."""
        self.assumed = assumed
        if isinstance(literals, str):
            self.values = np.full(variables, literals == "ones")
            self.given = np.ones(variables, bool)
        else:
            self.values, self.given = spread(literals, variables, "the centre")

    def changes(self, model: Bits) -> Ints:
        """The variables on which a model goes against the centre."""
        return np.flatnonzero((model != self.values) & self.given).astype(np.int32)

    def flips(self) -> Ints:
        """The literals that go against the centre."""
        given = np.flatnonzero(self.given).astype(np.int32)
        flips: Ints = 2 * given + self.values[given]
        return flips


def spread(literals: Ints, variables: int, what: str) -> tuple[Bits, Bits]:
    """Each variable's value among the literals, and whether it has one."""
    require_within(literals, variables, what)
    holds = np.zeros(2 * variables, bool)
    holds[literals] = True
    if (clashes := holds[literals ^ 1]).any():
        variable = int(literals[clashes.argmax()] >> 1) + 1
        raise InputError(f"both {variable} and -{variable} are in {what}; remove one of them")
    return holds[::2].copy(), holds[::2] | holds[1::2]
