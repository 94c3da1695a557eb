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
        self.lemma = ints(0)
        self.count = self.swaps = self.work = self.reported = 0

    def view(self, variables: int) -> Proof:
        """The proof, for a search that goes on under the current names."""
        return self.proof.renamed(np.asarray(self.names)[:variables])

    def renew(self, first: int, end: int) -> None:
        """Make these the last variables, with fresh names."""
        self.variables = first
        for _ in range(first, end):
            self.fresh()

    def fresh(self) -> int:
        """The positive literal of one more variable."""
        if self.variables == len(self.names):
            self.names = grown(self.names, self.variables + 1)
            self.former = grown(self.former, self.variables + 1)
        self.names[self.variables] = self.former[self.variables] = self._unused()
        self.variables += 1
        return 2 * self.variables - 2

    def add(self, lemmas: list[list[int]]) -> None:
        for lemma in lemmas:
            self._write(False, True, False, 0, self._take(lemma), NONE)

    def delete(self, lemmas: list[list[int]]) -> None:
        for lemma in lemmas:
            if len(lemma) > 1:  # checkers keep units anyway
                self._write(True, True, True, 0, self._take(lemma), NONE)

    def apply(self, moved: Ints, images: Ints, ordering: list[int], lemmas: list[list[int]]) -> int:
        """Apply a symmetry where the clause `ordering` is false, which must make it true.

        The lemmas are carried over. Only the `moved` positive literals are renamed: for any other,
        the negation of the ordering must propagate that it equals its image. Return the `report`.
        """
        self.moved, self.images = as_ints(moved), as_ints(images)
        self.switch = 2 * self._unused()
        for i in range(len(self.moved)):
            self.names[self.moved[i] >> 1] = self._unused()
        self._define(False, ordering)
        self._collect()
        for i in range(self.count):
            clause = self.touched[i]
            self._carry(False, self.index.starts[clause], self.index.starts[clause + 1])
        for lemma in [*lemmas, ordering]:
            self._carry(True, 0, self._take(lemma))
        for i in range(self.count):
            clause = self.touched[i]
            if self.ours[clause]:
                start, end = self.index.starts[clause], self.index.starts[clause + 1]
                self._write(True, False, True, start, end, NONE)
            self.ours[clause] = 1
        self.delete(lemmas)
        self._define(True, ordering)
        for i in range(len(self.moved)):
            self.former[self.moved[i] >> 1] = self.names[self.moved[i] >> 1]
        self.work += 10_000
        return self.report()

    def report(self) -> int:
        """The work since the last report."""
        work, self.reported = self.work - self.reported, self.work
        return work

    def _unused(self) -> int:
        self.proof.reserve(self.proof.variables + 1)
        return self.proof.variables - 1

    def _name(self, literal: int, former: bool) -> int:
        return 2 * (self.former[literal >> 1] if former else self.names[literal >> 1]) + literal % 2

    def _define(self, deletion: bool, ordering: list[int]) -> None:
        """The fresh literal leads each clause, which makes it a RAT step."""
        self._take(ordering)
        for i in range(len(ordering)):
            self._short(deletion, self.switch ^ 1, self._name(self.lemma[i], True) ^ 1, NONE)
        self._write(deletion, True, True, 0, len(ordering), self.switch)
        for i in range(len(self.moved)):
            for sign in range(2):
                literal = self.moved[i] ^ sign
                new, image = self._name(literal, False), self._name(self.images[i] ^ sign, True)
                self._short(deletion, new, self.switch ^ 1, image ^ 1)
                self._short(deletion, new, self.switch, self._name(literal, True) ^ 1)

    def _collect(self) -> None:
        """List in `touched` the clauses that hold a moved variable, and are not satisfied."""
        self.swaps += 1
        self.count = 0
        for i in range(len(self.moved)):
            literal = self.moved[i]
            if literal >> 1 >= self.index.variables:
                continue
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

    def _take(self, clause: list[int]) -> int:
        """Make it the `lemma`, and return its length."""
        if len(clause) > len(self.lemma):
            self.lemma = grown(self.lemma, len(clause))
        for i in range(len(clause)):
            self.lemma[i] = clause[i]
        self.work += 50
        return len(clause)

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
