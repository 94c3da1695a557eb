"""What the learn lane calls to have its input examined for parity and symmetry."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.core.formula import Formula, true_literals
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, REFUTED, SATISFIED
from ballsat.core.proof import Proof
from ballsat.learn.learner import Learner
from ballsat.learn.options import DEFAULTS, Options

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

ADVANCE = 3 * 10**7  # work that may be done before the search has done as much
# The search's work that pays for a word of proof, and for any proof that may be written. A search
# itself writes a word for about 100 work.
PRICE, FULL_PRICE = 32, 10**9
STEP = 10**5  # work between two turns of the search
PARITY, SYMMETRY = 10**8, 3 * 10**7  # work for finding it
PARITY_PROOF, SLICE = 10**9, 10**6  # work for proving sums, and for a step of the trial before


class Finding(NamedTuple):
    """A formula to start over on, with a new learner. It has a model if the input has one."""

    structure: str  # "parity" or "symmetry"
    formula: Formula
    proof: Proof  # in which its clauses hold, and the new learner writes
    restore: Callable[[Bits], Bits]  # turns its model, which may be longer, into one of the input
    keeps_models: bool  # only then may units go to other lanes, or come from them
    counts: dict[str, int]


class Examination:
    """Takes turns with the search, so that its work and its proof stay in proportion to that.

    The proof may be taken, or written by others, between any two steps. Every clause of the formula
    must stay in it until the last. If there is a finding, so must those that its formula has kept.
    Nothing else in the proof is used or deleted.
    Precondition: the formula has clauses, none of them empty, and none with a variable twice.
    """

    def __init__(self, formula: Formula, proof: Proof, options: Options = DEFAULTS) -> None:
        self.formula, self.proof, self.options = formula, proof, options
        self.technique = "parity"  # the one under way
        self.finding: Finding | None = None
        self.refutes = False  # whether what is left to prove is known to refute the formula
        self.work = self.words = 0
        self.steps = self._steps()

    def finds(self) -> dict[str, int]:
        return dict(self.finding.counts) if self.finding else {}

    @property
    def due(self) -> int:
        """The work that the search must have done before the next step."""
        debt = max(self.work - ADVANCE, min(PRICE * self.words, FULL_PRICE))
        wait = self.options.structure_wait * len(self.formula.literals)
        if self.refutes:  # that ends the run, so its proof only doubles the wait
            debt = wait + min(PRICE * self.words, wait)
        return max(wait, debt) * self.options.interval // 1000

    def step(self) -> bool:
        """Whether it is done."""
        written, end = self.proof.written, self.work + STEP * self.options.interval // 1000
        while (work := next(self.steps, None)) is not None:
            self.work += work
            if self.work >= end:
                break
        self.words += self.proof.written - written
        return work is None

    def _steps(self) -> Iterator[int]:
        """Yield the work of each."""
        if self.options.parity:
            self.finding = yield from self._parity()
        if self.options.symmetry and not self.finding:
            self.technique = "symmetry"
            self.finding = yield from self._symmetry()

    def _parity(self) -> Generator[int, None, Finding | None]:
        from ballsat.learn.structure.parity import Parity

        parity = Parity(self.formula)
        for work in parity.steps():
            yield work
            if self.work > PARITY:
                return None
        if parity.remainder is None:
            return None

        remainder, counts = parity.remainder, {"equations": len(parity.rows)}
        if self.proof.enabled:
            # A model needs no proof, so look for one first, for as long as the proof would take.
            effort = parity.proving_work()
            trial = Learner(remainder, Proof())
            status, spent = OPEN, 0
            while status == OPEN and spent < min(effort, PARITY_PROOF):
                status = trial.run(spent + SLICE)
                yield trial.work - spent
                spent = trial.work
            if status == SATISFIED:
                units = Formula.of([], remainder.variables).with_units(true_literals(trial.model()))
                return Finding("parity", units, Proof(), parity.extend, False, counts)
            if effort > PARITY_PROOF:
                return None
            self.refutes = status == REFUTED
            yield from parity.prove(self.proof)
        view = self.proof.renamed(np.arange(remainder.variables, dtype=np.int32))
        return Finding("parity", remainder, view, parity.extend, True, counts)

    def _symmetry(self) -> Generator[int, None, Finding | None]:
        from ballsat.learn.structure.symmetry import Symmetry

        formula, symmetry = self.formula, Symmetry(self.formula)
        end = self.work + SYMMETRY + 100 * min(len(formula.literals), 10**6)
        for work in symmetry.steps():
            yield work
            if self.work > end + 2 * SYMMETRY * len(symmetry.orbits):  # each find adds to it
                break
        if not symmetry.orbits:
            return None
        from ballsat.learn.structure.fixing import Fixing
        from ballsat.learn.structure.sorting import Sorting

        # A first run with no proof tells whether bold fixes refute the formula.
        index = Index(formula)
        fixing = Fixing(index, symmetry.orbits, Proof())
        yield from fixing.steps(boldly=True)
        self.refutes = fixing.units.refuted
        if self.proof.enabled or not self.refutes:
            fixing = Fixing(index, symmetry.orbits, self.proof)
            yield from fixing.steps(boldly=self.refutes)
        sorting = Sorting(fixing)
        yield from sorting.steps()
        counts = {"swaps": sum(orbit.size - 1 for orbit in symmetry.orbits)}
        result = sorting.result(self.proof)
        return Finding("symmetry", *result, lambda model: model[: formula.variables], False, counts)


def restore_parity(formula: Formula, model: Bits) -> Bits:
    """The `restore` of the parity that an earlier run found in this formula."""
    from ballsat.learn.structure.parity import Parity

    parity = Parity(formula)
    for _ in parity.steps():
        pass
    return parity.extend(model)
