"""Questions with pinned choices, which go on to say why there is no model."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from ballsat.questions.question import Question

if TYPE_CHECKING:
    from ballsat.configurations.pins import Pin
    from ballsat.core.formula import Formula
    from ballsat.result import Result

PATIENCE = 1000  # turns for a conflict, beyond ten times those of the search


class Explained(Question):
    """Names a minimal conflict among the `pins` of a formula, if there is no model."""

    unpinned: Formula
    pins: list[Pin]
    conflict: list[Pin] | None = None

    def explained(self, steps: Iterator[None]) -> Iterator[None]:
        turns = 0
        for _ in steps:
            turns += 1
            yield
        if self.pins and self.status == "UNSATISFIABLE":
            # Without its pins the formula may be far harder, and the answer is known already.
            yield from islice(self._find_conflict(), PATIENCE + 10 * turns)

    def _find_conflict(self) -> Iterator[None]:
        from ballsat.questions.conflict import minimal_conflict

        self.conflict = yield from minimal_conflict(self.unpinned, self.pins)

    def result(self, reason: str | None) -> Result:
        labels = None if self.conflict is None else [pin.label for pin in self.conflict]
        return replace(super().result(reason), conflict=labels)
