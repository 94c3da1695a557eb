"""The clauses that learners of one formula pass to each other: of low glue, or much used."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import grown, ints
from ballsat.learn.layout import (
    COST,
    DEAD,
    EXCHANGED_GLUE,
    EXCHANGED_HEADER,
    FLAGS,
    GLUE,
    HEADER,
    LEARNT,
    SHARED,
    USE,
    VIVIFIED,
)
from ballsat.learn.learner import Learner

if TYPE_CHECKING:
    from ballsat.core.formula import Ints
    from ballsat.learn.numbering import Numbering

MOST_GLUE, LONGEST = 8, 60
MOST_COST = 3 * COST  # three literals for each use


class Exchange:
    """Clauses travel under their variables' names, of which all share the first `variables`."""

    def __init__(self) -> None:
        self.batch = ints(0)
        self.size = self.imported = 0

    def attach(self, learner: Learner, numbering: Numbering, variables: int) -> None:
        """Call this whenever something other than a search has changed its clauses."""
        self.learner, self.state = learner, learner.state
        self.names, self.numbers = numbering.names.data, numbering.numbers.data
        self.variables, self.reductions, self.units = variables, -1, 0

    def collect(self) -> None:
        """Add the learner's new units and clauses to the batch."""
        while self.units < self.learner.fixed():
            self._export(self.state.trail, self.units, 1, 1)
            self.units += 1
        if self.reductions != self.learner.reductions:  # old clauses may qualify by now
            self.reductions, self.scanned = self.learner.reductions, self.state.first_clause
        while self.scanned < self.state.arena.top:
            clause = self.scanned
            size, flags = self.state.arena.words[clause], self.state.arena.words[clause + FLAGS]
            self.scanned += HEADER + size
            self.state.work += 1
            fresh = flags & (LEARNT | DEAD | SHARED) == LEARNT
            if fresh and size <= LONGEST and self._is_useful(clause):
                self.state.arena.words[clause + FLAGS] |= SHARED
                self._export(self.state.arena.words, clause + HEADER, size, flags // GLUE)

    def take(self) -> Ints:
        size, self.size = self.size, 0
        return np.array(self.batch[:size], np.int32)

    def adopt(self, batch: memoryview[int]) -> None:
        """Add another learner's clauses as learnt ones, which may be forgotten again."""
        self.others = batch
        at = 0
        while at < len(self.others) and self.learner.settle():
            self._add(at + EXCHANGED_HEADER, self.others[at], self.others[at + EXCHANGED_GLUE])
            at += EXCHANGED_HEADER + self.others[at]

    def _is_useful(self, clause: int) -> bool:
        """Where glues are high, only uses tell."""
        glue = self.state.arena.words[clause + FLAGS] // GLUE
        return glue <= MOST_GLUE or self.state.arena.cost(clause) <= MOST_COST

    def _export(self, literals: memoryview[int], start: int, size: int, glue: int) -> None:
        first = self.size + EXCHANGED_HEADER
        if first + size > len(self.batch):
            self.batch = grown(self.batch, first + size)
        self.batch[self.size], self.batch[self.size + EXCHANGED_GLUE] = size, glue
        for i in range(size):
            literal = literals[start + i]
            if self.names[literal >> 1] >= self.variables:
                return
            self.batch[first + i] = 2 * self.names[literal >> 1] + (literal & 1)
        self.size = first + size

    def _add(self, start: int, size: int, glue: int) -> None:
        kept = 0
        self.state.work += 20 + 2 * size
        for i in range(start, start + size):
            literal = self.others[i]
            if literal >> 1 >= self.variables or self.numbers[literal >> 1] < 0:
                return
            literal = 2 * self.numbers[literal >> 1] + (literal & 1)
            if self.state.value[literal] == 0 and self.learner.vmtf.stamp[literal >> 1]:
                self.others[start + kept] = literal
                kept += 1
            elif self.state.value[literal] >= 0:  # it holds, or its variable has been removed here
                return
        self.imported += 1
        if kept < 2:
            self.learner.add(self.others, start, start + kept)
        else:
            # Marked as vivified, so that only its finder spends work on vivifying it. It starts
            # with two uses, as a clause that is learnt here is a reason at once and soon gets some.
            flags = min(glue, kept) * GLUE | LEARNT | SHARED | VIVIFIED | 2 * USE
            self.state.watch(self.state.arena.add(self.others, start, kept, flags))
