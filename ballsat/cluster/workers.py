"""The interface of a pool of workers, and a pool of processes on this machine."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from multiprocessing.connection import Connection
from selectors import EVENT_READ, PollSelector
from typing import Protocol

from ballsat.cluster.units import Job, Outcome, Task, work_on
from ballsat.core.memory import MEMORY
from ballsat.core.processes import Child, Meter, messages
from ballsat.errors import Stopped

MOST_DEATHS = 5  # of each worker, with no unit finished in between
KILLED = "the workers keep being killed, perhaps for memory"

Done = Callable[[Outcome | None], None]


class Workers(Protocol):
    def count(self) -> int:
        """How many units can run at once. With 0, the caller must do them itself."""

    def submit(self, task: Task, job: Job, done: Done) -> None:
        """A later `collect` calls `done`: with None if the unit was lost, and must come again."""

    def collect(self, seconds: float) -> None:
        """Hand over what has finished. Wait this long at most, if nothing has."""

    def close(self) -> None: ...


class LocalWorkers:
    """The processes start as units come, so an easy formula never waits for them."""

    def __init__(self, processes: int, meter: Meter) -> None:
        self.processes, self.meter = processes, meter
        self.workers: list[_Worker] = []
        self.pipes = PollSelector()
        self.deaths = 0

    def count(self) -> int:
        return 0 if MEMORY.is_alone else self.processes

    def submit(self, task: Task, job: Job, done: Done) -> None:
        if len(self.workers) < self.processes and all(each.pending for each in self.workers):
            self.workers.append(_Worker())
            self.workers[-1].start()
            self.pipes.register(self.workers[-1].pipe.fileno(), EVENT_READ, self.workers[-1])
        min(self.workers, key=lambda each: len(each.pending)).assign(task, job, done)

    def collect(self, seconds: float) -> None:
        while ready := self.pipes.select(seconds):
            seconds = 0
            for (_, pipe, _, worker), _ in ready:
                if outcome := worker.receive():
                    self.deaths = 0
                    worker.pending.popleft()(outcome)
                    self.meter.charge(outcome.seconds)
                else:
                    self.pipes.unregister(pipe)
                    self._bury(worker)

    def close(self) -> None:
        for worker in self.workers:
            worker.close()

    def _bury(self, worker: _Worker) -> None:
        self.workers.remove(worker)
        self.deaths += 1
        if self.deaths > MOST_DEATHS * self.processes:
            raise Stopped(KILLED)
        for done in worker.pending:
            done(None)


class _Worker(Child):
    """Does its units in the order sent. It gets each formula once."""

    def __init__(self) -> None:
        super().__init__(_serve)
        self.pending: deque[Done] = deque()
        self.tasks: dict[int, Task] = {}

    def assign(self, task: Task, job: Job, done: Done) -> None:
        self.pending.append(done)
        self.send((id(task), None if id(task) in self.tasks else task, job))
        self.tasks[id(task)] = task


def _serve(pipe: Connection) -> None:
    tasks: dict[int, Task] = {}
    try:
        for key, task, job in messages(pipe):
            pipe.send(work_on(tasks.setdefault(key, task), job))
    except Exception as error:
        pipe.send(error)
