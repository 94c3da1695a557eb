"""The API's arguments that choose among variables: centres, assumptions and projections."""

from __future__ import annotations

import os
import sys
import traceback
import warnings
from collections.abc import Mapping, Set
from itertools import takewhile
from typing import Any

import numpy as np

from ballsat.api.arguments import path, refusal, switch, word
from ballsat.configurations.configuration import (
    UNIFORM,
    Configuration,
    Uniform,
)
from ballsat.configurations.document import Setting
from ballsat.configurations.files import read_configuration, refuse_contradictions
from ballsat.configurations.lists import complaint_about, resolved, setting_of
from ballsat.configurations.options import OFF, ON, Catalogue, Option
from ballsat.configurations.pins import pins_of
from ballsat.core.formula import MAX_VARIABLE, checked, is_integer, listed, true_literals
from ballsat.core.pins import Pin
from ballsat.errors import InputError


def pins(value: Any, catalogue: Catalogue) -> list[Pin]:
    return pins_of(*_choices("assume", value, catalogue), catalogue)


def configuration(
    value: Any, catalogue: Catalogue, unlisted: Any, strict: Any = False, editable: bool = False
) -> Configuration:
    """From a word, a file, choices, or a truth value for each variable."""
    if word("unlisted", unlisted) not in ("free", "off"):
        raise refusal("unlisted", "'free' or 'off'", unlisted)
    selection, strict = unlisted == "off", "strict" if switch("strict", strict) else ""
    if isinstance(value, str) and value in UNIFORM:
        return Uniform(catalogue, value)
    if isinstance(value, str | os.PathLike):
        file = path("center", value)
        if not os.path.lexists(file):
            raise refusal("center", "'zeros', 'ones', literals, names or an existing file", value)
        return read_configuration(
            file, catalogue, warn, strict=strict, selection=selection, editable=editable
        )
    variables = catalogue.names.formula.variables
    if not isinstance(value, Mapping) and type(value) is not np.ndarray:
        ordered = not isinstance(value, Set)
        value = listed(value, str(refusal("center", "literals, names or a mapping", value)))
        if ordered and value and all(isinstance(item, bool | np.bool_) for item in value):
            value = np.array(value)
    if isinstance(value, np.ndarray) and value.dtype == bool:
        if value.shape != (variables,):
            raise InputError(
                f"a centre of truth values needs one for each of the {variables} variables, and "
                f"this has the shape {value.shape}; give a mapping to leave some free"
            )
        return Configuration(catalogue, true_literals(value), selection=selection)
    if isinstance(value, Mapping) or _has_names(value):
        settings = _choices("center", value, catalogue)[1]
        refuse_contradictions(settings)
        return Configuration(catalogue, settings=settings, selection=selection)
    literals = checked(value)
    if len(literals) == variables > 1 and not literals.any():
        raise InputError("the centre repeats the literal 1; give truth values as booleans")
    return Configuration(catalogue, literals, selection=selection)


def _has_names(items: Any) -> bool:
    if isinstance(items, np.ndarray):
        return items.dtype.kind in "UO"
    return any(issubclass(kind, str) for kind in set(map(type, items)))


def _choices(name: str, value: Any, catalogue: Catalogue) -> tuple[list[str | int], list[Setting]]:
    """From signed ints and names, or a mapping from variables and names to their values."""
    if isinstance(value, Mapping):
        pairs = [_mapped(name, key, item, catalogue) for key, item in value.items()]
    else:
        complaint = str(refusal(name, "a list of literals or names, or a mapping", value))
        pairs = [_listed(item, catalogue) for item in listed(value, complaint)]
    return [label for label, _ in pairs], [setting for _, setting in pairs]


def _listed(item: Any, catalogue: Catalogue) -> tuple[str | int, Setting]:
    """A string is a name before it is a number."""
    if not isinstance(item, str):
        if not is_integer(item) or not 0 < abs(int(item)) <= MAX_VARIABLE:
            checked([item])
        return int(item), Setting(Option.plain("", abs(int(item))), ON if item > 0 else OFF)
    setting = setting_of(item, catalogue, numbers=False)
    if not setting:
        raise InputError(complaint_about(item, item, catalogue))
    return str(item), setting


def _mapped(name: str, key: Any, value: Any, catalogue: Catalogue) -> tuple[str | int, Setting]:
    is_truth = isinstance(value, int | np.integer | np.bool_) and value in (0, 1)
    if is_integer(key) and key > 0 and is_truth:
        return _listed(int(key) if value else -int(key), catalogue)
    if not isinstance(key, str) or not (is_truth or is_integer(value) or isinstance(value, str)):
        raise refusal(name, "a mapping from variables or names to their values", {key: value})
    option = catalogue.option(resolved(key, catalogue))
    if not option:
        raise InputError(catalogue.names.complaint(key))
    text = (ON if value else OFF) if isinstance(value, bool | np.bool_) else str(value)
    if (meaning := option.meaning(text)) is None:
        raise InputError(complaint_about(key, f"{key}={text}", catalogue))
    label = (
        {ON: key, OFF: f"-{key}"}[meaning] if is_truth and option.is_plain else f"{key}={meaning}"
    )
    return label, Setting(option, meaning)


def warn(message: str) -> None:
    """Point at the caller's line, however deep in ballsat this is."""
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe()))
    ours = takewhile(
        lambda frame: frame.f_globals.get("__name__", "").startswith("ballsat."), frames
    )
    warnings.warn(message, stacklevel=1 + len(list(ours)))


def variables(value: Any, catalogue: Catalogue) -> list[int]:
    """From positive ints and names."""
    wanted = "a list of variables, by number or name"
    found = []
    for item in listed(value, str(refusal("project", wanted, value))):
        if isinstance(item, str):
            option = catalogue.option(resolved(item, catalogue))
            if not option:
                raise InputError(catalogue.names.complaint(item))
            found += list(option.variables.values())
        elif is_integer(item) and item > 0:
            found.append(int(item))
        else:
            raise refusal("project", wanted, item)
    return found
