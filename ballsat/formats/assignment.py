"""Reads literals: a centre, assumptions, or any solver's output, by number or by name."""

from __future__ import annotations

import re
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.formula import MAX_VARIABLE
from ballsat.errors import InputError
from ballsat.formats.scanner import Scanner
from ballsat.formats.source import name_of, plain, quoted, read_chunks, text_of

if TYPE_CHECKING:
    from ballsat.core.formula import Ints

_SATISFIABLE = r"(s\s+)?(sat|satisfiable|optimum found)$|o\s+\d+$"
_NO_MODEL = r"(s\s+)?(unsat|unsatisfiable|unknown|indet|indeterminate)$"
_TRUTH = dict.fromkeys(["1", "y", "yes", "true", "on"], 0)
_TRUTH |= dict.fromkeys(["0", "n", "no", "false", "off"], 1)


class Names:
    """The names that a formula's comments give its variables."""

    def __init__(self, of_variable: dict[int, str]) -> None:
        self.of_variable = of_variable

    @cached_property
    def variables(self) -> dict[str, list[int]]:
        variables: dict[str, list[int]] = {}
        for variable, name in self.of_variable.items():
            variables.setdefault(" ".join(plain(name).split()), []).append(variable)
        return variables

    def literals(self, text: str) -> list[int]:
        """The DIMACS literals in a line: one name that has blanks, or a list of words."""
        text = " ".join(plain(text).split())
        whole = self._literal(text)
        if whole is not None:
            return [whole]
        literals = []
        for word in re.findall(r"[^\s,;]+", text):
            literal = self._literal(word)
            if literal is None:
                raise InputError(f"{quoted(word)} {self._cure(text, word)}")
            literals.append(literal)
        return literals

    def _literal(self, text: str) -> int | None:
        if re.fullmatch(r"[-+]?[0-9]+", text):
            if len(text) > 20 or abs(int(text)) > MAX_VARIABLE:
                raise InputError(f"variable {quoted(text)} is out of range; check the numbering")
            return int(text)
        readings = [(text, 0), (text[1:].lstrip(), {"-": 1, "!": 1, "~": 1, "+": 0}.get(text[:1]))]
        name, _, value = text.rpartition("=")
        readings.append((name.rstrip(), _TRUTH.get(value.lstrip().lower())))
        for name, negated in readings:
            if negated is not None and name in self.variables:
                first, *others = (variable + 1 for variable in self.variables[name])
                if others:
                    raise InputError(
                        f"{quoted(name)} names variables {first} and {others[0]}; use the number"
                    )
                return -first if negated else first
        return None

    def _cure(self, *texts: str) -> str:
        if not self.variables:
            return "is not a literal, and the formula names no variables; write signed numbers"
        from difflib import get_close_matches

        for text in texts:
            for close in get_close_matches(text[:100], self.variables, 1):
                return f"is not a variable's name; did you mean {quoted(close)}?"
        return "is not a variable's name; use a name from the formula's comments, or a number"


def read_literals(path: str, names: Names, variables: int) -> Ints:
    """The literals of a file, in the inner numbering. Zeros and status lines are passed over."""
    scanner = Scanner()
    for chunk in read_chunks(path):
        text = (b"\n" + _without_bit_string(chunk, variables)).replace(b"\nv ", b"\n")[1:]
        try:
            # The scanner would take a name that starts with c for a comment.
            for piece in [text] if _is_numeric(text) else text.splitlines(keepends=True):
                stop = scanner.scan(piece, 0) if _is_numeric(piece) else 0
                while stop < len(piece):
                    line, newline, piece = piece[stop:].partition(b"\n")
                    piece = b"%s %s%s" % (_numbers_of(text_of(line), names), newline, piece)
                    stop = scanner.scan(piece, 0)
        except InputError as error:
            raise InputError(f"{name_of(path)}:{scanner.line}: {error}") from None
    if not scanner.size and not scanner.clauses:
        raise InputError(
            f"{name_of(path)}: it is empty, or has no model; check what produced it "
            "(a list of no literals is written 0)"
        )
    return np.asarray(scanner.literals)[: scanner.size]


def _is_numeric(text: bytes) -> bool:
    return not text.translate(None, b"-0123456789 \n")


def _without_bit_string(chunk: bytes, variables: int) -> bytes:
    """MaxSAT solvers print a model as one word of zeros and ones."""

    line = re.search(rb"\nv ([01]{2,}) *\n", b"\n" + chunk)
    if not line or len(line[1]) != variables:
        return chunk
    literals = (b"%d" % (v if bit == ord("1") else -v) for v, bit in enumerate(line[1], 1))
    return chunk.replace(b"v " + line[1], b" ".join(literals))


def _numbers_of(line: str, names: Names) -> bytes:
    line = plain(line).strip()
    if line not in names.variables:
        if re.match(_NO_MODEL, line, re.I):
            raise InputError(f"it says {quoted(line)}, so it holds no model; give one that does")
        if re.match(_SATISFIABLE + r"|#|\x1a", line, re.I):
            return b""
    try:
        literals = names.literals(line)
    except InputError:
        if re.match(r"[cC](\s|$)", line):
            return b""
        if not re.match(r"[vV](\s|$)|\[.*\]$", line):
            raise
        literals = names.literals(line.strip("[]") if line[0] == "[" else line[1:])
    return " ".join(map(str, literals)).encode()
