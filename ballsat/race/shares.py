"""How `auto` shares its work: by the formula's looks at first, and then by the lanes' progress.

The tree is the cover lane while its first ball is uncut, and the lookahead lane after that.
Everything here follows from counted work, so runs repeat.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from ballsat.core.lane import Lane
from ballsat.race.part import Part
from ballsat.race.turns import Entry, Race

COVER = 1  # of 64, at the least: this keeps the paper's bound, times a constant
# A probing node reads the whole formula, so there is no tree past these sizes.
PROBED_RANDOM, PROBED_STRUCTURED = 10**6, 200_000
WAGER = 1 / 50  # of a random formula's whole tree: what the walk may spend ahead of it
HOPELESS = 10**4  # times the leading lane's work so far: a tree so large gets little
PATIENCE = 2  # the tree leads once it needs less than this times what clause learning has had
FEW, LONGEST_CHASE = 16, 5 * 10**8  # clauses left, and work, for which a walk is worth a chase
SETTLING = 400  # work for each literal: a walk that is far from a model by then gets little
RECENT = 10  # a walk is favoured until this times the work of its last record, or less near 1:
# there it often stalls, on a formula whose one violated clause is the claim to refute
EASY = 5 * 10**6  # work that clause learning gets before any chase
LEARN_SETUP = 10**6  # the work that importing its kernels is worth
SMALL = 20  # variables: the cover lane finishes such a part before any other lane starts


class Forecast:
    """The work that a lane still needs, at the slower of its overall and its recent pace."""

    def __init__(self) -> None:
        self.older = self.newer = (0, 0.0)  # its work and progress, each time the work doubles

    def remaining(self, entry: Entry) -> float:
        done = entry.lane.progress() if entry.lane else None
        if not done:
            return math.inf
        if entry.work >= 2 * self.newer[0]:
            self.older, self.newer = self.newer, (entry.work, done)
        if done <= self.older[1]:
            return math.inf
        recent = (entry.work - self.older[0]) / (done - self.older[1])
        return max(1 - done, 1e-3) * max(recent, entry.work / done)


class Shares:
    """`jobs` is the number of cores that the lookahead lane is spread over, if it is."""

    def __init__(self, part: Part, jobs: int | None = None) -> None:
        self.jobs = jobs
        index = part.index
        self.width = part.random_width if index.variables > SMALL else 0
        largest = PROBED_RANDOM if self.width else PROBED_STRUCTURED
        self.size = len(index.formula.literals)
        self.probes = self.size <= largest
        # A random formula has 2^(n - loss) models on average.
        loss = -index.clauses * math.log2(1 - 2.0**-self.width) if self.width else 0
        self.overconstrained = loss > index.variables + 10
        self.forecasts = {"cover": Forecast(), "lookahead": Forecast()}
        self.fewest, self.record_work = math.inf, 0  # the walk's

    def __call__(self, entries: dict[str, Entry]) -> None:
        """Set each lane's share of the next round."""
        cover = entries["cover"].lane
        uncut = not self.jobs and (cover is None or not cover.is_cut)
        name = "cover" if uncut else "lookahead"
        remaining = self.forecasts[name].remaining(entries[name])
        if self.width:
            tree, walk, learn = self._random(entries[name].work + remaining, entries["walk"].work)
        else:
            tree, walk, learn = self._structured(remaining, entries)
        shares = {"cover": COVER, "lookahead": 0.0, "walk": walk, "learn": learn}
        if self.probes:
            shares[name] = tree * ((self.jobs or 1) if tree > 3 else 1)
        for lane, share in shares.items():
            entries[lane].share = share

    def _random(self, tree: float, walked: int) -> tuple[float, float, float]:
        """Only the tree can refute, and the walk nearly always finds a model sooner."""
        if walked >= WAGER * tree:
            return 63, 0.3, 0.1
        if self.overconstrained:  # no model but a planted one
            return 43, 16, 4
        return (4, 58, 1) if tree > HOPELESS * walked > 10**11 else (16, 47, 0.2)

    def _structured(
        self, remaining: float, entries: dict[str, Entry]
    ) -> tuple[float, float, float]:
        if remaining < PATIENCE * entries["learn"].work:
            return 52, 1, 10
        tree = 3 if remaining < HOPELESS * entries["learn"].work else 1
        walk = self._chase(entries["walk"]) if entries["learn"].work > EASY else 3
        return tree, walk, 61 - walk

    def _chase(self, walk: Entry) -> float:
        """The walk's share, by the fewest clauses that it has left violated, and when."""
        fewest = walk.lane.fewest_violated() if walk.lane else None
        if fewest is None:
            return 3
        if fewest < self.fewest:
            self.fewest, self.record_work = fewest, walk.work
        nearness = min(FEW / max(fewest, 1), 1)
        least = 1 if walk.work > SETTLING * self.size else 3
        most = 41 if walk.work < LONGEST_CHASE else 14
        if walk.work > min(2 + 2 * fewest, RECENT) * self.record_work:
            most = 3
        return max(least, most * nearness * math.sqrt(nearness))


def race(part: Part, builder: Callable[[str], Callable[[], Lane]], jobs: int | None) -> Race:
    shares = Shares(part, jobs)
    part.probed = shares.probes
    size = len(part.index.formula.literals)
    setups = {"cover": 0, "walk": size, "lookahead": size, "learn": 3 * size + LEARN_SETUP}
    entries = [Entry(name, builder(name), setup=work) for name, work in setups.items()]
    if part.index.variables <= SMALL:
        entries[0].head_start = 10**9
    return Race(entries, shares)
