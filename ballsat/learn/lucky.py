"""Lucky phases, after CaDiCaL: many encodings have a model that greedy choices find."""

from __future__ import annotations

from ballsat.core.lane import NONE, OPEN, SATISFIED
from ballsat.learn.propagator import Propagator

ATTEMPTS = 4


class Lucky:
    """Gives all variables one sign, first to last or last to first. Each attempt has `effort`.

    Precondition: at the root, after propagation. A model stays on the trail; else it returns there.
    """

    def __init__(self, state: Propagator, effort: int) -> None:
        self.state = state
        self.effort, self.end = effort, self.state.work + effort
        self.attempt = self.next = 0
        self.failed = False

    def run(self, limit: int) -> int:
        while self.next < self.state.variables:
            if self.state.work >= limit or self.failed:
                return OPEN
            variable = self.state.variables - 1 - self.next if self.attempt & 2 else self.next
            literal = 2 * variable + (self.attempt & 1)
            self.next += 1
            if self.state.value[literal]:
                continue
            if self.state.work >= self.end or not (self._try(literal) or self._try(literal ^ 1)):
                self.state.backtrack(0)
                self.attempt, self.next = self.attempt + 1, 0
                self.end, self.failed = self.state.work + self.effort, self.attempt == ATTEMPTS
        return SATISFIED

    def _try(self, literal: int) -> bool:
        self.state.decide(literal)
        if self.state.propagate() == NONE:
            return True
        self.state.backtrack(self.state.depth - 1)
        return False
