"""A simplified formula as DIMACS, with comments that say how to rebuild a model of the original."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.core.formula import Formula, decode, encode
from ballsat.errors import InputError
from ballsat.formats.numerals import Numerals

if TYPE_CHECKING:
    from ballsat.formats.names import NamedFormula

FORMAT = 1
_TITLE = rb"(?m)^[ \t]*c[ \t]+ballsat[ \t]+simplified[ \t]+([0-9]{1,9})\b(.*)"
_FIELDS = rb"\s+variables\s+([0-9]{1,9})\s+clauses\s+([0-9]{1,10})\s+checksum\s+([0-9a-f]{8})\s*"
_REMOVED = rb"(?m)^[ \t]*c[ \t]+r((?:[ \t]+-?[1-9][0-9]{0,8})+[ \t]+0)[ \t]*$"


class Simplified(NamedTuple):
    """The original had so many `variables`. Each `removed` clause begins with its witness."""

    formula: Formula
    removed: Formula
    variables: int

    def checksum(self) -> bytes:
        """Of the numbers, so that it does not matter how the file is packed or its lines end."""
        total = zlib.crc32(b"%d" % self.variables)
        for formula in self.formula, self.removed:
            for numbers in formula.literals, formula.starts:
                total = zlib.crc32(np.ascontiguousarray(numbers, "<i4").data, total)
        return b"%08x" % total


def render(simplified: Simplified) -> Iterator[bytes]:
    formula, removed, variables = simplified
    fields = FORMAT, variables, len(formula), simplified.checksum()
    yield b"c ballsat simplified %d variables %d clauses %d checksum %s\n" % fields
    yield from _lines(removed, b"c r ")
    yield b"p cnf %d %d\n" % (formula.variables, len(formula))
    yield from _lines(formula, b"")


def _lines(formula: Formula, prefix: bytes) -> Iterator[bytes]:
    for chunk in formula.chunks():
        numbers = np.insert(decode(chunk.literals), chunk.starts[1:], 0)
        yield Numerals().lines(numbers.data).replace(b"v ", prefix)


def parse(file: NamedFormula, name: str) -> Simplified:
    """Clauses that a user has appended are left out."""
    title = re.search(_TITLE, file.comments)
    if not title:
        raise InputError(
            f"{name}: it lacks the comments that rebuild a model; give the file that "
            "'ballsat simplify' wrote, and then the solver's output"
        )
    if int(title[1]) > FORMAT:
        raise InputError(
            f"{name}: a later ballsat wrote it; upgrade, or simplify the formula again"
        )
    numbers = np.fromstring(b"".join(re.findall(_REMOVED, file.comments)), np.int32, sep=" ")
    ends = np.flatnonzero(numbers == 0)
    starts = np.concatenate([[0], ends - np.arange(len(ends))], dtype=np.int32)
    removed = Formula(file.variables, encode(numbers[numbers != 0]), starts)
    if fields := re.fullmatch(_FIELDS, title[2]):
        simplified = Simplified(file.section(0, int(fields[2])), removed, int(fields[1]))
        fits = max(simplified.variables, np.abs(numbers).max(initial=0)) <= file.variables
        if fits and simplified.checksum() == fields[3]:
            return simplified
    raise InputError(
        f"{name}: it is damaged or was edited, as its checksum shows; simplify the formula again"
    )
