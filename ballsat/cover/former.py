"""The plans of earlier releases. Their checkpoints count the words of these codes."""

from __future__ import annotations

import numpy as np

from ballsat.cover.codes.binary import BinaryCode, EvenBlocks
from ballsat.cover.codes.linear import UNIT
from ballsat.cover.codes.mixes import Mixes, covering_blocks
from ballsat.cover.disjoint import EXACT_RADIUS
from ballsat.cover.plan import Plan, asymptotic_radius, ball_costs


def format_1(variables: int, width: int, paper: bool, radius: int | None) -> Plan:
    """Even blocks, at the paper's radius."""
    radius = asymptotic_radius(variables, width, paper) if radius is None else radius
    code = BinaryCode(variables, radius, EvenBlocks(variables, radius).layout())
    return Plan(code, width, paper, format=1)


def format_2(variables: int, width: int, paper: bool, radius: int | None) -> Plan:
    """A mix of covering blocks with all their shifts or none, and one radius for every ball."""
    if not variables:
        return format_1(variables, width, paper, radius)._replace(format=2)
    mixes = Mixes(variables, covering_blocks())
    radii = mixes.reaches + (1 << UNIT) - 1 >> UNIT
    if radius is None:
        costs = ball_costs(width, paper)[: EXACT_RADIUS + 3]
        beyond = np.maximum(radii - EXACT_RADIUS - 1, 0)
        bounds = costs[radii - beyond] + beyond * (costs[-1] - costs[-2]) + (mixes.dimensions << 20)
        useful = bounds.min() < variables << 20
        radius = int(radii[bounds == bounds.min()].max()) if useful else variables
    layout = EvenBlocks(variables, radius).layout()
    best = int(np.where(radii <= min(radius, variables), mixes.dimensions, variables + 1).argmin())
    if mixes.dimensions[best] < layout.dimension:
        layout = mixes.layout(best)._replace(reach=layout.reach)
    return Plan(BinaryCode(variables, radius, layout), width, paper, format=2)
