"""Finds the hidden options that a repair of a Kconfig file must leave as they are.

Kconfig computes a hidden option, whatever its line says. The formula has a rule for one if the
other options determine its value. Without a rule, the formula lets it be anything, so a model that
changes it describes a file that Kconfig would not keep.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.normalise import normalise
from ballsat.repair.links import Links
from ballsat.repair.twins import Twins

if TYPE_CHECKING:
    from ballsat.configurations.configuration import Configuration
    from ballsat.learn.engine import Engine


def frozen_literals(configuration: Configuration, pins: list[int]) -> list[int]:
    """The present value of each hidden option that has no rule and is not pinned."""
    names, formula = configuration.names, configuration.catalogue.formula
    features = {variable - 1 for variable in names.features}
    pinned = {variable - 1 for variable in configuration.pinned}
    hidden = sorted(variable - 1 for variable in names.hidden)
    # Helpers, such as a comparison with the host's compiler, come last and so count as the causes.
    hidden.sort(key=lambda variable: variable not in features)
    twins = Twins(formula, features.difference(hidden))
    engine, ruleless = twins.engine, twins.undetermined(hidden) - pinned
    listed = {x >> 1: x for x in configuration.listed.tolist() if x >> 1 not in pinned}
    values = [listed.get(v, 2 * v + 1) for v in hidden if v in features and v not in pinned]
    frozen = [x for x in values if x >> 1 in ruleless]
    if configuration.is_expanded:
        selected = _selected(configuration, pins)
        frozen += _member_selectors(configuration, set(listed.values()))
        frozen = [x for x in frozen if x ^ 1 not in selected]
        helpers = ruleless - features  # the file shows them through the options that follow them
        return frozen + [x for x in _implied(engine, values) if x >> 1 in helpers]
    # A defconfig leaves hidden options out. One is taken to be off, unless the settings need it.
    possible = set(_compatible(engine, _compatible(engine, [], [*listed.values()]), frozen))
    return [x for x in frozen if x >> 1 in listed or x in possible]


def _selected(configuration: Configuration, pins: list[int]) -> set[int]:
    """What the pins turn on by `select`. An expanded file lists an option as off only if its
    dependencies are met, so whatever else that option needs, it selects."""
    listed, formula = set(configuration.listed.tolist()), configuration.catalogue.formula
    visible = [x ^ 1 for x in pins if not x & 1 and x ^ 1 in listed]
    one, other = formula.of_width(2).T
    partners = np.concatenate([other[np.isin(one, visible)], one[np.isin(other, visible)]])
    return {x for x in partners.tolist() if not x & 1}


def _member_selectors(configuration: Configuration, listed: set[int]) -> list[int]:
    """The options, listed as off, whose `select` stands in for what a choice's member depends on.

    Kconfig picks no member that way. As each is visible while the member is off, it cannot be one
    that depends on the member.
    """
    names, formula = configuration.names, normalise(configuration.catalogue.formula)
    links = Links(formula, np.zeros(formula.variables, bool), lambda _: False, set())
    found: set[int] = set()
    for member in {2 * variable - 2 for variable in names.members} - listed:
        ways = {x ^ 1 for rule in links.clauses(member ^ 1) for x in rule if not x & 1}
        found |= ways & links.partners(member) & listed
    return sorted(x for x in found if x // 2 + 1 not in names.members | names.hidden)


def _implied(engine: Engine, literals: list[int]) -> list[int]:
    """What unit propagation makes of these literals, less any that the formula rules out."""
    literals = _compatible(engine, [], literals)
    engine.assume([])
    return engine.propagate(literals)[1]


def _compatible(engine: Engine, given: list[int], wanted: list[int]) -> list[int]:
    """`given`, and those `wanted` that are left once one has been dropped from each core."""
    taken = set(given)
    wanted = [x for x in wanted if x not in taken]
    while wanted and engine.has_model(given + wanted) is False:
        core = set(engine.core())
        blamed = [x for x in wanted if x in core] or wanted
        wanted.remove(blamed[-1])
    return given + wanted
