"""Moves from a model to a random one near it, so that different seeds give different models."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ballsat.core.assignment import Assignment
from ballsat.core.index import Index
from ballsat.core.normalise import compact, normalise
from ballsat.core.rng import Random
from ballsat.errors import poll

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula


def wander(formula: Formula, model: Bits, seed: int) -> None:
    """Flip each variable of the clauses with probability 1/2, unless that violates one."""
    formula, names = compact(formula)
    current, random = Assignment(Index(normalise(formula))), Random(seed)
    current.move_to(model[names])
    for variable in range(formula.variables):
        if random.below(2):
            literal = 2 * variable + current.holds[2 * variable]
            current.flip(literal)
            if current.size:
                current.flip(literal ^ 1)
        if variable & 0xFFFF == 0:
            poll()
    model[names] = current.model()
