"""Forgets the learnt clauses that have the most literals for each recent use, and compacts.

Everything here runs at the root, so no clause is in use as a reason.
"""

from __future__ import annotations

from ballsat.core.arrays import ints
from ballsat.core.proof import Proof
from ballsat.errors import poll
from ballsat.learn.layout import (
    CORE,
    DEAD,
    FLAGS,
    GIVEN,
    GLUE,
    HEADER,
    LEARNT,
    RESUME,
    USES,
    WATCH,
    WATCHED,
)
from ballsat.learn.options import Options
from ballsat.learn.propagator import Propagator

RANKS = 4096


class Reduction:
    def __init__(self, state: Propagator, options: Options) -> None:
        self.state = state
        self.lasting = options.lasting
        self.arena = self.state.arena
        self.proof = self.state.proof
        self.histogram = ints(RANKS)
        self.learnt = self.irredundant = self.forgotten = self.units_logged = self.collections = 0
        self.collected = 0  # the arena's top after the last collection
        self.deletes_given = False  # from the proof, which is safe if no one else needs them
        self.postponed: Proof | None = None  # takes those deletions, while someone still may

    def forget(self, spared: int, keeps_core: bool) -> None:
        """Keep this percentage of the learnt clauses, those that cost least, and fade all uses."""
        self.safe_glue = CORE if keeps_core else 0
        candidates = 0
        clause = self.state.first_clause
        while clause < self.arena.top:
            if self._is_candidate(clause):
                self.histogram[self._rank(clause)] += 1
                candidates += 1
            clause += HEADER + self.arena.words[clause]
        room = candidates * spared // 100
        for rank in range(RANKS):
            kept = min(room, self.histogram[rank])
            room -= kept
            self.histogram[rank] -= kept
        clause = self.state.first_clause
        while clause < self.arena.top:  # within a rank the oldest go first
            if self._is_candidate(clause) and self.histogram[self._rank(clause)]:
                self.histogram[self._rank(clause)] -= 1
                self.arena.words[clause + FLAGS] |= DEAD
                self.forgotten += 1
            uses = self.arena.words[clause + FLAGS] & USES
            self.arena.words[clause + FLAGS] -= uses - uses * self.lasting // 100
            clause += HEADER + self.arena.words[clause]

    def _is_candidate(self, clause: int) -> bool:
        flags = self.arena.words[clause + FLAGS]
        is_live = flags & (LEARNT | DEAD) == LEARNT
        return is_live and self.arena.words[clause] > 2 and flags // GLUE > self.safe_glue

    def _rank(self, clause: int) -> int:
        return min(self.arena.cost(clause), RANKS - 1)

    def collect(self) -> None:
        """Drop dead and satisfied clauses and false literals, then watch what is left."""
        self._log_units()
        self.collections += 1
        clause = top = self.state.first_clause
        self.learnt = visited = 0
        while clause < self.arena.top:
            following = clause + HEADER + self.arena.words[clause]
            top = self._move(clause, top)
            clause = following
            visited += 1
            if visited & 0xFFFF == 0:
                poll()
        self.arena.top = top
        self.rewatch()

    def _move(self, clause: int, to: int) -> int:
        size, flags = self.arena.words[clause], self.arena.words[clause + FLAGS]
        free = 0
        for i in range(clause + HEADER, clause + HEADER + size):
            value = self.state.value[self.arena.words[i]]
            free += value == 0
            flags |= DEAD if value > 0 else 0
        if free < 2:  # a unit or a conflict, which propagation has yet to find
            free = size
        if self.proof.enabled and (flags & DEAD or free < size):
            self._log_change(clause, flags & DEAD == 0)
        if flags & DEAD:
            return to
        flags &= ~GIVEN if free < size else -1
        self.arena.words[to], self.arena.words[to + FLAGS] = free, flags
        self.arena.words[to + RESUME] = WATCHED
        to += HEADER
        for i in range(clause + HEADER, clause + HEADER + size):
            if free == size or not self.state.value[self.arena.words[i]]:
                self.arena.words[to] = self.arena.words[i]
                to += 1
        self.learnt += flags & LEARNT != 0
        return to

    def rewatch(self) -> None:
        """Lay the watch lists out afresh, binary clauses first."""
        self.irredundant, self.collected = 0, self.arena.top
        for stage in range(3):
            clause = self.state.first_clause
            visited = 0
            while clause < self.arena.top:
                if stage == 0:
                    self.irredundant += not self.arena.words[clause + FLAGS] & LEARNT
                    self.state.watches.expect(self.arena.words[clause + HEADER], WATCH)
                    self.state.watches.expect(self.arena.words[clause + HEADER + 1], WATCH)
                elif (stage == 1) == (self.arena.words[clause] == 2):
                    self.state.watch(clause)
                clause += HEADER + self.arena.words[clause]
                visited += 1
                if visited & 0xFFFF == 0:
                    poll()
            if stage == 0:
                self.state.watches.lay_out(WATCH)
        self.state.work += 2 * self.arena.top + 2 * self.state.variables

    def _log_units(self) -> None:
        """A checker must still know the root's literals once their reasons are deleted."""
        for i in range(self.units_logged, self.state.size):
            self.proof.unit(self.state.trail[i])
        self.units_logged = self.state.size

    def _log_change(self, clause: int, shortened: bool) -> None:
        size = self.arena.words[clause]
        if shortened:
            self.proof.begin(False, size)
            for i in range(clause + HEADER, clause + HEADER + size):
                if not self.state.value[self.arena.words[i]]:
                    self.proof.put(self.arena.words[i])
            self.proof.end()
        given = self.arena.words[clause + FLAGS] & GIVEN
        if self.deletes_given or not given:
            self.proof.delete(self.arena.words, clause + HEADER, size)
            if given and self.postponed is not None:
                self.proof.hand_over(self.postponed, size + 2)
