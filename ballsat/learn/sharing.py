"""One of several learn lanes on the same formula, each configured differently."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ballsat.core.proof import Proof
from ballsat.learn.exchange import Exchange
from ballsat.learn.lane import LearnLane
from ballsat.learn.learner import Learner
from ballsat.learn.options import DEFAULTS, Options

if TYPE_CHECKING:
    from ballsat.core.formula import Formula, Ints

# For each lane in turn: the work of its stable mode, in quarters of what the options give it.
STABILITIES = (4, 1, 16, 2)


class Batch(NamedTuple):
    """Clauses for the lanes that work on the formula with this checksum. The input has 0."""

    formula: int
    words: Ints


class SharingLane(LearnLane):
    """All these lanes are alike until the first round of simplifiers is over.

    So they agree on the variables that it removes and adds, and can use each other's clauses.
    Lane 0 then goes on as the lone lane does. The others differ in their modes, orders and signs.
    All find the same structure, and those that have started over on it trade among themselves.
    """

    def __init__(
        self, formula: Formula, number: int, seed: int = 0, options: Options = DEFAULTS
    ) -> None:
        super().__init__(formula, Proof(), seed, options=options)
        self.number = number
        self.exchange = Exchange()
        self.inbox: list[Batch] = []
        self.varied: Learner | None = None
        self.common = 0  # the variables that all lanes have
        self.checksum = 0

    def take(self) -> Batch:
        return Batch(self.checksum, self.exchange.take())

    def counts(self) -> dict[str, Any]:
        return super().counts() | {"imported": self.exchange.imported}

    def _search(self) -> Iterator[int]:
        """Clauses are exchanged only here, as the simplifiers own the arena between searches."""
        if not self.engine.inprocessor:
            yield from super()._search()
            return
        if self.varied is not self.learner:
            self._vary()
        self.exchange.attach(self.learner, self.engine.numbering, self.common)
        for status in super()._search():
            if self.varied is self.learner:
                self.exchange.collect()
            yield status
            while self.inbox and self.varied is self.learner:
                if (batch := self.inbox.pop(0)).formula == self.checksum:
                    self.exchange.adopt(batch.words.data)

    def _vary(self) -> None:
        self.common = len(self.engine.numbering.numbers)
        if self.finding:  # lanes start over at different times, and so add different variables
            formula = self.finding.formula
            self.common = formula.variables
            self.checksum = zlib.crc32(formula.literals.data, zlib.crc32(formula.starts.data)) | 1
            self.exchange.take()  # clauses of the input must not go out under this checksum
        self.varied = self.learner
        quarters = STABILITIES[self.number % len(STABILITIES)]
        self.learner.restarts.stability = self.options.stability * quarters // 4
        if self.number % 2:  # it always explores, and so takes the order that the others neglect
            self.learner.bandit.period = 1
        if self.number:
            variables = len(self.engine.numbering.names)
            signs = np.random.PCG64(self.number).random_raw(variables) >> 63
            signs = signs.astype(np.int32) * (self.number > 1)
            self.learner.prefer(2 * np.arange(variables, dtype=np.int32) + signs)
