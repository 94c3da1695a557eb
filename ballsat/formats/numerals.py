"""Turns literals into bytes: decimal for models and text proofs, 7-bit groups for binary DRAT."""

from __future__ import annotations

from ballsat.core.arrays import chars

COLUMNS = 78
NEWLINE, SPACE, MINUS, ZERO = b"\n -0"
ADD, DELETE, VALUE = b"adv"


class Numerals:
    """Renders DIMACS literals. A proof step is a flag (1 deletes), its literals, and 0."""

    def __init__(self) -> None:
        self.column = 0  # of the unfinished v line

    def values(self, literals: memoryview[int]) -> bytes:
        """The next stretch of `v` lines. The caller ends the last line."""
        self._begin(literals)
        for i in range(len(self.source)):
            width = 1 + self._width(self.source[i])
            if self.column + width > COLUMNS:
                self._put(NEWLINE)
                self.column = 0
            if self.column == 0:
                self._put(VALUE)
                self.column = 1
            self._put(SPACE)
            self._put_decimal(self.source[i])
            self.column += width
        return self._end()

    def lines(self, literals: memoryview[int]) -> bytes:
        """A `v` line for each run of literals that ends in 0."""
        self._begin(literals)
        for i in range(len(self.source)):
            if i == 0 or self.source[i - 1] == 0:
                self._put(VALUE)
            self._put(SPACE)
            self._put_decimal(self.source[i])
            if self.source[i] == 0:
                self._put(NEWLINE)
        return self._end()

    def text_drat(self, steps: memoryview[int]) -> bytes:
        self._begin(steps)
        i = 0
        while i < len(self.source):
            if self.source[i]:
                self._put(DELETE)
                self._put(SPACE)
            i += 1
            while self.source[i]:
                self._put_decimal(self.source[i])
                self._put(SPACE)
                i += 1
            self._put(ZERO)
            self._put(NEWLINE)
            i += 1
        return self._end()

    def binary_drat(self, steps: memoryview[int]) -> bytes:
        self._begin(steps)
        i = 0
        while i < len(self.source):
            self._put(DELETE if self.source[i] else ADD)
            i += 1
            while self.source[i]:
                code = 2 * abs(self.source[i]) + (1 if self.source[i] < 0 else 0)
                while code > 127:
                    self._put((code & 127) - 128)  # the high bit, as a signed byte
                    code >>= 7
                self._put(code)
                i += 1
            self._put(0)
            i += 1
        return self._end()

    def _begin(self, source: memoryview[int]) -> None:
        self.source = source
        self.bytes = chars(14 * len(source))
        self.size = 0

    def _end(self) -> bytes:
        return memoryview(self.bytes)[: self.size].tobytes()

    def _put(self, byte: int) -> None:
        self.bytes[self.size] = byte
        self.size += 1

    def _width(self, number: int) -> int:
        width = 1 + (number < 0)
        power = 10
        while power <= abs(number):
            power *= 10
            width += 1
        return width

    def _put_decimal(self, number: int) -> None:
        self.bytes[self.size] = MINUS  # overwritten by a digit if the number is positive
        first = self.size + (number < 0)
        self.size += self._width(number)
        number = abs(number)
        for i in range(self.size - 1, first - 1, -1):
            self.bytes[i] = ZERO + number % 10
            number //= 10
