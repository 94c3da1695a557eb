"""`nearest` and `ball` on a user's configuration, with the answer in its terms."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from ballsat.configurations.options import MODULE
from ballsat.configurations.pins import Pin, pinned
from ballsat.questions.explained import Explained
from ballsat.questions.nearest import Nearness
from ballsat.repair.centre import Centre

if TYPE_CHECKING:
    from ballsat.configurations.configuration import Configuration
    from ballsat.result import Result

LAST_TURNS = 50  # for turning off what is not needed, once the search has been stopped
_PLACEHOLDERS = (MODULE, "nonempty", "1", "0x1", "0", "0x0")  # values that a user least expects


class Repair(Explained, Nearness):
    """If `complete`, it also leaves no unlisted option on needlessly."""

    def __init__(
        self,
        configuration: Configuration,
        pins: list[Pin],
        radius: int | None,
        method: str,
        complete: bool = False,
        on_better: Callable[[int], None] = lambda _: None,
    ) -> None:
        self.unpinned, self.pins = configuration.names.formula, pins
        centre = Centre(self.unpinned.variables, configuration.literals, pinned(pins))
        super().__init__(self.unpinned, centre, radius, method, on_better)
        configuration.overrule(centre.assumed)
        self.configuration, self.complete = configuration, complete
        self.is_lean = not complete or configuration.selection

    def steps(self) -> Iterator[None]:
        yield from self.explained(super().steps())
        yield from self._spare()

    def result(self, reason: str | None) -> Result:
        with suppress(MemoryError):
            for _ in islice(self._spare(), LAST_TURNS):
                pass
        result = super().result(reason)
        if self.model is None:
            return result
        self.changes = list(self.configuration.changes(self.model, self.complete))
        return replace(result, changes={c.name or c.variable or 0: c[2:] for c in self.changes})

    def _spare(self) -> Iterator[None]:
        if self.model is None or self.is_lean:
            return
        on = [setting.option for setting in self.configuration.turned_on(self.model.tolist())]
        if on:
            from ballsat.repair.thrift import Thrift

            fixed = self.centre.given.copy()
            fixed[np.array(self.configuration.unlisted) - 1] = True
            fixed[[v - 1 for option in on for v in option.variables.values()]] = False
            fixed[self.centre.assumed >> 1] = True
            thrift = Thrift(self.formula, self.model, fixed)
            yield from thrift.spare([[v - 1 for v in o.variables.values()] for o in on])
            values = (o.variables.get(value) for value in _PLACEHOLDERS for o in on)
            yield from thrift.spare([[variable - 1] for variable in values if variable])
            self.check(thrift.model, self.centre.assumed)
            self.model = thrift.model
        self.is_lean = True
