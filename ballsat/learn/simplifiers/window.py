"""A small solver that asks if the clauses near a variable fix it, or equate it with another."""

from __future__ import annotations

from ballsat.core.arrays import chars, grown, ints
from ballsat.core.lane import NONE, OPEN, REFUTED, SATISFIED
from ballsat.core.proof import Proof
from ballsat.core.rng import Random
from ballsat.learn.analysis import Analysis
from ballsat.learn.layout import FLAGS, HEADER, LEARNT
from ballsat.learn.propagator import Propagator
from ballsat.learn.simplifiers.database import Database
from ballsat.learn.vmtf import Vmtf

LARGEST = 4096  # variables


class Window:
    """Its variable v is the database's `names[v]`, and its variable 0 is the one in question."""

    def __init__(self, database: Database, random: Random) -> None:
        self.database, self.random = database, random
        self.arena = self.database.arena
        self.small, self.vmtf = Propagator(0, 0, Proof()), Vmtf()
        self.analysis = Analysis(self.small, self.database.options)
        self.most_conflicts = self.database.options.window_conflicts
        self.small.reserve(LARGEST)
        self.vmtf.reserve(LARGEST)
        self.analysis.reserve(LARGEST)
        self.names, self.local, self.seen = ints(LARGEST), ints(0), chars(2 * LARGEST)
        self.suspects = ints(LARGEST)  # literals that may equal variable 0
        self.size = self.swept = 0

    def reserve(self, variables: int) -> None:
        self.local = grown(self.local, variables, NONE)

    def begin(self, centre: int) -> None:
        self.small.backtrack(0)
        self.small.clear(self.size)
        for i in range(self.size):
            self.local[self.names[i]] = NONE
        self.size = self.conflicts = self.count = 0
        self.refuted = self.started = False
        self.enter(centre)

    def enter(self, variable: int) -> None:
        if self.local[variable] == NONE:
            self.local[variable], self.names[self.size] = self.size, variable
            self.size += 1

    def load(self, clause: int) -> None:
        """Take a clause, even a dead one, as merges and units have left it, if there is room."""
        size = self.arena.words[clause]
        self.database.work += 6 + 3 * size
        if self.size + size > LARGEST:
            return
        for i in range(size):
            literal = self.database.representative(self.arena.words[clause + HEADER + i])
            if self.database.state.value[literal] > 0:
                return
            self.analysis.clause[i] = literal
        kept, useless, collapsed = 0, False, False
        for i in range(size):
            literal = self.analysis.clause[i]
            if not self.database.state.value[literal]:
                self.enter(literal >> 1)
                literal = self.analysis.clause[kept] = 2 * self.local[literal >> 1] + (literal & 1)
                kept += not self.seen[literal]
                collapsed = collapsed or self.seen[literal] != 0
                useless = useless or self.seen[literal ^ 1] != 0
                self.seen[literal] = 1
        for i in range(kept):
            self.seen[self.analysis.clause[i]] = 0
        if kept > 1 and not useless:
            # With two literals as one it propagates more than the proof's clause, if that is set
            # aside and not yet rewritten. Then it is a lemma.
            flags = LEARNT if collapsed and self.database.aside else 0
            self.small.watch(self.small.arena.add(self.analysis.clause, 0, kept, flags))

    def suspect(self, literal: int) -> None:
        self.suspects[self.count] = literal
        self.count += 1

    def find_twin(self) -> int:
        """A suspect that equals variable 0, or NONE."""
        while self.count:
            twin = self.suspects[0]
            status = self.solve(0, twin ^ 1)
            if status == REFUTED:
                status = self.solve(1, twin)
            if status != SATISFIED:
                return twin if status == REFUTED else NONE
        return NONE

    def conclude(self, twin: int) -> bool:
        """Hand the twin and the units that were found to the database. Whether there were any."""
        self.small.backtrack(0)
        if twin == NONE and not self.small.size:
            return False
        self.swept += 1
        self._log_lemmas(False)
        self.database.refuted = self.database.refuted or self.refuted
        for i in range(0 if self.refuted else self.small.size):
            self.database.add_unit(self._outer(self.small.trail[i]))
        if twin != NONE:
            self.database.merge(self._outer(0), self._outer(twin))
        if not self.database.refuted:
            self._log_lemmas(True)
        return True

    def solve(self, first: int, second: int) -> int:
        """Search under two assumptions, with random signs. Nothing may be loaded afterwards.

        A model clears the suspects that differ from variable 0 in it.
        """
        if not self.started:
            self.started = True
            self.vmtf.newest = NONE
            for variable in range(self.size - 1, -1, -1):
                self.vmtf.push(variable)
        self._backtrack(0)
        status = self._search(first, second)
        self.database.work += 2 * self.small.work
        self.small.work = 0
        if status == SATISFIED:
            count, self.count = self.count, 0
            for i in range(count):
                if self.small.value[self.suspects[i]] == self.small.value[0]:
                    self.suspect(self.suspects[i])
        return status

    def _search(self, first: int, second: int) -> int:
        while self.conflicts < self.most_conflicts and not self.refuted:
            conflict = self.small.propagate()
            if conflict != NONE:
                self._learn(conflict)
            elif self.small.value[first] < 0 or self.small.value[second] < 0:
                return REFUTED
            elif not self.small.value[first]:
                self.small.decide(first)
            elif not self.small.value[second]:
                self.small.decide(second)
            elif self.small.size < self.size:
                variable = self.vmtf.first_free(self.small.value)
                self.small.work += self.vmtf.steps >> 2
                self.small.decide(2 * variable + self.random.below(2))
            else:
                return SATISFIED
        return OPEN

    def _learn(self, conflict: int) -> None:
        self.refuted = not self.small.depth
        if not self.refuted:
            self.conflicts += 1
            depth = self.analysis.learn(conflict)
            self.vmtf.bump(self.analysis.marked, self.analysis.involved)
            self._backtrack(depth)
            lemma = self.small.arena.add(self.analysis.clause, 0, self.analysis.size, LEARNT)
            if self.analysis.size > 1:
                self.small.watch(lemma)
            self.small.assign(self.analysis.clause[0], lemma)

    def _backtrack(self, depth: int) -> None:
        self.small.backtrack(depth)
        self.vmtf.cursor = self.vmtf.newest

    def _log_lemmas(self, deletion: bool) -> None:
        lemma = self.small.first_clause
        while self.database.proof.enabled and lemma < self.small.arena.top:
            size = self.small.arena.words[lemma]
            if self.small.arena.words[lemma + FLAGS] & LEARNT and (size > 1 or not deletion):
                for i in range(size):
                    literal = self.small.arena.words[lemma + HEADER + i]
                    self.database.clause[i] = self._outer(literal)
                self.database.proof.write(deletion, self.database.clause, 0, size)
            lemma += HEADER + size

    def _outer(self, literal: int) -> int:
        return 2 * self.names[literal >> 1] + (literal & 1)
