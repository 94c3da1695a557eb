"""Reads the checkpoints of formats 1 and 2, which are logs of finished units.

Their records are keyed by the parts that `race.part.split` makes, and by the plans of `former`.
"""

from __future__ import annotations

import hashlib
import json
import zlib
from typing import Any

import numpy as np

from ballsat.cluster.frontier import Frontier, fingerprint
from ballsat.cluster.units import Outcome, Task, Unit


class DamagedLine(ValueError):
    """It holds the line's number."""


class Log:
    def __init__(self, content: bytes) -> None:
        """A last line with no line end was only partly written."""
        header, *lines = content.split(b"\n")[:-1]
        self.records: list[dict[str, Any]] = []
        self.finished = 0
        checksum = zlib.crc32(header + b"\n")  # it runs on, so that a lost line shows too
        for number, line in enumerate(lines, 2):
            checksum = zlib.crc32(line[9:], checksum)
            if line[:9] != b"%08x " % checksum:
                raise DamagedLine(number)
            self.records.append(json.loads(line[9:]))
            self.finished += self.records[-1].get("finished", 1)

    def frontier(self, task: Task) -> Frontier:
        """Where the records leave this search. It has no finished unit if none concerns it."""
        frontier = Frontier(task)
        part = fingerprint(task.formula, task.plan and task.plan.key)
        keyed = {_key(part, task.whole()): task.whole()}  # the open units
        for record in self.records:
            if record.get("part") == part:  # a summary of all so far
                keyed, frontier.finished = {}, int(record["finished"])
            elif record.get("unit") in keyed:
                del keyed[record["unit"]]
                frontier.finished += 1
            else:
                continue
            model = None
            if "model" in record:
                bits = np.unpackbits(np.frombuffer(bytes.fromhex(record["model"]), np.uint8))
                model = bits[np.arange(task.formula.variables)].astype(bool)
            else:
                keyed.update((_key(part, unit), unit) for unit in record["rest"])
            frontier.note_ending(Outcome([], model, uncut=record.get("uncut") is True))
        frontier.reopen(list(keyed.values()))
        return frontier


def _key(part: str, unit: Unit) -> str:
    return hashlib.sha256(json.dumps([part, unit]).encode()).hexdigest()[:32]
