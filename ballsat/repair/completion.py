"""Decides which options a repaired file gains, beyond the changes to those that it lists."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING

import numpy as np

from ballsat.configurations.options import ANY_STRING, MODULE
from ballsat.core.formula import truths
from ballsat.errors import InputError
from ballsat.formats.source import some

if TYPE_CHECKING:
    from ballsat.configurations.configuration import Change, Configuration
    from ballsat.configurations.document import Setting
    from ballsat.core.formula import Bits
    from ballsat.formats.names import Names
    from ballsat.repair.centre import Centre

_PLACEHOLDERS = (MODULE, ANY_STRING, "1", "0x1", "0", "0x0")  # values to avoid where others will do


def frozen_refusal(literals: list[int], names: Names) -> InputError:
    """For a repair that would change these frozen options. A visible one selects a member."""
    variables = [literal // 2 + 1 for literal in literals]
    hidden = [names.of[variable] for variable in variables if variable in names.hidden]
    if not hidden:
        selectors = [names.of[variable] for variable in variables]
        return InputError(
            f"the repair would turn on {some(selectors)} to select a member of a choice, but "
            "Kconfig picks no member that way; drop the pins that rule out what the member "
            "depends on, or if you do want that option, pin it too"
        )
    return InputError(
        f"the repair would change the hidden option {some(hidden)}, which Kconfig computes and the "
        "formula has no rule for; set what selects it in menuconfig first, or if your pins select "
        "it, pin the hidden option too"
    )


class Completion:
    """A file gains the pins, and enough options to be a model, none of them needless.

    But Kconfig has a default for each option, which the formula does not know and a guess would
    displace. So a Kconfig file gains only the pins, and what they and the changes need.
    """

    def __init__(self, configuration: Configuration, wanted: bool, frozen: list[int]) -> None:
        """`frozen` are the literals of the options that the repair must leave as they are."""
        self.configuration, self.wanted, self.frozen = configuration, wanted, frozen
        # With --unlisted off each added option counts as a change, so the search minimises them.
        self.is_minimal = not wanted or configuration.selection
        self.only_needs = configuration.has_defaults and not self.is_minimal
        self.lacks_needs = configuration.has_defaults and wanted  # until they have been traced
        self.outdated = list(configuration.outdated)
        self.needed: set[int] = set()
        if wanted and (unnamed := configuration.unwritable()):
            pins = some([configuration.names.of.get(v, str(v)) for v in unnamed])
            raise InputError(
                f"these pins are no options, so the file cannot state them: {pins}; "
                "pin options instead, or write no file"
            )

    def steps(self, model: Bits, centre: Centre, adopt: Callable[[Bits], None]) -> Iterator[None]:
        """It may be stopped, and called again. `adopt` gets the minimal model."""
        if not self.is_minimal:
            model = yield from self._minimise(model, centre)
            adopt(model)
            self.is_minimal = True
        if self.outdated:
            model = yield from self._keep_outdated(model, centre)
            adopt(model)
            self.outdated = []
        if self.lacks_needs:
            yield from self._find_needs(model)
            self.lacks_needs = False

    def added(self, model: Bits) -> list[Setting]:
        configuration = self.configuration
        if not self.wanted and not configuration.selection:
            return []
        values = truths(model)
        stated = sorted(configuration.pinned) if self.wanted else []
        pins = list(configuration.settings_for(stated, values))
        on = [] if self.only_needs else [v for v in configuration.unlisted if values[v - 1]]
        found = configuration.settings_for(sorted(self.needed.union(on)), values)
        pinned = {variable for pin in pins for variable in pin.option.variables.values()}
        others = [s for s in found if pinned.isdisjoint(s.option.variables.values())]
        return sorted(pins + others, key=lambda setting: min(setting.option.variables.values()))

    def warnings(self, changes: list[Change]) -> Iterator[str]:
        if self.configuration.gap and (changes or self.configuration.pinned):
            yield self.configuration.gap
        if not self.is_minimal:
            yield "the run was stopped, so some options may be needless; give it more time"

    def _minimise(self, model: Bits, centre: Centre) -> Generator[None, None, Bits]:
        configuration, values = self.configuration, truths(model)
        unlisted = [v for v in configuration.unlisted if values[v - 1]]
        on = [setting.option for setting in configuration.settings_for(unlisted, values)]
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
        fixed = self._fixed(centre, [v for option in on for v in option.variables.values()])
        minimal = MinimalModel(formula, model, fixed)
        yield from minimal.minimise([[v - 1 for v in option.variables.values()] for option in on])
        chosen = (option.variables.get(value) for value in _PLACEHOLDERS for option in on)
        yield from minimal.minimise([[variable - 1] for variable in chosen if variable])
        return minimal.model

    def _keep_outdated(self, model: Bits, centre: Centre) -> Generator[None, None, Bits]:
        """A boolean that was m stays on if no other option has to change for that."""
        from ballsat.repair.minimal_model import MinimalModel

        minimal = MinimalModel(self.configuration.catalogue.formula, model, self._fixed(centre, []))
        yield from minimal.satisfy([[2 * variable - 2] for variable in self.outdated])
        return minimal.model

    def _fixed(self, centre: Centre, varying: list[int]) -> Bits:
        """What the centre gives, and its unlisted options but these. A pin never varies."""
        fixed = centre.given.copy()
        fixed[np.array(self.configuration.unlisted, np.int32) - 1] = True
        fixed[np.array(varying, np.int32) - 1] = False
        fixed[centre.assumed >> 1] = True
        return fixed

    def _find_needs(self, model: Bits) -> Iterator[None]:
        if not self.configuration.asked(model):
            return
        from ballsat.repair.needs import Needs

        needs = Needs(self.configuration, model, self.needed)
        if not (yield from needs.steps()):
            raise InputError(
                "the formula is too tangled to trace all that Kconfig needs to keep this repair; "
                "give the centre as a list of names, or write no file"
            )
        if abandoned := needs.abandoned(self.frozen):
            raise frozen_refusal(abandoned, self.configuration.names)
        if exposed := needs.exposed():
            raise InputError(
                f"the repair turns off {some(exposed)}, which may be the default of a choice, so "
                "Kconfig could turn it on again; pin another member on, or expand the file first"
            )
