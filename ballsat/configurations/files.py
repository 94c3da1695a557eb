"""Reads a centre's file in whichever format it has, and writes it back repaired."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from ballsat.configurations.configuration import (
    Change,
    Configuration,
    Pins,
    holds,
    new_value,
    separated,
)
from ballsat.configurations.document import Document, Misread, Setting
from ballsat.configurations.kconfig import Kconfig
from ballsat.configurations.lists import List, numbers_in
from ballsat.configurations.options import MODULE, OFF, ON, Catalogue, Option
from ballsat.core.formula import encode
from ballsat.errors import BallsatError, InputError
from ballsat.formats.source import SHOWN, Text, name_of, quoted, read_text, some

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

_INCLUDE = r"""(?:^|(?<=[\r\n]))[ \t]*#(include\b|[ \t]+include[ \t]*["<])"""
_JSON = (
    "JSON is not read; give a list of names or literals, a .config, a CSV table or FeatureIDE's XML"
)


class ConfigurationFile(Configuration):
    def __init__(
        self, text: Text, document: Document, selection: bool = False, path: str = ""
    ) -> None:
        super().__init__(document.catalogue, None, document.settings, selection)
        self.path, self.text, self.document = path, text, document
        self.has_defaults = isinstance(document, Kconfig)
        self.is_expanded = isinstance(document, Kconfig) and document.is_expanded
        # Values that the formula cannot see, but a pin changes: by where each starts, with the new.
        self.overruled: dict[int, tuple[Setting, str]] = {}

    def pin(self, pins: Pins) -> None:
        super().pin(pins)
        literals = {literal for _, literals in pins for literal in literals}
        for setting in self.document.free:
            option = setting.option
            for value in OFF, *option.variables:
                # A number or string is on already, whatever its value.
                agrees = value == ON and not option.is_valued and setting.value != MODULE
                if literals.issuperset(option.literals(value)) and not agrees:
                    self.overruled[setting.start] = setting, value
        built_in = {literals[0] for label, literals in pins if re.search(r"= *y$", str(label))}
        for setting in self.settings if built_in else ():
            is_module = setting.value == ON and self._written(setting) == MODULE
            if is_module and setting.option.variables[ON] in built_in:
                self.overruled[setting.start] = setting._replace(value=MODULE), ON

    def changes(self, model: Bits, added: list[Setting]) -> Iterator[Change]:
        for (option, old, _, _), new in self.overruled.values():
            yield Change(option.name, None, old, new)
        yield from super().changes(model, added)

    def repaired(self, model: Bits, added: list[Setting]) -> bytes:
        """The file with only the repair's edits. It is read back before it is trusted."""
        values, document = model.tolist(), self.document
        changed = dict(self.overruled)
        blanks: dict[int, Setting] = {}
        for setting in self.settings:
            option, old, start, _ = setting
            if old is None:
                blanks |= dict.fromkeys(option.variables.values(), setting)
            elif not holds(option, old, values):
                changed[start] = setting, new_value(option, old, values)
            elif start not in changed and not self.pinned.isdisjoint(option.variables.values()):
                kept = str(self._written(setting))
                others = (other for other in document.repeats(setting) if other.value != kept)
                changed |= {other.start: (other, kept) for other in others}
        appended = []
        for setting in added:
            if blank := blanks.get(next(iter(setting.option.variables.values()))):
                changed[blank.start] = blank, blank.option.value_in(values)
            else:
                appended.append(setting)
        edits = [
            document.changed(line, value)
            for setting, value in changed.values()
            for line in (*document.repeats(setting), setting)
        ]
        text = document.edited(edits + document.added(appended))
        if not isinstance(document, Kconfig):  # a Kconfig file cannot be read as another format
            if not re.search(r"(^|[\r\n])[^\S\r\n]*[^#\s]|is not set", text):  # all were deleted
                text += f"0{document.newline}"
            self._check(text, values)
        return self.text.encode(text)

    def notes(self) -> Iterator[str]:
        if free := [s.option.name for s in self.document.free if s.start not in self.overruled]:
            yield f"left free, as the formula has no variable for their values: {some(free)}"

    def option_for(self, variable: int) -> Option | None:
        return self.document.option_for(variable)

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

    def _left_free(self) -> set[int]:
        return {v for setting in self.document.free for v in setting.option.variables.values()}

    def _is_worded(self, option: Option) -> bool:
        return isinstance(self.document, Kconfig) or not option.is_plain

    def _written(self, setting: Setting) -> str | None:
        return self.document.written(setting)

    def _worded(self, option: Option, value: str) -> str:
        return self.document.worded(option, value)


