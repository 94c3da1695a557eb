"""SAT Competition output, which is `c`, `o`, `s` and `v` lines, and the cells of tables."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.arrays import ints
from ballsat.core.formula import decode, true_literals
from ballsat.formats.numerals import Numerals
from ballsat.formats.source import printable

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

STRETCH = 1 << 16  # variables rendered at a time
FORMULA = r"['\s]*[=+\-@]"  # how a cell starts that a spreadsheet would run, or its escape


def comment(text: str) -> bytes:
    """One `c` line, whatever the text holds."""
    return f"c {printable(text)}\n".encode()


def value_lines(model: Bits) -> Iterator[bytes]:
    numerals = Numerals()
    for first in range(0, len(model), STRETCH):
        yield numerals.values(decode(true_literals(model[first : first + STRETCH], first)).data)
    yield numerals.values(ints(1)) + b"\n"


def model_lines(rows: Bits, variables: Any) -> bytes:
    """One unwrapped `v` line for each row of values, which are those of these variables."""
    literals = np.zeros((len(rows), len(variables) + 1), np.int32)
    literals[:, :-1] = np.where(rows, variables, -variables)
    return Numerals().lines(literals.ravel().data)


def model_pieces(rows: Bits, variables: Any) -> Iterator[bytes]:
    """The text of `model_lines` in pieces, so that a very long line is never held whole."""
    if len(variables) <= STRETCH:
        yield model_lines(rows, variables)
        return
    for row in rows:
        yield b"v"
        for first in range(0, len(variables), STRETCH):
            span = slice(first, first + STRETCH)
            yield model_lines(row[None, span], variables[span])[1:].removesuffix(b" 0\n")
        yield b" 0\n"


def as_cell(text: str, quotes: bool = False) -> str:
    """A CSV cell that stays one cell, and that a spreadsheet will not run."""
    if re.match(FORMULA, text) and not re.fullmatch(r"[-+]|-\d+", text):
        text = f"'{text}"
    return in_quotes(text) if quotes or re.search(r'[,;|"#]', text) else text


def in_quotes(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
