"""Decides which options a repaired file gains, beyond the changes to those that it lists."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING

import numpy as np

from ballsat.configurations.options import ANY_STRING, MODULE, OFF
from ballsat.core.formula import truths
from ballsat.formats.source import some

if TYPE_CHECKING:
    from ballsat.configurations.configuration import Change, Configuration
    from ballsat.configurations.document import Setting
    from ballsat.core.formula import Bits
    from ballsat.repair.centre import Centre

_PLACEHOLDERS = (MODULE, ANY_STRING, "1", "0x1", "0", "0x0")  # values to avoid where others will do


class Completion:
    """A file gains the pins, and enough options to be a model, none of them needless.

    But Kconfig has a default for each option, which the formula does not know and a guess would
    displace. So a Kconfig file gains only the pins, and what they and the changes need.
    """

    def __init__(self, configuration: Configuration, wanted: bool) -> None:
        self.configuration, self.wanted = configuration, wanted
        # With --unlisted off each added option counts as a change, so the search minimises them.
        self.is_minimal = self.is_done = not wanted or configuration.selection
        self.only_needs = configuration.has_defaults and not self.is_done
        self.needed: set[int] = set()
        self.exposed: list[str] = []
        self.is_over_budget = False

    def steps(self, model: Bits, centre: Centre, adopt: Callable[[Bits], None]) -> Iterator[None]:
        """It may be stopped, and called again. `adopt` gets the minimal model."""
        if not self.is_minimal:
            model = yield from self._minimise(model, centre)
            adopt(model)
            self.is_minimal = True
        if self.only_needs and not self.is_done:
            yield from self._find_needs(model)
        self.is_done = True

    def added(self, model: Bits) -> list[Setting]:
        configuration = self.configuration
        if not self.wanted and not configuration.selection:
            return []
        values = truths(model)
        pins = configuration.pins_to_add(values) if self.wanted else []
        if self.only_needs:
            found = configuration.settings_for(sorted(self.needed), values)
        else:
            found = configuration.turned_on(values)
        pinned = {variable for pin in pins for variable in pin.option.variables.values()}
        others = [s for s in found if pinned.isdisjoint(s.option.variables.values())]
        return sorted(pins + others, key=lambda setting: min(setting.option.variables.values()))

    def warnings(self, changes: list[Change]) -> Iterator[str]:
        names = self.configuration.names
        if self.configuration.gap and (changes or self.configuration.pinned):
            yield self.configuration.gap
        if hidden := [
            str(name)
            for name, variable, _, new in changes
            if new not in (OFF, False)
            and (variable or names.variables.get(str(name))) in names.hidden
        ]:
            yield (
                f"the repair turns on hidden options, which a user cannot set: {some(hidden)}; "
                "check that Kconfig keeps them, or turn on what selects them"
            )
        if self.wanted and (unnamed := self.configuration.unwritable()):
            pins = some([names.of.get(variable, str(variable)) for variable in unnamed])
            yield f"these pins are no options, so the file cannot state them: {pins}"
        if self.exposed:
            yield (
                f"these options are off, but may be the default of a choice: {some(self.exposed)}; "
                "pin another member on, or Kconfig may turn them on again"
            )
        if self.is_over_budget:
            yield (
                "the formula is too tangled to trace all that the repair needs, so options may be "
                "missing; check that Kconfig keeps the repair"
            )
        if not self.is_done:
            fault = (
                "needed options may be missing" if self.only_needs else "options may be needless"
            )
            yield f"the run was stopped, so some {fault}; give it more time"

    def _minimise(self, model: Bits, centre: Centre) -> Generator[None, None, Bits]:
        configuration, values = self.configuration, truths(model)
        on = [setting.option for setting in configuration.turned_on(values)]
        if not on:
            return model
        from ballsat.repair.minimal_model import MinimalModel

        formula = configuration.catalogue.formula
        if self.only_needs and configuration.asked(model):
            # The search may have met a dependency by an unrelated option that selects it. So all
            # unlisted options may vary, and those in the fewest clauses are turned off first.
            counts = np.bincount(formula.literals >> 1, minlength=len(model)).tolist()
            on = [s.option for s in configuration.settings_for(configuration.unlisted, values)]
            on.sort(key=lambda option: max(counts[v - 1] for v in option.variables.values()))
        fixed = centre.given.copy()
        fixed[np.array(configuration.unlisted) - 1] = True
        fixed[[v - 1 for option in on for v in option.variables.values()]] = False
        fixed[centre.assumed >> 1] = True
        minimal = MinimalModel(formula, model, fixed)
        yield from minimal.minimise([[v - 1 for v in option.variables.values()] for option in on])
        chosen = (option.variables.get(value) for value in _PLACEHOLDERS for option in on)
        yield from minimal.minimise([[variable - 1] for variable in chosen if variable])
        return minimal.model

    def _find_needs(self, model: Bits) -> Iterator[None]:
        if not self.configuration.asked(model):
            return
        from ballsat.repair.needs import Needs

        needs = Needs(self.configuration, model, self.needed)
        self.is_over_budget = not (yield from needs.steps())
        self.exposed = needs.exposed(self.configuration.pinned)
