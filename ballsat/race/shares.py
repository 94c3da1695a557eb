"""How `solve` shares its work among the lanes by default.

Every lane gets its floor of each round, and the favourite gets the rest. Another lane takes its
place while that lane's forecast is below the favourite's work so far, multiplied by the odds.

A lane's forecast is never below the work that it has had. So one whose forecasts fail wastes at
most the odds times the favourite's work, and its floor. Only counted work is read, so runs repeat.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from ballsat.core.lane import Lane, Traits
from ballsat.race.part import SMALL, Part
from ballsat.race.turns import SHARES, Entry, Race

FLOOR, LOW_FLOOR = 1.0, 1 / 4  # in SHARES
OPENING = 2**20  # the work that a tree needs for a first forecast, and a lane to load its kernels
SETUP = 10  # work for each literal to build a lane; it is built once its turns add up to that
HIGH_GLUE, EARLY = 22, 2**30  # the glue of the refutations measured is 9 to 17; some seconds' work
HOPE = 8  # how many times sooner the walk is then expected to answer


def race(part: Part, builder: Callable[[str], Callable[[], Lane]], jobs: int | None) -> Race:
    """`jobs` is the number of cores that the lookahead lane is spread over, if it is."""
    setup = SETUP * len(part.formula.literals)
    cover = Entry("cover", builder("cover"), setup=setup)
    cover.head_start = 10**9 if part.formula.variables <= SMALL else OPENING - setup
    # With a proof there is no bound to keep, and without a tree clause learning may delete more.
    cover.retired = part.proof.enabled and not part.probed
    lookahead = Entry("lookahead", builder("lookahead"), setup=0 if jobs else setup)
    walk = Entry("walk", builder("walk"), setup=0 if part.is_random else setup)
    learn = Entry("learn", builder("learn"), setup=OPENING + setup if part.is_random else 0)
    favourite = walk if part.is_random else learn
    # However short memory is, the favourite stays, and so does whichever lane is best at refuting.
    favourite.essential = learn.essential = True
    cover.essential = lookahead.essential = part.is_random and part.probed
    if part.seed:  # the cover lane's model would be the same for every seed
        favourite.head_start = OPENING // 2
    paces = {entry: Pace() for entry in (cover, lookahead, walk)}

    def referee() -> None:
        # Until a radius cuts the cover lane's first ball, the two trees would do the same.
        looks_ahead = part.probed and bool(jobs or (cover.lane and cover.lane.is_cut))
        cores = {lookahead: (jobs or 1) * looks_ahead}
        tree = lookahead if looks_ahead else cover
        traits = learn.lane.traits if learn.lane else Traits()
        forecasts = {favourite: _odds(part, traits) * favourite.work} | {
            entry: paces[entry].forecast(entry.lane) / cores.get(entry, 1)
            for entry in (tree, walk)
            if entry.lane and entry is not favourite and not entry.retired
        }
        if favourite is learn and walk.lane and _hints_at_a_model(traits, learn.work):
            forecasts[walk] = max(walk.work, forecasts.get(walk, math.inf) / HOPE)
        if learn.lane and learn.lane.keep_pace(walk.work):
            forecasts[learn] = 0
        leader = min(forecasts, key=forecasts.__getitem__)
        floors = {entry: _floor(part, entry, traits) for entry in (cover, lookahead, walk, learn)}
        if looks_ahead or not part.probed:  # then it runs mainly to keep the certified bound
            floors[cover] = LOW_FLOOR
        for entry, floor in floors.items():
            entry.share = (SHARES if entry is leader else floor) * cores.get(entry, 1)

    others = (entry for entry in (cover, walk, lookahead, learn) if entry is not favourite)
    return Race([favourite, *others], referee, len(part.formula.literals))


def _floor(part: Part, entry: Entry, traits: Traits) -> float:
    if part.is_random:  # clause learning runs only in case the formula is not really random
        return FLOOR / 8 if entry.name == "learn" else FLOOR
    # A rival needs the higher floor only until its first forecast. On a circuit it rarely wins.
    return LOW_FLOOR if traits.is_circuit or entry.work >= OPENING else FLOOR


def _odds(part: Part, traits: Traits) -> float:
    if part.is_random:
        # A walk that finds a model takes a small part of the tree's work. Measured, that part
        # grows with the clauses' width: mostly under 1/50 for 3-SAT, and 1/9 for 7-SAT.
        return 450 / part.random_width**2
    # On a circuit both forecasts are far too low: the walk soon satisfies all clauses but those
    # of the output, and the tree overestimates its progress.
    return 1 / 8 if traits.is_circuit else 1


def _hints_at_a_model(traits: Traits, work: int) -> bool:
    """A high glue marks satisfiable formulas. It counts only early on, to limit what it costs."""
    return work < EARLY and not traits.is_circuit and traits.mean_glue > HIGH_GLUE


class Pace:
    """Forecasts a lane's work from its progress, at the slower of its overall and recent pace."""

    def __init__(self) -> None:
        self.older = self.newer = (0, 0.0)  # its work and progress, each time the work doubles

    def forecast(self, lane: Lane) -> float:
        if not (done := lane.progress()):
            return lane.forecast()
        if lane.work >= 2 * self.newer[0]:
            self.older, self.newer = self.newer, (lane.work, done)
        if done <= self.older[1]:
            return math.inf
        recent = (lane.work - self.older[0]) / (done - self.older[1])
        return lane.work + max(1 - done, 0) * max(recent, lane.work / done)
