"""Recovers the gates of a circuit from its clauses, by peeling them off from the outputs down.

Once the gates that a variable feeds are gone, the clauses that it has left are its definition: all
their resolvents on it are tautologies. Nothing here is trusted, as sweeping proves what it uses.
"""

from __future__ import annotations

from ballsat.core.arrays import chars, ints
from ballsat.core.lane import NONE
from ballsat.learn.layout import DEAD, FLAGS, HEADER, LEARNT, LINK
from ballsat.learn.simplifiers.database import Database

MOST_CLAUSES = 24  # of one gate
UNPEELED, NO_GATE = -2, -3
WAITING, DOUBTFUL = 1, 2
GUESSES = 1000  # clauses that may be peeled by force before any comes off by itself


class Circuit:
    """`order[:gates]` lists the gates, each before its inputs.

    A gate's clauses are linked from `definition`, through their LINK words.
    """

    def __init__(self, database: Database) -> None:
        self.database = database
        self.arena = self.database.arena
        self.variables = self.database.state.variables
        self.definition, self.order = ints(self.variables, NONE), ints(self.variables)
        self.left, self.queued = ints(self.variables), chars(self.variables)
        self.waiting, self.doubtful = ints(self.variables), ints(self.variables)
        self.found = ints(MOST_CLAUSES)
        self.gates = self.head = self.waits = self.doubts = self.clauses = self.peeled = (
            self.forced
        ) = 0
        self.last = max(self.variables - 1, 0)
        clause = self.database.state.first_clause
        while clause < self.arena.top:
            self.arena.words[clause + LINK] = UNPEELED
            self.clauses += not self.arena.words[clause + FLAGS] & (LEARNT | DEAD)
            clause += HEADER + self.arena.words[clause]
        self.database.work += self.variables + self.clauses
        for variable in range(self.variables):
            uses = self.database.uses[2 * variable] + self.database.uses[2 * variable + 1]
            self.left[variable] = uses
            self._wake(variable)

    def run(self, limit: int) -> bool:
        """Whether it is done. A gate leaves out a constraint only if nothing else comes off."""
        while self.waits or self.doubts or self._force():
            if self.database.work >= limit:
                return False
            if not self.waits and not self.doubts:  # the guess has freed nothing
                continue
            stuck = not self.waits
            if stuck:
                self.doubts -= 1
                variable = self.doubtful[self.doubts]
            else:
                self.waits -= 1
                variable = self.waiting[self.head]
                self.head = (self.head + 1) % self.variables
            self.queued[variable] &= ~(DOUBTFUL if stuck else WAITING)
            constraint = self._examine(variable) if self.left[variable] > 1 else NO_GATE
            if constraint == NONE or (stuck and constraint != NO_GATE):
                self._peel(variable, constraint)
            elif constraint != NO_GATE and not self.queued[variable] & DOUBTFUL:
                self.queued[variable] |= DOUBTFUL
                self.doubtful[self.doubts] = variable
                self.doubts += 1
        self.left = self.waiting = self.doubtful = ints(0)
        return True

    def _force(self) -> bool:
        """Guess that the last variable left is an output, unless guesses have mostly failed."""
        while self.last and not 0 < self.left[self.last] <= MOST_CLAUSES:
            self.last -= 1
        if not self.last or self.forced > self.peeled + GUESSES:
            return False
        self._examine(self.last)
        self._peel(self.last, NONE)
        self.peeled, self.forced = self.peeled - self.size, self.forced + self.size
        return True

    def _wake(self, variable: int) -> None:
        if 1 < self.left[variable] <= MOST_CLAUSES and not self.queued[variable] & WAITING:
            self.queued[variable] |= WAITING
            self.waiting[(self.head + self.waits) % self.variables] = variable
            self.waits += 1

    def _examine(self, variable: int) -> int:
        """NONE if its clauses define it, the one clause without which they would, or NO_GATE."""
        self.size = 0
        self._collect(2 * variable)
        positive = self.size
        self._collect(2 * variable + 1)
        if not 0 < positive < self.size:
            return NO_GATE
        one = other = NONE  # a clause that all pairs so far with a real resolvent have
        for i in range(positive):
            self.database.set_marks(self.found[i], 1)
            for j in range(positive, self.size):
                if self._clashes(self.found[j], variable):
                    continue
                first = one == other == NONE
                one = self.found[i] if first or one == self.found[i] else NO_GATE
                other = self.found[j] if first or other == self.found[j] else NO_GATE
                if one == other:
                    break
            self.database.set_marks(self.found[i], 0)
            if one == other == NO_GATE:
                return NO_GATE
        if one != NO_GATE and self._is_total(one):
            return one
        return other if other >= 0 and self._is_total(other) else NO_GATE

    def _collect(self, literal: int) -> None:
        count = self.database.live(literal)
        self.database.work += 4 + count
        for i in range(count):
            clause = self.database.occurrence(literal, i)
            if self.arena.words[clause + LINK] == UNPEELED:
                self.found[self.size] = clause
                self.size += 1

    def _clashes(self, clause: int, pivot: int) -> bool:
        """Whether it has the negation of a marked literal, besides the pivot."""
        self.database.work += 2 + (self.arena.words[clause] >> 2)
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            if self.database.mark[self.arena.words[i] ^ 1] and self.arena.words[i] >> 1 != pivot:
                return True
        return False

    def _is_total(self, constraint: int) -> bool:
        """Whether the other clauses are enough, by their lengths, to force a value always."""
        covered, whole = 0, 1 << 30
        for i in range(self.size):
            if self.found[i] != constraint:
                covered += whole >> min(self.arena.words[self.found[i]] - 1, 31)
        return covered >= whole

    def _peel(self, gate: int, constraint: int) -> None:
        self.order[self.gates] = gate
        self.gates += 1
        self.peeled += self.size
        for i in range(self.size):
            clause = self.found[i]
            self.database.work += self.arena.words[clause]
            self.arena.words[clause + LINK] = self.definition[gate]
            if clause != constraint:
                self.definition[gate] = clause
            for j in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
                self.left[self.arena.words[j] >> 1] -= 1
                self._wake(self.arena.words[j] >> 1)
