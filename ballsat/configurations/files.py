"""Reads a centre's file in whichever format it has, and writes it back repaired."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from ballsat.configurations.configuration import Change, Configuration, holds, new_value, separated
from ballsat.configurations.document import Document, Misread, Setting
from ballsat.configurations.kconfig import Kconfig
from ballsat.configurations.lists import List, numbers_in
from ballsat.configurations.options import MODULE, OFF, ON, Catalogue, Option
from ballsat.core.formula import decode, encode
from ballsat.errors import BallsatError, InputError
from ballsat.formats.source import Text, name_of, quoted, read_text

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints

SHOWN = 3  # names in a warning


class ConfigurationFile(Configuration):
    def __init__(
        self, text: Text, document: Document, selection: bool = False, path: str = ""
    ) -> None:
        super().__init__(document.catalogue, None, document.settings, selection)
        self.path, self.text, self.document = path, text, document
        # By where it starts: a setting, and its new value.
        self.overruled: dict[int, tuple[Setting, str]] = {}

    def overrule(self, pinned: Ints) -> None:
        literals = set(decode(pinned).tolist())
        for setting in self.document.free:
            option = setting.option
            for value in OFF, *option.variables:
                # A number or string is on already, whatever its value.
                agrees = value == ON and not option.is_valued and setting.value != MODULE
                if literals.issuperset(option.literals(value)) and not agrees:
                    self.overruled[setting.start] = setting, value

    def changes(self, model: Bits, complete: bool) -> Iterator[Change]:
        for (option, old, _, _), new in self.overruled.values():
            yield Change(option.name, None, old, new)
        yield from super().changes(model, complete)

    def repaired(self, model: Bits) -> bytes:
        """The file with only the repair's edits. It is read back before it is trusted."""
        values, document = model.tolist(), self.document
        edits = [document.changed(*change) for change in self.overruled.values()]
        undecided: dict[int, tuple[Setting, str]] = {}
        for setting in self.settings:
            option, old, _, _ = setting
            if old is None:
                undecided |= {v: (setting, value) for value, v in option.variables.items()}
            elif not holds(option, old, values):
                edits.append(document.changed(setting, new_value(option, old, values)))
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
        if free := [s.option.name for s in self.document.free if s.start not in self.overruled]:
            yield f"left free, as the formula has no variable for their values: {_some(free)}"

    def _check(self, text: str, model: list[bool]) -> None:
        try:
            settings = separated(parse(text, self.path, self.catalogue, self.selection).settings)
        except InputError:
            pass
        else:
            if all(value is None or holds(option, value, model) for option, value, *_ in settings):
                return
        raise BallsatError(
            f"{name_of(self.path)}: the repair cannot be written in this file's format; "
            "give the centre as a list of literals"
        )

    def _taken(self) -> set[int]:
        free = {v for s in self.document.free for v in s.option.variables.values()}
        return super()._taken() | free

    def _option_for(self, variable: int) -> Option | None:
        return self.document.option_for(variable)

    def _is_worded(self, option: Option) -> bool:
        return isinstance(self.document, Kconfig) or not option.is_plain

    def _worded(self, option: Option, value: str) -> str:
        return self.document.worded(option, value)


def _some(names: list[str]) -> str:
    more = f" and {len(names) - SHOWN:,} more" if len(names) > SHOWN else ""
    return ", ".join(map(quoted, names[:SHOWN])) + more


def read_configuration(
    path: str,
    catalogue: Catalogue,
    warn: Callable[[str], None],
    *,
    refuse: Callable[[str], None] | None = None,
    selection: bool = False,
    editable: bool = False,
) -> Configuration:
    """`refuse` gets what is passed over or in doubt. Only what is `editable` keeps its format."""
    names, name = catalogue.names, name_of(path)
    variables = names.formula.variables
    text, refuse = read_text(path), refuse or warn
    if selection and 0 < len(names.of) <= min(SHOWN, variables // 2):
        warn(f"the formula names only {_some(list(names.of.values()))}, so the others stay free")
    numbers = None if editable else numbers_in(text.content, variables, bool(names.of))
    if numbers is not None:
        if names.of and not re.search(r"(?m)^(v |SAT)", text.content):  # solvers print numbers
            warn_of_numbers(np.abs(numbers).tolist(), catalogue, warn, name)
        return Configuration(catalogue, encode(numbers), selection=selection)

    def located(fault: Misread) -> str:
        line = len(re.findall(r"\r\n?|\n", text.content[: max(fault.position, 0)])) + 1
        return f"{name}:{line}: {fault}"

    try:
        document = parse(text.content, path, catalogue, selection)
        refuse_contradictions(document.settings)
    except Misread as fault:
        raise InputError(located(fault)) from None
    if document.lacking and not document.settings and not document.free:
        raise InputError(
            f"{name}: the formula has none of its options, such as {quoted(document.lacking[0])}; "
            "check that the two belong together"
        )
    for doubt in document.doubts[:SHOWN]:
        refuse(located(doubt))
    if len(document.doubts) > SHOWN:
        refuse(f"{name}: {len(document.doubts) - SHOWN:,} more lines are in doubt")
    if lacking := document.lacking:
        count = "1 option is" if len(lacking) == 1 else f"{len(lacking):,} options are"
        refuse(f"{name}: {count} not in the formula, and passed over: {_some(lacking)}")
    if not (isinstance(document, List) and document.bits):
        numbered = [s.option.variables[ON] for s in document.settings if not s.option.name]
        warn_of_numbers(numbered, catalogue, warn, name)
    return ConfigurationFile(text, document, selection, path)


def warn_of_numbers(
    numbers: list[int], catalogue: Catalogue, warn: Callable[[str], None], source: str
) -> None:
    variables = catalogue.names.variables if numbers else {}
    twofold = [str(n) for n in numbers if variables.get(str(n), n) != n]
    features = set(catalogue.names.features if twofold else ())
    if twofold := [name for name in twofold if variables[name] in features or not variables[name]]:
        warn(
            f"{source}: read as a variable's number, though another has it as its name: "
            f"{_some(twofold)}; put a name in double quotes"
        )


def parse(text: str, path: str, catalogue: Catalogue, selection: bool = False) -> Document:
    if re.match(r"\s*<[?!a-zA-Z]", text) and text.split()[0] not in catalogue:
        from ballsat.configurations.featureide import FeatureIde

        return FeatureIde(text, catalogue)
    kconfig = Kconfig(text, catalogue)
    if kconfig.is_one(path) and not kconfig.strays:
        return kconfig.read()
    from ballsat.configurations.table import read_table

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
