"""The clauses that branch and bound has met, as rows of a 0-1 program over flips.

Column j stands for a variable, and `x[j]` for how far it is flipped. In a row, entry 2j asks for
that flip and entry 2j + 1 for its absence. A clause becomes a row only once some x violates it.
"""

from __future__ import annotations

from ballsat.core.arrays import chars, floats, grown, ints
from ballsat.repair.sentinels import Sentinels

TOLERANCE = 0.02  # a smaller flip or violation is not worth a row


class Rows:
    def __init__(self, sentinels: Sentinels) -> None:
        self.sentinels = sentinels
        variables = self.sentinels.variables
        self.column = ints(variables)  # plus one, so that 0 is none
        self.owner = ints(variables)  # the part that last had the column
        self.is_row = chars(len(self.sentinels.next))
        self.variable, self.last_row = ints(variables), ints(2 * variables)
        self.x = floats(variables)
        self.clause, self.starts, self.entries = ints(0), ints(1), ints(0)
        self.y = floats(0)  # each row's dual value
        self.met: set[int] = set()
        self.part = self.columns = self.size = self.work = 0

    def clear(self, part: int) -> None:
        """Start on another part. `met` collects the earlier parts whose columns it takes."""
        for column in range(self.columns):
            self.column[self.variable[column]] = 0
        for row in range(self.size):
            self.is_row[self.clause[row]] = 0
        self.part = part
        self.columns = self.size = 0
        self.met = set()

    def add(self, clause: int) -> None:
        start, end = self.sentinels.starts[clause], self.sentinels.starts[clause + 1]
        top = self.starts[self.size]
        if self.size + 2 > len(self.starts) or self.size >= min(len(self.y), len(self.clause)):
            self.starts = grown(self.starts, self.size + 256)
            self.clause = grown(self.clause, self.size + 256)
            self.y = grown(self.y, self.size + 256)
        if top + end - start > len(self.entries):
            self.entries = grown(self.entries, top + end - start + 1024)
        self.is_row[clause] = 1
        self.clause[self.size] = clause
        self.y[self.size] = 0.0
        self.size += 1
        for i in range(start, end):
            literal = self.sentinels.literals[i]
            entry = 2 * self._column_of(literal >> 1) + self.sentinels.holds(literal)
            if self.last_row[entry] != self.size:  # the formula may repeat a literal
                self.last_row[entry] = self.size
                self.entries[top] = entry
                top += 1
        self.starts[self.size] = top
        self.work += 20 * (end - start)

    def _column_of(self, variable: int) -> int:
        if not self.column[variable]:
            if self.owner[variable] and self.owner[variable] != self.part:
                self.met.add(self.owner[variable])
            self.owner[variable] = self.part
            self.variable[self.columns] = variable
            self.x[self.columns] = 0.0
            self.last_row[2 * self.columns] = self.last_row[2 * self.columns + 1] = 0
            self.columns += 1
            self.column[variable] = self.columns
        return self.column[variable] - 1

    def cost(self, column: int) -> int:
        return self.sentinels.cost[self.variable[column]]

    def separate(self, column: int, x: memoryview[float]) -> None:
        """Make rows of the clauses that hang on a column and that x violates."""
        link = self.sentinels.first[self.variable[column]] if x[column] > TOLERANCE else 0
        while link:
            clause = link - 1
            link = self.sentinels.next[clause]
            self.work += 7
            if self.is_row[clause]:
                continue
            truth = 0.0
            self.work += self.sentinels.starts[clause + 1] - self.sentinels.starts[clause]
            for i in range(self.sentinels.starts[clause], self.sentinels.starts[clause + 1]):
                literal = self.sentinels.literals[i]
                other = self.column[literal >> 1]
                flip = x[other - 1] if other else 0.0
                truth += 1 - flip if self.sentinels.holds(literal) else flip
            if truth < 1 - TOLERANCE:
                self.add(clause)
