"""Branch and bound for the fewest flips that repair one part's violated clauses."""

from __future__ import annotations

from ballsat.core.arrays import floats, ints
from ballsat.core.lane import NONE, OPEN, REFUTED, SATISFIED
from ballsat.errors import poll
from ballsat.repair.packing import Packing
from ballsat.repair.rows import Rows
from ballsat.repair.sentinels import Sentinels

# Tuned on generated planted 3-SAT.
STEPS = 12  # of the primal-dual method, between looks at the bound
GAIN = 0.15  # a look that finds the bound less improved than this uses up patience
ROOT_PATIENCE, PATIENCE = 8, 1
SLACK = 1.2  # how far above the bound a greedy repair may go


class Branching:
    """Looks for repairs that cost less than `upper`. The last one found is `flips`.

    None costs less than `lower`. Each attempt rules out, or finds, those below its `target`.
    """

    def __init__(self, sentinels: Sentinels) -> None:
        self.rows = Rows(sentinels)
        self.packing = Packing(self.rows)
        variables = len(self.rows.x)
        self.rounded = floats(variables)
        self.levels = ints(variables)  # where each untried decision stands on the trail
        self.flips: list[int] = []
        self.nodes = self.rounded_size = self.own_work = 0

    def start(self, part: int, clauses: list[int], upper: int) -> None:
        self.packing.backtrack(0)
        self.rows.clear(part)
        for clause in clauses:
            self.rows.add(clause)
            poll()
        self.upper, self.lower, self.depth = upper, 0, 0
        self.target, self.attempts = upper, 0
        self.fresh = True
        self._enter(ROOT_PATIENCE)

    @property
    def work(self) -> int:
        return self._work()

    def run(self, limit: int) -> int:
        """SATISFIED at each cheaper repair, and REFUTED when there is no more.

        It stops short of branching if it has met another part, as the two must then be merged.
        """
        while self._work() < limit:
            status = self._step()
            if status == SATISFIED or (status == REFUTED and not self._backtrack()):
                return status
            if self.depth and self.rows.met:
                break
        return OPEN

    def _enter(self, patience: int) -> None:
        self.nodes += 1
        self.patience = patience
        self.best_bound = -1.0

    def _step(self) -> int:
        fixed = self.packing.fixed
        self.target = min(self.target, self.upper)
        if max(self.lower, self.packing.paid) >= self.target or not self.packing.reduce():
            return REFUTED
        if self.packing.fixed > fixed:
            return OPEN
        if self.fresh:
            self.packing.pack()
        else:
            self.packing.improve(max(1, min(STEPS, 10**6 // (1 + self.packing.free_size))))
        bound = self.packing.bound()
        if not self.depth:
            whole = int(bound)
            self.lower = max(self.lower, min(whole + (bound > whole), self.target))
        if bound > self.target - 1:
            return REFUTED
        self.fresh = False
        rows = self.rows.size
        self._fix_by_cost(bound)
        for column in range(self.rows.columns):
            self.rows.separate(column, self.rows.x)
        if bound > self.best_bound + GAIN:
            self.best_bound = bound
        else:
            self.patience -= 1
        if self._round(min(self.upper, SLACK * bound + 1.5)):
            return SATISFIED
        if self.patience <= 0 and self.packing.fixed == fixed and self.rows.size == rows:
            self._branch()
        return OPEN

    def _fix_by_cost(self, bound: float) -> None:
        for j in range(self.packing.free_size):
            column = self.packing.free[j]
            cost = self.packing.reduced_cost(column)
            if bound + abs(cost) > self.target - 1:
                self.packing.fix(2 * column + (cost > 0))

    def _round(self, most: float) -> bool:
        """Repair greedily, by the most flipped column of each violated row, for less than `most`.

        One wrong flip can call for ever more, and each makes rows, so `most` stays near the bound.
        """
        self.spent = 0
        for column in range(self.rounded_size):
            self.rounded[column] = 0.0
        self.rounded_size = 0
        for column in range(self.rows.columns):
            if self.rows.x[column] > 0.7:
                self._flip(column)
        repaired = True
        while repaired and self.spent < most:
            repaired = False
            for column in range(self.rows.columns):
                self.rows.separate(column, self.rounded)
            row = 0
            while row < self.rows.size and self.spent < most:
                if not self._satisfied(row):
                    column = self._likeliest(row)
                    if column == NONE:
                        return False
                    self._flip(column)
                    self.rows.separate(column, self.rounded)
                    repaired = True
                row += 1
                if row & 0xFFF == 0:
                    poll()
            self.own_work += self.rows.starts[row] + row + self.rows.columns
        if self.spent >= most:
            return False
        self.upper = self.spent
        self.flips = []
        for column in range(self.rows.columns):
            if self.rounded[column]:
                self.flips.append(self.rows.variable[column])
        return True

    def _flip(self, column: int) -> None:
        self.rounded[column] = 1.0
        self.rounded_size = max(self.rounded_size, column + 1)
        self.spent += self.rows.cost(column)

    def _satisfied(self, row: int) -> bool:
        for i in range(self.rows.starts[row], self.rows.starts[row + 1]):
            entry = self.rows.entries[i]
            if self.rounded[entry >> 1] != entry & 1:
                return True
        return False

    def _likeliest(self, row: int) -> int:
        best, most = NONE, -1.0
        for i in range(self.rows.starts[row], self.rows.starts[row + 1]):
            entry = self.rows.entries[i]
            if not entry & 1 and not self.packing.value[entry] and self.rows.x[entry >> 1] > most:
                best, most = entry >> 1, self.rows.x[entry >> 1]
        return best

    def _branch(self) -> None:
        """On the column that is most in doubt and carries most weight; the flip comes first."""
        best, most = NONE, -1.0
        for j in range(self.packing.free_size):
            column = self.packing.free[j]
            x = self.rows.x[column]
            weight = 0.1 + self.packing.load[2 * column] + self.packing.load[2 * column + 1]
            merit = (0.001 + x * (1 - x)) * (1 + x) * weight * self.packing.degree[column]
            if merit > most:
                best, most = column, merit
        if not self.attempts:
            self._aim()
        elif best != NONE:
            self.levels[self.depth] = self.packing.fixed
            self.depth += 1
            self.packing.fix(2 * best)
            self._enter(PATIENCE)

    def _aim(self) -> None:
        """Start over, aiming just above the lower bound. A low target fixes far more columns."""
        self.target = min(self.lower + 1 + self.attempts // 4, self.upper)
        self.attempts += 1
        self.packing.backtrack(0)
        self._enter(PATIENCE)

    def _backtrack(self) -> bool:
        if not self.depth:
            self.lower = max(self.lower, self.target)
            self._aim()
            return self.lower < self.upper
        self.depth -= 1
        decision = self.packing.trail[self.levels[self.depth]]
        self.packing.backtrack(self.levels[self.depth])
        self.packing.fix(decision ^ 1)
        self._enter(PATIENCE)
        return True

    def _work(self) -> int:
        return self.own_work + self.rows.work + self.packing.work
