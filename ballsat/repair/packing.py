"""Lower bounds on the flips that a repair needs, from the dual of its linear program.

Any weights y >= 0 on the rows give a bound, so it is sound however roughly they are found. They
start as a disjoint packing and improve by the primal-dual method of Pock and Chambolle (2011).
"""

from __future__ import annotations

from ballsat.core.arrays import chars, floats, grown, ints
from ballsat.repair.rows import Rows

BALANCE = 1.5  # the primal step against the dual one


class Packing:
    """Works on the live rows: those that the fixed columns leave open, less their fixed entries."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        variables = len(self.rows.x)
        self.value = chars(2 * variables)  # of each entry: 1 true, -1 false, 0 free
        self.trail, self.free, self.degree = ints(variables), ints(variables), ints(variables)
        self.ahead = floats(2 * variables)  # each entry's truth at the extrapolated x
        self.load = floats(2 * variables)  # the weight of the rows that hold each entry
        self.live, self.starts, self.entries = ints(0), ints(0), ints(0)
        self.fixed = self.paid = self.live_size = self.free_size = self.work = 0

    def fix(self, entry: int) -> None:
        self.value[entry], self.value[entry ^ 1] = 1, -1
        self.rows.x[entry >> 1] = 1 - (entry & 1)
        self.paid += self.rows.cost(entry >> 1) * (1 - (entry & 1))
        self.trail[self.fixed] = entry
        self.fixed += 1

    def backtrack(self, fixed: int) -> None:
        while self.fixed > fixed:
            self.fixed -= 1
            entry = self.trail[self.fixed]
            self.value[entry] = self.value[entry ^ 1] = 0
            self.paid -= self.rows.cost(entry >> 1) * (1 - (entry & 1))

    def reduce(self) -> bool:
        """List the live rows, and fix the entry of any unit. Fail on an empty row."""
        if len(self.starts) < len(self.rows.starts) or len(self.entries) < len(self.rows.entries):
            self.live = grown(self.live, len(self.rows.starts))
            self.starts = grown(self.starts, len(self.rows.starts))
            self.entries = grown(self.entries, len(self.rows.entries))
        self.live_size = 0
        self.work += 2 * self.rows.starts[self.rows.size] + 2 * self.rows.columns
        for row in range(self.rows.size):
            start = top = self.starts[self.live_size]
            satisfied = False
            for i in range(self.rows.starts[row], self.rows.starts[row + 1]):
                entry = self.rows.entries[i]
                self.entries[top] = entry
                top += self.value[entry] == 0
                satisfied |= self.value[entry] > 0
            if satisfied:
                continue
            if top == start:
                return False
            if top == start + 1:
                self.fix(self.entries[start])
            self.live[self.live_size] = row
            self.live_size += 1
            self.starts[self.live_size] = top
        self._list_free()
        return True

    def _list_free(self) -> None:
        for column in range(self.rows.columns):
            self.degree[column] = 0
            self.load[2 * column] = self.load[2 * column + 1] = 0.0
        for k in range(self.live_size):
            for i in range(self.starts[k], self.starts[k + 1]):
                self.degree[self.entries[i] >> 1] += 1
                self.load[self.entries[i]] += self.rows.y[self.live[k]]
        self.free_size = 0
        for column in range(self.rows.columns):
            if self.value[2 * column]:
                continue
            if self.degree[column]:
                self.free[self.free_size] = column
                self.free_size += 1
            else:
                self.rows.x[column] = 0.0

    def pack(self) -> None:
        """Give weight 1 to a maximal set of disjoint rows. Precondition: all rows ask for flips."""
        for k in range(self.live_size):
            fits = True
            for i in range(self.starts[k], self.starts[k + 1]):
                fits = fits and self.reduced_cost(self.entries[i] >> 1) >= 1
            if fits:
                self.rows.y[self.live[k]] = 1.0
                for i in range(self.starts[k], self.starts[k + 1]):
                    self.load[self.entries[i]] += 1.0

    def improve(self, steps: int) -> None:
        for _ in range(steps):
            for j in range(self.free_size):
                column = self.free[j]
                old = self.rows.x[column]
                new = old - BALANCE * self.reduced_cost(column) / self.degree[column]
                new = min(max(new, 0.0), 1.0)
                self.rows.x[column] = new
                self.ahead[2 * column] = 2 * new - old
                self.ahead[2 * column + 1] = 1 - 2 * new + old
                self.load[2 * column] = self.load[2 * column + 1] = 0.0
            for k in range(self.live_size):
                start, end = self.starts[k], self.starts[k + 1]
                shortfall = 1.0
                for i in range(start, end):
                    shortfall -= self.ahead[self.entries[i]]
                y = max(self.rows.y[self.live[k]] + shortfall / (BALANCE * (end - start)), 0.0)
                self.rows.y[self.live[k]] = y
                for i in range(start, end):
                    self.load[self.entries[i]] += y
        self.work += steps * (self.starts[self.live_size] + self.free_size)

    def reduced_cost(self, column: int) -> float:
        """What flipping the column adds to the bound; if negative, what not flipping it adds."""
        return self.rows.cost(column) - self.load[2 * column] + self.load[2 * column + 1]

    def bound(self) -> float:
        """The Lagrangian of y, less a margin that covers rounding."""
        total = size = 0.0
        for k in range(self.live_size):
            total += self.rows.y[self.live[k]]
        for j in range(self.free_size):
            column = self.free[j]
            total += min(self.reduced_cost(column), 0.0) - self.load[2 * column + 1]
            size += 1 + self.load[2 * column] + self.load[2 * column + 1]
        return self.paid + total - 1e-7 * size
