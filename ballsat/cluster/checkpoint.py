"""A log of finished units that lets a run resume. docs/internals/parallel.md gives the format.

A record is a fact about one formula, so any prefix of the file is safe to resume from. A
summary takes the log's place in one step, so a kill leaves one or the other.
"""

from __future__ import annotations

import fcntl
import json
import os
import stat
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ballsat.cluster.frontier import Frontier, Record
from ballsat.cluster.units import Outcome, Task, Unit
from ballsat.errors import InputError
from ballsat.formats.source import printable, write_error

MAGIC = b"ballsat checkpoint "
VERSIONS = (b"2", b"1")  # the first is written
SLACK = 1 << 16  # bytes that the log may have beyond twice its last summary


class Checkpoint:
    """A file that is refused is left as it was.

    Precondition: every part is resumed before any unit is recorded, or a summary would drop it.
    """

    def __init__(self, path: Path, run_fingerprint: str) -> None:
        self.name, self.path = printable(str(path)), Path(os.path.realpath(path))
        self.spare = self.path.with_name(f".{self.path.name[:100]}.{run_fingerprint[:16]}")
        self.headers = [b"%s%s %s\n" % (MAGIC, v, run_fingerprint.encode()) for v in VERSIONS]
        self.frontiers: list[Frontier] = []
        self.saved: list[Record] = []  # what the file held, until the first new record
        self.finished = self.size = 0
        self.checksum = 0  # of the whole file so far, so that a lost line shows too
        self.full = SLACK
        self.synced = time.monotonic()
        try:
            self.descriptor = os.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o666)
        except OSError as error:
            raise write_error(self.name, "the checkpoint", error) from None
        try:
            self._open()
        except BaseException:
            os.close(self.descriptor)
            raise

    def knows(self, task: Task) -> bool:
        return any(map(Frontier(task).concerns, self.saved))

    def resume(self, task: Task) -> Frontier:
        frontier = Frontier(task)
        try:
            for record in filter(frontier.concerns, self.saved):
                frontier.apply(record)
        except (KeyError, IndexError, TypeError, ValueError):
            raise self._refusal("it holds a record that does not fit the formula") from None
        # Two parts can have identical clauses. Only the first of them is recorded.
        if all(frontier.part != other.part for other in self.frontiers):
            self.frontiers.append(frontier)
        return frontier

    def record(self, frontier: Frontier, unit: Unit, outcome: Outcome) -> None:
        self.saved.clear()
        if frontier in self.frontiers:
            self.checksum, line = _line(self.checksum, frontier.finish(unit, outcome))
            self._append(line)
            if self.size > self.full:
                self._compact()

    def close(self) -> None:
        os.close(self.descriptor)

    def _open(self) -> None:
        status = os.fstat(self.descriptor)
        if not stat.S_ISREG(status.st_mode):
            raise self._refusal("it is not a regular file")
        try:
            fcntl.lockf(self.descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if not os.path.samestat(status, self.path.stat()):  # it was compacted meanwhile
                raise BlockingIOError
        except (BlockingIOError, PermissionError):
            raise self._refusal("another run is using it") from None
        header = os.pread(self.descriptor, len(self.headers[0]), 0)
        self._check_header(header)
        if header in self.headers:
            self.size, self.checksum = len(header), zlib.crc32(header)
            for number, line in enumerate(self._lines(), 2):
                self._check_line(line, number)
        os.ftruncate(self.descriptor, self.size)
        if not self.size:
            self.checksum = zlib.crc32(self.headers[0])
            self._append(self.headers[0])

    def _check_header(self, found: bytes) -> None:
        if any(header.startswith(found) for header in self.headers):
            return
        if not found.startswith(MAGIC):
            raise self._refusal("it is not a ballsat checkpoint")
        if not found.startswith(tuple(MAGIC + version + b" " for version in VERSIONS)):
            raise self._refusal("its format version is unknown, so a newer ballsat may be needed")
        raise self._refusal("it belongs to another formula, method or radius, or is damaged")

    def _check_line(self, line: bytes, number: int) -> None:
        self.checksum = zlib.crc32(line[9:-1], self.checksum)
        self.size += len(line)
        try:
            if line[:9] != b"%08x " % self.checksum:
                raise ValueError
            self.saved.append(json.loads(line[9:]))
            self.finished += self.saved[-1].get("finished", 1)
        except (AttributeError, TypeError, ValueError):
            raise self._refusal(f"it is damaged at line {number}") from None

    def _lines(self) -> Iterator[bytes]:
        """The lines after the header. A last one with no line end was only partly written."""
        with os.fdopen(self.descriptor, "rb", closefd=False) as file:
            file.seek(len(self.headers[0]))
            yield from (line for line in file if line.endswith(b"\n"))

    def _append(self, data: bytes) -> None:
        try:
            _write(self.descriptor, data)
            self.size += len(data)
            if time.monotonic() > self.synced + 1:  # against a power cut; a kill loses no write
                os.fsync(self.descriptor)
                self.synced = time.monotonic()
        except OSError as error:
            raise write_error(self.name, "the checkpoint", error) from None

    def _compact(self) -> None:
        """Replace the log by a summary. If no second file can be made, the log keeps growing."""
        checksum, lines = zlib.crc32(self.headers[0]), [self.headers[0]]
        for frontier in self.frontiers:
            checksum, line = _line(checksum, frontier.summary())
            lines.append(line)
        with suppress(OSError):
            self._replace(b"".join(lines))
            self.checksum, self.size = checksum, sum(map(len, lines))
        self.full = 2 * self.size + SLACK

    def _replace(self, content: bytes) -> None:
        self.spare.unlink(missing_ok=True)  # left by a run that was killed
        other = os.open(self.spare, os.O_RDWR | os.O_CREAT | os.O_EXCL | os.O_APPEND, 0o600)
        try:
            os.fchmod(other, stat.S_IMODE(os.fstat(self.descriptor).st_mode))
            fcntl.lockf(other, fcntl.LOCK_EX)
            _write(other, content)
            os.fsync(other)
            self.spare.replace(self.path)
            self.descriptor, other = other, self.descriptor
        finally:
            os.close(other)
            self.spare.unlink(missing_ok=True)

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{self.name}: cannot resume: {cause}; name another checkpoint file")


def _line(checksum: int, record: Record) -> tuple[int, bytes]:
    text = json.dumps(record, separators=(",", ":")).encode()
    checksum = zlib.crc32(text, checksum)
    return checksum, b"%08x %s\n" % (checksum, text)


def _write(descriptor: int, data: bytes) -> None:
    while data:
        data = data[os.write(descriptor, data) :]
