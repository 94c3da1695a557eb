"""The clauses under preprocessing, with full occurrence lists and unit propagation."""

from __future__ import annotations

import numpy as np

from ballsat.core.arrays import as_ints, chars, grown, ints
from ballsat.core.formula import Formula
from ballsat.core.proof import Proof
from ballsat.errors import poll
from ballsat.learn.arena import DEAD, HEADER, Arena
from ballsat.learn.lists import Lists

SHORT = 16


class Database:
    """Invariant: `uses` counts a literal's live clauses. Its list may still hold dead ones.

    A clause is never changed: a shorter one is added and the old one dies. So all that is new
    since some moment lies beyond where the arena's top then was.
    """

    def __init__(self, formula: Formula, proof: Proof) -> None:
        self.proof = proof
        self.arena = Arena(2 * len(formula.literals) + 2 * HEADER * len(formula))
        self.occurs = Lists(0)
        self.uses, self.units, self.clause = ints(0), ints(0), ints(0)
        self.value, self.touched, self.mark = chars(0), chars(0), chars(0)
        self.variables = self.size = self.assigned = self.propagated = self.work = 0
        self.refuted = False
        self.reserve(formula.variables)
        self._load(as_ints(formula.literals), as_ints(formula.starts))

    def _load(self, literals: memoryview[int], starts: memoryview[int]) -> None:
        for i in range(len(literals)):
            self.occurs.expect(literals[i], 1)
        self.occurs.lay_out(2)
        for clause in range(len(starts) - 1):
            self.size = 0
            for i in range(starts[clause], starts[clause + 1]):
                self.put(literals[i])
            self.add(False)
            if clause & 0xFFFF == 0:
                poll()

    def reserve(self, variables: int) -> None:
        self.variables = variables
        self.occurs.reserve(2 * variables)
        self.uses = grown(self.uses, 2 * variables)
        self.value = grown(self.value, 2 * variables)
        self.mark = grown(self.mark, 2 * variables)  # scratch: all zero between uses
        self.touched = grown(self.touched, variables)  # whether its clauses have changed
        self.units = grown(self.units, variables)
        self.clause = grown(self.clause, 2 * variables + 1)

    def put(self, literal: int) -> None:
        """Append to `clause[:size]`, the clause being built."""
        self.clause[self.size] = literal
        self.size += 1

    def add(self, logged: bool) -> None:
        """Add the clause being built, less its false literals, and start the next."""
        size, self.size = self.size, 0
        kept = 0
        for i in range(size):
            literal = self.clause[i]
            if self.value[literal] > 0:
                return
            self.clause[kept] = literal
            kept += self.value[literal] == 0
        self.work += 10 + 8 * size
        if logged and kept:
            self.proof.write(False, self.clause, 0, kept)
        if kept == 0:
            self.refuted = True
        elif kept == 1:
            self.value[self.clause[0]], self.value[self.clause[0] ^ 1] = 1, -1
            self.units[self.assigned] = self.clause[0]
            self.assigned += 1
        else:
            clause = self.arena.add(self.clause, 0, kept, 0)
            for i in range(kept):
                self.occurs.push(self.clause[i], clause)
                self.uses[self.clause[i]] += 1
                self.touched[self.clause[i] >> 1] = 1

    def is_live(self, clause: int) -> bool:
        return not self.arena.words[clause + 1] & DEAD

    def remove(self, clause: int) -> None:
        self.arena.words[clause + 1] |= DEAD
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            self.uses[self.arena.words[i]] -= 1
            self.touched[self.arena.words[i] >> 1] = 1

    def strengthen(self, clause: int, literal: int, logged: bool) -> None:
        """Replace a clause by one without the literal."""
        self.remove(clause)
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            if self.arena.words[i] != literal:
                self.put(self.arena.words[i])
        self.add(logged)

    def live(self, literal: int) -> int:
        """Clear the dead clauses from a literal's list, and count the rest."""
        start, end = self.occurs.heads[4 * literal], self.occurs.heads[4 * literal + 1]
        if end - start > self.uses[literal]:
            self.work += 2 * (end - start)
            kept = start
            for i in range(start, end):
                self.occurs.items[kept] = self.occurs.items[i]
                kept += self.is_live(self.occurs.items[i])
            self.occurs.heads[4 * literal + 1] = kept
        return self.uses[literal]

    def occurrence(self, literal: int, i: int) -> int:
        return self.occurs.items[self.occurs.heads[4 * literal] + i]

    def set_marks(self, clause: int, mark: int) -> None:
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            self.mark[self.arena.words[i]] = mark

    def partner(self, clause: int, literal: int) -> int:
        """The other literal of a binary clause."""
        return self.arena.words[clause + HEADER] ^ self.arena.words[clause + HEADER + 1] ^ literal

    def propagate(self) -> None:
        """Postcondition: unless refuted, no live clause holds an assigned variable."""
        done = self.propagated
        while done < self.assigned and not self.refuted:
            # Long clauses wait for all the units of the short ones, so they are rewritten once.
            if self.propagated < self.assigned:
                self._apply(self.units[self.propagated], SHORT)
                self.propagated += 1
            else:
                self._apply(self.units[done], self.arena.top)
                done += 1
            if (self.propagated + done) & 0xFF == 0:
                poll()

    def _apply(self, unit: int, longest: int) -> None:
        for i in range(self.live(unit)):
            self.remove(self.occurrence(unit, i))
        for i in range(self.live(unit ^ 1)):
            if self.arena.words[self.occurrence(unit ^ 1, i)] <= longest:
                self.strengthen(self.occurrence(unit ^ 1, i), unit ^ 1, False)

    def formula(self) -> Formula:
        """The live clauses, and the units."""
        return self._export(ints(self.arena.top), ints(self.arena.top // HEADER + 1)).with_units(
            np.asarray(self.units)[: self.assigned]
        )

    def _export(self, literals: memoryview[int], starts: memoryview[int]) -> Formula:
        clause = size = count = 0
        while clause < self.arena.top:
            if self.is_live(clause):
                for i in range(self.arena.words[clause]):
                    literals[size + i] = self.arena.words[clause + HEADER + i]
                size += self.arena.words[clause]
                count += 1
                starts[count] = size
            clause += HEADER + self.arena.words[clause]
        return Formula(self.variables, np.asarray(literals)[:size], np.asarray(starts)[: count + 1])
