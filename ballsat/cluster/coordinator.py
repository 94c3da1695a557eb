"""Owns a run's workers, helpers and checkpoint, and makes the lanes that use them."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ballsat.cluster.spread import Spread
from ballsat.cluster.units import Task
from ballsat.core.processes import Meter
from ballsat.core.processors import cores
from ballsat.race.lanes import COVERING_METHODS, METHODS, learn_lane

if TYPE_CHECKING:
    from ballsat.cluster.checkpoint import Checkpoint, Progress
    from ballsat.cluster.fitting import Processes
    from ballsat.cluster.workers import Workers
    from ballsat.core.formula import Bits, Formula, Ints
    from ballsat.core.lane import Lane
    from ballsat.race.part import Part

CLUSTER_UNIT = 2**26  # work: Dask spends some hundredths of a second on each task


class Coordinator:
    """`resources` closes whatever it opens."""

    def __init__(
        self,
        resources: ExitStack,
        processes: Processes,
        address: str | None,
        warn: Callable[[str], None],
    ) -> None:
        self.jobs, self.learners = processes
        self.shortest = 0 if address is None else CLUSTER_UNIT
        self.resources, self.warn = resources, warn
        self.checkpoint: Checkpoint | None = None
        self.resumed: dict[tuple[Part, str], Lane] = {}
        self.workers: Workers | None = None
        if address is not None:
            from ballsat.cluster.dask_workers import DaskWorkers

            self.workers = DaskWorkers(address, warn)
        elif self.jobs > 1:
            from ballsat.cluster.workers import LocalWorkers

            self.workers = LocalWorkers(min(self.jobs, 4 * cores()), Meter())
        if self.workers:
            resources.callback(self.workers.close)

    def record_in(
        self, path: Path, formula: Formula, method: str, radius: int | None
    ) -> Checkpoint:
        from ballsat.cluster.checkpoint import Checkpoint
        from ballsat.cluster.checkpoint_file import CheckpointFile
        from ballsat.cluster.frontier import fingerprint

        file = CheckpointFile(path, fingerprint(formula, [method, radius]))
        self.resources.callback(file.close)
        file.lock()
        self.checkpoint = Checkpoint(file, formula)
        self.resources.callback(self.checkpoint.close, self.warn)
        return self.checkpoint

    @property
    def needs_split(self) -> bool:
        return bool(self.checkpoint and self.checkpoint.log and self.checkpoint.finished)

    def saved_pieces(self, values: Bits) -> list[tuple[Formula, Ints]]:
        if not self.checkpoint or self.checkpoint.saved_values is None:
            return []
        values[:] = self.checkpoint.saved_values
        return self.checkpoint.pieces

    def lanes(self, part: Part, method: str, largest: bool) -> dict[str, Callable[[], Lane]]:
        """Only the largest part has helpers. They would not gain on a random one."""
        can, task = METHODS[method], None
        if can.splits:
            plan = part.plan if method in COVERING_METHODS else None
            names = part.names if part.proof.enabled else None
            task = Task(part.formula, plan, self.jobs, self.shortest, names)
        progress = self.checkpoint.resume(part, task) if self.checkpoint else None
        builders: dict[str, Callable[[], Lane]] = {}
        if task:  # the tree is made at once, as it may have saved work
            frontier = progress.frontier if progress else None
            tree = Spread(frontier.task if frontier else task, self.workers, frontier, part.proof)
            name = "lookahead"
            if tree.task.plan:
                name, part.plan = method, tree.task.plan
            builders[name] = lambda: tree
            if tree.counts()["resumed_units"]:
                self.resumed[part, name] = tree
        if not (can.splits and part.is_random):
            learners = self.learners if largest else 1
            builders["learn"] = partial(self._learn, part, learners, progress)
        return builders

    def begin(self, values: Bits) -> None:
        if self.checkpoint:
            self.checkpoint.begin(values)

    def note_turn(self, part: Part, lane: Lane | None, work: int) -> None:
        if self.checkpoint:
            at_once = self.jobs if isinstance(lane, Spread) else 1
            self.checkpoint.note_turn(part, work // at_once)

    def note_solved(self, part: Part) -> None:
        if self.checkpoint:
            self.checkpoint.note_solved(part)

    def _learn(self, part: Part, learners: int, progress: Progress | None) -> Lane:
        lane = learn_lane(part)
        if progress:
            progress.learnt = lane.milestone
        if learners == 1 or not self.workers:
            return lane
        from ballsat.cluster.portfolio import Portfolio

        return Portfolio(lane, learners, self.workers)
