"""Proves in DRAT that equations modulo 2 add up, after Philipp and Rebola-Pardo (2016).

An equation becomes a chain: a fresh variable for each partial sum of its terms, in one order.
Two chains are added term by term, with a case split on each to keep the three partial sums even.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.arrays import as_ints, ints
from ballsat.core.lane import NONE
from ballsat.core.proof import Proof

if TYPE_CHECKING:
    from collections.abc import Sequence

WORD = 6  # the work of writing a literal out


class Chain:
    """Variable `first + i` is the sum of `terms[:i]`. The first and last sums are units."""

    def __init__(self, terms: Any, first: int, odd: bool) -> None:
        self.terms, self.first, self.odd = as_ints(terms), first, odd

    def total(self) -> int:
        """The literal that the equation asserts."""
        return 2 * (self.first + len(self.terms)) + (0 if self.odd else 1)


class Sums:
    """A term is a variable of the formula, or a fresh one for a product of them."""

    def __init__(self, proof: Proof, variables: int) -> None:
        self.proof = proof.renamed(np.arange(variables, dtype=np.int32))
        self.products: dict[tuple[int, ...], int] = {}
        self.clause = ints(4)
        self.work = 0

    def equation(self, monomials: list[tuple[int, ...]], scope: list[int]) -> Chain:
        """The monomials add up to 0, by clauses that have just the variables of the scope."""
        terms = sorted([self._term(monomial) for monomial in monomials if monomial])
        chain = self._define(terms, () in monomials)
        self.scope = as_ints(scope)
        for depth in range(len(scope), -1, -1):
            self._cases(False, chain.total(), depth)
            if depth < len(scope):
                self._cases(True, chain.total(), depth + 1)
        return chain

    def add(self, one: Chain, other: Chain) -> Chain:
        """The two chains are forgotten."""
        chain = self._define(np.setxor1d(one.terms, other.terms, True), one.odd != other.odd)
        i = j = k = 0
        while i < len(one.terms) or j < len(other.terms):
            left = one.terms[i] if i < len(one.terms) else self.proof.variables
            right = other.terms[j] if j < len(other.terms) else self.proof.variables
            a, b, c = one.first + i, other.first + j, chain.first + k
            i += left <= right
            j += right <= left
            k += left != right
            self._even(False, one.first + i, other.first + j, chain.first + k, min(left, right))
            if c + a + b > chain.first + one.first + other.first:  # the first sums needed no lemma
                self._even(True, a, b, c, NONE)
        self.proof.unit(chain.total())
        if i + j:
            self._even(True, one.first + i, other.first + j, chain.first + k, NONE)
        self.forget(one)
        self.forget(other)
        return chain

    def write(self, clause: Sequence[int]) -> None:
        """A clause that follows by propagation, or defines its first literal."""
        self.proof.add(as_ints(clause), 0, len(clause))
        self.work += 300

    def forget(self, chain: Chain) -> None:
        self._links(True, chain)

    def _term(self, monomial: tuple[int, ...]) -> int:
        if len(monomial) == 1:
            return monomial[0]
        if monomial not in self.products:
            product = self.products[monomial] = self._fresh(1)
            for variable in monomial:
                self.write([2 * product + 1, 2 * variable])
            self.write([2 * product] + [2 * variable + 1 for variable in monomial])
        return self.products[monomial]

    def _fresh(self, count: int) -> int:
        self.proof.reserve(self.proof.variables + count)
        return self.proof.variables - count

    def _define(self, terms: Any, odd: bool) -> Chain:
        chain = Chain(terms, self._fresh(len(terms) + 1), odd)
        self.proof.unit(2 * chain.first + 1)
        self._links(False, chain)
        self.work += 3000
        return chain

    def _links(self, deletion: bool, chain: Chain) -> None:
        """The fresh variable leads each clause, which makes it a RAT step."""
        for i in range(len(chain.terms)):
            self._even(deletion, chain.first + i + 1, chain.first + i, chain.terms[i], NONE)

    def _even(self, deletion: bool, a: int, b: int, c: int, split: int) -> None:
        """The four clauses of a + b + c = 0. With a variable to `split` on, each takes a lemma."""
        for signs in range(4):
            self.clause[0], self.clause[1] = 2 * a + (signs >> 1), 2 * b + (signs & 1)
            self.clause[2], self.clause[3] = 2 * c + ((signs >> 1) == (signs & 1)), 2 * split
            if split != NONE:
                self.proof.add(self.clause, 0, 4)
            self.proof.write(deletion, self.clause, 0, 3)
            if split != NONE:
                self.proof.delete(self.clause, 0, 4)
        self.work += WORD * (16 if split == NONE else 56)

    def _cases(self, deletion: bool, literal: int, depth: int) -> None:
        """That the literal holds, for each assignment to the first variables of the scope."""
        for values in range(1 << depth):
            self.proof.begin(deletion, depth + 1)
            self.proof.put(literal)
            for i in range(depth):
                self.proof.put(2 * self.scope[i] + (values >> i & 1))
            self.proof.end()
        self.work += WORD * (depth + 2) << depth
