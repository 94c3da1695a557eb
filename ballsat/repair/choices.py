"""Recognises Kconfig's choices in a formula: options of which exactly one is on."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property
from typing import TYPE_CHECKING

from ballsat.learn.engine import oracle

if TYPE_CHECKING:
    from ballsat.configurations.options import Option
    from ballsat.formats.names import Names
    from ballsat.learn.engine import Engine
    from ballsat.repair.links import Links


class Choices:
    """`option` gives a literal's option, or None for a helper."""

    def __init__(self, names: Names, links: Links, option: Callable[[int], Option | None]) -> None:
        self.names, self.links, self.option = names, links, option
        self.are_marked = bool(names.members or names.hidden)  # KMax marks both, or neither
        self.rivals = cache(self._rivals)

    def _rivals(self, literal: int) -> set[int]:
        """The other members of its choice. Propagation confirms what the links suggest."""
        if literal & 1 or not self._may_be_member(literal):
            return set()
        option = self.option(literal)
        others = (x for x in self.links.rivals(literal) if self.option(x) != option)
        members = filter(self._may_be_member, others)
        return {x for x in members if self._excludes(literal, x)}

    def _excludes(self, one: int, other: int) -> bool:
        if other ^ 1 in self.links.partners(one ^ 1):  # this mostly saves loading the engine
            return True
        return not self.links.can_hold([one, other], self._engine)

    def _may_be_member(self, literal: int) -> bool:
        is_marked = literal // 2 + 1 in self.names.members
        return bool(self.option(literal)) and (is_marked or not self.are_marked)

    @cached_property
    def _engine(self) -> Engine:
        """It has the formula alone. With a pin that is off, any option would seem to be a rival."""
        return oracle(self.names.formula)
