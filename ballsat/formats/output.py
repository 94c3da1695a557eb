"""SAT Competition output: `c`, `o`, `s` and `v` lines."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ballsat.core.arrays import ints
from ballsat.core.formula import decode, true_literals
from ballsat.formats.numerals import Numerals
from ballsat.formats.source import printable

if TYPE_CHECKING:
    from ballsat.core.formula import Bits


def comment(text: str) -> bytes:
    """One `c` line, whatever the text holds."""
    return f"c {printable(text)}\n".encode()


def value_lines(model: Bits, stretch: int = 1 << 16) -> Iterator[bytes]:
    numerals = Numerals()
    for first in range(0, len(model), stretch):
        yield numerals.values(decode(true_literals(model[first : first + stretch], first)).data)
    yield numerals.values(ints(1)) + b"\n"
