"""The clauses that the simplifiers have removed: they rebuild a model, or come back when needed.

Restoring them follows Fazekas, Biere and Scholl (2019).
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import chars, grown, ints
from ballsat.core.formula import Formula
from ballsat.learn.learner import Learner

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints

PRESENT, REMOVED, RECALLED = 0, 1, 2


class Extension:
    """A stack of clauses. Each begins with `~witness`, for the literal that may satisfy it.

    Invariant: a clause holds no variable that was removed before its witness.

    If it `is_reversible`, it has all the clauses of each removed variable. Otherwise those of one
    sign are enough.
    """

    def __init__(self, is_reversible: bool = False) -> None:
        self.is_reversible, self.has_recalls = is_reversible, False
        self.stack, self.frozen, self.presence = ints(0), chars(0), chars(0)
        self.top = self.renamed = 0

    def reserve(self, variables: int) -> None:
        if variables > len(self.frozen):
            self.frozen = grown(self.frozen, variables)  # whether it must stay in the formula
            self.presence = grown(self.presence, variables)

    def push(self, witness: int, literals: memoryview[int], start: int, size: int) -> None:
        """Record that the witness is to be made true unless another of the literals is."""
        if self.top + size + 1 > len(self.stack):
            self.stack = grown(self.stack, self.top + size + 1)
        self.stack[self.top] = ~witness
        self.top += 1
        for i in range(start, start + size):
            if literals[i] != witness:
                self.stack[self.top] = literals[i]
                self.top += 1
        self.presence[witness >> 1] = REMOVED
        if self.frozen[witness >> 1]:  # it was merged, and comes back with two binary clauses
            self.recall(witness >> 1)

    def recall(self, variable: int) -> None:
        """Have `restore` bring the variable back, if it has been removed."""
        if self.presence[variable] == REMOVED:
            self.presence[variable], self.has_recalls = RECALLED, True

    def restore(self, learner: Learner) -> None:
        """Give back the clauses of the recalled variables, and of those that these mention."""
        start = kept = 0
        while start < self.top:
            end = start + 1
            while end < self.top and self.stack[end] >= 0:
                end += 1
            if self.presence[~self.stack[start] >> 1] == RECALLED:
                self.stack[start] = ~self.stack[start]
                for i in range(start, end):
                    self.recall(self.stack[i] >> 1)
                learner.add(self.stack, start, end)
            else:
                for i in range(start, end):
                    self.stack[kept] = self.stack[i]
                    kept += 1
            start = end
        for variable in range(len(self.presence)):
            if self.presence[variable] == RECALLED:
                self.presence[variable] = PRESENT
        self.top = self.renamed = kept
        self.has_recalls = False

    def rename(self, names: Ints) -> None:
        """Let variable v be `names[v]` in the clauses that are new since the last call."""
        for first in range(self.renamed, self.top, 1 << 16):
            words = np.asarray(self.stack)[first : min(first + (1 << 16), self.top)]
            inverts = words >> 31  # all bits for a witness, and else none
            literals = words ^ inverts
            words[:] = (2 * names[literals >> 1] + (literals & 1)) ^ inverts
        self.renamed = self.top

    def clauses(self, variables: int) -> Formula:
        """Each begins with its witness."""
        words = np.asarray(self.stack)[: self.top]
        starts = np.append(np.flatnonzero(words < 0), self.top).astype(np.int32)
        return Formula(variables, np.maximum(words, ~words), starts)

    def load(self, clauses: Formula) -> None:
        """The reverse of `clauses`."""
        words = clauses.literals.copy()
        words[clauses.starts[: len(clauses)]] ^= -1
        self.stack, self.top = words.data, len(words)

    def extend(self, model: Bits) -> None:
        """Turn a model of the clauses that are left into one of these too."""
        self.values = model.view(np.int8).data
        is_satisfied = False
        for i in range(self.top - 1, -1, -1):
            literal = self.stack[i]
            if literal >= 0:
                is_satisfied |= self.values[literal >> 1] != literal & 1
            else:
                if not is_satisfied:
                    self.values[~literal >> 1] = literal & 1
                is_satisfied = False
