"""Collects DRAT steps until the caller takes them away.

All lanes write to one proof, so a lane deletes a clause of the formula only if it knows that no
other lane depends on it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import as_ints, grown, ints
from ballsat.errors import BallsatError

if TYPE_CHECKING:
    from ballsat.core.formula import Formula, Ints

LARGEST = 2**31 - 1  # variable, in DRAT as in our buffers
EMPTY_CLAUSE = as_ints([0, 0])  # the step that adds it


def step_ends(steps: Ints) -> Ints:
    """Where each has its closing 0. Precondition: none is empty, so that 0 follows a literal."""
    return (np.flatnonzero((steps[1:] == 0) & (steps[:-1] != 0)) + 1).astype(np.int32)


class Stream:
    """What all views of a proof share. A step is a flag (1 deletes), DIMACS literals, and 0."""

    def __init__(self, variables: int) -> None:
        self.steps = ints(0)
        self.size = self.taken = 0  # words
        self.variables = variables  # the input's, and all that have been added


class Proof:
    """A view of a proof, in which variable v is `names[v]`. With no `names` nothing is kept."""

    def __init__(self, names: Ints | None = None, variables: int = 0) -> None:
        """Start a proof for an input of so many variables."""
        self.enabled = names is not None
        self.names = ints(0) if names is None else as_ints(names)
        self.variables = len(self.names)
        self.stream = Stream(variables)

    @property
    def written(self) -> int:
        """The words that all views have written so far."""
        return self.stream.taken + self.stream.size

    def view(self, names: Ints | None) -> Proof:
        """Another view of the same proof, as for another part of the input."""
        view = Proof(names)
        view.stream = self.stream
        return view

    def renamed(self, variables: Ints) -> Proof:
        """A view whose variable v is this one's `variables[v]`."""
        return self.view(np.asarray(self.names)[variables] if self.enabled else None)

    def keep(self, variables: Ints) -> None:
        """Let this view's variable v be what was its `variables[v]`."""
        if self.enabled:
            self.names = as_ints(np.asarray(self.names)[variables])
            self.variables = len(variables)

    def reserve(self, variables: int) -> None:
        """Grow this view to so many variables. No other view has the new ones."""
        if self.enabled and variables > self.variables:
            if variables - self.variables > LARGEST - self.stream.variables:
                raise BallsatError(f"the proof needs over {LARGEST:,} variables; solve without one")
            if variables > len(self.names):
                self.names = grown(self.names, variables)
            while self.variables < variables:
                self.names[self.variables] = self.stream.variables
                self.variables += 1
                self.stream.variables += 1

    def take(self) -> memoryview[int]:
        """All views' steps since the last call. They are valid until the next one is written."""
        steps = memoryview(self.stream.steps)[: self.stream.size]
        self.stream.taken, self.stream.size = self.written, 0
        return steps

    def extend(self, steps: Ints | memoryview[int]) -> None:
        """Append steps that were taken from another proof with the same numbering."""
        end = self.stream.size + len(steps)
        self.stream.steps = grown(self.stream.steps, end)
        np.asarray(self.stream.steps)[self.stream.size : end] = steps
        self.stream.size = end

    def lend(self, clauses: Formula) -> Ints:
        """Add a copy of each for another learner. Return the steps that delete the copies."""
        if not self.enabled:
            return np.zeros(0, np.int32)
        self.write_all(False, clauses)
        receipt = Proof(np.asarray(self.names))
        receipt.write_all(True, clauses)
        return np.asarray(receipt.take())

    def write_all(self, deletion: bool, clauses: Formula) -> None:
        """Unit clauses are never deleted, as checkers keep them anyway."""
        literals, starts = as_ints(clauses.literals), as_ints(clauses.starts)
        for clause in range(len(starts) - 1):
            size = starts[clause + 1] - starts[clause]
            if size > 1 or not deletion:
                self.write(deletion, literals, starts[clause], size)

    def hand_over(self, other: Proof, words: int) -> None:
        """Move the last step, of so many words, to another proof with the same numbering."""
        self.stream.size -= words
        if other.stream.size + words > len(other.stream.steps):
            other.stream.steps = grown(other.stream.steps, other.stream.size + words)
        for i in range(self.stream.size, self.stream.size + words):
            other._push(self.stream.steps[i])

    def begin(self, deletion: bool, most: int) -> None:
        """Start a step of at most `most` literals."""
        if self.stream.size + most + 2 > len(self.stream.steps):
            self.stream.steps = grown(self.stream.steps, self.stream.size + most + 2)
        self._push(deletion)

    def put(self, literal: int) -> None:
        number = 1 + self.names[literal >> 1]
        self._push(-number if literal & 1 else number)

    def end(self) -> None:
        self._push(0)

    def add(self, literals: memoryview[int], start: int, size: int) -> None:
        self.write(False, literals, start, size)

    def delete(self, literals: memoryview[int], start: int, size: int) -> None:
        self.write(True, literals, start, size)

    def write(self, deletion: bool, literals: memoryview[int], start: int, size: int) -> None:
        if self.enabled:
            self.begin(deletion, size)
            for i in range(start, start + size):
                self.put(literals[i])
            self.end()

    def unit(self, literal: int) -> None:
        if self.enabled:
            self.begin(False, 1)
            self.put(literal)
            self.end()

    def _push(self, word: int) -> None:
        self.stream.steps[self.stream.size] = word
        self.stream.size += 1
