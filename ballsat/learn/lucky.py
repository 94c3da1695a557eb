"""Lucky phases, after CaDiCaL: many encodings have a model that greedy choices find."""

from __future__ import annotations

from ballsat.core.lane import NONE
from ballsat.errors import poll
from ballsat.learn.propagator import Propagator


def try_luck(state: Propagator, limit: int) -> bool:
    """Give all variables one sign, first to last or last to first. A model stays on the trail.

    Precondition: at the root, after propagation.
    """
    for attempt in range(4):
        for i in range(state.variables):
            literal = 2 * (state.variables - 1 - i if attempt & 2 else i) + (attempt & 1)
            if state.value[literal]:
                continue
            if state.work >= limit or not (_holds(state, literal) or _holds(state, literal ^ 1)):
                break
        else:
            return True
        state.backtrack(0)
    return False


def _holds(state: Propagator, literal: int) -> bool:
    if state.depth & 0xFFF == 0:
        poll()
    state.decide(literal)
    if state.propagate() == NONE:
        return True
    state.backtrack(state.depth - 1)
    return False
