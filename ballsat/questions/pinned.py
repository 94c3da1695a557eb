"""`solve` with pinned choices."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ballsat.configurations.pins import Pin, pinned
from ballsat.questions.explained import Explained
from ballsat.questions.solve import Solving
from ballsat.repair.centre import spread

if TYPE_CHECKING:
    from ballsat.core.formula import Formula


def with_pins(formula: Formula, pins: list[Pin]) -> Formula:
    spread(pinned(pins), formula.variables, "the assumptions")
    return formula.with_units(pinned(pins))


class Pinned(Explained, Solving):
    """`options` are those of `Solving`. Without `pins` to explain, it only solves."""

    def __init__(self, unpinned: Formula, pins: list[Pin], *options: Any) -> None:
        super().__init__(*options)
        self.unpinned, self.pins = unpinned, pins

    def steps(self) -> Iterator[None]:
        return self.explained(super().steps())

    def facts(self) -> dict[str, Any]:
        return super().facts() | {"clauses": len(self.unpinned)}
