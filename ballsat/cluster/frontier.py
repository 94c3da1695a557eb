"""Tracks which work units of one independent part are still open, for a checkpoint."""

from __future__ import annotations

import hashlib
import json
from typing import Any

import numpy as np

from ballsat.cluster.units import Outcome, Task, Unit
from ballsat.core.formula import Formula

Record = dict[str, Any]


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
        self.part = fingerprint(task.formula, task.plan and task.plan.key)
        self.open = {self.key(task.whole()): task.whole()}
        self.finished = 0
        self.ending: Outcome | None = None

    def key(self, unit: Unit) -> str:
        return hashlib.sha256(json.dumps([self.part, unit]).encode()).hexdigest()[:32]

    def concerns(self, record: Record) -> bool:
        return record.get("part") == self.part or record.get("unit") in self.open

    def apply(self, record: Record) -> None:
        """Take up a record that concerns it. Raise ValueError or the like if that is malformed."""
        if not all(map(self.task.is_unit, record.get("rest", []))):
            raise ValueError
        model = None
        if "model" in record:
            bits = np.unpackbits(np.frombuffer(bytes.fromhex(record["model"]), np.uint8))
            model = bits[np.arange(self.task.formula.variables)].astype(bool)
        if "part" in record:
            self.open, self.finished = {}, int(record["finished"]) - 1
        uncut = record.get("uncut") is True
        rest = [] if model is not None else record["rest"]
        self._advance(record.get("unit"), rest, Outcome([], model, uncut=uncut))

    def finish(self, unit: Unit, outcome: Outcome) -> Record:
        """Take up an outcome, and return its record."""
        key, rest = self.key(unit), [job.unit for job in outcome.rest]
        self._advance(key, rest, outcome)
        return {"unit": key, **_result(rest, outcome), "seconds": round(outcome.seconds, 4)}

    def summary(self) -> Record:
        """One record that stands for all so far."""
        result = _result(list(self.open.values()), self.ending or Outcome([]))
        return {"part": self.part, "finished": self.finished, **result}

    def _advance(self, key: Any, rest: list[Unit], outcome: Outcome) -> None:
        self.open.pop(key, None)
        self.open.update((self.key(unit), unit) for unit in rest)
        self.finished += 1
        if not self.ending and (outcome.uncut or outcome.model is not None):
            self.ending = Outcome([], outcome.model, uncut=outcome.uncut)


def _result(rest: list[Unit], outcome: Outcome) -> Record:
    if outcome.model is not None:
        return {"model": np.packbits(outcome.model).tobytes().hex()}
    return {"rest": [], "uncut": True} if outcome.uncut else {"rest": rest}
