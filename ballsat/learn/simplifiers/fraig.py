"""Merges the equal gates of a circuit, inputs first (Kuehlmann 2004; Mishchenko et al. 2005).

Gates that are built alike are found by a hash of their clauses. For the others, simulation suggests
an earlier gate, and a window on what feeds the two decides.
"""

from __future__ import annotations

from ballsat.core.arrays import ints
from ballsat.core.lane import NONE, SATISFIED
from ballsat.learn.layout import HASH, HEADER, LINK, SLOT, STORED
from ballsat.learn.simplifiers.simulation import Simulation
from ballsat.learn.simplifiers.window import LARGEST, Window

LOOKALIKES = 3  # earlier gates of a gate's signature that its window takes in
FANOUT = 12  # clauses of a literal in which the gates that it feeds are sought
REWARD = 8000  # work that each merge adds to the budget


class Fraig:
    """The windows' `budget` of work grows by a `ration` for each gate, and for each merge."""

    def __init__(self, simulation: Simulation, window: Window, reach: int, effort: int) -> None:
        """Windows have about `reach` variables, and those that fail may take `effort` in all."""
        self.simulation, self.window, self.reach = simulation, window, reach
        self.circuit = self.simulation.circuit
        self.database, self.arena = self.circuit.database, self.circuit.arena
        self.database.ranks = self.simulation.ranks
        self.place = self.circuit.gates
        self.budget, self.ration = 0, effort // (self.place + 1)
        self.shapes = ints(SLOT * (2 * self.place + 1))  # a hash table of gates

    def run(self, limit: int) -> bool:
        """Whether every gate has had its turn."""
        while self.place and not self.database.refuted:
            if self.database.work >= limit:
                return False
            self.place -= 1
            self.database.work += 4
            gate, swept = self.circuit.order[self.place], self.window.swept
            if self.database.is_active(gate) and not self._merge_alike(gate) and self.budget > 0:
                self.budget += self.database.work
                self._sweep(gate)
                self.budget -= self.database.work
            self.budget += self.ration + REWARD * (self.window.swept - swept)
        return True

    def _merge_alike(self, gate: int) -> bool:
        """Merges below may also have made the gate a constant, or a copy of an input."""
        twin = self._same_shape(gate)
        suspect = self._lookalike(gate) != NONE or not self.simulation.signature[gate]
        if twin == NONE and not (self.changed and suspect):
            return False
        self.window.begin(gate)
        self._define(gate)
        if twin != NONE:
            self._define(twin)
        return self._decide(gate)

    def _same_shape(self, gate: int) -> int:
        """An earlier gate with the same clauses, or NONE. `changed` says if any was rewritten."""
        shape, clause, self.changed = 0, self.circuit.definition[gate], False
        while clause != NONE:
            shape += self._hash(clause, gate)
            self.changed = self.changed or not self.database.is_live(clause)
            clause = self.arena.words[clause + LINK]
        shape = shape & 0x3FFFFFFF | 1
        slot = SLOT * (shape * (len(self.shapes) // SLOT) >> 30)
        while self.shapes[slot + HASH] and self.shapes[slot + HASH] != shape:
            slot = slot + SLOT if slot + SLOT < len(self.shapes) else 0
        if self.shapes[slot + HASH]:
            return self.shapes[slot + STORED]
        self.shapes[slot + HASH], self.shapes[slot + STORED] = shape, gate
        return NONE

    def _hash(self, clause: int, gate: int) -> int:
        self.database.work += 3 * self.arena.words[clause]
        total = 0
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            literal = self.database.representative(self.arena.words[i])
            if self.database.state.value[literal] > 0:
                return 0
            if literal >> 1 == gate:
                total += 0x3779B97 + (literal & 1 ^ self.simulation.signs[gate])
            elif not self.database.state.value[literal]:
                mixed = (literal + 1) * 0x2545F491 & 0x7FFFFFFF
                total += (mixed ^ mixed >> 15) * 0x5BD1E995 >> 20
        mixed = (total & 0x7FFFFFFF) * 0x9E37 & 0x7FFFFFFF
        return (mixed ^ mixed >> 13) * mixed >> 24

    def _lookalike(self, gate: int) -> int:
        """The last active variable before this gate with its signature, or NONE."""
        lookalike = self.simulation.lookalikes[gate]
        while lookalike != NONE and not self.database.is_active(lookalike):
            lookalike = self.simulation.lookalikes[lookalike]
        self.simulation.lookalikes[gate] = lookalike
        return lookalike

    def _sweep(self, gate: int) -> None:
        """A gate with just one lookalike is likely to equal it, so their window may grow far."""
        constant, lookalike = not self.simulation.signature[gate], self._lookalike(gate)
        if constant or (lookalike != NONE and self._lookalike(lookalike) != NONE):
            self._gather_cones(gate, 0 if constant else LOOKALIKES, self.reach // 2)
            self._gather_sideways(gate)
            self._decide(gate)
        elif lookalike != NONE:
            reach = self.reach // 2
            while reach <= min(16 * self.reach, LARGEST):
                complete = self._gather_cones(gate, 1, reach)
                reach *= LARGEST if self._decide(gate) or complete else 4

    def _gather_cones(self, gate: int, lookalikes: int, reach: int) -> bool:
        """Load what feeds the gate and some lookalikes, breadth first. Whether that was all."""
        self.window.begin(gate)
        while self.window.size <= lookalikes and self._lookalike(gate) != NONE:
            gate = self._lookalike(gate)
            self.window.enter(gate)
        done = 0
        while done < self.window.size < reach:
            self._define(self.window.names[done])
            done += 1
        return done == self.window.size

    def _gather_sideways(self, gate: int) -> None:
        """Load the other earlier gates that the window's variables feed."""
        done = 1
        while done < self.window.size < self.reach:
            for literal in range(2 * self.window.names[done], 2 * self.window.names[done] + 2):
                for i in range(min(self.database.live(literal), FANOUT)):
                    fed = self._fed(self.database.occurrence(literal, i))
                    if fed != NONE and self.database.precedes(fed, gate):
                        self._define(fed)
            done += 1

    def _fed(self, clause: int) -> int:
        """The gate of a long clause, if it alone is outside the window. Otherwise NONE."""
        self.database.work += 4 + (self.arena.words[clause] >> 2)
        if self.arena.words[clause] == 2:
            return NONE
        outside, last = NONE, self.arena.words[clause + HEADER] >> 1
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            variable = self.arena.words[i] >> 1
            if self.window.local[variable] == NONE:
                if outside != NONE:
                    return NONE
                outside = variable
            if self.database.precedes(last, variable):
                last = variable
        return outside if outside == last else NONE

    def _define(self, gate: int) -> None:
        clause = self.circuit.definition[gate]
        while clause != NONE:
            self.window.load(clause)
            clause = self.arena.words[clause + LINK]

    def _decide(self, gate: int) -> bool:
        """Whether the window fixes the gate, or equates it with a variable of its signature."""
        for local in range(1, self.window.size):
            other = self.window.names[local]
            if self.simulation.signature[other] == self.simulation.signature[gate]:
                opposite = self.simulation.signs[other] ^ self.simulation.signs[gate]
                self.window.suspect(2 * local + opposite)
        unseen = self.simulation.signs[gate]  # if it seems constant, no pattern made this true
        if not self.simulation.signature[gate] and self.window.solve(unseen, unseen) != SATISFIED:
            return self.window.conclude(NONE)
        return self.window.conclude(self.window.find_twin())
