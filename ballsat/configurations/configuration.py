"""A user's configuration: the literals that it stands for, and which settings a model changes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.configurations.document import Setting
from ballsat.configurations.lists import word_for
from ballsat.configurations.options import MODULE, OFF, ON, Catalogue, Option
from ballsat.core.formula import decode, encode, true_literals, truths

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints
    from ballsat.core.pins import Pin

UNIFORM = ("zeros", "ones")


class Change(NamedTuple):
    """Values are Kconfig's words, or truth values. What the centre left open has no `old`."""

    name: str | None
    variable: int | None
    old: str | bool | None
    new: str | bool


class Configuration:
    """`listed` are the literals that it states. With `selection`, other features are off."""

    has_defaults = False  # whether its own tools give a value to what it leaves out
    is_expanded = False  # whether those tools wrote it in full, so that what it leaves out is off
    outdated: Sequence[int] = ()  # free variables that should be on where they can
    gap: str | None = None  # a warning that it leaves most options to those defaults

    def __init__(
        self,
        catalogue: Catalogue,
        listed: Ints | None = None,
        settings: list[Setting] | None = None,
        selection: bool = False,
    ) -> None:
        self.catalogue, self.names, self.selection = catalogue, catalogue.names, selection
        self.settings = separated(settings or [])
        self.pinned: set[int] = set()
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
        """`listed`, and the negations of each listed option's other values."""
        options = ((o._replace(exclusive=False), value) for o, value, _, _ in self.settings)
        more = [x for option, value in options if value is not None for x in option.literals(value)]
        return np.concatenate([self.listed, encode(more)])

    @cached_property
    def unlisted(self) -> list[int]:
        """The features that it says nothing about."""
        taken = self._taken()
        taken |= self.catalogue.as_values(taken)
        return [variable for variable in self.names.features if variable not in taken]

    def pin(self, pins: list[Pin]) -> None:
        """Take note of the choices that a repair must state."""
        variables = {abs(literal) for _, literals in pins for literal in literals}
        listed = variables & self._decided
        self.pinned = listed | self.catalogue.as_values(variables - listed)

    def stated(self) -> set[int]:
        """The variables of the options that a repair writes, whatever else is on."""
        return self._decided | self._with_options(self.pinned)

    def asked(self, model: Bits) -> set[int]:
        """The variables of the options that are pinned, or that the model changes."""
        return self._with_options(self.pinned.union(self._flipped(model).tolist()))

    def changes(self, model: Bits, added: list[Setting]) -> Iterator[Change]:
        """What goes against the centre, and then what is `added` to it."""
        values = truths(model)
        worded: set[int] = set()
        for setting in self.settings:
            option, old, _, _ = setting
            if old is not None and self._is_worded(option):
                worded.update(option.variables.values())
                if not holds(option, old, values):
                    new = self._worded(option, new_value(option, old, values))
                    yield Change(option.name, None, self._written(setting), new)
        for variable in sorted(set(self._flipped(model).tolist()) - worded):
            now = bool(model[variable - 1])
            yield Change(self.names.of.get(variable), variable, not now, now)
        for option, value, _, _ in added:
            was_off = self.selection and value != OFF
            if self._is_worded(option):
                new = self._worded(option, str(value))
                yield Change(option.name, None, OFF if was_off else None, new)
            else:
                variable = option.variables[ON]
                before = False if was_off else None
                yield Change(self.names.of.get(variable), variable, before, value == ON)

    def repaired(self, model: Bits, added: list[Setting]) -> bytes:
        """A plain list of literals, as there is no file whose format to keep."""
        shown = np.zeros(len(model), bool)
        shown[self.listed >> 1] = True
        shown[[v - 1 for setting in added for v in setting.option.variables.values()]] = True
        literals = decode(true_literals(model)[shown]).tolist()
        return ("\n".join(word_for(x, self.catalogue) for x in literals) or "0").encode() + b"\n"

    def notes(self) -> Iterator[str]:
        return iter(())

    def unwritable(self) -> list[int]:
        """The pinned variables that this format has no name for."""
        return [v for v in sorted(self.pinned - self._taken()) if not self.option_for(v)]

    def settings_for(self, variables: list[int], model: Sequence[bool]) -> Iterator[Setting]:
        """The model's value for the option of each of these variables that is unlisted, once."""
        taken = self._taken()
        for variable in variables:
            if variable not in taken and (option := self.option_for(variable)):
                if not taken.isdisjoint(option.variables.values()):
                    option = Option.plain(self.names.of[variable], variable)
                taken.update(option.variables.values())
                yield Setting(option, option.value_in(model))

    def option_for(self, variable: int) -> Option | None:
        return Option.plain("", variable)

    def _with_options(self, variables: set[int]) -> set[int]:
        """These, and the other variables of their options."""
        options = filter(None, map(self.option_for, variables))
        return variables.union(*(option.variables.values() for option in options))

    def _flipped(self, model: Bits) -> Ints:
        flipped: Ints = self.listed[model[self.listed >> 1] == self.listed & 1] // 2 + 1
        return flipped

    @cached_property
    def _decided(self) -> set[int]:
        options = (option for option, value, _, _ in self.settings if value is not None)
        variables = [variable for option in options for variable in option.variables.values()]
        return {*variables, *(self.listed // 2 + 1).tolist()}

    def _taken(self) -> set[int]:
        return set(self._decided)

    def _is_worded(self, option: Option) -> bool:
        return self.has_defaults or not option.is_plain

    def _written(self, setting: Setting) -> str | None:
        return setting.value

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

    def pin(self, pins: list[Pin]) -> None:
        """Pins need no note, as the written repair lists every variable."""

    def repaired(self, model: Bits, added: list[Setting]) -> bytes:
        return Configuration(self.catalogue, true_literals(model)).repaired(model, added)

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


def holds(option: Option, value: str, model: Sequence[bool]) -> bool:
    for literal in option.literals(value):  # noqa: SIM110 - it runs for every line of a file
        if model[abs(literal) - 1] != (literal > 0):
            return False
    return True


def new_value(option: Option, old: str, model: Sequence[bool]) -> str:
    others = {value: variable for value, variable in option.variables.items() if value != old}
    return option._replace(variables=others).value_in(model)
