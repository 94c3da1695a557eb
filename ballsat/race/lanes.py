"""The table of all lanes: what each can do, and how it is built for each question.

A builder imports its kernels itself, since start-up time counts.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ballsat.core.lane import Kernel, Lane
from ballsat.errors import InputError

if TYPE_CHECKING:
    from ballsat.learn.lane import LearnLane
    from ballsat.race.part import Part
    from ballsat.repair.goal import Goal


class Method(NamedTuple):
    solve: Callable[[Part], Lane] | None = None
    near: Callable[[Goal], Lane] | None = None  # for `ball` and `nearest`
    refutes: bool = True  # and under `solve` then writes proofs too
    splits: bool = False  # into work units
    covers: bool = False  # searches balls of a fixed radius, within a certified bound
    simplifies: bool = True  # the paper's algorithms take the formula as it is


def _cover(part: Part) -> Lane:
    from ballsat.cover.lane import Cover

    return Cover(part.index, part.plan, probe=part.alone or part.probed, proof=part.proof)


def _ball(goal: Goal, paper: bool) -> Lane:
    from ballsat.repair.balls import ball_search

    return Kernel(ball_search(goal, paper))


def _baseline(part: Part, walks: bool) -> Lane:
    from ballsat.walk.baselines import Baseline

    return Kernel(Baseline(part.index, None if walks else part.index, walks, part.seed))


def _ppsz(part: Part, walks: bool) -> Lane:
    from ballsat.walk.resolution import PPSZ

    return PPSZ(part.index, walks, part.seed)


def _walk(part: Part) -> Lane:
    from ballsat.walk.lane import WalkLane

    return WalkLane(part.index, part.plan.code, part.seed, not part.is_random)


def _lookahead(part: Part) -> Lane:
    from ballsat.cover.lane import WholeSpace

    return WholeSpace(part.index, part.proof)


def _bound(goal: Goal) -> Lane:
    from ballsat.repair.bound import Bound

    return Bound(goal)


def _cores(goal: Goal) -> Lane:
    from ballsat.repair.cores import Cores

    return Cores(goal)


def learn_lane(part: Part) -> LearnLane:
    from ballsat.learn.lane import LearnLane

    alone = part.alone or not part.probed
    return LearnLane(part.formula, part.proof, part.seed, alone, milestone=part.milestone)


def _descent(goal: Goal) -> Lane:
    from ballsat.repair.descent import Descent

    return Descent(goal)


_Covering = partial(Method, _cover, splits=True, covers=True, simplifies=False)
_Baseline = partial(Method, refutes=False, simplifies=False)
METHODS = {
    "auto": Method(splits=True, covers=True),  # no lane, but a race of several
    "cover": _Covering(partial(_ball, paper=True)),
    "dantsin": _Covering(partial(_ball, paper=False)),
    "schoening": _Baseline(partial(_baseline, walks=True)),
    "ppz": _Baseline(partial(_baseline, walks=False)),
    "ppsz": _Baseline(partial(_ppsz, walks=False)),
    "iwama-tamaki": _Baseline(partial(_ppsz, walks=True)),
    "walk": Method(_walk, refutes=False),
    "lookahead": Method(_lookahead, splits=True),
    "bound": Method(near=_bound),
    "cores": Method(near=_cores),
    "learn": Method(learn_lane, _descent),
}
SOLVE_METHODS = ("auto", *(name for name, method in METHODS.items() if method.solve))
BALL_METHODS = ("auto", *(name for name, method in METHODS.items() if method.near))
COVERING_METHODS = tuple(name for name in SOLVE_METHODS[1:] if METHODS[name].covers)
NEAREST_METHODS = tuple(name for name in BALL_METHODS if name not in COVERING_METHODS)


def require(method: str, choices: tuple[str, ...]) -> Method:
    if method not in choices:
        raise InputError(f"there is no method {method!r}; choose from {', '.join(choices)}")
    return METHODS[method]


def solving(name: str, part: Part) -> Callable[[], Lane]:
    build = METHODS[name].solve
    assert build
    return partial(build, part)


def nearing(name: str, goal: Goal) -> Callable[[], Lane]:
    build = METHODS[name].near
    assert build
    return partial(build, goal)
