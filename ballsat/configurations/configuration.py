"""A centre in its owner's terms: the literals that it means, and what a model changes."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.configurations.document import Setting
from ballsat.configurations.lists import List
from ballsat.configurations.options import MODULE, OFF, ON, Catalogue, Option
from ballsat.core.formula import decode, encode, true_literals

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints

UNIFORM = ("zeros", "ones")


class Change(NamedTuple):
    """Values are Kconfig's words, or truth values. What the centre left open has no `old`."""

    name: str | None
    variable: int | None
    old: str | bool | None
    new: str | bool


class Configuration:
    """`listed` are the literals that it states. With `selection`, other features are off."""

    def __init__(
        self,
        catalogue: Catalogue,
        listed: Ints | None = None,
        settings: list[Setting] | None = None,
        selection: bool = False,
    ) -> None:
        self.catalogue, self.names, self.selection = catalogue, catalogue.names, selection
        self.settings = separated(settings or [])
        stated = [
            x for o, value, _, _ in self.settings if value is not None for x in o.literals(value)
        ]
        self.listed = encode(stated) if listed is None else np.concatenate([listed, encode(stated)])

    @property
    def literals(self) -> Ints | str:
        if not self.selection:
            return self.listed
        return np.concatenate([self.listed, encode(self.unlisted) ^ 1])

    def implied(self) -> Ints:
        """`listed`, and that an option with one value has no other."""
        options = ((o._replace(exclusive=False), value) for o, value, _, _ in self.settings)
        more = [x for option, value in options if value is not None for x in option.literals(value)]
        return np.concatenate([self.listed, encode(more)])

    @cached_property
    def unlisted(self) -> list[int]:
        """The features that it says nothing about."""
        taken = self._taken()
        return [variable for variable in self.names.features if variable not in taken]

    def turned_on(self, model: list[bool]) -> Iterator[Setting]:
        """The unlisted options that are on."""
        left = set(self.unlisted)
        for variable in self.unlisted:
            if model[variable - 1] and variable in left and (option := self._option_for(variable)):
                if not left.issuperset(option.variables.values()):
                    option = Option.plain(self.names.of[variable], variable)
                left.difference_update(option.variables.values())
                yield Setting(option, option.value_in(model))

    def changes(self, model: Bits, complete: bool) -> Iterator[Change]:
        """What goes against the centre, and if `complete` also what else is on."""
        values = model.tolist() if self.settings or complete or self.selection else []
        worded: set[int] = set()
        for option, old, _, _ in self.settings:
            if old is not None and self._is_worded(option):
                worded.update(option.variables.values())
                if not holds(option, old, values):
                    new = self._worded(option, new_value(option, old, values))
                    yield Change(option.name, None, old, new)
        for variable in sorted(set(self._flipped(model).tolist()) - worded):
            now = bool(model[variable - 1])
            yield Change(self.names.of.get(variable), variable, not now, now)
        for option, value, _, _ in self.turned_on(values) if complete or self.selection else ():
            if self._is_worded(option):
                new = self._worded(option, str(value))
                yield Change(option.name, None, OFF if self.selection else None, new)
            else:
                variable = option.variables[ON]
                before = False if self.selection else None
                yield Change(self.names.of.get(variable), variable, before, True)

    def repaired(self, model: Bits) -> bytes:
        """With no file to follow, a plain list."""
        shown = np.zeros(len(model), bool)
        shown[self.listed >> 1] = True
        shown[[variable - 1 for variable in self.unlisted if model[variable - 1]]] = True
        lines = (
            "-" * (literal < 0) + List.word_for(abs(literal), self.catalogue)
            for literal in decode(true_literals(model)[shown]).tolist()
        )
        return ("\n".join(lines) or "0").encode() + b"\n"

    def overrule(self, pinned: Ints) -> None:
        """Take note of pins. They may set an option that the centre's own value left free."""

    def notes(self) -> Iterator[str]:
        return iter(())

    def _flipped(self, model: Bits) -> Ints:
        flipped: Ints = self.listed[model[self.listed >> 1] == self.listed & 1] // 2 + 1
        return flipped

    def _taken(self) -> set[int]:
        decided = (option for option, value, _, _ in self.settings if value is not None)
        return {v for option in decided for v in option.variables.values()} | set(
            (self.listed // 2 + 1).tolist()
        )

    def _option_for(self, variable: int) -> Option | None:
        return Option.plain("", variable)

    def _is_worded(self, option: Option) -> bool:
        return not option.is_plain

    def _worded(self, option: Option, value: str) -> str:
        return value


class Uniform(Configuration):
    """All zeros or all ones. It lists no literals, which would take memory."""

    def __init__(self, catalogue: Catalogue, word: str) -> None:
        super().__init__(catalogue)
        self.word, self.unlisted = word, []

    @property
    def literals(self) -> str:
        return self.word

    def repaired(self, model: Bits) -> bytes:
        return Configuration(self.catalogue, true_literals(model)).repaired(model)

    def _flipped(self, model: Bits) -> Ints:
        return np.flatnonzero(model != (self.word == "ones")).astype(np.int32) + 1


def separated(settings: list[Setting]) -> list[Setting]:
    """Where `E1000_MODULE` is set by its own name, `E1000` stands for one variable only."""
    own = {s.option.variables[ON] for s in settings if s.option.is_plain}
    return [
        setting._replace(option=Option.plain(setting.option.name, setting.option.variables[ON]))
        if setting.option.variables.get(MODULE) in own
        and setting.value != MODULE
        and not setting.option.is_valued
        else setting
        for setting in settings
    ]


def holds(option: Option, value: str, model: list[bool]) -> bool:
    for literal in option.literals(value):  # noqa: SIM110 - it runs for every line of a file
        if model[abs(literal) - 1] != (literal > 0):
            return False
    return True


def new_value(option: Option, old: str, model: list[bool]) -> str:
    others = {value: variable for value, variable in option.variables.items() if value != old}
    return option._replace(variables=others).value_in(model)
