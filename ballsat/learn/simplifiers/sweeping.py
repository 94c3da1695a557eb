"""SAT sweeping (Biere, Fazekas, Fleury and Froleyks 2024).

A small solver asks of the clauses around a variable whether they fix it, or make it equal to
another. That finds the equal parts of circuits that are not built alike.
"""

from __future__ import annotations

from ballsat.core.arrays import chars, grown, ints
from ballsat.core.lane import NONE, OPEN, REFUTED, SATISFIED
from ballsat.core.proof import Proof
from ballsat.core.rng import Random
from ballsat.learn.analysis import Analysis
from ballsat.learn.arena import HEADER
from ballsat.learn.propagator import Propagator
from ballsat.learn.simplifiers.congruence import Congruence
from ballsat.learn.simplifiers.database import Database

FIRST_REACH, LAST_REACH = 48, 384  # variables around the centre; each full pass doubles them
PATIENCE = 200  # conflicts for one centre


class Sweeping:
    """The small solver's variable v is `names[v]`, and its variable 0 is the centre."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.arena = self.database.arena
        self.small = Propagator(0, 0, Proof())
        self.small.reserve(LAST_REACH)
        self.analysis = Analysis(self.small)
        self.analysis.reserve(LAST_REACH)
        self.random = Random(0)
        self.names, self.candidates = ints(LAST_REACH), ints(LAST_REACH)
        self.local, self.urgent, self.waiting = ints(0), ints(0), chars(0)
        self.reach = FIRST_REACH
        self.next = self.urgent_size = self.size = self.count = self.swept = 0

    def begin(self) -> None:
        """Call this in each round, before the merges that are to guide it."""
        variables = self.database.state.variables
        self.noted = self.arena.top
        self.local = grown(self.local, variables, NONE)
        self.urgent, self.waiting = grown(self.urgent, variables), grown(self.waiting, variables)

    def run(self, congruence: Congruence, limit: int) -> bool:
        """Whether a pass over the variables has ended."""
        while congruence.run(limit) and self.database.work < limit and not self.database.refuted:
            self._note_changes()
            if self.urgent_size:
                self.urgent_size -= 1
                centre = self.urgent[self.urgent_size]
                self.waiting[centre] = 0
            elif self.next < self.database.state.variables:
                centre = self.next
                self.next += 1
            else:
                self.next, self.reach = 0, min(2 * self.reach, LAST_REACH)
                return True
            if self.database.uses[2 * centre] and self.database.uses[2 * centre + 1]:
                self._sweep(centre)
        return False

    def _sweep(self, centre: int) -> None:
        self._gather(centre)
        self.lemmas, self.conflicts = self.small.arena.top, 0
        twin = self._find_twin()
        self.database.work += 2 * self.small.work
        for i in range(self.size):
            self.local[self.names[i]] = NONE
        self.small.backtrack(0)
        if twin == NONE and not self.small.size:
            return
        self.swept += 1
        self._log_lemmas()
        if self.conflicts == NONE:
            self.database.refuted = True
            return
        for i in range(self.small.size):
            self.database.add_unit(self._outer(self.small.trail[i]))
        if twin != NONE:
            self.database.merge(2 * centre, self._outer(twin))

    def _note_changes(self) -> None:
        """Equal parts are likeliest next to those just merged, whose clauses are the newest."""
        while self.noted < self.arena.top:
            clause = self.noted
            self.noted += HEADER + self.arena.words[clause]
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
        self.small.clear(self.size)
        self.names[0], self.local[centre], self.size = centre, 0, 1
        done = 0
        while done < self.size and self.small.arena.top < 40 * self.reach:
            for literal in range(2 * self.names[done], 2 * self.names[done] + 2):
                for i in range(min(self.database.live(literal), self.reach)):
                    self._load(self.database.occurrence(literal, i), done)
            done += 1

    def _load(self, clause: int, done: int) -> None:
        """Take a clause, unless an earlier variable has had it or it reaches too far."""
        size, first = self.arena.words[clause], clause + HEADER
        self.database.work += 5
        room = self.reach - self.size
        for i in range(first, first + size):
            local = self.local[self.arena.words[i] >> 1]
            room -= local == NONE
            if room < 0 or 0 <= local < done:
                return
        for i in range(size):
            literal = self.arena.words[first + i]
            if self.local[literal >> 1] == NONE:
                self.local[literal >> 1] = self.size
                self.names[self.size] = literal >> 1
                self.size += 1
            self.analysis.clause[i] = 2 * self.local[literal >> 1] + (literal & 1)
        self.database.work += 5 + 2 * size
        self.small.watch(self.small.arena.add(self.analysis.clause, 0, size, 0))

    def _find_twin(self) -> int:
        """A literal that equals the centre, or NONE. Each model strikes out candidates."""
        self.count = 0
        if self._solve(0, 0) != SATISFIED:
            return NONE
        for variable in range(1, self.size):
            self.candidates[self.count] = 2 * variable + (self.small.value[2 * variable] < 0)
            self.count += 1
        if self._solve(1, 1) != SATISFIED:
            return NONE
        while self.count:
            twin = self.candidates[0]
            status = self._solve(0, twin ^ 1)
            if status == REFUTED:
                status = self._solve(1, twin)
            if status != SATISFIED:
                return twin if status == REFUTED else NONE
        return NONE

    def _solve(self, first: int, second: int) -> int:
        """Search under two assumptions, with random signs."""
        self.small.backtrack(0)
        variable = 0
        while self.conflicts < PATIENCE:
            conflict = self.small.propagate()
            if conflict != NONE:
                if not self.small.depth:
                    self.conflicts = NONE
                    return OPEN
                self._learn(conflict)
                variable = 0
            elif self.small.value[first] < 0 or self.small.value[second] < 0:
                return REFUTED
            elif not self.small.value[first]:
                self.small.decide(first)
            elif not self.small.value[second]:
                self.small.decide(second)
            elif self.small.size < self.size:
                while self.small.value[2 * variable]:
                    variable += 1
                self.small.decide(2 * variable + self.random.below(2))
            else:
                self._strike_out()
                return SATISFIED
        return OPEN

    def _learn(self, conflict: int) -> None:
        self.conflicts += 1
        self.small.backtrack(self.analysis.learn(conflict))
        lemma = self.small.arena.add(self.analysis.clause, 0, self.analysis.size, 0)
        if self.analysis.size > 1:
            self.small.watch(lemma)
        self.small.assign(self.analysis.clause[0], lemma)

    def _strike_out(self) -> None:
        kept = 0
        for i in range(self.count):
            self.candidates[kept] = self.candidates[i]
            kept += self.small.value[self.candidates[i]] == self.small.value[0]
        self.count = kept

    def _log_lemmas(self) -> None:
        lemma = self.lemmas
        while self.database.proof.enabled and lemma < self.small.arena.top:
            size = self.small.arena.words[lemma]
            for i in range(size):
                self.database.clause[i] = self._outer(self.small.arena.words[lemma + HEADER + i])
            self.database.proof.write(False, self.database.clause, 0, size)
            lemma += HEADER + size

    def _outer(self, literal: int) -> int:
        return 2 * self.names[literal >> 1] + (literal & 1)
