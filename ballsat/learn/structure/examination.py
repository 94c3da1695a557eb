"""What the learn lane calls to have its input examined for parity and symmetry."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.core.formula import Formula, true_literals
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, SATISFIED
from ballsat.core.proof import Proof
from ballsat.learn.learner import Learner

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

EXAMINATION = 500  # the lane's work for each literal, before structure is sought
PARITY, SYMMETRY = 10**8, 3 * 10**7  # work for finding it
PARITY_PROOF, SLICE = 10**9, 10**6  # work for proving sums, and for a step of the trial before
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
    Precondition: the formula has clauses, none of them empty, and none with a variable twice.
    """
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

    remainder, counts = parity.remainder, {"equations": len(parity.rows)}
    if proof.enabled:
        # A model needs no proof, so look for one first, for as long as the proof would take.
        effort = parity.proving_work()
        trial = Learner(remainder, Proof())
        status, spent = OPEN, 0
        while status == OPEN and spent < min(effort, PARITY_PROOF):
            status = trial.run(spent + SLICE)
            yield trial.work - spent
            spent = trial.work
        if status == SATISFIED:
            units = Formula.of([], formula.variables).with_units(true_literals(trial.model()))
            return Finding(units, Proof(), parity.extend, False, counts)
        if effort > PARITY_PROOF:
            return None
        yield from parity.prove(proof)
    view = proof.renamed(np.arange(formula.variables, dtype=np.int32))
    return Finding(remainder, view, parity.extend, True, counts)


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
    from ballsat.learn.structure.fixing import Fixing
    from ballsat.learn.structure.sorting import Sorting

    # A rehearsal with no proof tells whether bold fixes refute the formula.
    index = Index(formula)
    fixing = Fixing(index, symmetry.families, Proof())
    yield from fixing.steps(boldly=True)
    refutes = fixing.units.refuted
    if proof.enabled or not refutes:
        fixing = Fixing(index, symmetry.families, proof)
        yield from fixing.steps(boldly=refutes)
    sorting = Sorting(fixing)
    yield from sorting.steps()
    counts = {"swaps": sum(things.size - 1 for things in symmetry.families)}
    return Finding(*sorting.result(proof), lambda model: model[: formula.variables], False, counts)
