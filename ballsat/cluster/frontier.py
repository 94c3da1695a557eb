"""Tracks which work units of one independent part are still open, for a checkpoint."""

from __future__ import annotations

import hashlib
import json
from typing import Any

from ballsat.cluster.units import Outcome, Task, Unit
from ballsat.core.formula import Formula


def fingerprint(formula: Formula, plan: Any) -> str:
    """A hash of the clauses, and of anything that JSON can hold."""
    digest = hashlib.sha256(json.dumps([formula.variables, len(formula), plan]).encode())
    for array in (formula.starts, formula.literals):
        for first in range(0, len(array), 1 << 22):
            digest.update(array[first : first + (1 << 22)].astype("<i4").data)
    return digest.hexdigest()


class Frontier:
    """Invariant: the `open` units hold every model, unless `ending` says the search is over."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.open = {repr(task.whole()): task.whole()}
        self.finished = 0
        self.ending: Outcome | None = None

    def reopen(self, units: list[Unit]) -> None:
        """Let just these be open. They come from a file, so they are checked."""
        if not all(map(self.task.is_unit, units)):
            raise ValueError
        self.open = {repr(unit): unit for unit in units}

    def finish(self, unit: Unit, outcome: Outcome) -> None:
        """A signal may come between any two steps, so the unit is closed last."""
        self.note_ending(outcome)
        rest = {repr(job.unit): job.unit for job in outcome.rest}
        self.open.update(rest)
        if repr(unit) not in rest:
            self.open.pop(repr(unit), None)
        self.finished += 1

    def note_ending(self, outcome: Outcome) -> None:
        if not self.ending and (outcome.uncut or outcome.model is not None):
            self.ending = Outcome([], outcome.model, uncut=outcome.uncut)
