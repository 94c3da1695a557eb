"""Renumbers a caller's variables, so that an engine's memory follows those in use."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.formula import Formula
from ballsat.core.store import Store

if TYPE_CHECKING:
    from ballsat.core.formula import Bits
    from ballsat.incremental.engine import Incremental


class Renumbering:
    """The caller adds clauses to `given`, and calls `inward` before each use of the engine.

    The engine shares that store until its numbers are sparse. From then on the engine has a copy,
    in which the variables that it knew keep their numbers, and each new one takes the next number.
    So nothing learnt is lost. An exception, such as that of Ctrl-C, leaves it usable.
    """

    def __init__(self, engine: Incremental) -> None:
        self.engine, self.given = engine, engine.store
        self._kept = 0  # the variables below this keep their numbers
        self._names: list[int] = []  # the caller's variable for each of the engine's from there on
        self._numbers: dict[int, int] = {}  # the reverse

    @property
    def is_active(self) -> bool:
        return self.engine.store is not self.given

    def inward(self, literals: list[int]) -> list[int]:
        """The engine's literals for these. Its store is then up to date."""
        given, engine = self.given, self.engine
        if engine.store is given:
            if not given.is_sparse():
                self._kept = given.variables
                return literals
            engine.store = Store()
        if engine.store.clauses < given.clauses:
            new = given.formula().section(engine.store.clauses, given.clauses)
            used, places = np.unique(new.literals >> 1, return_inverse=True)
            numbers = np.array(list(map(self._number, used.tolist())), np.int32)
            engine.store.extend(Formula(0, 2 * numbers[places] + (new.literals & 1), new.starts))
        inner = [2 * self._number(literal >> 1) + (literal & 1) for literal in literals]
        engine.store.variables = self._kept + len(self._names)
        return inner

    def outward(self, literals: list[int]) -> list[int]:
        if not self._names:
            return literals
        return [2 * self._name(literal >> 1) + (literal & 1) for literal in literals]

    def model(self, inner: Bits, variables: int) -> Bits:
        """The engine's model over the caller's first `variables`. Those not in use are false."""
        if self.engine.store is self.given:
            return inner
        whole, kept = np.zeros(variables, bool), min(self._kept, len(inner))
        whole[:kept] = inner[:kept]
        whole[np.array(self._names[: len(inner) - kept], np.int32)[inner[kept:]]] = True
        return whole

    def project(self, inner: Bits, variables: list[int]) -> list[int]:
        """The true literal of each of these. Precondition: `inward` had them before the search."""
        places = [self._number(v) for v in variables] if self.is_active else variables
        return [2 * v + 1 - true for v, true in zip(variables, inner[places].tolist(), strict=True)]

    def proof_line(self, line: str) -> str:
        """A line of the engine's text proof, in the caller's numbers."""
        return " ".join(map(self._word, line.split())) if self._names else line

    def _word(self, word: str) -> str:
        if word in ("d", "0"):
            return word
        return "-" * word.startswith("-") + str(self._name(abs(int(word)) - 1) + 1)

    def _number(self, variable: int) -> int:
        if variable < self._kept:
            return variable
        if variable not in self._numbers:
            self._names.append(variable)  # if interrupted here, it leaves a variable in no clause
            self._numbers[variable] = self._kept + len(self._names) - 1
        return self._numbers[variable]

    def _name(self, number: int) -> int:
        return number if number < self._kept else self._names[number - self._kept]
