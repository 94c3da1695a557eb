"""The cover lane, which is the paper's main theorem: search the ball around each codeword."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.bitset import models_among
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, REFUTED, Lane
from ballsat.cover.ball import BallSearch
from ballsat.cover.bounds import Plan

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

BATCH = 64


class Cover(Lane):
    """Searches the words `next` to `end`. It screens them for models 64 at a time first."""

    def __init__(
        self, index: Index, plan: Plan, words: range | None = None, prune: bool = True
    ) -> None:
        self.formula = index.formula
        self.code = plan.code
        self.next, self.end = (0, self.code.size) if words is None else (words.start, words.stop)
        self.search = BallSearch(index, plan.paper, prune)
        blocks = [block for block, _ in self.code.runs]
        times = [times for _, times in self.code.runs]
        lengths = np.repeat(np.array([block.length for block in blocks], int), times)
        radii = np.repeat(np.array([block.radius for block in blocks], int), times)
        if not prune:
            lengths, radii = lengths.sum(keepdims=True), radii.sum(keepdims=True)
        self.search.trail.set_blocks(np.repeat(np.arange(len(lengths)), lengths), radii)
        self.first_batch = self._first_batch()
        self.batch = -1
        self.in_ball = False
        self.screening = 0

    @property
    def work(self) -> int:
        return self.search.work + self.screening

    def run(self, limit: int) -> int:
        while self.work < limit:
            if not self.in_ball:
                if self.next == self.end:
                    return REFUTED
                self.search.start(self._centre())
                self.in_ball = True
            status = self.search.run(limit - self.screening)
            if status != REFUTED:
                return status
            self.in_ball = False
            self.next += 1
        return OPEN

    def model(self) -> Bits:
        return self.search.model()

    def counts(self) -> dict[str, Any]:
        return self.search.counts()

    def _centre(self) -> Bits:
        """The next word, unless another of its batch is already a model."""
        batch, word = divmod(self.next, BATCH)
        self.screening += 500
        if batch != self.batch:
            self.batch = batch
            # The code is linear, so each batch is the first one plus its own first word.
            offset = self.code.word(batch * BATCH).astype(np.uint64)
            self.slices = self.first_batch ^ -offset
            self.screening += 10_000 + len(self.formula.literals)
            if models := models_among(self.formula, self.slices):
                word = (models & -models).bit_length() - 1
        return np.asarray(self.slices & np.uint64(1 << word), bool)

    def _first_batch(self) -> Any:
        slices = np.zeros(self.code.length, np.uint64)
        for j in range(min(self.code.dimension, 6)):
            words = sum(1 << word for word in range(BATCH) if word >> j & 1)
            slices ^= self.code.word(1 << j).astype(np.uint64) * np.uint64(words)
        return slices
