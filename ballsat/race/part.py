"""Simplifies a formula, and splits it into the independent parts that the lanes race on."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.components import Components
from ballsat.core.index import Index
from ballsat.core.normalise import compact, normalise
from ballsat.core.proof import Proof
from ballsat.core.simplify import Simplifier
from ballsat.cover.plan import Plan

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula, Ints
    from ballsat.learn.snapshot import Milestone

SMALL = 20  # variables: the cover lane finishes such a part before any other lane starts
PROBED_RANDOM, PROBED_OTHER = 10**6, 200_000  # literals
VAST = 2 * 10**6  # literals
SAMPLE = 10**6  # about twice the pairs of variables that are examined for locality


@dataclass(eq=False)
class Part:
    """Clauses that share no variable with the others. Variable v is the input's `names[v]`."""

    formula: Formula
    names: Ints
    seed: int = 0
    radius: int | None = None
    paper: bool = True  # the paper's rules, or Dantsin's
    alone: bool = False  # only one lane runs, so probing takes work from no other
    proof: Proof = field(default_factory=Proof)
    milestone: Milestone | None = None  # what clause learning has saved for a checkpoint

    @cached_property
    def index(self) -> Index:
        """Clause learning needs none, and on a large formula it is often the only lane to start."""
        return Index(self.formula)

    def release(self) -> None:
        """Free the index, once the part is solved."""
        vars(self).pop("index", None)

    @property
    def probed(self) -> bool:
        """A probing node reads the whole formula, so a tree can finish only a small one."""
        return len(self.formula.literals) <= (PROBED_RANDOM if self.is_random else PROBED_OTHER)

    @cached_property
    def plan(self) -> Plan:
        plan = Plan.of(self.formula.variables, self.formula.width, self.paper, self.radius)
        # On other formulas a new lookahead tree beats going on below the paper's first branches.
        credited = plan.credit and (self.alone or self.random_width == 3)
        return plan if credited else plan._replace(credit=0)

    @property
    def is_random(self) -> bool:
        return self.random_width > 0

    @cached_property
    def random_width(self) -> int:
        """The clause width if the part looks like uniform random k-SAT, or else 0.

        There nearly all clauses are equally long, and each literal's count is about Poisson: its
        variance, and that of its difference from its negation's, follow from its mean.
        """
        formula = self.formula
        if formula.variables <= SMALL:
            return 0
        widths = np.bincount(np.minimum(np.diff(formula.starts), 32))
        width = int(widths.argmax())
        if not 3 <= width < 32 or widths[width] < 0.9 * len(formula):
            return 0
        uses = np.diff(self.index.first).astype(np.int64)
        positive, negative = uses[::2], uses[1::2]
        total, n = int(uses.sum()), formula.variables
        spread = int(((positive + negative) ** 2).sum()) / total - total / n
        imbalance = int(((positive - negative) ** 2).sum()) / total
        uniform = 0.4 < spread < 2 and 0.4 < imbalance < 2
        return width if uniform and not _is_local(formula, width) else 0


def whole(formula: Formula, dense: bool = True) -> list[tuple[Formula, Ints]] | None:
    """The formula as its only part, or None if it has the empty clause."""
    formula, names = (
        compact(formula) if dense else (formula, np.arange(formula.variables, dtype=np.int32))
    )
    formula = normalise(formula)
    return [(formula, names)] if np.diff(formula.starts).all() else None


def is_vast(formula: Formula) -> bool:
    """Whether to skip simplification: the formula is very large, and uses most of its variables."""
    if len(formula.literals) <= max(VAST, formula.variables):
        return False
    occurs = np.zeros(formula.variables, bool)
    for chunk in formula.chunks():
        occurs[chunk.literals >> 1] = True
    return 4 * int(np.count_nonzero(occurs)) > 3 * len(occurs)


def split(
    formula: Formula, model: Bits, write_proof: Callable[[memoryview], None] | None
) -> list[tuple[Formula, Ints]] | None:
    """Small parts come first, and forced values go into the model. None if units refute it."""
    formula, names = compact(formula)
    index = Index(normalise(formula))
    proof = Proof(names if write_proof else None)
    simplifier = Simplifier(index, proof)
    consistent = simplifier.run()
    if write_proof:
        write_proof(proof.take())
    if not consistent:
        return None
    model[names] = simplifier.model()
    return [(piece, names[variables]) for piece, variables in Components(index, simplifier).parts()]


def _is_local(formula: Formula, width: int) -> bool:
    """Whether pairs of variables meet again far more often than by chance, as in communities."""
    rows = formula.section(0, SAMPLE // width**2).of_width(width).astype(np.int64) >> 1
    rows.sort()
    first, second = np.triu_indices(width, 1)
    pairs = np.sort(rows[:, first] * formula.variables + rows[:, second], axis=None)
    meetings = int((np.arange(len(pairs)) - np.searchsorted(pairs, pairs)).sum())
    return meetings > 2 * (len(pairs) / formula.variables) ** 2 + 100
