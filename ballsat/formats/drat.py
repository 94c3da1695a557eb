"""Streams a DRAT proof to a file: text or binary, and compressed if the name says so."""

from __future__ import annotations

from pathlib import Path

from ballsat.formats.archives import compressor
from ballsat.formats.numerals import Numerals
from ballsat.formats.targets import Draft, overwrite

PIECE = 2**18  # words that are rendered at a time


class DratWriter:
    """An earlier file stays as it is until `finish`. Whatever happens, `close` must follow."""

    def __init__(self, path: Path, binary: bool) -> None:
        numerals = Numerals()
        self.render = numerals.binary_drat if binary else numerals.text_drat
        self.compressor = compressor(path.name)
        self.draft = Draft(path, "the proof")

    def open(self) -> None:
        self.draft.open()

    def write(self, steps: memoryview) -> None:
        """In pieces, as a round of simplifiers may write a whole large formula at once."""
        start = 0
        while start < len(steps):
            end = min(start + PIECE, len(steps))
            # A 0 after anything else ends a step. The 0 that flags an addition follows a 0.
            while end < len(steps) and not (steps[end - 2] and not steps[end - 1]):
                end += 1
            self.draft.write(self.compressor.compress(self.render(steps[start:end])))
            start = end

    def finish(self, refutes: bool) -> None:
        """Call it before giving the answer, so that a full disk is reported in its place.

        After any other answer the file is left empty, or an earlier proof would pass for this one.
        """
        self.draft.write(self.compressor.flush())
        if refutes:
            self.draft.commit()
        elif self.draft.location:
            self.close()
            overwrite(self.draft.path, b"", "the proof")

    def close(self) -> None:
        self.draft.close()
