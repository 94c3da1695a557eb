"""Proves in DRAT that a symmetry may be applied whenever some condition holds.

A fresh variable s stands for the condition. Each variable v that the symmetry moves gets a fresh
name v', which is v's image if s holds and v otherwise. A clause holds of the new names in both
cases, because its image is a clause too. The idea is from Heule, Hunt and Wetzler (2015).
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import as_ints, chars, grown, ints
from ballsat.core.assignment import TRUE
from ballsat.core.index import Index
from ballsat.core.lane import NONE
from ballsat.core.proof import Proof

if TYPE_CHECKING:
    from ballsat.core.formula import Ints

WORD = 6  # the work of writing a literal out


class Swaps:
    """Callers use the formula's own variables, which the proof knows by their current `names`.

    Invariant: every clause that `values` does not satisfy is in the proof, under those names.
    """

    def __init__(self, index: Index, values: memoryview[int], proof: Proof) -> None:
        self.index, self.values, self.variables = index, values, index.variables
        everything = np.arange(index.variables, dtype=np.int32)
        self.proof = proof.renamed(everything)
        self.names, self.former = as_ints(everything), as_ints(everything.copy())
        self.touched, self.stamps = ints(index.clauses), ints(index.clauses)
        self.ours = chars(index.clauses)  # whether it is a lemma by now, and so ours to delete
        self.count = self.swaps = self.work = 0

    def view(self) -> Proof:
        """The proof, for a search that goes on under the current names."""
        return self.proof.renamed(np.asarray(self.names)[: self.variables])

    def add_variable(self) -> None:
        self.names = grown(self.names, self.variables + 1)
        self.former = grown(self.former, self.variables + 1)
        self.names[self.variables] = self.former[self.variables] = self._fresh()
        self.variables += 1

    def write(self, deletion: bool, clause: list[int]) -> None:
        self._take(clause)
        self._write(deletion, True, False, 0, len(clause), NONE)

    def apply(self, swap: Ints, moved: Ints, cut: list[int], lemmas: list[list[int]]) -> None:
        """Apply the symmetry where the clause `cut` is false, which must make it true.

        The lemmas are carried over. Only the `moved` variables are renamed: for any other, the
        negation of the cut must propagate that it equals its image.
        """
        self.swap, self.moved = as_ints(swap), as_ints(moved)
        self.switch = 2 * self._fresh()
        for i in range(len(self.moved)):
            self.names[self.moved[i]] = self._fresh()
        self._define(False, cut)
        self._collect()
        for i in range(self.count):
            clause = self.touched[i]
            self._carry(False, self.index.starts[clause], self.index.starts[clause + 1])
        for lemma in [*lemmas, cut]:
            self._take(lemma)
            self._carry(True, 0, len(lemma))
        for i in range(self.count):
            clause = self.touched[i]
            if self.ours[clause]:
                start, end = self.index.starts[clause], self.index.starts[clause + 1]
                self._write(True, False, True, start, end, NONE)
            self.ours[clause] = 1
        for lemma in lemmas:
            self._take(lemma)
            self._write(True, True, True, 0, len(lemma), NONE)
        self._define(True, cut)
        for i in range(len(self.moved)):
            self.former[self.moved[i]] = self.names[self.moved[i]]

    def _fresh(self) -> int:
        self.proof.reserve(self.proof.variables + 1)
        return self.proof.variables - 1

    def _name(self, literal: int, former: bool) -> int:
        return 2 * (self.former[literal >> 1] if former else self.names[literal >> 1]) + literal % 2

    def _define(self, deletion: bool, cut: list[int]) -> None:
        """The fresh literal leads each clause, which makes it a RAT step."""
        self._take(cut)
        for i in range(len(cut)):
            self._short(deletion, self.switch ^ 1, self._name(self.lemma[i], True) ^ 1, NONE)
        self._write(deletion, True, True, 0, len(cut), self.switch)
        for i in range(len(self.moved)):
            for literal in range(2 * self.moved[i], 2 * self.moved[i] + 2):
                new, image = self._name(literal, False), self._name(self.swap[literal], True)
                self._short(deletion, new, self.switch ^ 1, image ^ 1)
                self._short(deletion, new, self.switch, self._name(literal, True) ^ 1)

    def _collect(self) -> None:
        """List in `touched` the clauses that hold a moved variable, and are not satisfied."""
        self.swaps += 1
        self.count = 0
        for i in range(len(self.moved)):
            literal = 2 * self.moved[i]
            for j in range(self.index.first[literal], self.index.first[literal + 2]):
                clause = self.index.occurs[j]
                self.work += 3
                if self.stamps[clause] != self.swaps and not self._is_satisfied(clause):
                    self.touched[self.count] = clause
                    self.count += 1
                self.stamps[clause] = self.swaps

    def _is_satisfied(self, clause: int) -> bool:
        for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
            if self.values[self.index.literals[i]] == TRUE:
                return True
        return False

    def _carry(self, lemma: bool, start: int, end: int) -> None:
        self._write(False, lemma, False, start, end, self.switch)
        self._write(False, lemma, False, start, end, NONE)
        self._write(True, lemma, False, start, end, self.switch)

    def _take(self, clause: list[int]) -> None:
        self.lemma = as_ints(clause)
        self.work += 300

    def _write(
        self, deletion: bool, lemma: bool, former: bool, start: int, end: int, lead: int
    ) -> None:
        """A step for a stretch of the lemma or of the formula, after the `lead` if there is one."""
        self.proof.begin(deletion, end - start + 1)
        if lead != NONE:
            self.proof.put(lead)
        for i in range(start, end):
            self.proof.put(self._name(self.lemma[i] if lemma else self.index.literals[i], former))
        self.proof.end()
        self.work += WORD * (end - start + 1)

    def _short(self, deletion: bool, first: int, second: int, third: int) -> None:
        self.proof.begin(deletion, 3)
        self.proof.put(first)
        self.proof.put(second)
        if third != NONE:
            self.proof.put(third)
        self.proof.end()
        self.work += WORD * 4
