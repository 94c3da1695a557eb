"""Reads the pins of `--assume` and the variables of `--project`."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ballsat.configurations.configuration import separated
from ballsat.configurations.document import Setting
from ballsat.configurations.files import refuse_twofold
from ballsat.configurations.lists import resolved, settings_of
from ballsat.configurations.options import MODULE, OFF, ON, Catalogue
from ballsat.core.formula import require_within
from ballsat.core.pins import Pin, pinned
from ballsat.errors import InputError
from ballsat.formats.names import key


def pins_of(labels: list[str | int], settings: list[Setting], catalogue: Catalogue) -> list[Pin]:
    pairs = zip(labels, separated(settings), strict=True)
    pins = [Pin(label, option.literals(str(value))) for label, (option, value, _, _) in pairs]
    owners = {literal: pin.label for pin in pins for literal in pin.literals}
    for literal, label in owners.items():
        if literal > 0 and -literal in owners:
            both = f"{label} and {owners[-literal]}"
            raise InputError(f"both {both} are in the assumptions; remove one of them")
    require_within(pinned(pins), catalogue.names.formula.variables, "the assumptions")
    for (name, _, _), value, _, _ in settings:
        is_partial = name and value == OFF and name not in catalogue.names.tristates
        whole = catalogue.option(name) if is_partial else None
        module = whole.variables.get(MODULE) if whole else None
        if whole and module and module not in owners and -module not in owners:
            raise InputError(
                f"-{name} would still allow {name}=m; assume {name}=n to turn the option off, "
                f"or -{whole.variables[ON]} to rule out y alone"
            )
    return pins


def read_pins(texts: Iterable[str], catalogue: Catalogue) -> list[Pin]:
    """From the values of `--assume`."""
    labels: list[str | int] = []
    settings = []
    try:
        for text in texts:
            found = settings_of(text, catalogue)
            if not found or any(setting.option.variables.get(ON) == 0 for setting in found):
                raise InputError("0 and blanks are not literals; give a signed number or a name")
            labels += [text[setting.start : setting.end] for setting in found]
            settings += found
    except InputError as error:
        raise InputError(f"--assume: {error}") from None
    numbers = [setting.option.variables[ON] for setting in settings if not setting.option.name]
    refuse_twofold(numbers, catalogue, "--assume")
    return pins_of(labels, settings, catalogue)


def read_variables(texts: Iterable[str], catalogue: Catalogue, flag: str) -> list[int]:
    """From the values of a flag. An option stands for all of its variables."""
    variables, numbers = [], []
    for text in texts:
        whole = variables_of(text, catalogue)
        for field in [] if whole else text.split(","):
            for word in [field] if variables_of(field, catalogue) else field.split() or [""]:
                if span := re.fullmatch(r"\s*([1-9][0-9]{0,8})(?:-([1-9][0-9]{0,8}))?\s*", word):
                    first, last = sorted([int(span[1]), int(span[2] or span[1])])
                    refuse_twofold([] if span[2] else [first], catalogue, flag)
                    numbers += [*range(first, min(last, catalogue.names.formula.variables)), last]
                elif found := variables_of(word, catalogue):
                    variables += found
                else:
                    raise InputError(f"{flag}: {catalogue.names.complaint(field, word)}")
        variables += whole
    return variables + numbers


def variables_of(name: str, catalogue: Catalogue) -> list[int]:
    option = None if name.strip().isdigit() else catalogue.option(resolved(key(name), catalogue))
    return list(option.variables.values()) if option else []
