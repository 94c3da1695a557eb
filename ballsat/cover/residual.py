"""What is left of the formula at a node: satisfied clauses dropped, false literals struck out.

Each node copies its parent's lists, so every later pass is a straight run over live clauses.
Binary and ternary clauses have lists of their own, without lengths.
"""

from __future__ import annotations

import numpy as np

from ballsat.core.arrays import as_ints, grown, ints
from ballsat.core.assignment import TRUE
from ballsat.core.formula import Formula
from ballsat.core.trail import Trail

# A frame is where its variables, pairs, triples and wide clauses end; the next one starts there.
VARIABLES, PAIRS, TRIPLES, WIDE, FRAME = range(5)


class Residual:
    """A stack of frames. The top frame is `[..._start:..._end]` of each list."""

    def __init__(self, formula: Formula, trail: Trail) -> None:
        self.trail = trail
        self.state = self.trail.value
        self.work = 0
        self.variables = as_ints(np.arange(formula.variables))
        self.pairs, self.triples = ints(0), ints(0)
        # Every clause starts out wide: a length, then its literals. The first reduction sorts them.
        self.wide = ints(len(formula) + len(formula.literals))
        self._load(formula.literals.data, formula.starts.data)
        self.size = formula.variables + len(self.wide)
        self.frames = as_ints([0, 0, 0, 0, formula.variables, 0, 0, len(self.wide)])
        self.pop_to(1)

    def _load(self, literals: memoryview[int], starts: memoryview[int]) -> None:
        for clause in range(len(starts) - 1):
            self.wide[starts[clause] + clause] = starts[clause + 1] - starts[clause]
            for i in range(starts[clause], starts[clause + 1]):
                self.wide[i + clause + 1] = literals[i]

    def pop_to(self, top: int) -> None:
        self.top = top
        start, end = FRAME * (top - 1), FRAME * top
        self.variables_start = self.frames[start + VARIABLES]
        self.variables_end = self.frames[end + VARIABLES]
        self.pairs_start, self.pairs_end = self.frames[start + PAIRS], self.frames[end + PAIRS]
        self.triples_start = self.frames[start + TRIPLES]
        self.triples_end = self.frames[end + TRIPLES]
        self.wide_start, self.wide_end = self.frames[start + WIDE], self.frames[end + WIDE]

    def footprint(self, frame: int) -> int:
        """The words of all frames up to this one, with the two weights of each variable."""
        end = FRAME * frame
        clauses = self.frames[end + PAIRS] + self.frames[end + TRIPLES] + self.frames[end + WIDE]
        return clauses + 5 * self.frames[end + VARIABLES]

    def is_empty(self) -> bool:
        short = self.pairs_end - self.pairs_start + self.triples_end - self.triples_start
        return short + self.wide_end - self.wide_start == 0

    def reduce(self, in_place: bool) -> bool:
        """One pass that applies the trail to the top frame, in place or into a new frame.

        Fail on an empty clause. Units are fixed, and the caller must then reduce again.
        """
        top = self.top if in_place else self.top + 1
        self._reserve(top)
        start, end = FRAME * (top - 1), FRAME * top
        self.pairs_out = self.frames[start + PAIRS]
        self.triples_out = self.frames[start + TRIPLES]
        self.wide_out = self.frames[start + WIDE]
        if not (self._reduce_pairs() and self._reduce_triples() and self._reduce_wide()):
            return False
        out = self.frames[start + VARIABLES]
        for i in range(self.variables_start, self.variables_end):
            variable = self.variables[i]
            self.variables[out] = variable
            out += self.state[2 * variable] == 0
        self.frames[end + VARIABLES], self.frames[end + PAIRS] = out, self.pairs_out
        self.frames[end + TRIPLES], self.frames[end + WIDE] = self.triples_out, self.wide_out
        self.pop_to(top)
        return True

    def _reserve(self, top: int) -> None:
        if FRAME * (top + 1) > len(self.frames):
            self.frames = grown(self.frames, FRAME * (top + 1))
        if self.variables_end + self.size > len(self.variables):
            self.variables = grown(self.variables, self.variables_end + self.size)
        if self.pairs_end + self.size > len(self.pairs):
            self.pairs = grown(self.pairs, self.pairs_end + self.size)
        if self.triples_end + self.size > len(self.triples):
            self.triples = grown(self.triples, self.triples_end + self.size)
        if self.wide_end + self.size > len(self.wide):
            self.wide = grown(self.wide, self.wide_end + self.size)

    # Each clause is copied whether or not it survives: a branch on that would mispredict.

    def _reduce_pairs(self) -> bool:
        out = self.pairs_out
        self.work += 50 + (self.pairs_end - self.pairs_start) // 2
        for i in range(self.pairs_start, self.pairs_end, 2):
            a, b = self.pairs[i], self.pairs[i + 1]
            total = self.state[a] + self.state[b]
            self.pairs[out], self.pairs[out + 1] = a, b
            out += 2 * (total == 0)
            if 0 < total < TRUE and not self.trail.fix(b if self.state[a] else a):
                return False
        self.pairs_out = out
        return True

    def _reduce_triples(self) -> bool:
        out, pairs_out = self.triples_out, self.pairs_out
        self.work += (self.triples_end - self.triples_start) // 2
        for i in range(self.triples_start, self.triples_end, 3):
            a, b, c = self.triples[i], self.triples[i + 1], self.triples[i + 2]
            state_a, state_b, state_c = self.state[a], self.state[b], self.state[c]
            total = state_a + state_b + state_c
            self.triples[out], self.triples[out + 1], self.triples[out + 2] = a, b, c
            out += 3 * (total == 0)
            self.pairs[pairs_out] = c if state_a else a
            self.pairs[pairs_out + 1] = c if state_b else b
            pairs_out += 2 * (total == 1)
            if total >> 1 == 1 and not self.trail.fix(
                c if state_a and state_b else b if state_a else a
            ):
                return False
        self.triples_out, self.pairs_out = out, pairs_out
        return True

    def _reduce_wide(self) -> bool:
        self.work += (self.wide_end - self.wide_start) // 2
        i, out = self.wide_start, self.wide_out
        while i < self.wide_end:
            end = i + 1 + self.wide[i]
            last = out + 1
            states = 0
            for j in range(i + 1, end):
                literal = self.wide[j]
                self.wide[last] = literal
                last += self.state[literal] == 0
                states |= self.state[literal]
            i = end
            width = last - out - 1
            self.wide[out] = width
            if width < 4 and states < TRUE and not self._keep_short(out + 1, width):
                return False
            out = last if (width >= 4) & (states < TRUE) else out
        self.wide_out = out
        return True

    def _keep_short(self, start: int, width: int) -> bool:
        if width == 3:
            for j in range(3):
                self.triples[self.triples_out + j] = self.wide[start + j]
            self.triples_out += 3
        elif width == 2:
            for j in range(2):
                self.pairs[self.pairs_out + j] = self.wide[start + j]
            self.pairs_out += 2
        return width > 1 or (width == 1 and self.trail.fix(self.wide[start]))
