"""The trail, and propagation by two watched literals with blockers and by the ball's radius."""

from __future__ import annotations

from ballsat.core.arrays import chars, grown, ints
from ballsat.core.lane import NONE
from ballsat.core.proof import Proof
from ballsat.learn.arena import Arena
from ballsat.learn.layout import (
    BALL,
    BLOCKER,
    CLAUSE,
    END,
    HEAD,
    HEADER,
    RESUME,
    ROOM,
    START,
    WATCH,
    WATCHED,
)
from ballsat.learn.lists import Lists


class Propagator:
    """Invariants: a clause is watched by just its first two literals. Each literal on the trail is
    a decision, a unit at the root, or the last to be assigned of its reason.
    """

    def __init__(self, room: int, most_flips: int, proof: Proof) -> None:
        self.proof = proof
        self.arena = Arena(room + most_flips + HEADER + 1)
        self.arena.add(ints(most_flips + 1), 0, most_flips + 1, 0)
        self.first_clause = self.arena.top
        self.watches = Lists(0)
        self.value, self.costly = chars(0), chars(0)
        self.level, self.reason, self.trail, self.levels = ints(0), ints(0), ints(0), ints(0)
        self.position = ints(0)  # of each variable on the trail
        self.moved = ints(0)  # clauses whose new watch list must grow first
        self.unmet = ints(0)  # places in the watch list that is being visited
        self.ahead = 0  # takes what is read only to bring it into the cache
        self.flippable = ints(0)  # the literals that cost a flip
        self.radius = NONE
        self.variables = self.size = self.propagated = self.depth = self.flips = self.work = 0
        self.propagations = 0

    def reserve(self, variables: int) -> None:
        self.variables = variables
        self.proof.reserve(variables)
        self.watches.reserve(2 * variables)
        self.value = grown(self.value, 2 * variables)
        self.costly = grown(self.costly, 2 * variables)
        self.position = grown(self.position, variables)
        self.level = grown(self.level, variables)
        self.reason = grown(self.reason, variables)
        self.trail = grown(self.trail, variables)
        self.levels = grown(self.levels, variables + 1)  # where each level starts on the trail

    def clear(self, variables: int) -> None:
        """Forget all clauses and values. Precondition: at the root, with no more variables used."""
        for literal in range(2 * variables):
            self.value[literal] = 0
            head = HEAD * literal
            self.watches.heads[head + END] = self.watches.heads[head + START]
        self.arena.top = self.first_clause
        self.size = self.propagated = self.work = 0

    def renumber(self, numbers: memoryview[int], variables: int) -> None:
        """The watches are then stale. Precondition: at the root, with no value used in a clause."""
        clause = self.first_clause
        while clause < self.arena.top:
            end = clause + HEADER + self.arena.words[clause]
            for i in range(clause + HEADER, end):
                literal = self.arena.words[i]
                self.arena.words[i] = 2 * numbers[literal >> 1] + (literal & 1)
            clause = end
        self._unassign(0, self.trail, self.value)
        self.size = self.propagated = 0
        self.reserve(variables)

    def watch(self, clause: int) -> None:
        first, second = self.arena.words[clause + HEADER], self.arena.words[clause + HEADER + 1]
        tagged = ~clause if self.arena.words[clause] == 2 else clause
        self.watches.push_watch(first, second, tagged)
        self.watches.push_watch(second, first, tagged)

    def assign(self, literal: int, reason: int) -> None:
        self.level[literal >> 1] = self.depth
        self.reason[literal >> 1] = reason
        self.position[literal >> 1] = self.size
        self.trail[self.size] = literal
        self.size += 1
        self.value[literal] = 1
        self.value[literal ^ 1] = -1

    def decide(self, literal: int) -> None:
        self.levels[self.depth] = self.size
        self.depth += 1
        self.assign(literal, NONE)

    def backtrack(self, depth: int) -> None:
        if depth >= self.depth:
            return
        self.work += 3 * (self.size - self.levels[depth])
        self._unassign(self.levels[depth], self.trail, self.value)
        self.size = self.propagated = self.levels[depth]
        self.depth = depth
        while self.flips and not self.value[self.arena.words[BALL + HEADER + self.flips - 1]]:
            self.flips -= 1

    def _unassign(self, start: int, trail: memoryview[int], value: memoryview[int]) -> None:
        for i in range(start, self.size):
            variable = trail[i] >> 1
            value[2 * variable] = value[2 * variable + 1] = 0

    def propagate(self) -> int:
        """Return a conflicting clause, or NONE."""
        while self.propagated < self.size:
            literal = self.trail[self.propagated]
            self.propagated += 1
            self.propagations += 1
            false = literal ^ 1
            head = HEAD * false
            length = self.watches.heads[head + END] - self.watches.heads[head + START]
            if length > len(self.moved):
                self._make_room(length)
            conflict = self._visit(
                false, self.value, self.arena.words, self.watches.items, self.unmet
            )
            for i in range(self.moves):
                clause = self.moved[i]
                blocker = self.arena.words[clause + HEADER]
                self.watches.push_watch(self.arena.words[clause + HEADER + 1], blocker, clause)
            if conflict != NONE:
                return conflict
            if self.radius != NONE and self.costly[literal] and not self._spend(literal):
                return BALL
        return NONE

    def _make_room(self, length: int) -> None:
        self.moved, self.unmet = grown(self.moved, length), grown(self.unmet, length)

    def _sift(
        self,
        false: int,
        value: memoryview[int],
        words: memoryview[int],
        items: memoryview[int],
        unmet: memoryview[int],
    ) -> int:
        """List the literal's watches whose blockers are not true, and return their number.

        A branch on the blocker would mispredict. Their clauses are read ahead, so that the cache
        misses overlap.
        """
        start = self.watches.heads[HEAD * false + START]
        end = self.watches.heads[HEAD * false + END]
        count = ahead = 0
        for at in range(start, end, WATCH):
            is_unmet = value[items[at + BLOCKER]] <= 0
            unmet[count] = at
            count += is_unmet
            ahead ^= words[HEADER + is_unmet * max(items[at + CLAUSE], 0)]
        self.ahead = ahead
        self.work += 6 + ((end - start) >> 1)
        return count

    def _visit(
        self,
        false: int,
        value: memoryview[int],
        words: memoryview[int],
        items: memoryview[int],
        unmet: memoryview[int],
    ) -> int:
        """Look at the clauses that watch a literal that has become false.

        The buffers are arguments, and none grows here, so that they can stay in registers.
        """
        conflict = NONE
        work = holes = self.moves = 0
        for i in range(self._sift(false, value, words, items, unmet)):
            at = unmet[i]
            other, clause = items[at + BLOCKER], items[at + CLAUSE]
            if value[other] > 0:
                continue
            if clause < 0:
                clause = ~clause
            else:
                work += 4 + (words[clause] >> 5)
                first = clause + HEADER
                other = items[at + BLOCKER] = words[first] ^ words[first + 1] ^ false
                if value[other] > 0:
                    continue
                place = self._replacement(clause, value, words)
                if place:
                    literal = words[place]
                    words[first], words[first + 1], words[place] = other, literal, false
                    self._rewatch(literal, other, clause, items)
                    unmet[holes] = at
                    holes += 1
                    continue
            if value[other]:
                conflict = clause
                break
            self.assign(other, clause)
            self.ahead = items[self.watches.heads[HEAD * (other ^ 1) + START]]
        self._fill(false, holes, items, unmet)
        self.work += work
        return conflict

    def _rewatch(self, literal: int, blocker: int, clause: int, items: memoryview[int]) -> None:
        end = self.watches.heads[HEAD * literal + END]
        if end < self.watches.heads[HEAD * literal + ROOM]:
            items[end + BLOCKER], items[end + CLAUSE] = blocker, clause
            self.watches.heads[HEAD * literal + END] = end + WATCH
        else:
            self.moved[self.moves] = clause
            self.moves += 1

    def _fill(self, false: int, count: int, items: memoryview[int], holes: memoryview[int]) -> None:
        """Move the list's last watches to the places of those that have left it."""
        end = self.watches.heads[HEAD * false + END]
        for i in range(count - 1, -1, -1):
            end -= WATCH
            items[holes[i] + BLOCKER] = items[end + BLOCKER]
            items[holes[i] + CLAUSE] = items[end + CLAUSE]
        self.watches.heads[HEAD * false + END] = end

    def _replacement(self, clause: int, value: memoryview[int], words: memoryview[int]) -> int:
        """Where an unwatched literal that is not false stands, or 0. Circular, as in Gent 2013."""
        first = clause + HEADER
        resume = first + words[clause + RESUME]
        for place in range(resume, first + words[clause]):
            if value[words[place]] >= 0:
                words[clause + RESUME] = place - first
                return place
        for place in range(first + WATCHED, resume):
            if value[words[place]] >= 0:
                words[clause + RESUME] = place - first
                return place
        return 0

    def confine(self, flippable: memoryview[int], radius: int) -> bool:
        """Allow at most `radius` of these literals. Precondition: at the root, and no conflict."""
        self.flippable = flippable
        self.radius = radius
        self.flips = 0
        for i in range(len(self.flippable)):
            self.costly[self.flippable[i]] = 1
        for i in range(self.propagated):
            if self.costly[self.trail[i]]:
                if self.flips == radius:
                    return False
                self._record(self.trail[i])
        return self.flips < radius or self._saturate()

    def _spend(self, literal: int) -> bool:
        self._record(literal)
        return self.flips < self.radius or self._saturate()

    def _record(self, literal: int) -> None:
        self.arena.words[BALL + HEADER + self.flips] = literal ^ 1
        self.flips += 1
        self.arena.words[BALL] = self.flips

    def _saturate(self) -> bool:
        """The radius is spent: forbid every other flip."""
        for i in range(self.propagated, self.size):
            if self.costly[self.trail[i]]:
                self._record(self.trail[i])
                return False
        self.work += len(self.flippable)
        for i in range(len(self.flippable)):
            if not self.value[self.flippable[i]]:
                self.assign(self.flippable[i] ^ 1, BALL)
        return True
