"""Choices that every model must hold. `solve` needs them without the readers of centres."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from ballsat.core.formula import encode

if TYPE_CHECKING:
    from ballsat.core.formula import Ints


class Pin(NamedTuple):
    """`label` is the choice as the user gave it. `literals` are DIMACS literals."""

    label: str | int
    literals: list[int]


def pinned(pins: Iterable[Pin]) -> Ints:
    return encode([literal for pin in pins for literal in pin.literals])
