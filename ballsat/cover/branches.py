"""The stack of untried branches, and the ledger of the leaves that they may still need.

Leaves are counted as fractions of the ball's certified bound. Each branch is booked with an upper
bound on its leaves. The paper's rules keep within the certified bound, so they skip the check, even
if their bookings pass the budget. Any other branching must fit within `spare`.
The first ball has a *credit*: more budget, which it draws once, when a rule would cut it.
"""

from __future__ import annotations

from ballsat.core.arrays import floats, grown, ints

# A branch is its literals, then these. Counted from its end: how many literals, the literal that
# the failure of its earlier siblings implies, its depth, and the look-ahead's frame for it.
COUNT, SETTLE, DEPTH, FRAME, FIELDS = 1, 2, 3, 4, 4
MARGIN = 1e-9  # more than rounding can hide


class Branches:
    """`worth[r]` bounds L(r) / L(radius) from above. `pop` fills the attributes of one branch."""

    def __init__(self) -> None:
        self.words = ints(0)
        self.owed = floats(1)  # for each height of the stack: what the branches below may need
        self.spans = floats(1)  # each branch's guessed part of the whole tree
        self.worth = floats(1, 1.0)
        self.clear(0.0)

    def clear(self, credit: float) -> None:
        self.budget, self.credit, self.on_credit = 1.0, credit, False
        self.top = self.end = self.height = 0

    def put(self, literal: int) -> None:
        """Add a literal to the branch being built."""
        if self.end == len(self.words):
            self.words = grown(self.words, self.end + 1)
        self.words[self.end] = literal
        self.end += 1

    def push(self, settle: int, depth: int, frame: int, need: float, span: float) -> None:
        count = self.end - self.top
        self.put(frame)
        self.put(depth)
        self.put(settle)
        self.put(count)
        self.top = self.end
        self.height += 1
        if self.height == len(self.owed):
            self.owed = grown(self.owed, self.height + 1)
            self.spans = grown(self.spans, self.height + 1)
        self.owed[self.height], self.spans[self.height] = self.owed[self.height - 1] + need, span

    def pop(self) -> None:
        """Its literals are `words[top:top + count]`, until the next `put`."""
        self.count, self.settle = self.words[self.top - COUNT], self.words[self.top - SETTLE]
        self.depth, self.frame = self.words[self.top - DEPTH], self.words[self.top - FRAME]
        self.span = self.spans[self.height]
        self.top = self.end = self.top - FIELDS - self.count
        self.height -= 1

    def repeat(self) -> None:
        """Put back the branch just popped, with 1 added to its last word."""
        self.words[self.top + self.count - 1] += 1
        self.top = self.end = self.top + self.count + FIELDS
        self.height += 1

    def has_sibling(self) -> bool:
        """Whether the branch just popped has an untried sibling."""
        return self.height > 0 and self.words[self.top - DEPTH] == self.depth

    def kept(self) -> int:
        """The topmost frame that an untried branch needs."""
        return self.words[self.top - FRAME] if self.height else 1

    def need(self, radius: int, pairs: int) -> float:
        """The leaf bound for a node with `pairs` disjoint short clauses: 2^pairs L(r - pairs)."""
        pairs = max(min(pairs, radius, 30), 0)
        return (1 << pairs) * self.worth[max(radius - pairs, 0)]

    def spare(self, leaves: int) -> float:
        """What is left for the node in hand, after so many leaves."""
        return self.budget * (1 - MARGIN) - leaves * self.worth[0] - self.owed[self.height]

    def draw_credit(self) -> bool:
        """Add the credit to the budget. Fail if there is none, or it is drawn already."""
        if self.on_credit or not self.credit:
            return False
        self.budget += self.credit
        self.on_credit = True
        return True
