"""Checks the API's arguments. What is not understood raises `InputError`."""

from __future__ import annotations

import os
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from ballsat.core.formula import Formula, is_integer, listed
from ballsat.core.store import Store
from ballsat.errors import InputError


def refusal(name: str, wanted: str, value: Any) -> InputError:
    return InputError(f"{name} must be {wanted}, not {value!r:.60}")


def natural(name: str, value: Any) -> int:
    if not is_integer(value) or value < 0:
        raise refusal(name, "a whole number that is not negative", value)
    return int(value)


def seconds(value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise refusal("time_limit", "None or a number of seconds", value)
    if value < 0:  # as a deadline that has passed gives
        return 0.0
    return float(value) if value < 1e18 else None


def switch(name: str, value: Any) -> bool:
    if not (value is None or isinstance(value, int | np.integer | np.bool_)):
        raise refusal(name, "True or False", value)
    return bool(value)


def word(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise refusal(name, "a string", value)
    return value


def path(name: str, value: Any) -> str:
    if not isinstance(value, str | bytes | os.PathLike) or "\0" in os.fsdecode(value):
        raise refusal(name, "a file's path", value)
    return os.fsdecode(value)


def formula(clauses: Any) -> Formula:
    store = Store()  # several times faster than `Formula.of` on lists of lists
    if type(clauses) is list and store.add_all(clauses):
        return store.given()
    return Formula.of(clauses)


def nogoods(value: Any) -> list[list[tuple[int, int]]]:
    """A nogood may map variables to values."""
    wanted = "lists of (variable, value) pairs of integers"
    complaint = str(refusal("nogoods", wanted, value))
    rows = []
    for row in listed(value, complaint):
        pairs = row.items() if isinstance(row, Mapping) else listed(row, complaint)
        if any(isinstance(pair, set | frozenset) for pair in pairs):
            raise InputError(complaint)
        rows.append([tuple(listed(pair, complaint)) for pair in pairs])
    if not all(is_integer(number) for row in rows for pair in row for number in pair):
        raise InputError(complaint)
    return rows
