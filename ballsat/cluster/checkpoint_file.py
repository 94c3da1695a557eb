"""A checkpoint's file: JSON with arrays in it, under a lock and a checksum.

It is only ever replaced whole, so a kill leaves the earlier content or the new.
docs/internals/checkpoints.md gives the format.
"""

from __future__ import annotations

import fcntl
import hashlib
import io
import json
import os
import stat
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ballsat.errors import InputError
from ballsat.formats.source import printable, write_error

MAGIC = b"ballsat checkpoint "
VERSION, VERSIONS = 3, (1, 2, 3)  # the one that is written, and those that are read
TYPES = {"int32": "<i4", "float32": "<f4", "bool": "?"}
CHECKSUM = 32  # bytes


class CheckpointFile:
    """`run` is the fingerprint of the run that it must belong to. A refusal leaves it as it was."""

    def __init__(self, path: Path, run: str) -> None:
        self.name, self.path, self.run = printable(str(path)), Path(os.path.realpath(path)), run
        self.spare = self.path.with_name(f".{self.path.name[:100]}.{run[:16]}")
        self.size = 0  # bytes, when it was last written
        try:
            self.file = _opened(self.path, os.O_CREAT, 0o666)
        except OSError as error:
            raise write_error(self.name, "the checkpoint", error) from None

    def lock(self) -> None:
        status = os.fstat(self.file.fileno())
        if not stat.S_ISREG(status.st_mode):
            raise self.refusal("it is not a regular file")
        try:
            fcntl.lockf(self.file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if not os.path.samestat(status, self.path.stat()):  # it was replaced meanwhile
                raise BlockingIOError
        except (BlockingIOError, PermissionError):
            raise self.refusal("another run is using it") from None
        if not os.access(self.path.parent, os.W_OK):
            raise InputError(
                f"{self.name}: a checkpoint is written beside its file, but that directory is not "
                "writable; move the file to one that is"
            )

    def read(self) -> tuple[int | None, bytes]:
        """Its version and content. It has no version if nothing has been saved yet."""
        found = self.file.read(len(self._header(VERSION)))
        for version in VERSIONS:
            if found == self._header(version):
                return version, found + self.file.read()
            if version < VERSION and self._header(version).startswith(found):  # a log's torn start
                return None, b""
        if not found.startswith(MAGIC):
            raise self.refusal("it is not a ballsat checkpoint")
        if not found.startswith(tuple(b"%s%d " % (MAGIC, version) for version in VERSIONS)):
            raise self.refusal("its format version is unknown, so a newer ballsat may be needed")
        raise self.refusal("it belongs to another formula, method or radius, or is damaged")

    def decode(self, content: bytes) -> Any:
        """What `replace` was given."""
        if hashlib.sha256(memoryview(content)[:-CHECKSUM]).digest() != content[-CHECKSUM:]:
            raise self.refusal("it is damaged")
        stream = io.BytesIO(content)
        stream.readline()

        def with_array(item: dict[str, Any]) -> Any:
            if "array" not in item:
                return item
            stored = np.dtype(TYPES[item["array"]])
            data = stream.read(item["length"] * stored.itemsize)
            return np.frombuffer(data, stored, item["length"]).astype(item["array"])

        return json.loads(stream.readline(), object_hook=with_array)

    def replace(self, state: Any) -> None:
        arrays: list[Any] = []

        def set_aside(array: Any) -> dict[str, Any]:
            arrays.append(np.ascontiguousarray(array, TYPES[array.dtype.name]))
            return {"array": array.dtype.name, "length": len(array)}

        text = json.dumps(state, separators=(",", ":"), default=set_aside)
        try:
            self._replace([self._header(VERSION), f"{text}\n".encode(), *arrays])
        except OSError as error:
            raise write_error(self.name, "the checkpoint", error) from None

    def close(self) -> None:
        self.file.close()

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.name}: cannot resume: {cause}; name another checkpoint file")

    def _header(self, version: int) -> bytes:
        return b"%s%d %s\n" % (MAGIC, version, self.run.encode())

    def _replace(self, blocks: list[Any]) -> None:
        """The new file is locked before it gets the name, so that no other run can come between."""
        self.spare.unlink(missing_ok=True)  # left by a run that was killed
        other, checksum = _opened(self.spare, os.O_CREAT | os.O_EXCL, 0o600), hashlib.sha256()
        try:
            os.fchmod(other.fileno(), stat.S_IMODE(os.fstat(self.file.fileno()).st_mode))
            fcntl.lockf(other, fcntl.LOCK_EX)
            for block in blocks:
                other.write(block)
                checksum.update(block)
            other.write(checksum.digest())
            other.flush()
            os.fsync(other.fileno())
            self.spare.replace(self.path)
            self.file, other, self.size = other, self.file, other.tell()
        finally:
            self.spare.unlink(missing_ok=True)
            other.close()


def _opened(path: Path, flags: int, mode: int) -> BinaryIO:
    return os.fdopen(os.open(path, os.O_RDWR | flags, mode), "r+b")
