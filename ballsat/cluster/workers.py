"""The interface of a pool of workers, and a pool of processes on this machine."""

from __future__ import annotations

import os
import pickle
import sys
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection
from selectors import EVENT_READ, PollSelector
from typing import Any, Protocol

from ballsat.cluster.units import Job, Outcome, Task, work_on
from ballsat.core.hosts import MOST_DEATHS, Host, Pace, Remote, Stepper
from ballsat.core.memory import MEMORY
from ballsat.core.processes import Child, Meter, messages
from ballsat.errors import KILLED, Stopped

SWITCH = 0.0002  # seconds that a thread which carries messages waits for the interpreter

Done = Callable[[Outcome | None], None]


class Workers(Host, Protocol):
    def count(self) -> int:
        """How many units can run at once. With 0, the caller must do them itself."""

    def submit(self, task: Task, job: Job, done: Done) -> None:
        """A later `collect` calls `done`: with None if the unit was lost, and must come again."""

    def collect(self, seconds: float) -> None:
        """Hand over what has finished. Wait this long at most, if nothing has."""

    def close(self) -> None: ...


class LocalWorkers:
    """The processes start as units come, so an easy formula never waits for them."""

    pace = Pace(2**23, 2)  # fresh lemmas help most, but a shorter epoch costs more than it gains
    forks = True

    def __init__(self, processes: int, meter: Meter) -> None:
        self.processes, self.meter = processes, meter
        self.workers: list[_Worker] = []
        self.steppers: list[_Forked] = []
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

    def start(self, build: Callable[[], Stepper]) -> Remote | None:
        if MEMORY.is_alone:
            return None
        self.steppers.append(_Forked(build, self.meter))
        self.steppers[-1].start()
        return self.steppers[-1]

    def close(self) -> None:
        for child in *self.workers, *self.steppers:
            child.close()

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


class _Forked(Child):
    """A stepper in a process of its own."""

    def __init__(self, build: Callable[[], Stepper], meter: Meter) -> None:
        super().__init__(partial(_step, build))
        self.meter = meter

    def receive(self) -> Any:
        answer, seconds = super().receive() or (None, 0.0)
        self.meter.charge(seconds)
        return answer


def _step(build: Callable[[], Stepper], pipe: Connection) -> None:
    """A stepper that runs out of memory is merely lost. Any other fault ends the run.

    Threads carry the messages, since the pipe takes a large one only in pieces.
    """
    from concurrent.futures import ThreadPoolExecutor

    sys.setswitchinterval(SWITCH)
    post = ThreadPoolExecutor(1)
    try:
        stepper, charged = build(), 0.0
        for message in messages(pipe):
            answer, seconds = stepper.step(message), time.process_time()
            post.submit(pipe.send_bytes, pickle.dumps((answer, seconds - charged)))
            charged = seconds
    except MemoryError:
        os._exit(1)  # an orderly exit would wait until the last answer has been read
    except Exception as error:
        post.submit(pipe.send, error).result()
