"""The lanes of `solve` by name: how each is built, and what it can do.

A builder imports its kernels itself, since start-up time counts.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ballsat.core.lane import Kernel, Lane
from ballsat.race.shares import random_width

if TYPE_CHECKING:
    from ballsat.questions.solve import Part


def _cover(part: Part) -> Lane:
    from ballsat.cover.lane import Cover

    return Cover(part.index, part.plan, probe=part.probed, proof=part.proof)


def _baseline(part: Part, walks: bool) -> Lane:
    from ballsat.walk.baselines import Baseline

    return Kernel(Baseline(part.index, None if walks else part.index, walks, part.seed))


def _ppsz(part: Part, walks: bool) -> Lane:
    from ballsat.walk.resolution import PPSZ

    return PPSZ(part.index, walks, part.seed)


def _walk(part: Part) -> Lane:
    from ballsat.walk.lane import WalkLane

    return WalkLane(part.index, part.plan.code, part.seed, not random_width(part.index))


def _lookahead(part: Part) -> Lane:
    from ballsat.cover.lane import WholeSpace

    return WholeSpace(part.index, part.proof)


def _learn(part: Part) -> Lane:
    from ballsat.learn.lane import LearnLane

    return LearnLane(part.index.formula, part.proof)


class Method(NamedTuple):
    build: Callable[[Part], Lane]
    refutes: bool = False  # and then writes proofs too
    splits: bool = False  # into work units
    covers: bool = False  # with a code, which has a radius
    simplifies: bool = True  # the paper's algorithms take the formula as it is


METHODS = {
    "auto": Method(_cover, refutes=True, splits=True, covers=True),
    "cover": Method(_cover, refutes=True, splits=True, covers=True, simplifies=False),
    "dantsin": Method(_cover, refutes=True, splits=True, covers=True, simplifies=False),
    "schoening": Method(partial(_baseline, walks=True), simplifies=False),
    "ppz": Method(partial(_baseline, walks=False), simplifies=False),
    "ppsz": Method(partial(_ppsz, walks=False), simplifies=False),
    "iwama-tamaki": Method(partial(_ppsz, walks=True), simplifies=False),
    "walk": Method(_walk),
    "lookahead": Method(_lookahead, refutes=True, splits=True),
    "learn": Method(_learn, refutes=True),
}
SOLVE_METHODS = tuple(METHODS)
SPLITTING_METHODS = tuple(name for name, method in METHODS.items() if method.splits)
COVERING_METHODS = ("cover", "dantsin")
