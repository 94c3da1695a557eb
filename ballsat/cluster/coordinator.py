"""Owns a run's workers, learners and checkpoint, and makes the lanes that use them."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ballsat.cluster.spread import Spread
from ballsat.cluster.units import Task
from ballsat.core.memory import MEMORY
from ballsat.core.processes import Meter
from ballsat.core.processors import cores
from ballsat.cover.former import format_1, format_2
from ballsat.race.lanes import COVERING_METHODS, METHODS, solving

if TYPE_CHECKING:
    from ballsat.cluster.checkpoint import Checkpoint
    from ballsat.cluster.fitting import Processes
    from ballsat.cluster.workers import Workers
    from ballsat.core.formula import Formula
    from ballsat.core.lane import Lane
    from ballsat.cover.plan import Plan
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
        self.resources, self.meter = resources, Meter()
        self.checkpoint: Checkpoint | None = None
        self.resumed: dict[tuple[Part, str], Lane] = {}
        self.workers: Workers | None = None
        if address is not None:
            from ballsat.cluster.dask_workers import DaskWorkers

            self.workers = DaskWorkers(address, warn)
        elif self.jobs > 1:
            from ballsat.cluster.workers import LocalWorkers

            self.workers = LocalWorkers(min(self.jobs, 4 * cores()), self.meter)
        if self.workers:
            resources.callback(self.workers.close)

    def record_in(self, path: Path, formula: Formula, method: str, radius: int | None) -> int:
        """Return the number of units that the file already holds."""
        from ballsat.cluster.checkpoint import Checkpoint
        from ballsat.cluster.frontier import fingerprint

        self.checkpoint = Checkpoint(path, fingerprint(formula, [method, radius]))
        self.resources.callback(self.checkpoint.close)
        return self.checkpoint.finished

    def lanes(self, part: Part, method: str, largest: bool) -> dict[str, Callable[[], Lane]]:
        """Builders of the lanes that run elsewhere.

        Only the largest part has several learners, and only with no proof.
        """
        formula, can = part.formula, METHODS[method]
        builders: dict[str, Callable[[], Lane]] = {}
        if can.splits:  # the tree is made at once, as it may have saved work
            covering = method in COVERING_METHODS
            plan = self._plan(part) if covering else None
            names = part.names if part.proof.enabled else None
            task = Task(formula, plan, self.jobs, self.shortest, names)
            tree = Spread(task, self.workers, self.checkpoint, part.proof)
            name = method if covering else "lookahead"
            builders[name] = lambda: tree
            if tree.counts()["resumed_units"]:
                self.resumed[part, name] = tree
        several = self.learners > 1 and largest and not part.proof.enabled
        if several and not (can.splits and part.is_random):
            builders["learn"] = partial(self._portfolio, part)
        return builders

    def _plan(self, part: Part) -> Plan:
        """A run that an earlier release began goes on with that release's code."""
        formula = part.formula
        for former in format_1, format_2:
            if self.checkpoint and self.checkpoint.finished:
                plan = former(formula.variables, formula.width, part.paper, part.radius)
                if self.checkpoint.knows(Task(formula, plan)):
                    part.plan = plan
        return part.plan

    def _portfolio(self, part: Part) -> Lane:
        from ballsat.cluster.portfolio import Portfolio

        if MEMORY.is_alone:
            return solving("learn", part)()
        return Portfolio(part.formula, part.seed, self.learners, self.resources, self.meter)
