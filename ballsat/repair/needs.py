"""Finds the unlisted options that the pins and the changes of a Kconfig file need.

Kconfig never turns on what an option depends on: it drops the option. So each clause in which a
needed literal is false gets one literal of the model as its support, which is needed in turn. All
other options keep Kconfig's defaults.

A clause does not say whose rule it states: "A depends on B" and "A selects B" look the same. A
support that is forced does no harm. One that is picked among alternatives may displace a default,
so none is picked from a clause that has the shape of another option's rule.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Iterable
from enum import IntEnum
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ballsat.configurations.options import ANY_STRING
from ballsat.core.formula import true_literals
from ballsat.core.normalise import normalise
from ballsat.learn.engine import oracle
from ballsat.repair.choices import Choices
from ballsat.repair.exclusions import Exclusions
from ballsat.repair.links import Links
from ballsat.repair.minimal_model import restricted
from ballsat.repair.twins import Twins

if TYPE_CHECKING:
    from ballsat.configurations.configuration import Configuration
    from ballsat.core.formula import Bits

# An option that rules out more than this many, or is in this many times their clauses, is taken
# for the one that the others depend on. A listed one that implies more is taken to select them.
FEW = 4
HUB = 300  # clauses of a listed option, above which it is trusted to hold as it is
BUDGET = 10**7  # literals to read for the pins and the changes
LISTED_BUDGET = 30_000  # and then for what listed options need
TURN = 20_000  # literals between pauses


class Role(IntEnum):
    """Why a literal is needed, which decides how much of what it needs in turn is written."""

    KEPT = 1  # it held before, so Kconfig has already chosen among its alternatives
    EXCLUDED = 2  # it is off, as something needed rules it out
    WANTED = 3


class Needs:
    """`found` gains the variables to write, counted from 1. All literals here hold in the model."""

    def __init__(self, configuration: Configuration, model: Bits, found: set[int]) -> None:
        self.catalogue, self.is_expanded = configuration.catalogue, configuration.is_expanded
        self.option = cache(lambda literal: configuration.option_for(literal // 2 + 1))
        self.hidden = {2 * v - 2 + sign for v in configuration.names.hidden for sign in (0, 1)}
        formula, literals = normalise(self.catalogue.formula), true_literals(model)
        self.found, self.pause = found, TURN
        asked = np.array(sorted(configuration.asked(model)), np.int32) - 1
        kept = np.zeros(len(model), bool)
        kept[np.array(list(configuration.stated()), np.int32) - 1] = True
        self.stated = set(literals[kept].tolist())
        kept[asked] = False
        self.unchanged = restricted(formula, model, kept)
        self.engine = oracle(self.unchanged)
        self.forced: set[int] = set()  # by unit propagation, from the file and all that is needed
        self._force([])
        self.forced_anyway = set(self.forced)  # from the unchanged settings alone
        self.links = Links(formula, model, lambda x: not self.option(x), self.forced_anyway)
        self.choices = Choices(configuration.names, self.links, self.option)
        self.rivals = self.choices.rivals
        self.roots = dict.fromkeys(literals[asked].tolist())
        listed = set((configuration.listed >> 1).tolist())
        self.unlisted_pins = {x for x in self.roots if x >> 1 not in listed}
        self._force(list(self.roots))
        self.needed: dict[int, Role] = {}
        self.queue: deque[int] = deque()
        self.kept: deque[int] = deque()

    def steps(self) -> Generator[None, None, bool]:
        """Return whether the budget was enough."""
        forced = found = -1
        # A pick may put clauses in effect that were passed over.
        while forced < len(self.forced) and found < len(self.found):
            forced, found, self.needed = len(self.forced), len(self.found), {}
            self.kept.clear()
            for literal in self.roots:
                self._need(literal, Role.WANTED)
            while self.queue:
                yield from self._follow(self.queue.popleft(), BUDGET)
        yield from self._keep_defaults_off()
        is_complete, end = self.links.work <= BUDGET, self.links.work + LISTED_BUDGET
        while self.kept:
            if self.links.occurrences(literal := self.kept.popleft()) <= HUB:
                yield from self._follow(literal, end)
        if not self.catalogue.shows_values:
            self._drop_computed()
        return is_complete

    def exposed(self) -> list[str]:
        """The members of choices that must be off, with no other member written in their place.

        The model closes such a choice. If Kconfig's defaults open it, it takes its own default.
        """
        names = []
        # An expanded file lists every choice that is open, so the model follows those.
        asked = self.unlisted_pins if self.is_expanded else self.needed.keys() - self.forced_anyway
        for literal in sorted(x for x in asked if x & 1):
            option = self.option(literal)
            if option and len(option.variables) == 1 and not self._is_replaced(literal):
                rivals = sorted(self.rivals(literal ^ 1))
                if any(self.links.can_hold([x], self.engine) for x in rivals):
                    names.append(option.name)
        return names

    def abandoned(self, frozen: list[int]) -> list[int]:
        """The hidden options that must stay on, though all that may select them is turned off."""
        found = []
        for literal in (x for x in frozen if not x & 1 and x in self.needed):
            causes = self.links.partners(literal)  # each is off, or implies this one
            is_kept = any(x ^ 1 in self.stated and x ^ 1 not in self.roots for x in causes)
            if not is_kept and any(x in self.roots for x in causes):
                found.append(literal)
        return found

    def _keep_defaults_off(self) -> Generator[None, None, None]:
        settled = self.forced_anyway | self.stated
        exclusions = Exclusions(self.choices, oracle(self.unchanged), settled)
        for literal, role in sorted(self.needed.items()):
            if self.links.work > BUDGET:
                return
            if not literal & 1 and (role == Role.WANTED or self.links.occurrences(literal) <= HUB):
                exclusions.keep_on(literal)
            elif literal & 1 and literal in self.roots and self._may_be_selected(literal):
                exclusions.keep_off(literal)
            if self.links.work > self.pause:
                yield
                self.pause = self.links.work + TURN
        for literal in sorted(exclusions.found - self.hidden - self.stated):
            if self._may_have_default(literal):
                self.found.add(literal // 2 + 1)
                if literal not in self.forced_anyway:  # else Kconfig has picked another already
                    self._replace(literal)
        while self.queue:
            yield from self._follow(self.queue.popleft(), BUDGET)

    def _replace(self, off: int) -> None:
        """A choice's default stays on, whatever its line says, unless another member is set."""
        for excluded in sorted(self.links.partners(off)):
            on = excluded ^ 1
            if excluded & 1 and self.links.holds[on] and on in self.rivals(off ^ 1):
                self._need(on, Role.WANTED)

    def _may_be_selected(self, off: int) -> bool:
        """Nothing selects a member of a choice. An expanded file gains too few lines to ask."""
        return self.is_expanded or not self._is_replaced(off)

    def _may_have_default(self, off: int) -> bool:
        """It takes a change to reveal what the file rules out, or an expanded file leaves out."""
        if not self.is_expanded and off not in self.forced_anyway:
            return True
        causes = (self.links.mentioned(off ^ 1) & self.forced) - self.forced_anyway
        return any(x in self.roots or not x & 1 for x in causes)

    def _drop_computed(self) -> None:
        """Without types, a string looks like a boolean, and `=y` would be wrong for it.

        A boolean outside a choice can be turned on with nothing turned off. What cannot is computed
        by Kconfig, and needs no line.
        """
        written = (x for x in self.needed if not x & 1 and x // 2 + 1 in self.found)
        doubtful = [x >> 1 for x in written if x not in self.roots and not self.rivals(x)]
        if doubtful:
            features = [variable - 1 for variable in self.catalogue.names.features]
            computed = Twins(self.catalogue.formula).never_added(doubtful, features)
            self.found.difference_update(variable + 1 for variable in computed)

    def _follow(self, origin: int, end: int) -> Generator[None, None, None]:
        """Find supports for its clauses, and for those of the helpers that these lead to."""
        seen, stack = {origin}, [origin]
        supports: list[int] = []
        while stack:
            source = stack.pop()
            for others in self.links.clauses(source ^ 1):
                if self.links.work > end:
                    return
                if self.links.work > self.pause:
                    yield
                    self.pause = self.links.work + TURN
                support = self._support(origin, source, others, seen)
                if support is None:
                    continue
                seen.add(support)
                (supports if self.option(support) else stack).append(support)
                is_firm = source in self.forced and self.needed[origin] == Role.WANTED
                if is_firm and not self.option(support) and not support & 1:
                    self._force([support])
        self._adopt(origin, [x for x in supports if not self._is_left_to_kconfig(origin, x)])

    def _support(self, origin: int, source: int, others: list[int], seen: set[int]) -> int | None:
        """The literal that a clause of `source` needs, unless it needs nothing new."""
        role, true = self.needed[origin], [x for x in others if self.links.holds[x]]
        if any(x in seen or self.needed.get(x, 0) >= role for x in true):
            return None
        off = [x for x in true if x & 1 and self.option(x)]
        if off and (len(true) > 1 or off[0] in self.forced_anyway or off[0] in self.stated):
            return None
        given = [x ^ 1 for x in others if not self.links.holds[x]]
        is_firm = all(x in self.forced_anyway or x in self.roots for x in given)
        if off and not (is_firm and source in self.forced):
            return None  # as in "select S if C", which is no reason to turn C off
        if any(not x & 1 and self.option(x) and x not in self.forced for x in given):
            return None  # it has a condition that only this model meets
        output = self.links.gate_output(source, others)
        if output is not None and output ^ 1 not in self.forced:
            return output if output in self.forced else None  # else Kconfig works it out
        support = min(true, key=lambda x: (x not in self.stated, x not in self.forced))
        if support in self.forced:
            return support
        return None if role == Role.KEPT or self._is_foreign(origin, support, others) else support

    def _is_foreign(self, origin: int, support: int, others: list[int]) -> bool:
        """Whether the clause looks like the rule of an option that `origin` shows or turns on."""
        option, links = self.option(support), self.links
        if option and option.is_valued:  # it may ask only for some value
            return all(2 * variable - 2 in others for variable in option.variables.values())
        selects = origin in self.hidden and origin in links.partners(support ^ 1)
        if selects or self._replaces(support, origin):
            return False
        conditions = filter(None, (self.option(x) for x in others if x & 1))
        # Exporters make the rules of tristates conditional on MODULES.
        if any(not condition.name.endswith("MODULES") for condition in conditions):
            return origin not in self.roots or self._depends(support, origin)
        if origin in self.roots or self._depends(support, origin):
            return False
        offered = (x for x in others if not x & 1 and self.option(x) not in (None, option))
        return any(self._depends(x, origin) and support ^ 1 in links.mentioned(x) for x in offered)

    def _replaces(self, literal: int, origin: int) -> bool:
        """Whether it takes the place in a choice of the option that `origin` turns off."""
        return bool(origin & 1) and origin ^ 1 in self.rivals(literal)

    def _is_replaced(self, off: int) -> bool:
        """Whether it is a member of a choice in which the file will have another on."""
        return any(x in self.needed or x in self.stated for x in self.rivals(off ^ 1))

    def _depends(self, literal: int, origin: int) -> bool:
        """Whether its rules name `origin`, other than as one member of a choice."""
        mentioned = self.links.mentioned(literal)
        return origin in mentioned and self.rivals(origin).isdisjoint(mentioned)

    def _is_left_to_kconfig(self, origin: int, support: int) -> bool:
        """Whether it is a number, a string, a choice or a hidden option that follows `origin`."""
        option = self.option(support)
        assert option is not None
        if self.catalogue.takes_any(option) or option.variables.get(ANY_STRING) == support // 2 + 1:
            return True
        if support & 1:
            return option.is_valued or option == self.option(origin)
        if support in self.stated or not self._depends(support, origin):
            return False
        if option.is_valued or origin in self.hidden:  # which needs what selects it
            return option.is_valued
        rivals = self.rivals(support)
        is_choice = bool(rivals) and all(self._depends(x, origin) for x in rivals)
        return support in self.hidden or (is_choice and not self._replaces(support, origin))

    def _adopt(self, origin: int, supports: list[int]) -> None:
        role, occurrences = self.needed[origin], self.links.occurrences
        on, off = ([x for x in supports if x & 1 == sign] for sign in (0, 1))
        if role == Role.KEPT:
            for literal in [x for x in on if x in self.stated] + self._few(set(on) - self.stated):
                self._need(literal, Role.KEPT)
            return
        for literal in on:
            # A choice's default stays on, whatever its own line says, unless another member is set.
            if role == Role.WANTED or self._replaces(literal, origin):
                self._need(literal, Role.WANTED)
        # What selects an option that is off would turn it on again. An expanded file lists that.
        if origin & 1 and self.is_expanded:
            return
        if role == Role.EXCLUDED:  # only those that its own rules name, or the lines would abound
            off = [x for x in off if x ^ 1 in self.links.mentioned(origin ^ 1)]
        for literal in self._few(x for x in off if x ^ 1 not in self.rivals(origin)):
            if occurrences(origin) <= FEW * max(occurrences(literal), FEW):
                self._need(literal, Role.EXCLUDED)

    def _few(self, literals: Iterable[int]) -> list[int]:
        few = sorted(literals)
        names = {option.name for option in map(self.option, few) if option}
        return few if len(names) <= FEW else []

    def _need(self, literal: int, role: Role) -> None:
        held = literal in self.forced_anyway
        if (held or literal in self.stated) and literal not in self.roots:
            role = Role.KEPT
        if self.needed.get(literal, 0) >= role:
            return
        self.needed[literal] = role
        (self.kept if role == Role.KEPT else self.queue).append(literal)
        self._force([literal])
        if literal not in self.hidden:  # Kconfig ignores a hidden option's line
            self.found.add(literal // 2 + 1)
        if role == Role.EXCLUDED and (option := self.option(literal)):
            for variable in option.variables.values():
                if self.links.holds[2 * variable - 2]:  # a tristate that is on the other way
                    self._need(2 * variable - 2, Role.WANTED)

    def _force(self, literals: list[int]) -> None:
        self.engine.accept(literals)
        self.engine.learner.settle()
        self.forced.update(self.engine.offer())
