"""Hands out a lane's units, and takes their outcomes in a fixed order.

To the race a spread lane is like any other. Units finish in any order, but they count in the order
in which they were made, so no timing can change the model. The lane refutes only when its queue is
empty, and a unit leaves the queue only with its outcome.
"""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ballsat.cluster.checkpoint import Checkpoint, fingerprint, unit_key
from ballsat.cluster.units import Outcome, Task, Unit, work_on
from ballsat.core.lane import OPEN, REFUTED, SATISFIED, Lane, add_counts

if TYPE_CHECKING:
    from ballsat.cluster.workers import Workers
    from ballsat.core.formula import Bits, Formula
    from ballsat.cover.plan import Plan

IN_FLIGHT, AHEAD = 2, 16  # for each worker: units submitted, and how far into the queue
PATIENCE = 0.1  # seconds that a wait lasts before signals and new workers are noticed
CLUSTER_JOBS = 4  # the cores to plan for, unless told: the shares must not follow a cluster's size


class Coordinator:
    """Owns the workers and the checkpoint. `resources` closes them."""

    def __init__(
        self,
        resources: ExitStack,
        jobs: int | None,
        address: str | None,
        warn: Callable[[str], None],
    ) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        default = 1 if address is None else CLUSTER_JOBS
        self.jobs = default if jobs is None else jobs or cores or 1
        self.resources = resources
        self.checkpoint: Checkpoint | None = None
        self.workers: Workers | None = None
        if address is not None:
            from ballsat.cluster.dask_workers import DaskWorkers

            self.workers = DaskWorkers(address, warn)
        elif self.jobs > 1:
            from ballsat.cluster.workers import LocalWorkers

            self.workers = LocalWorkers(min(self.jobs, 4 * (cores or 1)))
        if self.workers:
            resources.callback(self.workers.close)

    def record_in(self, path: Path, formula: Formula, method: str, radius: int | None) -> int:
        """Return the number of units that the file already holds."""
        self.checkpoint = Checkpoint(path, fingerprint(formula, [method, radius]))
        self.resources.callback(self.checkpoint.close)
        self.radius = radius
        return len(self.checkpoint.records)

    def lane(self, formula: Formula, plan: Plan | None) -> Spread:
        if plan and self.checkpoint:
            old = plan.of_format_1(formula.variables, plan.width, plan.paper, self.radius)
            spread = Spread(Task(formula, old), self.workers, self.checkpoint)
            if spread.queue[0].outcome:
                return spread
        return Spread(Task(formula, plan), self.workers, self.checkpoint)


def _identity(plan: Plan) -> Any:
    return [plan.code.runs, plan.code.shifts] if plan.translated else plan.code.runs


class Ticket:
    """A unit in the queue."""

    def __init__(self, unit: Unit, generation: int, key: str, outcome: Outcome | None) -> None:
        self.unit, self.generation, self.key, self.outcome = unit, generation, key, outcome
        self.submitted = False


class Spread(Lane):
    """A lane made of units. With no workers it does them itself."""

    work = 0

    def __init__(self, task: Task, workers: Workers | None, checkpoint: Checkpoint | None) -> None:
        self.task, self.workers, self.checkpoint = task, workers, checkpoint
        self.fingerprint = fingerprint(task.formula, task.plan and _identity(task.plan))
        self.running = 0
        self.totals: dict[str, Any] = {"units": 0, "resumed_units": 0}
        self.left = 1.0
        self.queue = deque([self._ticket(task.whole(), 0)])

    def run(self, limit: int) -> int:
        while self.queue:
            self._exchange(wait=False)
            if self.work >= limit:
                return OPEN
            ticket = self.queue[0]
            while ticket.outcome is None:
                if self.workers:
                    self._exchange(wait=True)
                else:
                    self._finish(ticket, work_on(self.task, ticket.unit, ticket.generation))
            outcome = ticket.outcome
            self.work += outcome.work
            add_counts(self.totals, {"units": 1, **(outcome.counts or {"resumed_units": 1})})
            if outcome.model is not None:
                self.found = outcome.model
                return SATISFIED
            if outcome.uncut:
                self.totals["uncut_balls"] = 1
                break
            self.left -= float(self.task.size(ticket.unit) - sum(map(self.task.size, outcome.rest)))
            self.queue.extend(self._ticket(unit, ticket.generation + 1) for unit in outcome.rest)
            self.queue.popleft()
        return REFUTED

    def progress(self) -> float | None:
        return 1 - self.left

    def model(self) -> Bits:
        return self.found

    def counts(self) -> dict[str, Any]:
        return self.totals

    def _ticket(self, unit: Unit, generation: int) -> Ticket:
        key = unit_key(self.fingerprint, unit)
        saved = self.checkpoint.recall(self.task, unit, key) if self.checkpoint else None
        return Ticket(unit, generation, key, saved)

    def _exchange(self, wait: bool) -> None:
        """Collect what has finished, and keep the workers fed."""
        if not self.workers:
            return
        self.workers.collect(PATIENCE if wait and self.running else 0)
        count = self.workers.count()
        for ticket in islice(self.queue, AHEAD * count):
            if self.running >= IN_FLIGHT * count and ticket is not self.queue[0]:
                break
            if ticket.outcome is None and not ticket.submitted:
                self.running += 1
                ticket.submitted = True
                done = partial(self._returned, ticket)
                self.workers.submit(self.task, ticket.unit, ticket.generation, done)

    def _returned(self, ticket: Ticket, outcome: Outcome | None) -> None:
        self.running -= 1
        ticket.submitted = False
        if outcome:
            self._finish(ticket, outcome)

    def _finish(self, ticket: Ticket, outcome: Outcome) -> None:
        ticket.outcome = outcome
        if self.checkpoint and self.task.advances(ticket.unit, outcome.rest):
            self.checkpoint.record(ticket.key, outcome)
