"""Streams a DRAT proof to a file, as text or in the binary format."""

from __future__ import annotations

from pathlib import Path

from ballsat.formats.numerals import Numerals
from ballsat.formats.source import write_error


class DratWriter:
    def __init__(self, path: Path, binary: bool) -> None:
        self.path = path
        numerals = Numerals()
        self.render = numerals.binary_drat if binary else numerals.text_drat
        try:
            self.file = path.open("wb", buffering=0)
        except OSError as error:
            raise write_error(self.path, "the proof", error) from None

    def write(self, steps: memoryview) -> None:
        """Unbuffered, so a full disk is known before any answer is."""
        try:
            rest = memoryview(self.render(steps))
            while rest:
                rest = rest[self.file.write(rest) :]
        except OSError as error:
            raise write_error(self.path, "the proof", error) from None

    def close(self) -> None:
        self.file.close()
