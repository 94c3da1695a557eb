"""The step of Moser and Scheder (2011), which moves the centre instead of fixing variables.

Each word of a ternary code flips one literal in each packed triple. A model flips a literal of each
triple, and some word names all but a few of those. That word's centre is nearer to the model by the
code's gain.
"""

from __future__ import annotations

from ballsat.core.trail import Trail
from ballsat.cover.branches import Branches
from ballsat.cover.cases import MOVE
from ballsat.cover.codes.ternary import STEP_CODES
from ballsat.cover.path import Path
from ballsat.cover.rules import Rules


class Steps:
    """One branch stands for all words. It lists the triples, then the next word's number."""

    def __init__(self, trail: Trail, path: Path, branches: Branches, rules: Rules) -> None:
        self.trail, self.path, self.branches, self.rules = trail, path, branches, rules

    def push(self, depth: int, frame: int, span: float) -> None:
        """Begin a step on the triples that the rules have packed. `span` is that of all words."""
        for i in range(3 * self.rules.packed):
            self.branches.put(self.rules.packing[i])
        self.branches.put(0)
        self.branches.push(MOVE, depth, frame, 0.0, span / STEP_CODES[self.rules.packed].size)

    def take(self) -> None:
        """Move the centre by the next word of the branch just popped."""
        first, code = self.branches.top, STEP_CODES[self.branches.count // 3]
        number = self.branches.words[first + self.branches.count - 1]
        if number + 1 < code.size:
            self.branches.repeat()
            self.path.decide(self.branches.words[first])
        for triple, digit in enumerate(code.word(number)):
            self.trail.move(self.branches.words[first + 3 * triple + digit])
        self.trail.radius -= code.gain
        self.rules.work += 2000
