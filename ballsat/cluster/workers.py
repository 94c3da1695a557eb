"""Where units run: the interface, and processes on this machine."""

from __future__ import annotations

import multiprocessing
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, Protocol

from ballsat.cluster.units import Outcome, Task, Unit, work_on
from ballsat.core.processes import FORK, become_child, signals_held
from ballsat.errors import Stopped

MOST_DEATHS = 5  # of the pool, with no unit finished in between


class Workers(Protocol):
    def count(self) -> int:
        """How many units can run at once."""

    def submit(self, task: Task, unit: Unit, generation: int, done: Callable[[Any], None]) -> Any:
        """Return a future, which another thread hands to `done` when it ends."""

    def outcome(self, future: Any) -> Outcome | None:
        """None if the unit was lost and must be submitted again."""

    def close(self) -> None: ...


class LocalWorkers:
    """The processes start with the first unit, so an easy formula never waits for them."""

    def __init__(self, processes: int) -> None:
        self.processes = processes
        self.pool: ProcessPoolExecutor | None = None
        self.children: set[multiprocessing.process.BaseProcess] = set()
        self.deaths = 0

    def count(self) -> int:
        return self.processes

    def submit(self, task: Task, unit: Unit, generation: int, done: Callable[[Any], None]) -> Any:
        while True:
            try:
                future = self._submit(task, unit, generation)
            except BrokenProcessPool:
                self.close()
                self.deaths += 1
                if self.deaths > MOST_DEATHS:
                    raise Stopped("the workers keep being killed, perhaps for memory") from None
            else:
                future.add_done_callback(done)
                return future

    def outcome(self, future: Future[Outcome]) -> Outcome | None:
        try:
            outcome = future.result()
        except BrokenProcessPool:
            return None
        self.deaths = 0
        return outcome

    def close(self) -> None:
        for child in self.children:
            child.kill()
        if self.pool:
            self.pool.shutdown()
        self.pool, self.children = None, set()

    def _submit(self, task: Task, unit: Unit, generation: int) -> Future[Outcome]:
        with signals_held():
            others = set(multiprocessing.active_children())
            self.pool = self.pool or ProcessPoolExecutor(self.processes, FORK, become_child)
            future = self.pool.submit(work_on, task, unit, generation)
            self.children |= set(multiprocessing.active_children()) - others
        return future
