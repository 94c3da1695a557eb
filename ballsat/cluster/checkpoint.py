"""An append-only record of finished units. docs/long-runs.md gives the format.

A record is a fact about one unit of one formula, so any prefix of the file is safe to resume from.
"""

from __future__ import annotations

import fcntl
import hashlib
import json
import os
import stat
import time
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from ballsat.cluster.units import Outcome, Task, Unit
from ballsat.core.formula import Formula
from ballsat.errors import InputError
from ballsat.formats.source import printable, write_error

MAGIC = b"ballsat checkpoint "
VERSION = b"1"


def fingerprint(formula: Formula, plan: Any) -> str:
    """A hash of the clauses, and of anything that JSON can hold."""
    digest = hashlib.sha256(json.dumps([formula.variables, len(formula), plan]).encode())
    for array in (formula.starts, formula.literals):
        for first in range(0, len(array), 1 << 22):
            digest.update(array[first : first + (1 << 22)].astype("<i4").data)
    return digest.hexdigest()


def unit_key(task_fingerprint: str, unit: Unit) -> str:
    return hashlib.sha256(json.dumps([task_fingerprint, unit]).encode()).hexdigest()[:32]


class Checkpoint:
    """A file that is refused is left as it was."""

    def __init__(self, path: Path, run_fingerprint: str) -> None:
        self.name = printable(str(path))
        self.records: dict[str, Any] = {}
        self.checksum = 0  # of the whole file so far, so that a lost line shows too
        self.synced = time.monotonic()
        try:
            self.descriptor = os.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o666)
        except OSError as error:
            raise write_error(self.name, "the checkpoint", error) from None
        try:
            self._resume(b"%s%s %s\n" % (MAGIC, VERSION, run_fingerprint.encode()))
        except BaseException:
            os.close(self.descriptor)
            raise

    def recall(self, task: Task, unit: Unit, key: str) -> Outcome | None:
        record = self.records.get(key)
        if record is None:
            return None
        try:
            if "model" in record:
                bits = np.unpackbits(np.frombuffer(bytes.fromhex(record["model"]), np.uint8))
                return Outcome([], bits[np.arange(task.formula.variables)].astype(bool))
            if record.get("uncut") is True:
                return Outcome([], uncut=True)
            if all(map(task.is_unit, record["rest"])):
                # A cancelled unit may have left all of itself. Following that would never end.
                return Outcome(record["rest"]) if task.advances(unit, record["rest"]) else None
        except (KeyError, IndexError, TypeError, ValueError):
            pass
        raise self._refusal("it holds a record that does not fit the formula")

    def record(self, key: str, outcome: Outcome) -> None:
        record: dict[str, Any] = {"unit": key, "rest": outcome.rest}
        if outcome.model is not None:
            record = {"unit": key, "model": np.packbits(outcome.model).tobytes().hex()}
        if outcome.uncut:
            record["uncut"] = True
        text = json.dumps(record | {"seconds": round(outcome.seconds, 4)}, separators=(",", ":"))
        self.checksum = zlib.crc32(text.encode(), self.checksum)
        self._append(b"%08x %s\n" % (self.checksum, text.encode()))

    def close(self) -> None:
        os.close(self.descriptor)

    def _resume(self, header: bytes) -> None:
        if not stat.S_ISREG(os.fstat(self.descriptor).st_mode):
            raise self._refusal("it is not a regular file")
        try:
            fcntl.lockf(self.descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise self._refusal("another run is using it") from None
        self.checksum = zlib.crc32(header)
        with os.fdopen(self.descriptor, "rb", closefd=False) as file:
            first = file.readline(len(header))
            self._check_header(first, header)
            intact = len(header) if first == header else 0
            for number, line in enumerate(file, 2):
                if line.endswith(b"\n"):  # a last line without one is a torn write
                    self._load(line, number)
                    intact += len(line)
        os.ftruncate(self.descriptor, intact)
        if not intact:
            self._append(header)

    def _check_header(self, found: bytes, header: bytes) -> None:
        if header.startswith(found):
            return
        if not found.startswith(MAGIC):
            raise self._refusal("it is not a ballsat checkpoint")
        if not found.startswith(MAGIC + VERSION + b" "):
            raise self._refusal("its format version is unknown, so a newer ballsat may be needed")
        raise self._refusal("it belongs to another formula, method or radius, or is damaged")

    def _load(self, line: bytes, number: int) -> None:
        self.checksum = zlib.crc32(line[9:-1], self.checksum)
        try:
            if line[:9] != b"%08x " % self.checksum:
                raise ValueError
            record = json.loads(line[9:])
            self.records[record["unit"]] = record
        except (KeyError, TypeError, ValueError):
            raise self._refusal(f"it is damaged at line {number}") from None

    def _append(self, data: bytes) -> None:
        try:
            while data:
                data = data[os.write(self.descriptor, data) :]
            if time.monotonic() > self.synced + 1:  # against a power cut; a kill loses no write
                os.fsync(self.descriptor)
                self.synced = time.monotonic()
        except OSError as error:
            raise write_error(self.name, "the checkpoint", error) from None

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{self.name}: cannot resume: {cause}; name another checkpoint file")
