"""The clauses that the simplifiers change: a learner's own, with occurrence lists for watches."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import chars, grown, ints
from ballsat.core.lane import NONE
from ballsat.errors import poll
from ballsat.learn.extension import Extension
from ballsat.learn.layout import DEAD, END, FLAGS, GIVEN, HEAD, HEADER, LEARNT, START
from ballsat.learn.learner import Learner

if TYPE_CHECKING:
    from ballsat.learn.numbering import Numbering

SHORT, WIDE = 16, 512  # literals
SPARE = 20_000  # literals of copies that any formula may have, beyond a quarter of its size
MARGIN = 2**20  # words, which is more than a slice of work adds
ELIMINATED = -2


class Database:
    """Between `open` and `close` the learner must rest. Learnt clauses are in no list.

    Invariant: `uses` counts a literal's live clauses. Its list may still hold dead ones.

    A clause is never changed: a shorter one is added and the old one dies. So all that is new
    since some moment lies beyond where the arena's top then was.

    A clause would thus be copied for each variable that it loses. So the copies of long clauses
    have an `allowance` of literals, and for short ones the arena has a `ceiling`. While variables
    are merged, a clause that is wide or past these limits is set aside: it counts as dead until
    `readmit`. Elimination needs all clauses, so from then on none is set aside, and the round ends
    if units take twice the allowance.
    """

    def __init__(self, learner: Learner, extension: Extension) -> None:
        self.learner, self.extension, self.options = learner, extension, learner.options
        # A clause that may be restored must stay in the proof, as those of the input do.
        self.proof_flags = GIVEN if extension.is_reversible else 0
        self.state = self.learner.state
        self.proof, self.arena, self.occurs = self.state.proof, self.state.arena, self.state.watches
        self._forget()
        self.size = self.work = self.copied = self.allowance = 0
        self.eliminated = self.merged = self.subsumed = self.strengthened = 0
        self.ranks = ints(0)  # a circuit's order, if there is one: a merge keeps the earlier gate
        self.aside: list[int] = []
        self.refuted = self.merging = False

    @property
    def variables(self) -> int:
        return self.state.variables

    @property
    def top(self) -> int:
        """Where the next clause will stand."""
        return self.arena.top

    def next_growth(self) -> int:
        """The bytes of the largest buffer that the next slice of work may copy to grow it.

        The lists always may, since one new clause can move many long lists.
        """
        words = len(self.arena.words)
        return 4 * max(len(self.occurs.items), words if self.arena.top + MARGIN > words else 0)

    def open(self) -> None:
        """Start on the lists, which `fill` completes. Precondition: the learner has settled."""
        self._reserve()
        self.ranks = ints(0)
        for literal in range(2 * self.state.variables):
            self.uses[literal] = self.newest[literal >> 1] = 0
            self.fate[literal >> 1] = NONE  # it may have been restored
        self.next, self.counting = self.state.first_clause, True
        self.copied, self.allowance, self.merging = 0, self.arena.top // 4 + SPARE, True
        self.ceiling = 3 * self.arena.top // 2 + MARGIN

    def fill(self, limit: int) -> bool:
        """Whether the lists are complete. One pass sizes them, and the next fills them."""
        while self.next < self.arena.top:
            if self.work >= limit:
                return False
            clause = self.next
            self.next += HEADER + self.arena.words[clause]
            self.work += self.next - clause
            if self.arena.words[clause + FLAGS] & (LEARNT | DEAD):
                continue
            if self.counting:
                for i in range(clause + HEADER, self.next):
                    self.occurs.expect(self.arena.words[i], 1)
            elif self.arena.words[clause] > WIDE:
                self.arena.words[clause + FLAGS] |= DEAD
                self.aside.append(clause)
            else:
                self.connect(clause)
        if self.counting:
            self.occurs.lay_out(2)
            self.next, self.counting = self.state.first_clause, False
            return False
        self.propagate()
        return True

    def readmit(self) -> None:
        """Bring the clauses that were set aside up to date. Elimination must wait for this."""
        self.copied, self.merging = 0, False
        while self.aside:
            clause = self.aside.pop()
            self.work += self.arena.words[clause]
            if self._is_stale(clause) or self._has_value(clause):
                self._rewrite(clause, 0)
            else:
                self.arena.words[clause + FLAGS] &= ~DEAD
                self.connect(clause)
        self.propagate()

    def close(self) -> None:
        """Bring the learnt clauses in line with what has gone, and hand all back."""
        clause, end = self.state.first_clause, self.arena.top
        while clause < end and not self.refuted:
            flags = self.arena.words[clause + FLAGS]
            if flags & (LEARNT | DEAD) == LEARNT and self._is_stale(clause):
                self.arena.words[clause + FLAGS] |= DEAD
                self._rewrite(clause, flags)
            clause += HEADER + self.arena.words[clause]
        self.work += end
        if self.refuted:
            self.learner.refuted = True
            return
        for variable in range(self.state.variables):
            if self.is_active(variable):
                self.learner.enlist(variable)
            elif self.fate[variable] != NONE or self.state.value[2 * variable]:
                self.learner.vmtf.remove(variable)
        self.learner.resume()

    def renumber(self, numbering: Numbering) -> bool:
        """Drop the variables that have gone, if they are many. Precondition: it is closed."""
        if not self.learner.settle():
            return False
        queued = np.asarray(self.learner.vmtf.stamp)[: self.state.variables] > 0
        free = np.asarray(self.state.value)[: 2 * len(queued) : 2] == 0
        kept = np.flatnonzero(queued & free).astype(np.int32)
        if 4 * len(kept) > 3 * self.state.variables:
            return False
        if self.state.size > self.propagated or self.is_spent():  # some clauses may hold units
            self.learner.resume()
        numbering.keep(kept, self.learner.model())
        self.learner.renumber(kept)
        self._forget()
        return True

    def _forget(self) -> None:
        self.uses, self.clause, self.newest, self.fate = ints(0), ints(0), ints(0), ints(0)
        self.touched, self.mark = chars(0), chars(0)
        self.propagated = 0
        self.gone = 0  # variables that are merged or eliminated, but still have a number

    def add_variable(self) -> int:
        variable = self.learner.add_variables(1)
        self._reserve()
        self.work += 3000
        return variable

    def _reserve(self) -> None:
        variables = self.state.variables
        self.extension.reserve(variables)
        self.uses = grown(self.uses, 2 * variables)
        self.mark = grown(self.mark, 2 * variables)  # scratch: all zero between uses
        self.touched = grown(self.touched, variables)  # whether its clauses have changed
        self.newest = grown(self.newest, variables)  # its last clause
        self.fate = grown(self.fate, variables, NONE)  # the literal that replaced it, or ELIMINATED
        self.clause = grown(self.clause, 2 * variables + 1)

    def put(self, literal: int) -> None:
        """Append to `clause[:size]`, the clause being built."""
        self.clause[self.size] = literal
        self.size += 1

    def add(self, flags: int) -> None:
        """Add the clause being built, less its false literals, and start the next."""
        size, self.size = self.size, 0
        kept = 0
        for i in range(size):
            literal = self.clause[i]
            if self.state.value[literal] > 0:
                return
            self.clause[kept] = literal
            kept += self.state.value[literal] == 0
        self.work += 10 + 8 * size
        if kept:
            self.proof.add(self.clause, 0, kept)
        if kept == 0:
            self.refuted = True
        elif kept == 1:
            self.state.assign(self.clause[0], NONE)
        else:
            clause = self.arena.add(self.clause, 0, kept, flags)
            if not flags & LEARNT:
                self.connect(clause)

    def add_unit(self, literal: int) -> None:
        self.put(literal)
        self.add(0)
        self.propagate()

    def log(self, first: int, second: int, third: int) -> None:
        """Write a step that only the proof needs, and only in this round. `third` may be NONE."""
        if self.proof.enabled:
            self.clause[0], self.clause[1], self.clause[2] = first, second, third
            self.proof.add(self.clause, 0, 2 if third == NONE else 3)
            self.arena.add(self.clause, 0, 2 if third == NONE else 3, DEAD | self.proof_flags)

    def connect(self, clause: int) -> None:
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            literal = self.arena.words[i]
            self.occurs.push(literal, clause)
            self.uses[literal] += 1
            self.touched[literal >> 1] = 1
            self.newest[literal >> 1] = max(self.newest[literal >> 1], clause)

    def is_live(self, clause: int) -> bool:
        return not self.arena.words[clause + FLAGS] & DEAD

    def remove(self, clause: int) -> None:
        self.arena.words[clause + FLAGS] |= DEAD
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            self.uses[self.arena.words[i]] -= 1
            self.touched[self.arena.words[i] >> 1] = 1

    def strengthen(self, clause: int, literal: int) -> None:
        """Replace a clause by one without the literal."""
        if not self._lift(clause):
            return
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            if self.arena.words[i] != literal:
                self.put(self.arena.words[i])
        self.add(0)

    def _lift(self, clause: int) -> bool:
        """Remove a clause that is to be rewritten. False if it is set aside instead."""
        self.remove(clause)
        if self.merging and not self.can_copy(clause):
            self.aside.append(clause)
            return False
        if self.arena.words[clause] > SHORT:
            self.copied += self.arena.words[clause]
        return True

    def can_copy(self, clause: int) -> bool:
        if self.arena.words[clause] > SHORT:
            return self.copied < self.allowance
        # Congruence strengthens clauses of up to three literals, which `readmit` would not notice.
        return self.arena.words[clause] <= 3 or not self.merging or self.arena.top < self.ceiling

    def is_spent(self) -> bool:
        """Whether the round must end. The learner then propagates the units that are left."""
        return self.refuted or (self.copied > 2 * self.allowance and not self.merging)

    def representative(self, literal: int) -> int:
        """Each step halves the path, as in union-find."""
        while self.fate[literal >> 1] >= 0:
            parent = self.fate[literal >> 1]
            if self.fate[parent >> 1] >= 0:
                self.fate[literal >> 1] = self.fate[parent >> 1] ^ (parent & 1)
                self.work += 2
            literal = self.fate[literal >> 1] ^ (literal & 1)
        return literal

    def is_active(self, variable: int) -> bool:
        return self.uses[2 * variable] > 0 or self.uses[2 * variable + 1] > 0

    def precedes(self, variable: int, other: int) -> bool:
        return self.ranks[variable] < self.ranks[other]

    def merge(self, one: int, other: int) -> None:
        """Keep one of two equivalent literals. In a proof each must propagate the other."""
        replaced = self.equate(one, other)
        if replaced != NONE:
            self.substitute(replaced)
        self.propagate()

    def equate(self, one: int, other: int) -> int:
        """The first half of a merge. Return the literal to `substitute`, or NONE.

        Nothing may be propagated until that is done.
        """
        one, other = self.representative(one), self.representative(other)
        self.work += 10
        if one == other or self.refuted:
            return NONE
        if one == other ^ 1:
            self.put(one)
            self.add(0)
            self.refuted = True
            return NONE
        self.log(one ^ 1, other, NONE)
        self.log(one, other ^ 1, NONE)
        if self.state.value[other]:
            one, other = other, one
        if self.state.value[one]:
            self.put(other if self.state.value[one] > 0 else other ^ 1)
            self.add(0)
            return NONE
        busier = self.uses[one] + self.uses[one ^ 1] > self.uses[other] + self.uses[other ^ 1]
        if self.precedes(one >> 1, other >> 1) if len(self.ranks) else busier:
            one, other = other, one
        self.merged += 1
        self.gone += 1
        self.fate[one >> 1] = other ^ (one & 1)
        self.extension.frozen[other >> 1] |= self.extension.frozen[one >> 1]
        for sign in range(2):
            self.clause[0] = other ^ sign ^ 1
            self.extension.stack.push(one ^ sign, self.clause, 0, 1)
            self.extension.keep(one ^ sign, self.clause, 0, 1)
        return one

    def substitute(self, replaced: int) -> None:
        """Rewrite the clauses of a variable that has been equated with another."""
        for sign in range(2):
            for i in range(self.live(replaced ^ sign)):
                clause = self.occurrence(replaced ^ sign, i)
                if self._lift(clause):
                    self._rewrite(clause, 0)

    def retire(self, variable: int) -> None:
        self.fate[variable] = ELIMINATED
        self.eliminated += 1
        self.gone += 1

    def _is_stale(self, clause: int) -> bool:
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            if self.fate[self.arena.words[i] >> 1] != NONE:
                return True
        return False

    def _has_value(self, clause: int) -> bool:
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            if self.state.value[self.arena.words[i]]:
                return True
        return False

    def _rewrite(self, clause: int, flags: int) -> None:
        """Add the clause in terms of representatives, unless that makes it useless."""
        useless = False
        self.work += self.arena.words[clause] >> 2
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            literal = self.representative(self.arena.words[i])
            if self.mark[literal ^ 1] or self.fate[literal >> 1] == ELIMINATED:
                useless = True
            if not self.mark[literal]:
                self.mark[literal] = 1
                self.put(literal)
        for i in range(self.size):
            self.mark[self.clause[i]] = 0
        if useless:
            self.size = 0
        else:
            self.add(flags)

    def live(self, literal: int) -> int:
        """Clear the dead clauses from a literal's list, and count the rest."""
        head = HEAD * literal
        start, end = self.occurs.heads[head + START], self.occurs.heads[head + END]
        if end - start > self.uses[literal]:
            self.work += 2 * (end - start)
            kept = start
            for i in range(start, end):
                self.occurs.items[kept] = self.occurs.items[i]
                kept += self.is_live(self.occurs.items[i])
            self.occurs.heads[head + END] = kept
        return self.uses[literal]

    def occurrence(self, literal: int, i: int) -> int:
        return self.occurs.items[self.occurs.heads[HEAD * literal + START] + i]

    def set_marks(self, clause: int, mark: int) -> None:
        self.work += self.arena.words[clause] >> 2
        for i in range(clause + HEADER, clause + HEADER + self.arena.words[clause]):
            self.mark[self.arena.words[i]] = mark

    def partner(self, clause: int, literal: int) -> int:
        """The other literal of a binary clause."""
        return self.arena.words[clause + HEADER] ^ self.arena.words[clause + HEADER + 1] ^ literal

    def propagate(self) -> None:
        """Postcondition: unless it is spent, no live clause holds an assigned variable."""
        done = self.propagated
        while done < self.state.size and not self.is_spent():
            # Long clauses wait for all the units of the short ones, so they are rewritten once.
            if self.propagated < self.state.size:
                self._apply(self.state.trail[self.propagated], SHORT)
                self.propagated += 1
            else:
                self._apply(self.state.trail[done], self.arena.top)
                done += 1
            if (self.propagated + done) & 0xFF == 0:
                poll()

    def _apply(self, unit: int, longest: int) -> None:
        for i in range(self.live(unit)):
            self.remove(self.occurrence(unit, i))
        for i in range(self.live(unit ^ 1)):
            if self.arena.words[self.occurrence(unit ^ 1, i)] <= longest:
                self.strengthen(self.occurrence(unit ^ 1, i), unit ^ 1)
