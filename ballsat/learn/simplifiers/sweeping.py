"""SAT sweeping (Biere, Fazekas, Fleury and Froleyks 2024), for a formula that is no circuit.

A window on the clauses around each variable may show it to be fixed, or equal to another.
"""

from __future__ import annotations

from ballsat.core.arrays import chars, ints
from ballsat.core.lane import NONE, SATISFIED
from ballsat.learn.layout import HEADER
from ballsat.learn.simplifiers.congruence import Congruence
from ballsat.learn.simplifiers.window import Window


class Sweeping:
    def __init__(self, window: Window, reach: int, start: int, noted: int) -> None:
        """Windows have `reach` variables. The pass goes on from the variable `start`.

        The clauses from `noted` on are new, and their variables go first.
        """
        self.window, self.reach, self.next = window, reach, start
        self.database, self.arena = self.window.database, self.window.arena
        variables = self.database.state.variables
        self.urgent, self.waiting = ints(variables), chars(variables)
        self.noted, self.urgent_size = noted, 0

    def run(self, congruence: Congruence | None, limit: int) -> bool:
        """Whether a pass over the variables has ended. Congruence follows up each merge."""
        while congruence is None or congruence.run(limit):
            if self.database.work >= limit or self.database.refuted:
                break
            self._note_changes()
            self.database.work += 1
            if self.urgent_size:
                self.urgent_size -= 1
                centre = self.urgent[self.urgent_size]
                self.waiting[centre] = 0
            elif self.next < self.database.state.variables:
                centre = self.next
                self.next += 1
            else:
                return True
            if self.database.is_active(centre):
                self._gather(centre)
                self.window.conclude(self._find_twin())
        return False

    def _note_changes(self) -> None:
        """Equal parts are likeliest next to those just merged, whose clauses are the newest."""
        while self.noted < self.arena.top:
            clause = self.noted
            self.noted += HEADER + self.arena.words[clause]
            self.database.work += self.noted - clause >> 2
            if not self.database.is_live(clause):
                continue
            for i in range(clause + HEADER, self.noted):
                variable = self.arena.words[i] >> 1
                if not self.waiting[variable]:
                    self.waiting[variable] = 1
                    self.urgent[self.urgent_size] = variable
                    self.urgent_size += 1

    def _gather(self, centre: int) -> None:
        """Load the clauses nearest to the centre, breadth first."""
        self.window.begin(centre)
        done = 0
        while done < self.window.size and self.window.small.arena.top < 40 * self.reach:
            for literal in range(2 * self.window.names[done], 2 * self.window.names[done] + 2):
                for i in range(min(self.database.live(literal), self.reach)):
                    self._load(self.database.occurrence(literal, i), done)
            done += 1

    def _load(self, clause: int, done: int) -> None:
        """Take a clause, unless an earlier variable has had it or it reaches too far."""
        self.database.work += 5 + (min(self.arena.words[clause], self.reach) >> 2)
        room = self.reach - self.window.size
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            local = self.window.local[self.arena.words[i] >> 1]
            room -= local == NONE
            if room < 0 or 0 <= local < done:
                return
        self.window.load(clause)

    def _find_twin(self) -> int:
        """The suspects are the literals that follow the centre in a model of each of its values."""
        if self.window.solve(0, 0) != SATISFIED:
            return NONE
        for local in range(1, self.window.size):
            self.window.suspect(2 * local + (self.window.small.value[2 * local] < 0))
        return self.window.find_twin() if self.window.solve(1, 1) == SATISFIED else NONE
