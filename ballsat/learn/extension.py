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
MOST_RESTORATIONS = 16


class Stack:
    """Clauses, each of which begins with `~witness`, for the literal that may satisfy it.

    Invariant: a clause holds no variable that was removed before its witness.
    """

    def __init__(self) -> None:
        self.words, self.top = ints(0), 0

    def push(self, witness: int, literals: memoryview[int], start: int, size: int) -> None:
        if self.top + size + 1 > len(self.words):
            self.words = grown(self.words, self.top + size + 1)
        self.words[self.top] = ~witness
        self.top += 1
        for i in range(start, start + size):
            if literals[i] != witness:
                self.words[self.top] = literals[i]
                self.top += 1

    def drop(self, presence: memoryview[int]) -> None:
        """Take out the clauses whose witnesses are recalled."""
        kept, stays = 0, True
        for i in range(self.top):
            word = self.words[kept] = self.words[i]
            if word < 0:
                stays = presence[~word >> 1] != RECALLED
            kept += stays
        self.top = kept

    def extend(self, model: Bits) -> None:
        """From the top down, make true the witness of each clause that the model violates."""
        words, values, holds = self.words, model.view(np.int8).data, 0
        for i in range(self.top - 1, -1, -1):  # a branch on the values would mispredict
            is_witness = words[i] < 0
            literal = max(words[i], ~words[i])
            holds |= values[literal >> 1] ^ (literal & 1)
            values[literal >> 1] ^= is_witness & ~holds
            holds &= ~is_witness

    def clauses(self, variables: int) -> Formula:
        words = np.asarray(self.words)[: self.top]
        starts = np.append(np.flatnonzero(words < 0), self.top).astype(np.int32)
        return Formula(variables, np.maximum(words, ~words), starts)

    def load(self, clauses: Formula) -> None:
        """The reverse of `clauses`."""
        words = clauses.literals.copy()
        words[clauses.starts[: len(clauses)]] ^= -1
        self.words, self.top = words.data, len(words)


class Extension:
    """`stack` has just what a model needs. `archive` has all the clauses of a variable that may
    have to come back: of any if it `is_reversible`, and else of a frozen one that was merged."""

    def __init__(self, is_reversible: bool) -> None:
        self.is_reversible, self.has_recalls = is_reversible, False
        self.stack, self.archive = Stack(), Stack()
        self.frozen, self.presence = chars(0), chars(0)
        self.renamed = self.restorations = 0

    def reserve(self, variables: int) -> None:
        if variables > len(self.frozen):
            self.frozen = grown(self.frozen, variables)
            self.presence = grown(self.presence, variables)

    def keep(self, witness: int, literals: memoryview[int], start: int, size: int) -> None:
        """Note a clause that goes with the witness's variable. A frozen one is recalled at once."""
        variable = witness >> 1
        if self.is_reversible or self.frozen[variable]:
            self.archive.push(witness, literals, start, size)
            self.presence[variable], self.restorations = REMOVED, 0
        if self.frozen[variable]:
            self.recall(variable)

    def recall(self, variable: int) -> None:
        """Have `restore` bring the variable back, if it has been removed."""
        if self.presence[variable] == REMOVED:
            self.presence[variable], self.has_recalls = RECALLED, True

    def restore(self, learner: Learner, everything: bool) -> None:
        """Give back the clauses of the recalled variables, and of those that these mention.

        Each time reads the whole archive, so after a few times since the last removal all return.
        """
        self.restorations += 1
        if everything or self.restorations > MOST_RESTORATIONS:
            for variable in range(len(self.presence)):
                self.recall(variable)
        for start in range(self.archive.top):
            word = self.archive.words[start]
            if word < 0 and self.presence[~word >> 1] == RECALLED:
                end = start + 1
                while end < self.archive.top and self.archive.words[end] >= 0:
                    self.recall(self.archive.words[end] >> 1)
                    end += 1
                self.archive.words[start] = ~word
                learner.add(self.archive.words, start, end)
                self.archive.words[start] = word
        self.archive.drop(self.presence)
        self.stack.drop(self.presence)
        for variable in range(len(self.presence)):
            if self.presence[variable] == RECALLED:
                self.presence[variable] = PRESENT
        self.renamed, self.has_recalls = self.stack.top, False

    def load(self, clauses: Formula) -> None:
        """Begin with this stack, whose variables have their names already."""
        self.stack.load(clauses)
        self.renamed = self.stack.top

    def rename(self, names: Ints) -> None:
        """Let variable v be `names[v]` in the clauses that are new since the last call."""
        self.names = names.data
        for i in range(self.renamed, self.stack.top):
            word = self.stack.words[i]
            literal = max(word, ~word)
            literal = 2 * self.names[literal >> 1] + (literal & 1)
            self.stack.words[i] = ~literal if word < 0 else literal
        self.renamed = self.stack.top
