"""The parser's inner loop: integers, blanks and comments. It stops at anything else."""

from __future__ import annotations

from ballsat.core.arrays import grown, ints
from ballsat.core.formula import MAX_VARIABLE

NEWLINE, SPACE, TAB, RETURN = b"\n \t\r"
PLUS, MINUS, ZERO, NINE = b"+-09"
LOWER_A, UPPER_A, LOWER_C, UPPER_C = b"aAcC"


class Scanner:
    """Collects literals and clause ends, with the facts that a diagnosis needs."""

    def __init__(self) -> None:
        self.literals = ints(0)
        self.starts = ints(1)
        self.size = 0
        self.clauses = 0
        self.variables = 0
        self.declared = 2**62  # a lone 0 after this many clauses is no clause
        self.below_header = False
        self.line = 1
        self.line_start = 0  # `size` when this line began
        self.in_comment = False
        self.comments = 0
        self.stray_zero_line = 0
        self.empty_clause_line = 0
        self.open_lines = 0  # lines whose last literal has no 0 after it
        self.first_open_line = self.last_open_line = 0
        self.incremental = False  # then an `a` before a clause makes it a query
        self.asked = ints(0)  # the clauses that are queries
        self.queries = self.last_query_line = 0
        self.query_line = 0  # that of a query whose 0 has yet to come
        self.open_query_line = 0  # that of the first whose 0 was not on its line

    def reserve(self, literals: int, clauses: int) -> None:
        self.literals = grown(self.literals, literals)
        self.starts = grown(self.starts, clauses + 1)

    def forget(self) -> None:
        """Drop the numbers of a title. Precondition: no clause is complete."""
        self.size = self.line_start = self.variables = self.open_lines = self.first_open_line = 0

    def scan(self, text: bytes, position: int) -> int:
        """Read from `position`; return where the first unknown word starts, or the text's length.

        The word's line must end, or a blank must follow it, within the text.
        """
        most = (len(text) - position) // 2 + 1
        self.reserve(self.size + most, self.clauses + most)
        if self.incremental:
            self.asked = grown(self.asked, self.queries + most)
        self.text = memoryview(text + b"\0")  # the sentinel stops every inner loop
        return self._scan(position, len(text))

    def _scan(self, position: int, end: int) -> int:
        if self.in_comment:
            position = self._skip_comment(position, end)
        while position < end:
            byte = self.text[position]
            digits = position + (byte == MINUS) + (byte == PLUS)
            after = digits
            variable = 0
            while ZERO <= self.text[after] <= NINE and variable <= MAX_VARIABLE:
                variable = 10 * variable + self.text[after] - ZERO
                after += 1
            if after > digits:
                if variable > MAX_VARIABLE:
                    return position
                if not self._is_blank(after) and (variable or not self._is_glued_comment(after)):
                    return position
                if variable:
                    self.literals[self.size] = 2 * variable - 2 + (byte == MINUS)
                    self.size += 1
                    self.variables = max(self.variables, variable)
                elif digits > position:
                    return position  # -0 is a slip, not a clause's end
                else:
                    self._end_clause()
                position = after + (self.text[after] == SPACE)
            elif byte == NEWLINE:
                self._end_line()
                position += 1
            elif self._is_blank(position):
                position += 1
            elif self._is_comment(position):
                self.comments += 1
                position = self._skip_comment(position, end)
            elif self._is_query(position):
                self.asked[self.queries], self.query_line = self.clauses, self.line
                self.queries += 1
                position += 1
            else:
                return position
        return end

    def _is_blank(self, position: int) -> bool:
        byte = self.text[position]
        return byte == SPACE or TAB <= byte <= RETURN

    def _line_is_open(self) -> bool:
        return self.size > max(self.line_start, self.starts[self.clauses])

    def _is_comment(self, position: int) -> bool:
        """Inside a clause only a lone c opens a comment, so that a mistyped word is an error."""
        byte = self.text[position]
        if byte != LOWER_C and byte != UPPER_C:
            return False
        return not self._line_is_open() or self._is_blank(position + 1)

    def _is_glued_comment(self, position: int) -> bool:
        """Whether a comment starts right behind a zero.

        Not above a header, where `0c` may be hexadecimal, nor where c may be a mistyped blank.
        """
        byte = self.text[position]
        if not self.below_header or (byte != LOWER_C and byte != UPPER_C):
            return False
        following = self.text[position + 1]
        return not ZERO <= following <= NINE and following != MINUS and following != PLUS

    def _is_query(self, position: int) -> bool:
        byte = self.text[position]
        if not self.incremental or (byte != LOWER_A and byte != UPPER_A) or self.query_line:
            return False
        return self.size == self.starts[self.clauses] and self._is_blank(position + 1)

    def _skip_comment(self, position: int, end: int) -> int:
        while position < end and self.text[position] != NEWLINE:
            position += 1
        self.in_comment = position == end
        return position

    def _end_clause(self) -> None:
        if self.query_line:
            if self.query_line < self.line:
                self.open_query_line = self.open_query_line or self.query_line
            self.last_query_line, self.query_line = self.query_line, 0
        elif self.size == self.starts[self.clauses]:
            if self.clauses >= self.declared:
                self.stray_zero_line = self.stray_zero_line or self.line
                return
            self.empty_clause_line = self.empty_clause_line or self.line
        self.clauses += 1
        self.starts[self.clauses] = self.size

    def _end_line(self) -> None:
        if self._line_is_open():
            self.open_lines += 1
            self.last_open_line = self.line
            self.first_open_line = self.first_open_line or self.line
        self.line += 1
        self.line_start = self.size
