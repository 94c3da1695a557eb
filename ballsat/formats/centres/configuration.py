"""A centre in its owner's terms: the literals that it means, and its text after a repair."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.core.formula import decode, encode, true_literals
from ballsat.errors import BallsatError, InputError
from ballsat.formats.centres.document import Document, Misread, Setting
from ballsat.formats.centres.kconfig import Kconfig
from ballsat.formats.centres.lists import List, numbers_in
from ballsat.formats.centres.options import MODULE, OFF, ON, Catalogue, Option
from ballsat.formats.source import Text, name_of, quoted, read_text

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints

UNIFORM = ("zeros", "ones")
SHOWN = 3  # names in a warning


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
                if not _holds(option, old, values):
                    yield Change(option.name, None, old, _new_value(option, old, values))
        for variable in sorted(set(self._flipped(model).tolist()) - worded):
            now = bool(model[variable - 1])
            yield Change(self.names.of.get(variable), variable, not now, now)
        for option, new, _, _ in self.turned_on(values) if complete or self.selection else ():
            if self._is_worded(option):
                yield Change(option.name, None, OFF if self.selection else None, str(new))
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


class ConfigurationFile(Configuration):
    def __init__(self, path: str, text: Text, document: Document, selection: bool) -> None:
        super().__init__(document.catalogue, None, document.settings, selection)
        self.path, self.text, self.document = path, text, document

    def repaired(self, model: Bits) -> bytes:
        """The file with only the repair's edits. It is read back before it is trusted."""
        values, document = model.tolist(), self.document
        edits = []
        undecided: dict[int, tuple[Setting, str]] = {}
        for setting in self.settings:
            option, old, _, _ = setting
            if old is None:
                undecided |= {v: (setting, value) for value, v in option.variables.items()}
            elif not _holds(option, old, values):
                edits.append(document.changed(setting, _new_value(option, old, values)))
        added = []
        for setting in self.turned_on(values):
            if place := undecided.get(setting.option.variables[str(setting.value)]):
                edits.append(document.changed(*place))
            else:
                added.append(setting)
        text = document.edited(edits + document.added(added))
        if not re.search(r"(^|[\r\n])\s*[^#\s]|is not set", text):  # every name was deleted
            text += f"0{document.newline}"
        if not isinstance(document, Kconfig):  # which has one reading only
            self._check(text, values)
        return self.text.encode(text)

    def notes(self) -> Iterator[str]:
        if free := [option.name for option in self.document.free]:
            yield f"left free, as the formula has no variable for their values: {_some(free)}"

    def _check(self, text: str, model: list[bool]) -> None:
        try:
            settings = separated(_parse(text, self.path, self.catalogue, self.selection).settings)
        except InputError:
            pass
        else:
            if all(value is None or _holds(option, value, model) for option, value, *_ in settings):
                return
        raise BallsatError(
            f"{name_of(self.path)}: the repair cannot be written in this file's format; "
            "give the centre as a list of literals"
        )

    def _taken(self) -> set[int]:
        free = {v for option in self.document.free for v in option.variables.values()}
        return super()._taken() | free

    def _option_for(self, variable: int) -> Option | None:
        return self.document.option_for(variable)

    def _is_worded(self, option: Option) -> bool:
        return isinstance(self.document, Kconfig) or not option.is_plain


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


def _holds(option: Option, value: str, model: list[bool]) -> bool:
    for literal in option.literals(value):  # noqa: SIM110 - it runs for every line of a file
        if model[abs(literal) - 1] != (literal > 0):
            return False
    return True


def _new_value(option: Option, old: str, model: list[bool]) -> str:
    others = {value: variable for value, variable in option.variables.items() if value != old}
    return option._replace(variables=others).value_in(model)


def _some(names: list[str]) -> str:
    more = f" and {len(names) - SHOWN:,} more" if len(names) > SHOWN else ""
    return ", ".join(map(quoted, names[:SHOWN])) + more


def read_configuration(
    path: str,
    catalogue: Catalogue,
    warn: Callable[[str], None],
    *,
    selection: bool = False,
    editable: bool = False,
) -> Configuration:
    """Only what is `editable` is sure to keep its format."""
    names, name = catalogue.names, name_of(path)
    variables = names.formula.variables
    text = read_text(path)
    numbers = None if editable else numbers_in(text.content, variables, bool(names.of))
    if numbers is not None:
        warn_of_numbers(np.abs(numbers).tolist() if names.of else [], catalogue, warn, name)
        return Configuration(catalogue, encode(numbers), selection=selection)

    def located(fault: Misread) -> str:
        line = len(re.findall(r"\r\n?|\n", text.content[: max(fault.position, 0)])) + 1
        return f"{name}:{line}: {fault}"

    try:
        document = _parse(text.content, path, catalogue, selection)
        refuse_contradictions(document.settings)
    except Misread as fault:
        raise InputError(located(fault)) from None
    if document.lacking and not document.settings and not document.free:
        raise InputError(
            f"{name}: the formula has none of its options, such as {quoted(document.lacking[0])}; "
            "check that the two belong together"
        )
    for doubt in document.doubts[:SHOWN]:
        warn(located(doubt))
    if len(document.doubts) > SHOWN:
        warn(f"{name}: {len(document.doubts) - SHOWN:,} more lines are in doubt")
    if lacking := document.lacking:
        count = "1 option is" if len(lacking) == 1 else f"{len(lacking):,} options are"
        warn(f"{name}: {count} not in the formula, and passed over: {_some(lacking)}")
    if not (isinstance(document, List) and document.bits):
        numbered = [s.option.variables[ON] for s in document.settings if not s.option.name]
        warn_of_numbers(numbered, catalogue, warn, name)
    return ConfigurationFile(path, text, document, selection)


def warn_of_numbers(
    numbers: list[int], catalogue: Catalogue, warn: Callable[[str], None], source: str
) -> None:
    variables = catalogue.names.variables if numbers else {}
    if twofold := [str(n) for n in numbers if variables.get(str(n), n) != n]:
        warn(
            f"{source}: read as a variable's number, though another has it as its name: "
            f"{_some(twofold)}; put a name in double quotes"
        )


def _parse(text: str, path: str, catalogue: Catalogue, selection: bool) -> Document:
    if re.match(r"\s*<[?!a-zA-Z]", text) and text.split()[0] not in catalogue:
        from ballsat.formats.centres.featureide import FeatureIde

        return FeatureIde(text, catalogue)
    kconfig = Kconfig(text, catalogue)
    if kconfig.is_one(path) and not kconfig.strays:
        return kconfig.read()
    from ballsat.formats.centres.table import read_table

    try:
        return read_table(text, catalogue) or List(text, catalogue, selection)
    except Misread:
        if kconfig.is_one(path) and len(kconfig.entries) > len(kconfig.strays):
            raise kconfig.strays[0] from None
        raise


def refuse_contradictions(settings: list[Setting]) -> None:
    values: dict[str, str] = {}
    for option, value, start, _ in settings:
        if option.name and value is not None and values.setdefault(option.name, value) != value:
            raise Misread(start, f"{quoted(option.name)} has two values; remove one of them")
