"""What the learn lane calls to have its input examined for parity and symmetry."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.core.formula import Formula

if TYPE_CHECKING:
    from ballsat.core.formula import Bits
    from ballsat.core.proof import Proof

EXAMINATION = 500  # the lane's work for each literal, before structure is sought
PARITY, SYMMETRY = 10**8, 3 * 10**7  # work for finding it
LARGEST = 2 * 10**6  # literals in which it is sought
NEVER = 2**62


class Finding(NamedTuple):
    """A formula to start over on, with a new learner. It has a model if the input has one."""

    formula: Formula
    proof: Proof  # in which its clauses hold, and the new learner writes
    restore: Callable[[Bits], Bits]  # turns its model into one of the input
    keeps_models: bool  # only then may units go to other lanes, or come from them
    counts: dict[str, int]


def due(formula: Formula, interval: int) -> int:
    """The work after which the lane should call `examine`, once."""
    size = len(formula.literals)
    return EXAMINATION * size * interval // 1000 if size <= LARGEST else NEVER


def examine(formula: Formula, proof: Proof) -> Generator[int, None, Finding | None]:
    """Yield the work of each step. The proof may be taken, or written by others, at any of them.

    Every clause of the formula must stay in the proof until this returns. If there is a finding,
    so must those that its formula has kept. Nothing else in the proof is used or deleted.
    """
    if proof.enabled:
        return None
    return (yield from _parity(formula, proof)) or (yield from _symmetry(formula, proof))


def _parity(formula: Formula, proof: Proof) -> Generator[int, None, Finding | None]:
    from ballsat.learn.structure.parity import Parity

    parity, spent = Parity(formula), 0
    for work in parity.steps():
        yield work
        if (spent := spent + work) > PARITY:
            return None
    if parity.remainder is None:
        return None

    def restore(model: Bits) -> Bits:
        parity.extend(model)
        return model

    return Finding(parity.remainder, proof, restore, True, {"equations": len(parity.rows)})


def _symmetry(formula: Formula, proof: Proof) -> Generator[int, None, Finding | None]:
    from ballsat.learn.structure.symmetry import Symmetry

    symmetry = Symmetry(formula)
    left = SYMMETRY + 100 * min(len(formula.literals), 10**6)
    for work in symmetry.steps():
        yield work
        if (left := left - work) + 2 * SYMMETRY * len(symmetry.families) < 0:  # a find earns more
            break
    if not symmetry.families:
        return None
    clauses = list(symmetry.clauses())
    literals = np.concatenate([formula.literals, *clauses], dtype=np.int32)
    ends = formula.starts[-1] + np.cumsum([len(clause) for clause in clauses], dtype=np.int32)
    broken = Formula(symmetry.variables, literals, np.concatenate([formula.starts, ends]))
    counts = {"swaps": sum(map(len, symmetry.families))}
    return Finding(broken, proof, lambda model: model[: formula.variables], False, counts)
