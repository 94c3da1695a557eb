"""Reads DIMACS CNF and iCNF. A fault with one clear reading is a warning, and others are errors."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.formula import MAX_LITERALS, MAX_VARIABLE, Formula
from ballsat.errors import InputError
from ballsat.formats import source
from ballsat.formats.archives import Unpacker
from ballsat.formats.scanner import Scanner
from ballsat.formats.source import name_of, plain, quoted, read_chunks, text_of

if TYPE_CHECKING:
    from ballsat.formats.icnf import Queries
    from ballsat.formats.names import NamedFormula

MAX_TITLE_LINES = 1000

_NUMBER = r"\s+\+?([0-9]{1,40})"
# The Model Counting Competition adds a third number: how many variables are shown.
_HEADER = rf"(?i)p\s+cnf{_NUMBER}{_NUMBER}(?:{_NUMBER})?(\s+c(\s.*)?)?\s*$"
_PROJECTED = rb"(?im)^[ \t]*c[ \t]+(p[ \t]+show|ind|t[ \t]+pw?mc)\b"
_COMMENTS = rb"(?m)^(?:[ \t]*[cC].*\n?)+"
_IDLE = r"(?m)[cC].*$|[\s\x1a]+"  # comments, blanks and DOS's end mark
_WEIGHTED = "this is weighted MaxSAT (WCNF); use a MaxSAT solver"
_EMPTY_CLAUSE = "a lone 0 is an empty clause, which nothing satisfies; delete it if it is a slip"
_QUANTIFIED = "this is a quantified formula (QDIMACS); use a QBF solver"
_WEIGHTED_NAME = r"(?i)\.wcnf(\.(gz|xz|bz2|lzma|zip|txt))*$"
_OTHER_FORMATS = {
    r"p\s+wcnf\b|h\s+-?\d": _WEIGHTED,
    r"p\s+(edges?|col)\b": "this is a DIMACS graph (edge format); encode the problem as CNF",
    r"e(\s+\d+)*\s+0$": _QUANTIFIED,
    r"a(\s+\d+)*\s+0$": f"{_QUANTIFIED}, or if it is iCNF write the header 'p inccnf'",
    r"a(\s+-?\d+)*\s+0$": "this is a query of iCNF; write the header 'p inccnf' at the top",
    r"p\s+inccnf(\s|$)": "this is iCNF, which only 'ballsat solve' reads; give plain CNF here",
    r"x\s*-?\d+(\s+-?\d+)*\s+0$|p\s+xn?or\b": "XOR lines are unsupported; encode them as clauses",
    r"p\s+(cnf\+|icnf|knf|gcnf|sat\w*)(\s|$)": "this is not plain CNF; convert it to 'p cnf'",
}


class DimacsReader:
    """Reads one file. iCNF needs `takes_queries`; it gives its clauses, and leaves `queries`."""

    def __init__(
        self, path: str, warn: Callable[[str], None], *, strict: bool = False, relaxed: bool = False
    ) -> None:
        self.path, self.name = path, name_of(path)
        self.report, self.strict, self.relaxed = warn, strict, relaxed
        self.scanner, self.unpacker = Scanner(), Unpacker(source.MAX_BYTES)
        self.header: tuple[int, int] | None = None
        self.header_line = 0
        self.title: list[tuple[int, str]] = []
        self.end_line = 0  # that of an end mark
        self.trailer = ""  # what follows it
        self.counts_shown = self.projected = self.takes_queries = False
        self.queries: Queries | None = None

    def read(self) -> Formula:
        return self._read(None)

    def read_named(self) -> NamedFormula:
        """The formula, with its comments."""
        from ballsat.formats.names import NamedFormula

        remarks: list[bytes] = []
        return NamedFormula(self._read(remarks), b"".join(remarks), self.path)

    def _read(self, remarks: list[bytes] | None) -> Formula:
        for chunk in read_chunks(self.path, self.unpacker):
            before, continued = self.scanner.comments, self.scanner.in_comment
            self._feed(chunk)
            if (self.counts_shown or not self.header) and self.scanner.comments > before:
                self.projected = self.projected or bool(re.search(_PROJECTED, chunk))
            if remarks is not None and continued:  # a line longer than a chunk
                remarks.append(b"".join(chunk.partition(b"\n")[:2]))
                chunk = chunk.partition(b"\n")[2]
            if remarks is not None and self.scanner.comments > before:
                remarks += re.findall(_COMMENTS, chunk)
            if max(self.scanner.size, self.scanner.clauses) > MAX_LITERALS:
                raise self._error(f"past the limit of {MAX_LITERALS:,} literals; split the problem")
        return self._finish()

    def _feed(self, text: bytes) -> None:
        position = 0
        while not self.end_line and (position := self.scanner.scan(text, position)) < len(text):
            end = text.find(b"\n", position)
            end = len(text) if end < 0 else end
            rest = text_of(text[position:end])
            if plain(rest) != rest:
                self._feed(plain(rest).encode() + b" ")
            else:
                self._read_words(rest.strip() or rest)
            position = end
        if self.end_line:
            self._read_trailer(text_of(text[position:]))

    def _read_trailer(self, text: str) -> None:
        """SATLIB's files end in a line with % and one with 0. Anything more would be lost."""
        self.trailer += re.sub(_IDLE, "", plain(text))
        if self.trailer not in ("", "0"):
            raise self._error(
                "this line ends the formula, but more follows; delete the line, start it with c "
                "if it is a comment, or give one formula a file",
                self.end_line,
            )

    def _read_words(self, rest: str) -> None:
        """Deal with the rest of a line that is neither numbers nor a comment."""
        started = self.header or self.scanner.clauses
        if re.match(rf"(?i)p\s+{'(inc)?' * self.takes_queries}cnf(\s|$)", rest):
            self._read_header(rest)
        elif self.scanner.incremental and re.match(r"[aA](\s|$)", rest):
            self._check_queries_closed()
            raise self._error("the clause before this query does not end in 0; add it")
        elif started and rest[0] in "%\x1a":  # SATLIB's and DOS's end marks
            self.end_line = self.scanner.line
            self._read_trailer(rest[1:])
        elif started:
            raise self._error(_complaint(rest))
        else:
            self.title.append((self.scanner.line, rest))
            self.scanner.forget()
            if len(self.title) > MAX_TITLE_LINES or (rest[0] in "pP" and _other_format(rest)):
                raise self._not_dimacs()

    def _read_header(self, line: str) -> None:
        if self.header:
            raise self._error(
                f"a second header (the first is on line {self.header_line}); "
                "give one formula a file"
            )
        if self.scanner.clauses:
            raise self._error("the header comes after clauses; move it to the top")
        if re.match(r"(?i)p\s+inccnf(\s+c(\s.*)?)?\s*$", line):
            self.header, self.scanner.incremental = (0, 0), True
        elif match := re.match(_HEADER, line):
            self.header, self.counts_shown = (int(match[1]), int(match[2])), match[3] is not None
        else:
            right = "p inccnf" if re.match(r"(?i)p\s+inc", line) else "p cnf VARIABLES CLAUSES"
            raise self._error(f"bad header {quoted(line)}; write '{right}'")
        variables, clauses = self.header
        if variables > MAX_VARIABLE:
            raise self._error(f"past the limit of {MAX_VARIABLE:,} variables; renumber them")
        if self.title or self.scanner.size:
            first = self.title[0][0] if self.title else self.scanner.first_open_line
            self._warn("text above the header is skipped; start comments with c", first)
        self.header_line, self.scanner.below_header = self.scanner.line, True
        self.scanner.forget()
        if not self.scanner.incremental and not self.relaxed:
            self.scanner.declared = min(clauses, 2**62)
        # Unused room costs no memory. The cap keeps a wrong header from using up address space.
        expected = min(clauses, 2**23) + 2**18
        self.scanner.reserve(3 * expected, expected)

    def _finish(self) -> Formula:
        scanner = self.scanner
        if not self.header and any(
            re.search(_WEIGHTED_NAME, name) for name in (self.path, self.unpacker.member)
        ):  # since 2022 WCNF has no header, and a soft clause's weight looks like a literal
            raise InputError(
                f"{self.name}: by its name {_WEIGHTED}, or add a 'p cnf' header if it is plain CNF"
            )
        if not self.header and self.title:
            raise self._not_dimacs()
        if not self.header and not scanner.size and not scanner.clauses:
            raise InputError(
                f"{self.name}: the input is empty; check what produced it "
                "(a formula with no clauses is written 'p cnf 0 0')"
            )
        if self.counts_shown and not self.projected:
            raise self._error(
                "the header has a third number, as in weighted MaxSAT (WCNF); use a MaxSAT solver, "
                "or delete the number if the clauses have no weights",
                self.header_line,
            )
        unclosed = scanner.size > scanner.starts[scanner.clauses]
        if scanner.incremental:
            self._check_increments(unclosed)
        else:
            self._check_counts(scanner.clauses + unclosed, unclosed)
        if unclosed:
            self._warn("the last clause does not end in 0; add it", scanner.last_open_line)
            scanner.scan(b"\n0\n", 0)
        formula = Formula(
            max(scanner.variables, self.header[0] if self.header else 0),
            np.asarray(scanner.literals)[: scanner.size],
            np.asarray(scanner.starts)[: scanner.clauses + 1],
        )
        if scanner.incremental:
            from ballsat.formats.icnf import separate

            formula, self.queries = separate(formula, np.asarray(scanner.asked)[: scanner.queries])
        return formula

    def _check_queries_closed(self) -> None:
        if line := self.scanner.open_query_line or self.scanner.query_line:
            raise self._error("this query does not end in 0; add it, unless it is cut short", line)

    def _check_increments(self, unclosed: bool) -> None:
        """iCNF declares no counts, so nothing shows whether a line without its 0 is complete."""
        scanner = self.scanner
        self._check_queries_closed()
        if unclosed and not self.relaxed:
            raise self._error(
                "the last clause does not end in 0, so the file may be cut short; "
                "pass --relaxed to accept it as it is",
                scanner.last_open_line,
            )
        if scanner.open_lines > unclosed and not self.relaxed:
            message = (
                "this line has no 0, so its clause goes on in the next; add it if that is a slip"
            )
            self._warn(message, scanner.first_open_line)
        if scanner.empty_clause_line:
            self._warn(_EMPTY_CLAUSE, scanner.empty_clause_line)
        if scanner.queries and scanner.asked[scanner.queries - 1] < scanner.clauses + unclosed - 1:
            message = "this is the last query, so the clauses below are skipped; end with 'a 0'"
            self._warn(message, scanner.last_query_line)

    def _check_counts(self, found: int, unclosed: bool) -> None:
        scanner = self.scanner
        forgotten = f"clauses end in 0, and this line has none ({scanner.open_lines} such in all)"
        if not self.header:
            if not scanner.clauses and scanner.open_lines > 1:
                raise self._error(f"{forgotten}; add the zeros", scanner.first_open_line)
            self._warn(f"no header; add 'p cnf {scanner.variables} {found}'", 1)
        variables, clauses = self.header or (scanner.variables, found)
        counts = f"the header declares {clauses} clauses but the file has {found}"
        if found < clauses == scanner.clauses + scanner.open_lines:
            raise self._error(f"{forgotten}; add the zeros", scanner.first_open_line)
        if not self.relaxed:
            if found < clauses and scanner.open_lines > unclosed:
                raise self._error(
                    f"{counts}; {forgotten}; add the zeros, or pass --relaxed to accept the count",
                    scanner.first_open_line,
                )
            if found < clauses or (found > clauses and unclosed):
                raise self._error(
                    f"{counts}, so it may be cut short; pass --relaxed to accept it as it is",
                    self.header_line,
                )
            if found > clauses:
                self._check_surplus(counts)
            if scanner.variables > variables:
                self._check_range(variables)
        if scanner.stray_zero_line:
            self._warn(
                "a lone 0 after the declared clauses is no clause; delete it",
                scanner.stray_zero_line,
            )
        if scanner.empty_clause_line and (found != clauses or not self.header):
            self._warn(_EMPTY_CLAUSE, scanner.empty_clause_line)

    def _check_surplus(self, counts: str) -> None:
        """Only a header that is right tells an empty clause from a slip."""
        if line := self.scanner.empty_clause_line or self.scanner.stray_zero_line:
            raise self._error(
                f"{counts}, so this lone 0 may be an empty clause or a slip; "
                "delete it, or correct the header",
                line,
            )
        self._warn(f"{counts}; all of them count, so correct the header", self.header_line)

    def _check_range(self, declared: int) -> None:
        """Numbers out of range may be weights, if each of them starts a clause."""
        scanner = self.scanner
        counts = f"the header declares {declared} variables but {scanner.variables} is used"
        literals = np.asarray(scanner.literals)[: scanner.size]
        starts = np.asarray(scanner.starts)[: scanner.clauses + 1]
        firsts = literals[starts[:-1][np.diff(starts) > 1]]
        beyond = np.count_nonzero(literals >= 2 * declared)
        all_weighted = len(firsts) == scanner.clauses and not (firsts & 1).any()
        if all_weighted and np.count_nonzero(firsts >= 2 * declared) == beyond:
            raise self._error(
                f"{counts}, and only at the start of clauses, like a weight; "
                "use a MaxSAT solver, or correct the header",
                self.header_line,
            )
        self._warn(f"{counts}; correct the header", self.header_line)

    def _not_dimacs(self) -> InputError:
        for line, text in self.title:
            if _other_format(text) or re.match(r"[-+]?[0-9]+(\s|$)", text):
                return self._error(_complaint(text), line)
        line, text = self.title[0]
        return self._error(
            f"this is not DIMACS CNF: it has {quoted(text)} and no 'p cnf' header; "
            "check that it is the right file",
            line,
        )

    def _error(self, message: str, line: int = 0) -> InputError:
        return InputError(f"{self.name}:{line or self.scanner.line}: {message}")

    def _warn(self, message: str, line: int) -> None:
        if self.strict:
            raise self._error(f"{message} (refused by --strict)", line)
        self.report(str(self._error(message, line)))


def _other_format(line: str) -> str | None:
    matches = (cure for pattern, cure in _OTHER_FORMATS.items() if re.match(pattern, line, re.I))
    return next(matches, None)


def _complaint(rest: str) -> str:
    word = (rest.split() or [rest])[0]
    if re.fullmatch(r"[-+]?0*[1-9][0-9]{8,}", word):
        return f"variable {quoted(word)} is past the limit of {MAX_VARIABLE:,}; renumber them"
    return _other_format(rest) or (
        f"{quoted(word)} is not a literal; write clauses as integers that end in 0, "
        "and start comments with c"
    )
