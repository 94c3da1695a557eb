"""`simplify` and `extend`: the engine's simplifiers, with the search left to another solver."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.formula import MAX_VARIABLE, Formula
from ballsat.core.lane import TURN
from ballsat.core.normalise import compact, normalise
from ballsat.core.proof import Proof
from ballsat.formats.simplified import Simplified
from ballsat.learn.engine import Engine
from ballsat.learn.extension import Stack
from ballsat.learn.options import DEFAULTS

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints

ROUNDS = 2


def simplify(formula: Formula, kept: Ints, stop: Callable[[], bool]) -> Simplified:
    """The variables `kept` have the same values in the models of both formulas."""
    dense, names = compact(formula)
    has_room = formula.variables + len(formula.literals) < MAX_VARIABLE  # for new variables
    options = replace(DEFAULTS, renumbering=False, bva=has_room)
    engine = Engine(normalise(dense), Proof(), options, is_final=True)
    frozen = np.flatnonzero(np.isin(names, kept))
    engine.freeze((2 * frozen).tolist())
    for _ in range(ROUNDS):
        engine.due = 0
        while engine.is_simplifying and not stop():
            engine.run(engine.work + TURN)
    left = engine.formula()
    units = np.array(engine.offer(), np.int32)
    is_kept = np.isin(units >> 1, frozen)
    left = left.with_units(units[is_kept])
    removed = engine.extension.stack.clauses(left.variables).with_units(units[~is_kept])
    variables = formula.variables + left.variables - dense.variables
    names = np.concatenate([names, np.arange(formula.variables, variables)], dtype=np.int32)
    left, removed = left.renamed(names, variables), removed.renamed(names, variables)
    return Simplified(left, removed, formula.variables)


def extend(removed: Formula, model: Bits) -> None:
    """Turn a model of a simplified formula into one of the original."""
    stack = Stack()
    stack.load(removed)
    stack.extend(model)
