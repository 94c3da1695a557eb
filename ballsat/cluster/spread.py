"""A lane that cuts a tree search into work units, and hands them to workers.

Units form a tree that no timing can change. They finish in any order, but count in the tree's
depth-first order, so the model and the counts are always the same. Workers get the earliest units
that there are, which keeps the open ones few however long the run.
"""

from __future__ import annotations

import heapq
from collections import deque
from functools import partial
from typing import TYPE_CHECKING, Any

from ballsat.cluster.pieces import Joiner
from ballsat.cluster.units import Job, Outcome, Task, work_on
from ballsat.core.lane import OPEN, REFUTED, SATISFIED, Lane, add_counts
from ballsat.core.profile import Account, Accounts

if TYPE_CHECKING:
    from ballsat.cluster.frontier import Frontier
    from ballsat.cluster.workers import Workers
    from ballsat.core.formula import Bits
    from ballsat.core.proof import Proof

# For each worker: the most units submitted, and the most outcomes that the race has yet to count.
IN_FLIGHT, AHEAD = 2, 16
PATIENCE = 0.1  # seconds that a wait lasts before signals and new workers are noticed

Place = tuple[int, ...]  # the way down the tree; places sort in depth-first order


class Spread(Lane):
    """With no workers it does the units itself. It refutes only when every unit has counted.

    It starts from the `frontier` of a checkpoint, if there is one, and keeps that up to date.
    """

    work = 0
    seconds = 0.0  # of the workers
    uncut = False

    def __init__(
        self, task: Task, workers: Workers | None, frontier: Frontier | None, proof: Proof
    ) -> None:
        self.task, self.workers, self.frontier = task, workers, frontier
        self.joiner = Joiner(proof)
        self.waiting: list[tuple[Place, Job]] = []  # a heap
        self.running: set[Place] = set()
        self.early: list[tuple[Place, Job, Outcome]] = []  # a heap: an earlier unit is unfinished
        self.due: deque[tuple[Job, Outcome]] = deque()
        self.totals: dict[str, Any] = {"units": 0, "resumed_units": 0}
        units = [task.whole()]
        if frontier:
            self.totals = dict.fromkeys(self.totals, frontier.finished)
            units = list(frontier.open.values())
            if frontier.ending:
                self.due.append((Job([], []), frontier.ending))
                self.totals["units"] -= 1
        jobs = sorted(map(task.job, units), key=lambda job: (sum(job.weights), job.unit))
        self._add((), jobs)
        self.done = max(1 - sum(sum(job.weights) for job in jobs), 0.0)

    @property
    def is_cut(self) -> bool:
        return self.task.plan is not None and not self.uncut

    def run(self, limit: int) -> int:
        while self.due or self.waiting or self.running:
            self._exchange(wait=self.work < limit and not self.due)
            while self.due and self.work < limit:
                if (status := self._count(*self.due.popleft())) != OPEN:
                    return status
            if self.work >= limit:
                return OPEN
        return REFUTED

    def model(self) -> Bits:
        return self.found

    def counts(self) -> dict[str, Any]:
        return self.totals

    def accounts(self) -> Accounts:
        return {"units": Account(self.seconds, self.work)}

    def progress(self) -> float:
        return self.done

    def _count(self, job: Job, outcome: Outcome) -> int:
        self.work += outcome.work
        self.seconds += outcome.seconds
        self.done += max(sum(job.weights) - sum(sum(each.weights) for each in outcome.rest), 0.0)
        add_counts(self.totals, {"units": 1, **(outcome.counts or {})})
        for piece in outcome.pieces:
            self.joiner.add(piece)
        if outcome.model is not None:
            self.found = outcome.model
            return SATISFIED
        if outcome.uncut:
            self.uncut, self.totals["uncut_balls"] = True, 1
        return REFUTED if outcome.uncut else OPEN

    def _add(self, parent: Place, jobs: list[Job]) -> None:
        for number, job in enumerate(jobs):
            heapq.heappush(self.waiting, ((*parent, number), job))

    def _exchange(self, wait: bool) -> None:
        """Collect what has finished, and keep the workers fed."""
        if not self.workers or not (self.running or self.workers.count()):
            if wait:
                place, job = heapq.heappop(self.waiting)
                self._finish(place, job, work_on(self.task, job))
            return
        self.workers.collect(PATIENCE if wait and self.running else 0)
        count = self.workers.count()
        if len(self.due) >= AHEAD * count or self._is_ahead():
            return
        while self.waiting and len(self.running) < IN_FLIGHT * count:
            place, job = heapq.heappop(self.waiting)
            self.running.add(place)
            self.workers.submit(self.task, job, partial(self._finish, place, job))

    def _is_ahead(self) -> bool:
        """Whether much work waits to be counted. More would take cores from the leading lane."""
        return 4 * sum(outcome.work for _, outcome in self.due) > self.work

    def _finish(self, place: Place, job: Job, outcome: Outcome | None) -> None:
        self.running.discard(place)
        if outcome is None:  # it was lost
            heapq.heappush(self.waiting, (place, job))
            return
        if self.frontier:
            self.frontier.finish(job.unit, outcome)
        self._add(place, outcome.rest)
        heapq.heappush(self.early, (place, job, outcome))
        first_open = min([*self.running, *(place for place, _ in self.waiting[:1])], default=None)
        while self.early and (first_open is None or self.early[0][0] < first_open):
            self.due.append(heapq.heappop(self.early)[1:])
