"""Choices that must hold."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple

from ballsat.core.formula import encode
from ballsat.errors import InputError
from ballsat.formats.centres.configuration import separated, warn_of_numbers
from ballsat.formats.centres.document import Setting
from ballsat.formats.centres.lists import settings_of
from ballsat.formats.centres.options import ON, Catalogue

if TYPE_CHECKING:
    from ballsat.core.formula import Ints


class Pin(NamedTuple):
    """`label` is the choice as its owner gave it. `literals` are DIMACS literals."""

    label: str | int
    literals: list[int]


def pins_of(labels: list[str | int], settings: list[Setting]) -> list[Pin]:
    pairs = zip(labels, separated(settings), strict=True)
    return [Pin(label, option.literals(str(value))) for label, (option, value, _, _) in pairs]


def read_pins(texts: Iterable[str], catalogue: Catalogue, warn: Callable[[str], None]) -> list[Pin]:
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
    warn_of_numbers(numbers, catalogue, warn, "--assume")
    return pins_of(labels, settings)


def pinned(pins: list[Pin]) -> Ints:
    return encode([literal for pin in pins for literal in pin.literals])
