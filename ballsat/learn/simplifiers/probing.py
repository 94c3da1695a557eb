"""Failed-literal probing, with both signs of a variable (Le Berre 2001)."""

from __future__ import annotations

from ballsat.core.arrays import grown, ints, longs
from ballsat.core.lane import NONE
from ballsat.learn.arena import GLUE, LEARNT
from ballsat.learn.learner import Learner


class Probing:
    """What both signs imply is a unit, and what they set differently equals the variable."""

    def __init__(self, learner: Learner) -> None:
        self.learner = learner
        self.state = self.learner.state
        self.implied_in = longs(0)  # the last probe whose positive side implied a literal
        self.found, self.pair = ints(0), ints(2)
        self.next = self.probes = 0

    def run(self, limit: int) -> bool:
        """Whether a pass over the variables has ended. Precondition: the learner has settled."""
        self.implied_in = grown(self.implied_in, 2 * self.state.variables)
        self.found = grown(self.found, self.state.variables)
        while self.next < self.state.variables and not self.learner.refuted:
            if self.state.work >= limit:
                return False
            if self.learner.queue.stamp[self.next] and not self.state.value[2 * self.next]:
                self._probe(2 * self.next)
            self.next += 1
        self.next = 0
        return True

    def _probe(self, probe: int) -> None:
        self.probes += 1
        root = self.state.size
        if self._fails(probe):
            return
        for i in range(root + 1, self.state.size):
            self.implied_in[self.state.trail[i]] = self.probes
        self.state.backtrack(0)
        if self._fails(probe ^ 1):
            return
        count = 0
        for i in range(root + 1, self.state.size):
            literal = self.state.trail[i]
            if max(self.implied_in[literal], self.implied_in[literal ^ 1]) == self.probes:
                self.found[count] = literal
                count += 1
        self.state.backtrack(0)
        for i in range(count):
            literal = self.found[i]
            if self.state.value[literal] or self.state.value[probe] or self.learner.refuted:
                continue
            self._add_pair(probe, literal)
            if self.implied_in[literal] == self.probes:
                self._add_unit(literal)
            else:
                self._add_pair(probe ^ 1, literal ^ 1)

    def _fails(self, literal: int) -> bool:
        self.state.decide(literal)
        conflict = self.state.propagate()
        if conflict == NONE:
            return False
        self.learner.analysis.learn(conflict)
        self.state.backtrack(0)
        self._add_unit(self.learner.analysis.clause[0])
        return True

    def _add_unit(self, literal: int) -> None:
        self.state.proof.unit(literal)
        self.state.assign(literal, NONE)
        self.learner.settle()

    def _add_pair(self, first: int, second: int) -> None:
        self.pair[0], self.pair[1] = first, second
        self.state.proof.write(False, self.pair, 0, 2)
        self.state.watch(self.state.arena.add(self.pair, 0, 2, GLUE | LEARNT))
