"""A ball search's partial assignment, with unit propagation and its distance from the centre."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import chars, floats, grown, ints
from ballsat.core.assignment import FALSE, TRUE, Assignment
from ballsat.core.index import Index

if TYPE_CHECKING:
    from ballsat.core.formula import Bits


LONG = 12  # a longer clause is not read whole each time that it loses a literal


class Trail:
    """Invariant: `current` is the centre, overridden by `literals[:seen]`.

    Fixing a literal against the centre is a flip, and spends its `cost` of the `radius`. The radius
    may go below 0: the search decides whether that ends a branch.
    """

    def __init__(self, index: Index) -> None:
        self.index = index
        self.current = Assignment(index)
        self.value = chars(2 * index.variables)
        self.cost = chars(2 * index.variables)
        self.literals, self.moved = ints(index.variables), ints(0)
        self.flipped = chars(index.variables)  # whether seeing each of them changed `current`
        self.priority = floats(index.variables)  # of each variable, as one to branch on
        self.watched = ints(2 * index.clauses)  # two places in each long clause
        self.sifted = ints(index.clauses + 1)
        self.size = self.seen = self.moves = self.radius = self.work = 0

    def recentre(self, centre: Bits, radius: int, given: Bits | None = None) -> None:
        """Free every variable. Only flips of the `given` ones cost, if they are named."""
        self.backtrack(0)
        self.moves = 0
        self.current.move_to(centre)
        cost = np.asarray(self.cost).reshape(-1, 2)
        cost[:, 0], cost[:, 1] = ~centre, centre
        if given is not None:
            cost[~given] = 0
        self.radius = radius

    def model(self) -> Bits:
        """The centre, overridden by every fixed literal."""
        value = np.asarray(self.value)[::2]
        return np.where(value, value == TRUE, self.current.model())

    def fix(self, literal: int) -> bool:
        """Make a literal true, unless it is false."""
        if self.value[literal]:
            return self.value[literal] == TRUE
        self.value[literal] = TRUE
        self.value[literal ^ 1] = FALSE
        self.radius -= self.cost[literal]
        self.literals[self.size] = literal
        self.size += 1
        return True

    def move(self, literal: int) -> None:
        """Make a free, false literal true in the centre itself. It stays free."""
        if self.moves == len(self.moved):
            self.moved = grown(self.moved, self.moves + 1)
        self.moved[self.moves] = literal
        self.moves += 1
        self._centre_on(literal)

    def extend(self, literal: int) -> bool:
        """Fix a literal and what it implies. Fail on a conflict, or on passing the radius."""
        return self.fix(literal) and self.propagate(True) and self.radius >= 0

    def backtrack(self, size: int) -> None:
        for i in range(size, self.size):
            self.value[self.literals[i]] = self.value[self.literals[i] ^ 1] = 0
            self.radius += self.cost[self.literals[i]]
        self.size = size
        while self.seen > size:
            self.seen -= 1
            if self.flipped[self.seen]:
                self.current.flip(self.literals[self.seen] ^ 1)

    def move_back(self, moves: int) -> None:
        while self.moves > moves:
            self.moves -= 1
            self._centre_on(self.moved[self.moves] ^ 1)

    def catch_up(self) -> None:
        """Bring `current` up to date. A search that probes seldom needs it."""
        while self.seen < self.size:
            self._see_next()

    def fix_units(self) -> bool:
        """Fail on an empty clause, or on opposite units."""
        self.work += self.index.clauses
        for clause in range(self.index.clauses):
            if self.index.starts[clause + 1] - self.index.starts[clause] < 2:  # noqa: SIM102
                if not self._imply(clause):
                    return False
        return True

    def propagate(self, confined: bool) -> bool:
        """Unit propagation. Fail on a conflict. If `confined`, stop on passing the radius."""
        while self.seen < self.size and not (confined and self.radius < 0):
            false = self.literals[self.seen] ^ 1
            self._see_next()
            self.work += 4 + 2 * (self.index.first[false + 1] - self.index.first[false])
            # A clause with two literals true in `current` cannot be unit, and most have two.
            # Filtering those out first, without a branch, saves a misprediction on each.
            count = 0
            for i in range(self.index.first[false], self.index.first[false + 1]):
                self.sifted[count] = self.index.occurs[i]
                count += self.current.support[self.index.occurs[i]] < 2
            for i in range(count):
                clause = self.sifted[i]
                if not self._imply(clause):
                    for j in range(self.index.starts[clause], self.index.starts[clause + 1]):
                        self.priority[self.index.literals[j] >> 1] += 1
                    return False
        return True

    def _see_next(self) -> None:
        literal = self.literals[self.seen]
        self.flipped[self.seen] = 1 - self.current.holds[literal]
        if self.flipped[self.seen]:
            self.current.flip(literal)
        self.seen += 1

    def _centre_on(self, literal: int) -> None:
        self.cost[literal], self.cost[literal ^ 1] = 0, 1
        self.current.flip(literal)

    def _imply(self, clause: int) -> bool:
        """Fix the clause's literal if only one is left. Fail if none is."""
        if self.index.starts[clause + 1] - self.index.starts[clause] > LONG:
            return self._imply_long(clause)
        unit = alive = 0
        for i in range(self.index.starts[clause], self.index.starts[clause + 1]):
            literal = self.index.literals[i]
            is_alive = self.value[literal] != FALSE
            alive += is_alive
            unit += is_alive * literal
        return alive > 1 or (alive == 1 and self.fix(unit))

    def _imply_long(self, clause: int) -> bool:
        start = self.index.starts[clause]
        for watch in range(2 * clause, 2 * clause + 2):
            other = self.index.literals[start + self.watched[watch ^ 1]]
            if self.value[other] == TRUE:
                return True
            if not self._rewatch(clause, watch):
                return self.fix(other)
        return True

    def _rewatch(self, clause: int, watch: int) -> bool:
        """Move a watch on, in a circle, to a literal that is neither false nor the other's."""
        start = self.index.starts[clause]
        width = self.index.starts[clause + 1] - start
        place = self.watched[watch]
        for _ in range(width):
            if (
                place != self.watched[watch ^ 1]
                and self.value[self.index.literals[start + place]] != FALSE
            ):
                self.watched[watch] = place
                return True
            place = place + 1 if place + 1 < width else 0
            self.work += 1
        return False