def read_configuration(
    path: str,
    catalogue: Catalogue,
    warn: Callable[[str], None],
    *,
    refuse: Callable[[str], None] | None = None,
    selection: bool = False,
    editable: bool = False,
    partial: bool = False,
) -> Configuration:
    """`refuse` is told of ignored or doubtful input. Only an `editable` file keeps its format.

    A `partial` file is meant to leave options open, so Kconfig's defaults do not matter.
    """
    names, name = catalogue.names, name_of(path)
    variables = names.formula.variables
    text, refuse = read_text(path), refuse or warn
    if selection and 0 < len(names.of) <= min(SHOWN, variables // 2):
        warn(f"the formula names only {some(list(names.of.values()))}, so the others stay free")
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
    if include := re.search(_INCLUDE, text.content):
        message = "#include is not followed; expand the file first, or paste in what it includes"
        refuse(located(Misread(include.start(), message)))
    for doubt in document.doubts[:SHOWN]:
        refuse(located(doubt))
    if len(document.doubts) > SHOWN:
        refuse(f"{name}: {len(document.doubts) - SHOWN:,} more lines are in doubt")
    if lacking := document.lacking:
        count = "1 option is" if len(lacking) == 1 else f"{len(lacking):,} options are"
        refuse(f"{name}: {count} not in the formula, and passed over: {some(lacking)}")
    # A selection counts unlisted options as off, but in a written file they get their defaults.
    matters = not partial and (editable or not selection)
    file = ConfigurationFile(text, document, selection, path)
    if matters and isinstance(document, Kconfig) and (gap := document.gap()):
        if catalogue.repairing and not selection and refuse is warn:
            file.gap = f"{name}: {gap}"  # told later, unless the file stays as it is
        else:
            (warn if selection else refuse)(f"{name}: {gap}")
    if not (isinstance(document, List) and document.bits):
        numbered = [s.option.variables[ON] for s in document.settings if not s.option.name]
        warn_of_numbers(numbered, catalogue, warn, name)
    return file


def warn_of_numbers(
    numbers: list[int], catalogue: Catalogue, warn: Callable[[str], None], source: str
) -> None:
    variables = catalogue.names.variables if numbers else {}
    twofold = [str(n) for n in numbers if variables.get(str(n), n) != n]
    features = set(catalogue.names.features if twofold else ())
    if twofold := [name for name in twofold if variables[name] in features or not variables[name]]:
        warn(
            f"{source}: read as a variable's number, though another has it as its name: "
            f"{some(twofold)}; put a name in double quotes"
        )


def parse(text: str, path: str, catalogue: Catalogue, selection: bool = False) -> Document:
    if re.match(r"\s*<[?!a-zA-Z]", text) and text.split()[0] not in catalogue:
        from ballsat.configurations.featureide import FeatureIde

        return FeatureIde(text, catalogue)
    if re.match(r'\s*(\[\s*)?\{\s*["}]', text):
        raise Misread(0, _JSON)
    kconfig = Kconfig(text, catalogue)
    if kconfig.is_one(path) and not kconfig.strays:
        return kconfig.read()
    from ballsat.configurations.table import read_table_or_list

    try:
        return read_table_or_list(text, catalogue, selection)
    except Misread:
        if kconfig.is_one(path) and len(kconfig.entries) > len(kconfig.strays):
            raise kconfig.strays[0] from None
        if re.match(r"\s*\[[ \t]*[\r\n]", text):
            raise Misread(0, _JSON) from None
        raise


def refuse_contradictions(settings: list[Setting]) -> None:
    values: dict[str, str] = {}
    for option, value, start, _ in settings:
        if option.name and value is not None and values.setdefault(option.name, value) != value:
            raise Misread(start, f"{quoted(option.name)} has two values; remove one of them")
