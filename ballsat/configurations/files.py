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
from ballsat.core.formula import encode, truths
from ballsat.errors import BallsatError, InputError
from ballsat.formats.source import SHOWN, Text, name_of, quoted, read_text, some

if TYPE_CHECKING:
    from ballsat.core.formula import Bits
    from ballsat.core.pins import Pin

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
        self.outdated = [setting.option.variables[ON] for setting in document.outdated]

    def pin(self, pins: list[Pin]) -> None:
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
        for (option, old, _, _), new in self._overruled(model).values():
            yield Change(option.name, None, old, new)
        yield from super().changes(model, added)

    def repaired(self, model: Bits, added: list[Setting]) -> bytes:
        """The file with only the repair's edits. It is read back before it is trusted."""
        values, document = model.tolist(), self.document
        changed = self._overruled(model)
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
        misjudged = self.document.misjudged
        rewritten = {*self.overruled, *(line.start for line in self.document.outdated)}
        free = [s.option.name for s in self.document.free if s.start not in rewritten]
        if free := [name for name in free if name not in misjudged]:
            yield f"left free, as the formula has no variable for their values: {some(free)}"
        if misjudged:
            yield f"hidden, and kept though the formula rules out their values: {some(misjudged)}"

    def option_for(self, variable: int) -> Option | None:
        return self.document.option_for(variable)

    def _overruled(self, model: Bits) -> dict[int, tuple[Setting, str]]:
        """Also each boolean's m, which becomes y or n."""
        values = truths(model)
        lines = {
            line.start: (line, line.option.value_in(values)) for line in self.document.outdated
        }
        return lines | self.overruled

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
        return self._decided.union(*(s.option.variables.values() for s in self.document.free))

    def _written(self, setting: Setting) -> str | None:
        return self.document.written(setting)

    def _worded(self, option: Option, value: str) -> str:
        return self.document.worded(option, value)


def read_configuration(
    path: str,
    catalogue: Catalogue,
    warn: Callable[[str], None],
    *,
    strict: str = "",
    selection: bool = False,
    editable: bool = False,
    partial: bool = False,
) -> Configuration:
    """Ignored or doubtful input gets a warning, or an error that names the switch `strict`.

    Only an `editable` file keeps its format. A `partial` file is meant to leave options open, so
    Kconfig's defaults do not matter.
    """
    names, name = catalogue.names, name_of(path)
    variables = names.formula.variables
    text = read_text(path)
    numbers = None if editable else numbers_in(text.content, variables, bool(names.of))
    if numbers is not None:
        if names.of and not _is_dimacs(text.content):
            refuse_twofold(np.abs(numbers).tolist(), catalogue, name)
        _require_features(catalogue, selection, [])
        return Configuration(catalogue, encode(numbers), selection=selection)

    def refuse(message: str) -> None:
        if strict:
            raise InputError(f"{message} (refused by {strict})")
        warn(message)

    def located(fault: Misread) -> str:
        line = len(re.findall(r"\r\n?|\n", text.content[: max(fault.position, 0)])) + 1
        return f"{name}:{line}: {fault}"

    try:
        document = parse(text.content, path, catalogue, selection)
        refuse_contradictions(document.settings)
        if include := re.search(_INCLUDE, text.content):
            cure = "expand the file first, or paste in what it includes"
            raise Misread(include.start(), f"#include is not followed; {cure}")
    except Misread as fault:
        raise InputError(located(fault)) from None
    if document.lacking and not document.settings and not document.free:
        raise InputError(
            f"{name}: the formula has none of its options, such as {quoted(document.lacking[0])}; "
            "check that the two belong together"
        )
    _require_features(catalogue, selection, document.settings)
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
        if catalogue.repairing and not selection and not strict:
            file.gap = f"{name}: {gap}"  # told later, unless the file stays as it is
        else:
            (warn if selection else refuse)(f"{name}: {gap}")
    if not _is_dimacs(text.content) and not (isinstance(document, List) and document.bits):
        numbered = [s.option.variables[ON] for s in document.settings if not s.option.name]
        refuse_twofold(numbered, catalogue, name)
    return file


def _require_features(catalogue: Catalogue, selection: bool, settings: list[Setting]) -> None:
    """A selection turns off the named variables, but a few names may be stray comments."""
    names = catalogue.names
    is_few = 0 < len(names.of) <= min(SHOWN, names.formula.variables // 2)
    if selection and is_few and not any(setting.option.name for setting in settings):
        raise InputError(
            f"the formula names only {some(list(names.of.values()))}, so no other "
            "variable would count as off; delete those comments, or give the centre by names"
        )


def _is_dimacs(text: str) -> bool:
    """Whether it is a solver's output, or numbers that end in 0. These never hold names."""
    is_closed = text[-100:].split()[-1:] == ["0"] and not re.search(r"[^-+\d\s]", text)
    return is_closed or bool(re.search(r"(?m)^(v |SAT)", text))


def refuse_twofold(numbers: list[int], catalogue: Catalogue, source: str) -> None:
    """A number is ambiguous if it is also the name of another feature."""
    variables = catalogue.names.variables if numbers else {}
    twofold = [str(n) for n in numbers if variables.get(str(n), n) != n]
    features = set(catalogue.names.features if twofold else ())
    if twofold := [name for name in twofold if variables[name] in features or not variables[name]]:
        raise InputError(
            f"{source}: {some(twofold)} may be a variable's number, or the name of another; put a "
            "name in double quotes, and call a variable by its own name"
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
