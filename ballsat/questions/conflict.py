"""Finds a minimal set of pinned choices that cannot all hold, by leaving out one at a time."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from itertools import islice

from ballsat.core.formula import Formula
from ballsat.core.normalise import compact, normalise
from ballsat.core.pins import Pin, pinned
from ballsat.core.proof import Proof
from ballsat.learn.engine import Engine


def minimal_conflict(
    formula: Formula, pins: Sequence[Pin]
) -> Generator[None, None, list[Pin] | None]:
    """None if they can all hold, and no pin if the formula itself has no model."""
    both, _ = compact(formula.with_units(pinned(pins)))
    end = len(formula.literals)
    engine = Engine(
        normalise(Formula(both.variables, both.literals[:end], formula.starts)), Proof()
    )
    renumbered = iter(both.literals[end:].tolist())
    groups = [list(islice(renumbered, len(pin.literals))) for pin in pins]
    switches: dict[int, Pin] = {}
    for switch, pin in zip(engine.switches_for(groups), pins, strict=True):
        switches.setdefault(switch, pin)
    engine.assume(list(switches))
    if (yield from engine.search()):
        return None
    needed: list[int] = []
    doubtful = _blamed(engine, list(switches))
    while doubtful:
        switch = doubtful.pop()
        engine.assume(needed + doubtful)
        if (yield from engine.search()):
            needed.append(switch)
        else:
            doubtful = _blamed(engine, doubtful)
    return [switches[switch] for switch in reversed(needed)]


def _blamed(engine: Engine, switches: list[int]) -> list[int]:
    core = set(engine.core())
    return [switch for switch in switches if switch in core]
