"""Congruence closure (Biere, Fazekas, Fleury and Froleyks 2024): equal gates have equal outputs."""

from __future__ import annotations

from ballsat.core.arrays import ints
from ballsat.core.lane import NONE
from ballsat.learn.arena import Arena
from ballsat.learn.layout import DEAD, FLAGS, HEADER, LEARNT, OUTPUT
from ballsat.learn.simplifiers.database import Database
from ballsat.learn.simplifiers.table import Table

WIDEST = 100
# A gate is known by the set of its inputs, each as 4 * literal + role.
CONJUNCT, CONDITION, THEN, OTHERWISE = 0, 1, 2, 3


class Congruence:
    """Reads each clause as a part of AND and if-then-else gates. XOR is a case of the latter.

    A merge adds the clauses that it rewrites to the arena, so one pass reaches the closure.
    Precondition: no variable is eliminated while this lives, so what it has seen stays implied.
    """

    def __init__(self, database: Database) -> None:
        self.database = database
        self.arena = self.database.arena
        self.gates = Arena(0)
        variables = self.database.state.variables
        self.known = Table(self.gates, 8 * variables, variables)
        self.clauses = Table(self.arena, 2 * variables, self.arena.top // 4)
        self.key, self.query = ints(WIDEST), ints(3)
        self.next = self.indexed = self.database.state.first_clause

    def run(self, limit: int) -> bool:
        """Whether the closure is reached."""
        while self.next < self.arena.top and not self.database.refuted:
            if self.database.work >= limit:
                return False
            if self.indexed < self.arena.top:
                if self.arena.words[self.indexed] <= 3 and self.database.is_live(self.indexed):
                    self.clauses.insert(self.indexed)
                    self.database.work += 15
                self.indexed += HEADER + self.arena.words[self.indexed]
                continue
            clause, size = self.next, self.arena.words[self.next]
            self.next += HEADER + size
            if self.arena.words[clause + FLAGS] & (LEARNT | DEAD) or size > WIDEST:
                continue
            if size <= 3:
                self._tidy(clause)
            for i in range(clause + HEADER, self.next):
                if self.database.is_live(clause):
                    self._read_and(clause, self.arena.words[i])
            if size == 3:
                for i in range(3):
                    if self.database.is_live(clause):
                        self._read_choice(clause, i)
        return True

    def _tidy(self, clause: int) -> None:
        """Clear up after a gate whose inputs have merged. Subsumption would spoil other gates."""
        size = self.arena.words[clause]
        self.database.work += 8 * size
        for i in range(size):
            self.query[i] = self.arena.words[clause + HEADER + i]
        copy = self.clauses.find(self.query, size)
        if copy != clause and not self.arena.words[copy + FLAGS] & (LEARNT | DEAD):
            self.database.remove(clause)
            return
        for i in range(size):
            self.query[i] ^= 1
            if self.clauses.find(self.query, size) != NONE:
                self.database.strengthen(clause, self.query[i] ^ 1)
                self.database.propagate()
                return
            self.query[i] ^= 1

    def _read_and(self, clause: int, output: int) -> None:
        size = 0
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            conjunct = self.arena.words[i] ^ 1
            if conjunct != output ^ 1:
                if not self._has(output ^ 1, conjunct, NONE):
                    return
                self.key[size] = 4 * conjunct + CONJUNCT
                size += 1
        twin = self.key[0] >> 2 if size == 1 else self._twin(size, output)
        if twin != NONE:
            self.database.merge(output, twin)

    def _read_choice(self, clause: int, place: int) -> None:
        """Read the clause as: if the condition holds, two literals are equal."""
        condition = self.arena.words[clause + HEADER + place] ^ 1
        one = self.arena.words[clause + HEADER + (place + 1) % 3]
        other = self.arena.words[clause + HEADER + (place + 2) % 3]
        # Of the two clauses that say so, the one with the lesser variable positive does the work.
        if not min(one, other) & 1 and self._has(condition ^ 1, one ^ 1, other ^ 1):
            self._complete_choice(condition, one, other ^ 1)
            if self.database.is_live(clause):
                self._complete_choice(condition, other, one ^ 1)

    def _complete_choice(self, condition: int, output: int, then: int) -> None:
        """Look for what the output equals if the condition fails."""
        rarer = output if self.database.uses[output] < self.database.uses[condition] else condition
        count = min(self.database.live(rarer), WIDEST)
        self.database.work += 3 * count
        for i in range(count):
            otherwise = self._third(self.database.occurrence(rarer, i), condition, output)
            if otherwise == NONE or not self._has(condition, output ^ 1, otherwise ^ 1):
                continue
            first, second = then, otherwise ^ 1
            if condition & 1:
                first, second = second, first
            sign = first & 1
            self.key[0] = 4 * (condition & ~1) + CONDITION
            self.key[1], self.key[2] = 4 * (first ^ sign) + THEN, 4 * (second ^ sign) + OTHERWISE
            twin = self._twin(3, output ^ sign)
            if twin != NONE:
                self.database.log(output ^ sign ^ 1, twin, condition)
                self.database.log(output ^ sign, twin ^ 1, condition)
                self.database.log(output ^ sign ^ 1, twin, NONE)
                self.database.log(output ^ sign, twin ^ 1, NONE)
                self.database.merge(output ^ sign, twin)
                return

    def _third(self, clause: int, first: int, second: int) -> int:
        """The last literal of a ternary clause with these two. Otherwise NONE."""
        if self.arena.words[clause] != 3:
            return NONE
        third = NONE
        for i in range(clause + HEADER, clause + HEADER + 3):
            if self.arena.words[i] != first and self.arena.words[i] != second:
                if third != NONE:
                    return NONE
                third = self.arena.words[i]
        return third

    def _has(self, first: int, second: int, third: int) -> bool:
        self.query[0], self.query[1], self.query[2] = first, second, third
        self.database.work += 8
        return self.clauses.find(self.query, 2 if third == NONE else 3) != NONE

    def _twin(self, size: int, output: int) -> int:
        """Another output of the gate in `key`, or NONE. A new gate is noted."""
        self.database.work += 20 + 2 * size
        gate = self.known.find(self.key, size)
        if gate == NONE:
            self.known.insert(self.gates.add(self.key, 0, size, output))
            return NONE
        twin = self.database.representative(self.gates.words[gate + OUTPUT])
        return NONE if twin == output else twin
