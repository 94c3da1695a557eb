"""Where units run: the interface, and processes on this machine."""

from __future__ import annotations

import resource
import signal
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from queue import SimpleQueue
from typing import Any, Protocol

from ballsat.cluster.units import Outcome, Task, Unit, work_on
from ballsat.core.processes import Child
from ballsat.errors import CPU_LIMIT, Stopped

MOST_DEATHS = 5  # of each worker, with no unit finished in between
KILLED = "the workers keep being killed, perhaps for memory"

Done = Callable[[Outcome | None], None]


class Workers(Protocol):
    def count(self) -> int:
        """How many units can run at once."""

    def submit(self, task: Task, unit: Unit, generation: int, done: Done) -> None:
        """A later `collect` calls `done`: with None if the unit was lost, and must come again."""

    def collect(self, seconds: float) -> None:
        """Hand over what has finished. Wait this long at most, if nothing has."""

    def close(self) -> None: ...


class LocalWorkers:
    """The processes start as units come, so an easy formula never waits for them."""

    def __init__(self, processes: int) -> None:
        self.processes = processes
        self.workers: list[_Worker] = []
        self.deaths = 0
        self.seconds = 0.0  # of processor time, in finished units

    def count(self) -> int:
        return self.processes

    def submit(self, task: Task, unit: Unit, generation: int, done: Done) -> None:
        if len(self.workers) < self.processes and all(each.pending for each in self.workers):
            self.workers.append(_Worker())
            self.workers[-1].start()
        min(self.workers, key=lambda each: len(each.pending)).send(task, unit, generation, done)

    def collect(self, seconds: float) -> None:
        workers: dict[Any, _Worker] = {worker.pipe: worker for worker in self.workers}
        while ready := wait(workers, seconds):
            seconds = 0
            for pipe in ready:
                try:
                    outcome = workers[pipe].pipe.recv()
                except (EOFError, OSError):
                    self._bury(workers.pop(pipe))
                    continue
                if isinstance(outcome, Exception):
                    raise outcome
                self.deaths = 0
                self.seconds += outcome.seconds
                workers[pipe].pending.popleft()(outcome)
        # The system counts each process alone, but whoever set the limit meant the run.
        if 0 <= resource.getrlimit(resource.RLIMIT_CPU)[0] < self.seconds + time.process_time():
            raise Stopped(CPU_LIMIT)

    def close(self) -> None:
        for worker in self.workers:
            worker.close()

    def _bury(self, worker: _Worker) -> None:
        if worker.close() == -signal.SIGXCPU:
            raise Stopped(CPU_LIMIT)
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

    def send(self, task: Task, unit: Unit, generation: int, done: Done) -> None:
        self.pending.append(done)
        with suppress(OSError):  # `collect` finds out that it has died
            self.pipe.send((id(task), None if id(task) in self.tasks else task, unit, generation))
        self.tasks[id(task)] = task


def _serve(pipe: Connection) -> None:
    inbox: SimpleQueue[Any] = SimpleQueue()

    def receive() -> None:
        try:
            while True:
                inbox.put(pipe.recv())
        except Exception as error:
            inbox.put(error)

    # Reading goes on during a unit, so a full pipe cannot leave both sides waiting to write.
    threading.Thread(target=receive, daemon=True).start()
    tasks: dict[int, Task] = {}
    try:
        while not isinstance(message := inbox.get(), Exception):
            key, task, unit, generation = message
            pipe.send(work_on(tasks.setdefault(key, task), unit, generation))
    except Exception as error:
        message = error
    pipe.send(message)
