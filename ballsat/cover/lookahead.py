"""The lookahead lane of `solve`."""

from __future__ import annotations

from ballsat.core.formula import Formula
from ballsat.core.lane import Kernel
from ballsat.core.proof import Proof
from ballsat.cover.tree import Lookahead


class LookaheadLane(Kernel):
    search: Lookahead

    def __init__(self, formula: Formula, proof: Proof) -> None:
        super().__init__(Lookahead(formula, proof))

    def offer(self) -> list[int]:
        return self.search.offer()

    def accept(self, units: list[int]) -> None:
        self.search.accept(units)
