"""A work unit: a piece of a search that any process can do, given only the formula.

For the cover lane it is a range of codewords, as two hexadecimal strings. For the lookahead lane
it is a list of subtrees, each the DIMACS literals on the way to it. Both are plain JSON.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from ballsat.cluster.pieces import Piece
from ballsat.core.formula import Formula, decode, encode
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, REFUTED, SATISFIED, Lane
from ballsat.core.proof import Proof
from ballsat.cover.lane import Cover, WholeSpace
from ballsat.cover.plan import Plan

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints

Unit = list[Any]

# A unit takes between some milliseconds and a third of a second: long against the cost of sending
# one, and little to lose in a crash.
SHORTEST, LONGEST = 2**20, 2**27
# Units in a short run: enough that few workers idle at its end, and few enough for the coordinator.
UNITS, UNITS_A_WORKER = 60, 3
SLICE = 2**19
RANGES = 30  # the most pieces of a range of words. Each is twice as long as the last.
VAST = 1e300


class Job(NamedTuple):
    """A unit, with the estimates that size it. They depend only on the units above it."""

    unit: Unit
    weights: list[float]  # the part of the whole search in each subtree, or in the range
    total: float = 0.0  # the work of the whole search, if there is an estimate yet


class Outcome(NamedTuple):
    """A model, or else the smaller units that hold any model that the unit holds."""

    rest: list[Job]
    model: Bits | None = None
    work: int = 0
    counts: dict[str, Any] | None = None
    seconds: float = 0.0
    uncut: bool = False  # a ball that refutes the formula alone
    pieces: Sequence[Piece] = ()  # of the proof, in order


class Task(NamedTuple):
    """The cover lane with this plan, or with none the lookahead lane, for so many workers."""

    formula: Formula
    plan: Plan | None
    workers: int = 1
    shortest: int = 0  # work, where sending a unit costs more than SHORTEST allows for
    names: Ints | None = None  # of the variables in the proof, if there is one

    def whole(self) -> Unit:
        return [hex(0), hex(self.plan.code.size)] if self.plan else [[]]

    def job(self, unit: Unit, total: float = 0.0) -> Job:
        """With weights that follow the number of assignments."""
        if self.plan:
            return Job(unit, [(int(unit[1], 16) - int(unit[0], 16)) / self.plan.code.size], total)
        return Job(unit, [0.5 ** len(cube) for cube in unit], total)

    def is_unit(self, unit: Any) -> bool:
        """The kernels trust their input, so whatever comes from a file is checked here."""
        try:
            if self.plan:
                first, end = (int(bound, 16) for bound in unit)
                return 0 <= first < end <= self.plan.code.size
            literals = [literal for cube in unit for literal in cube]
        except (TypeError, ValueError):
            return False
        return all(type(x) is int and 0 < abs(x) <= self.formula.variables for x in literals)

    def negation(self, cube: list[int]) -> list[int]:
        """As a clause of the proof."""
        assert self.names is not None
        return [(int(self.names[abs(x) - 1]) + 1) * (-1 if x > 0 else 1) for x in cube]

    def unit_work(self, total: float) -> float:
        share = total / (UNITS + UNITS_A_WORKER * self.workers)
        longest = LONGEST if self.names is None else LONGEST // 8  # pieces wait in memory
        return min(max(share, self.shortest, SHORTEST), longest)


def work_on(task: Task, job: Job, wanted: Callable[[], bool] = lambda: True) -> Outcome:
    """Search a unit for a counted budget, and split what is then left.

    One that is far too large gets the least budget. That one descent leaves subtrees of all sizes.
    """
    started = time.thread_time()
    budget = task.unit_work(job.total)
    budget = task.unit_work(0) if sum(job.weights) * job.total > 2 * budget else budget
    pieces: list[Piece] = []
    lane, status, rest = (_words if task.plan else _subtrees)(task, job, budget, wanted, pieces)
    model = lane.model() if status == SATISFIED else None
    counts, seconds = lane.counts(), time.thread_time() - started
    uncut = bool(counts.pop("uncut_balls", 0))
    return Outcome(rest, model, lane.work, counts, seconds, uncut, pieces)


def _estimate(job: Job, work: int, done: float) -> float:
    """The geometric mean of the inherited estimate of the total work and this unit's own."""
    own = min(work / done, VAST) if done > 0 else VAST
    return math.sqrt(own) * math.sqrt(job.total or own)


def _words(
    task: Task, job: Job, budget: float, wanted: Callable[[], bool], pieces: list[Piece]
) -> tuple[Lane, int, list[Job]]:
    assert task.plan
    first, end = (int(bound, 16) for bound in job.unit)
    proof = Proof(task.names)
    cover = Cover(Index(task.formula), task.plan, range(first, end), proof=proof)
    while (status := cover.run(cover.work + SLICE)) == OPEN and wanted():
        if cover.work >= budget:  # a ball cannot be split, so finish the one under way
            cover.end = min(cover.end, cover.next + 1)
    if cover.uncut and proof.enabled:  # no other ball proves anything
        pieces.append(Piece.of(proof.take(), []))
    if status == SATISFIED or cover.uncut:
        return cover, status, []
    total = _estimate(job, cover.work, (cover.next - first) / task.plan.code.size)
    step = int(task.unit_work(total) * (cover.next - first) / cover.work) + 1
    ends = [cover.next + step * (2**i - 1) for i in range(RANGES)]
    ends = [*(bound for bound in ends if bound < end), end]
    return cover, status, [task.job([hex(a), hex(b)], total) for a, b in pairwise(ends)]


def _subtrees(
    task: Task, job: Job, budget: float, wanted: Callable[[], bool], pieces: list[Piece]
) -> tuple[Lane, int, list[Job]]:
    proof = Proof(task.names)
    lane = WholeSpace(Index(task.formula), proof)

    def record(cube: list[int], children: int) -> None:
        if proof.enabled:
            pieces.append(Piece.of(proof.take(), task.negation(cube), children))

    for done, (cube, weight) in enumerate(zip(job.unit, job.weights, strict=True)):
        lane.begin(encode(cube).tolist())
        while (status := lane.run(lane.work + SLICE)) == OPEN:
            if lane.work >= budget or not wanted():
                left = [(decode(c).tolist(), weight * span) for c, span in lane.search.open_cubes()]
                children = len(left)
                left += zip(job.unit[done + 1 :], job.weights[done + 1 :], strict=True)
                if len(left) > 1:
                    record(cube, children)
                    share = sum(job.weights[:done]) + weight * lane.progress()
                    return lane, status, _grouped(task, left, _estimate(job, lane.work, share))
        if status == SATISFIED:
            return lane, status, []
        record(cube, 0)
    return lane, REFUTED, []


def _grouped(task: Task, cubes: list[tuple[list[int], float]], total: float) -> list[Job]:
    """Neighbouring subtrees share a unit while they fit in half its budget, and never all."""
    room = task.unit_work(total) / total / 2
    jobs = [Job([], [], total)]
    for cube, weight in cubes:
        if jobs[-1].unit and (
            sum(jobs[-1].weights) + weight > room or len(jobs[-1].unit) == len(cubes) - 1
        ):
            jobs.append(Job([], [], total))
        jobs[-1].unit.append(cube)
        jobs[-1].weights.append(weight)
    return jobs
