"""Decides which options a repaired file gains, beyond the changes to those that it lists."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING

import numpy as np

from ballsat.configurations.options import MODULE, OFF
from ballsat.formats.source import some

if TYPE_CHECKING:
    from ballsat.configurations.configuration import Change, Configuration
    from ballsat.configurations.document import Setting
    from ballsat.core.formula import Bits
    from ballsat.repair.centre import Centre
    from ballsat.repair.thrift import Thrift

_ANY_STRING = "nonempty"  # kconfigreader's stand-in for the strings that it does not know
_PLACEHOLDERS = (MODULE, _ANY_STRING, "1", "0x1", "0", "0x0")  # values that a user least expects


class Completion:
    """A file gains the pins, and enough options to be a model, none of them needless.

    But Kconfig has a default for each option, which the formula does not know and a guess would
    displace. So a Kconfig file gains only the pins and what is forced.
    """

    def __init__(self, configuration: Configuration, wanted: bool) -> None:
        self.configuration, self.wanted = configuration, wanted
        # In a selection every option has a price, so the search has already chosen.
        self.is_lean = self.is_done = not wanted or configuration.selection
        self.only_forced = configuration.has_defaults and not self.is_done
        self.forced: set[int] = set()
        self.left: list[str] = []  # on in the model, but left to Kconfig

    def steps(self, model: Bits, centre: Centre, adopt: Callable[[Bits], None]) -> Iterator[None]:
        """It may be stopped, and called again. `adopt` gets a model with less turned on."""
        if not self.is_lean:
            model = yield from self._spare(model, centre)
            adopt(model)
            self.is_lean = True
        if self.only_forced and not self.is_done:
            yield from self._find_forced(model)
        self.is_done = True

    def added(self, model: Bits) -> list[Setting]:
        configuration = self.configuration
        if not self.wanted and not configuration.selection:
            return []
        values = model.tolist()
        pins = configuration.pins_to_add(values) if self.wanted else []
        pinned = {variable - 1 for pin in pins for variable in pin.option.variables.values()}
        others = [s for s in configuration.turned_on(values) if _variable(s) not in pinned]
        if self.only_forced:
            self.left = [s.option.name for s in others if _variable(s) not in self.forced]
            others = [s for s in others if _variable(s) in self.forced]
        return sorted(pins + others, key=lambda setting: min(setting.option.variables.values()))

    def warnings(self, changes: list[Change]) -> Iterator[str]:
        names = self.configuration.names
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
        if not self.is_done:
            fault = (
                "forced options may be missing" if self.only_forced else "options may be needless"
            )
            yield f"the run was stopped, so some {fault}; give it more time"

    def _spare(self, model: Bits, centre: Centre) -> Generator[None, None, Bits]:
        on = [setting.option for setting in self.configuration.turned_on(model.tolist())]
        if not on:
            return model
        fixed = centre.given.copy()
        fixed[np.array(self.configuration.unlisted) - 1] = True
        fixed[[v - 1 for option in on for v in option.variables.values()]] = False
        fixed[centre.assumed >> 1] = True
        thrift = self._thrift(model, fixed)
        yield from thrift.spare([[v - 1 for v in option.variables.values()] for option in on])
        values = (option.variables.get(value) for value in _PLACEHOLDERS for option in on)
        yield from thrift.spare([[variable - 1] for variable in values if variable])
        return thrift.model

    def _find_forced(self, model: Bits) -> Iterator[None]:
        """A number or string that must merely be set has no forced value."""
        configuration = self.configuration
        fixed = np.zeros(len(model), bool)
        fixed[[variable - 1 for variable in configuration.stated()]] = True
        doubtful = [
            _variable(setting)
            for setting in configuration.turned_on(model.tolist())
            if not fixed[_variable(setting)]
            and _variable(setting) not in self.forced
            and setting.value != _ANY_STRING
            and not configuration.catalogue.takes_any(setting.option)
        ]
        if doubtful:
            yield from self._thrift(model, fixed).find_forced(doubtful, self.forced)

    def _thrift(self, model: Bits, fixed: Bits) -> Thrift:
        from ballsat.repair.thrift import Thrift

        return Thrift(self.configuration.catalogue.formula, model, fixed)


def _variable(setting: Setting) -> int:
    """The one that is true, counted from 0. Precondition: the option is on."""
    return setting.option.variables[str(setting.value)] - 1
