"""Streams a DRAT proof to a file: text or binary, and compressed if the name says so."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from ballsat.formats.archives import compressor, packed
from ballsat.formats.numerals import Numerals
from ballsat.formats.source import write_error

PIECE = 2**18  # words that are rendered at a time
KEPT = 2**24  # bytes of an earlier proof that are worth holding in memory


class DratWriter:
    """Close it before giving any answer, so that a full disk is reported before the answer.

    It writes into the file itself, which a caller may hold open. If a write fails, a short
    earlier proof is put back, and otherwise the file is left empty.
    """

    def __init__(self, path: Path, binary: bool) -> None:
        self.path = path
        numerals = Numerals()
        self.render = numerals.binary_drat if binary else numerals.text_drat
        self.compressor = compressor(path.name)
        self.earlier = b""
        with suppress(OSError):
            if path.is_file() and path.stat().st_size <= KEPT:
                self.earlier = path.read_bytes()
        try:
            self.file = path.open("wb", buffering=0)
        except OSError as error:
            raise write_error(self.path, "the proof", error) from None

    def write(self, steps: memoryview) -> None:
        """In pieces, as a round of simplifiers may write a whole large formula at once."""
        start = 0
        while start < len(steps) and not self.file.closed:
            end = min(start + PIECE, len(steps))
            # A 0 after anything else ends a step. The 0 that flags an addition follows a 0.
            while end < len(steps) and not (steps[end - 2] and not steps[end - 1]):
                end += 1
            self._put(self.compressor.compress(self.render(steps[start:end])))
            start = end

    def close(self) -> None:
        if not self.file.closed:  # as it is after a failure, which has been raised
            with self.file:
                self._put(self.compressor.flush())

    def _put(self, data: bytes) -> None:
        try:
            rest = memoryview(data)
            while rest:
                rest = rest[self.file.write(rest) :]
        except OSError as error:
            with self.file, suppress(OSError):
                self.file.truncate(0)
                self.file.seek(0)
                if self.file.write(self.earlier) < len(self.earlier):
                    self.file.truncate(0)
            raise write_error(self.path, "the proof", error) from None


def discard(path: Path) -> None:
    """Empty a proof that has no conclusion. Its lemmas would pass for a formula next time."""
    if path.is_file():
        path.write_bytes(packed(path.name, b""))
