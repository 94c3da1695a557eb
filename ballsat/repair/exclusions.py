"""Finds the unlisted options that must be written as off, or their defaults could undo a repair.

Kconfig turns on what an option selects, whatever its line says, and drops an option whose
dependency on another being off is not met. The formula does not know which options are on by
default, so each one that could do either gets its line. Nearly all of them are forced off by the
repair, so the lines displace no default that could have stayed.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ballsat.learn.engine import Engine
    from ballsat.repair.choices import Choices


class Exclusions:
    """The `engine` holds the file's unchanged settings. The literals `settled` need no line.

    `found` gains literals that hold in the model.
    """

    def __init__(self, choices: Choices, engine: Engine, settled: set[int]) -> None:
        self.choices, self.links, self.option = choices, choices.links, choices.option
        self.engine, self.settled = engine, settled
        self.found: set[int] = set()

    def keep_on(self, literal: int) -> None:
        """Exclude the options that it cannot be on with. A choice excludes its members itself."""
        for off in sorted(set(self._opposed(literal)) - self.found):
            if self.option(off) == self.option(literal):
                continue
            if off ^ 1 not in self.choices.rivals(literal):
                if not self.links.can_hold([literal, off ^ 1], self.engine):
                    self.keep_off(off)
            elif not self.choices.are_marked:  # it may only look like a member
                self._exclude(off)

    def keep_off(self, literal: int) -> None:
        """Exclude the options that may select it, at once or under a condition."""
        implied = self._exclude(literal)
        if literal in self.links.given:  # it was off before, so displace no default for it
            return
        gates = [x for x in implied if x & 1 and not self.option(x)]
        for source in literal, *sorted(gates):
            for others in self.links.clauses(source ^ 1):
                true = [x for x in others if self.links.holds[x]]
                is_open = self.found.isdisjoint(true) and self.settled.isdisjoint(true)
                if is_open and true and all(x & 1 and self.option(x) for x in others):
                    # Of "S selects it if C", S is the one that fewer rules speak of.
                    self._exclude(min(true, key=self.links.occurrences))

    def _opposed(self, literal: int) -> Iterator[int]:
        """The options that are off in its clauses, and in those of the helpers that it sets."""
        for source in self.links.implied(literal, self.links.is_helper):
            for others in self.links.clauses(source ^ 1):
                true = [x for x in others if self.links.holds[x] and self.option(x)]
                if len(true) == 1 and true[0] & 1:
                    yield true[0]

    def _exclude(self, literal: int) -> list[int]:
        """It, and all that would turn it on. Return the literals that it implies."""
        if literal in self.links.given:  # the engine has what follows from it fixed already
            implied = self.links.implied(literal, lambda x: bool(x & 1))
        else:
            implied = self.engine.propagate([literal])[1]
        self.links.work += len(implied)
        self.found.update(x for x in implied if x & 1 and self.option(x))
        return implied
