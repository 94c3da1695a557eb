"""The cover lane, which is the paper's main theorem: search the ball around each codeword."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.bitset import models_among
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, REFUTED, SATISFIED, Kernel
from ballsat.core.proof import Proof
from ballsat.cover.ball import BallSearch
from ballsat.cover.bounds import ALL_WAYS, FIRST_WAYS
from ballsat.cover.plan import Plan

if TYPE_CHECKING:
    from ballsat.core.formula import Bits
    from ballsat.cover.codes.binary import BinaryCode

BATCH_BITS = 6
BATCH = 1 << BATCH_BITS
PROBED_LITERALS = 10**6  # a probing node reads the whole formula, so a larger one is not probed


def majority(index: Index) -> Bits:
    """Each variable's more frequent sign. Models tend to be nearer to it than to a random point."""
    first = np.asarray(index.first)
    uses = first[1:] - first[:-1]
    more: Bits = uses[::2] > uses[1::2]
    return more


class Tree(Kernel):
    """A ball search that trades units with the other lanes."""

    search: BallSearch

    def offer(self) -> list[int]:
        return self.search.offer()

    def accept(self, units: list[int]) -> None:
        self.search.accept(units)

    def progress(self) -> float:
        return self.search.done


class WholeSpace(Tree):
    """The lookahead lane: one ball that holds every assignment, so that probing always chooses."""

    def __init__(self, index: Index, proof: Proof) -> None:
        super().__init__(BallSearch(index, probe=True, proof=proof))
        self.centre = np.zeros(index.variables, bool)
        self.begin([])

    def begin(self, cube: list[int]) -> None:
        """Start afresh, assuming these literals."""
        self.search.start(self.centre, len(self.centre))
        self.search.assume(cube)


class Cover(Tree):
    """Searches the words `next` to `end`, or until a ball ends `uncut`.

    Any translate of a code covers too, so word 0 is moved to the majority. Its ball is the one that
    may refute the formula alone, so it has the plan's credit, and does not use the full rule.
    """

    def __init__(
        self,
        index: Index,
        plan: Plan,
        words: range | None = None,
        prune: bool = True,
        probe: bool = True,
        proof: Proof | None = None,
    ) -> None:
        probe = probe and prune and plan.paper and len(index.formula.literals) <= PROBED_LITERALS
        super().__init__(BallSearch(index, plan.paper, prune, probe, proof))
        self.formula, self.code, self.credit = index.formula, plan.code, plan.credit
        self.next, self.end = (0, self.code.size) if words is None else (words.start, words.stop)
        self.translation = -(majority(index) & plan.translated).astype(np.uint64)
        self.batch = -1
        self.in_ball = self.uncut = False
        self.screened: Bits | None = None
        self.screening = 0

    @property
    def work(self) -> int:
        return self.search.work + self.screening

    @property
    def is_cut(self) -> bool:
        return not self.uncut and (self.search.balls > 1 or bool(self.search.cut))

    def run(self, limit: int) -> int:
        while self.work < limit:
            if not self.in_ball:
                if self.uncut or self.next == self.end:
                    return REFUTED
                if self._screen():
                    return SATISFIED
                ways, credit = (ALL_WAYS, 0) if self.next else (FIRST_WAYS, self.credit)
                centre, radius = self._word(self.next % BATCH), self.code.radius_of(self.next)
                self.search.start(centre, radius, ways=ways, credit=credit)
                self.in_ball = True
            status = self.search.run(limit - self.screening)
            if status != REFUTED:
                return status
            self.in_ball, self.uncut = False, not self.search.cut
            self.next += 1
        return OPEN

    def model(self) -> Bits:
        return self.search.model() if self.screened is None else self.screened

    def counts(self) -> dict[str, Any]:
        cut = self.search.balls - (self.uncut or (self.in_ball and not self.search.cut))
        return self.search.counts() | {"cut_balls": cut, "uncut_balls": int(self.uncut)}

    def progress(self) -> float:
        """The first ball's progress, while it is uncut and so may refute the formula alone."""
        if self.search.balls == 1 and not self.search.cut:
            return self.search.done
        return self.next / self.end

    def _screen(self) -> bool:
        """On reaching a batch of 64 words, look for a model among them all at once."""
        batch = self.next // BATCH
        self.screening += 2000
        if batch != self.batch:
            self.batch = batch
            sliced = _short_slices if self.code.length <= BATCH else _slices
            self.slices = sliced(self.code, batch) ^ self.translation
            self.screening += 10_000 + len(self.formula.literals)
            if models := models_among(self.formula, self.slices):
                self.screened = self._word((models & -models).bit_length() - 1)
        return self.screened is not None

    def _word(self, number: int) -> Bits:
        return np.asarray(self.slices & np.uint64(1 << number), bool)


def _slices(code: BinaryCode, batch: int) -> Any:
    """For each variable, its values in the batch's words as the bits of one integer."""
    word, steps = code.batch(batch * BATCH, min(code.dimension, BATCH_BITS))
    slices = -word.astype(np.uint64)
    for bit, step in enumerate(steps):
        slices ^= step.astype(np.uint64) * np.uint64(
            sum(1 << word for word in range(BATCH) if word >> bit & 1)
        )
    return slices


_short_slices = lru_cache(_slices)  # many tiny formulas in a row use the same codes
