"""The walk lane of `solve`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ballsat.core.lane import Kernel
from ballsat.walk.focused import Walk

if TYPE_CHECKING:
    from ballsat.core.formula import Bits
    from ballsat.core.index import Index
    from ballsat.cover.codes.binary import BinaryCode


class WalkLane(Kernel):
    search: Walk

    def __init__(self, index: Index, code: BinaryCode, seed: int) -> None:
        super().__init__(Walk(index, code, seed))

    def accept(self, units: list[int]) -> None:
        self.search.accept(units)

    def best_assignment(self) -> Bits:
        return self.search.best_assignment()
