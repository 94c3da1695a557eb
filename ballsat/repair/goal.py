"""What the searches of one repair share: the formula, the centre and the bounds on the distance."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.normalise import compact, normalise
from ballsat.repair.centre import Centre

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula, Ints


class Goal:
    """A model at a distance below `upper`. None is below `lower`.

    A lane returns SATISFIED when it has one, and may be run again for a nearer one. It returns
    REFUTED when there is none.
    """

    def __init__(self, formula: Formula, centre: Centre, upper: int) -> None:
        self.whole = centre
        self.formula, self.centre = formula.with_units(centre.assumed), centre
        self.names: Ints | None = None
        if formula.variables > len(formula.literals):  # memory follows the variables in use
            self.formula, self.names = compact(self.formula)
            given = np.flatnonzero(centre.given[self.names]).astype(np.int32)
            literals = 2 * given + ~centre.values[self.names[given]]
            self.centre = Centre(len(self.names), literals, centre.assumed[:0])
        self.lower, self.upper = 0, upper

    @cached_property
    def normal(self) -> Formula:
        return normalise(self.formula)

    def distance(self, model: Bits) -> int:
        return len(self.centre.changes(model))

    def raise_lower(self, bound: int) -> None:
        self.lower = max(self.lower, min(bound, self.upper))

    def expand(self, model: Bits) -> Bits:
        """A lane's model, over all of the input's variables."""
        if self.names is None:
            return model
        whole = np.zeros(len(self.whole.values), bool)
        np.copyto(whole, True, where=self.whole.values)  # a plain copy would touch every page
        whole[self.names] = model
        return whole
