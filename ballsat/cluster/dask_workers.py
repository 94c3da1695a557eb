"""Runs units and steppers on an existing Dask cluster. Dask retries units, and handles TLS."""

from __future__ import annotations

import logging
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pkgutil import resolve_name
from queue import Empty, SimpleQueue
from typing import Any

from ballsat.cluster.dask_actors import PATIENCE, Actor, Mailbox
from ballsat.cluster.units import Job, Outcome, Task, work_on
from ballsat.cluster.workers import Done
from ballsat.core.hosts import MOST_DEATHS, Pace, Remote, Stepper
from ballsat.errors import KILLED, BallsatError, Stopped
from ballsat.formats.source import printable
from ballsat.version import VERSION

CONNECT_SECONDS = 4
CROWD = 4  # steppers for each thread of a worker, past which the user is told


class DaskWorkers:
    pace = Pace(2**25, 3)  # a message and its answer take some hundredths of a second
    forks = False

    def __init__(self, address: str, warn: Callable[[str], None]) -> None:
        try:
            distributed = resolve_name("distributed")
        except ImportError:
            raise BallsatError(
                "--cluster needs Dask; install ballsat with its extra 'cluster'"
            ) from None
        logging.disable(logging.CRITICAL)  # faults are reported here, once and in a sentence
        warnings.filterwarnings("ignore", module="distributed")
        self.name, self.warn = printable(address), warn
        self.sent: dict[int, tuple[Task, Any]] = {}
        self.finished: SimpleQueue[tuple[Any, Done]] = SimpleQueue()
        self.threads: dict[str, int] = {}  # by the worker's address
        self.counted = -1.0
        self.actors: Counter[str] = Counter()
        self.is_crowded = False
        self.given_up = 0  # units that Dask gave up, with none finished in between
        with self._reporting("cannot reach the Dask scheduler"):
            self.client = distributed.Client(address, timeout=CONNECT_SECONDS)
        with self._reporting("the scheduler cannot load ballsat"):
            self.client.run_on_scheduler(resolve_name, "ballsat:__version__")
        with self._reporting("cannot reach the workers"):
            versions = self.client.run(resolve_name, "ballsat:__version__", on_error="return")
        for worker, version in versions.items():
            if not isinstance(version, OSError):  # Dask itself drops a worker that has just died
                _require(VERSION, worker, version if isinstance(version, str) else "none")
        if not versions:
            warn(f"the cluster at {self.name} has no workers yet; waiting for one")

    def count(self) -> int:
        return max(sum(self._workers().values()), 1)

    def start(self, build: Callable[[], Stepper]) -> Remote:
        """On the worker that has had the fewest. Dask would pile them up, as they seem idle."""
        while not (workers := self._workers()):
            time.sleep(PATIENCE)
        worker = min(workers, key=self.actors.__getitem__)
        self.actors[worker] += 1
        if self.actors[worker] > CROWD * workers[worker] and not self.is_crowded:
            self.is_crowded = True
            self.warn(
                f"the cluster at {self.name} has too few workers for -j, which slows the search; "
                "start them all before ballsat, or lower -j"
            )
        with self._reporting("lost the Dask scheduler"):
            make = _Parcel(build).mailbox
            future = self.client.submit(make, VERSION, workers=[worker], actor=True, pure=False)
        return Actor(future, lambda: worker in self._workers())

    def submit(self, task: Task, job: Job, done: Done) -> None:
        with self._reporting("lost the Dask scheduler"):
            if id(task) not in self.sent:
                # Each worker fetches a task's result once. Unlike scattered data, Dask can make
                # it again if every worker that held it dies.
                self.sent[id(task)] = task, self.client.submit(_Parcel(task).open, pure=False)
            sent = self.sent[id(task)][1]
            future = self.client.submit(_Parcel(job).work, sent, VERSION, pure=False)
            future.add_done_callback(lambda _: self.finished.put((future, done)))

    def collect(self, seconds: float) -> None:
        with suppress(Empty):
            while True:
                future, done = self.finished.get(timeout=seconds)
                seconds = 0
                done(self._outcome(future))

    def _workers(self) -> dict[str, int]:
        if time.monotonic() > self.counted + 2:
            with self._reporting("lost the Dask scheduler"):
                self.threads = self.client.nthreads()
            self.counted = time.monotonic()
        return self.threads

    def _outcome(self, future: Any) -> Outcome | None:
        """Dask gives a task up once it has seen several workers die, whatever killed them."""
        with self._reporting("a unit failed on the cluster"):
            try:
                outcome: Outcome = future.result()
            except resolve_name("distributed:KilledWorker"):
                self.sent.clear()  # the failed task may be the one that holds the formula
                self.given_up += 1
                if self.given_up > MOST_DEATHS * max(self.count(), 2):
                    raise Stopped(KILLED) from None
                return None
            finally:
                future.release()
        self.given_up = 0
        return outcome

    def close(self) -> None:
        """The scheduler then cancels whatever only this client wanted."""
        with suppress(Exception):
            self.client.close(timeout=1)

    @contextmanager
    def _reporting(self, what: str) -> Iterator[None]:
        try:
            yield
        except (BallsatError, MemoryError):
            raise
        except (Exception, CancelledError) as error:
            cause = printable((str(error).strip() or type(error).__name__).splitlines()[0][:200])
            raise BallsatError(
                f"{self.name}: {what} ({cause}); check the address, and that 'dask scheduler' "
                "and 'dask worker' run there with this ballsat installed"
            ) from None


class _Parcel:
    """Hides its content from Dask, which would search lists and tuples for tasks."""

    def __init__(self, content: Any) -> None:
        self.content = content

    def open(self) -> Any:
        return self.content

    def mailbox(self, version: str) -> Mailbox:
        _require(version, resolve_name("distributed:get_worker")().address, VERSION)
        return Mailbox(self.content)

    def work(self, task: Task, version: str) -> Outcome:
        worker = resolve_name("distributed:get_worker")()
        _require(version, worker.address, VERSION)  # it may have joined after the first check
        state = worker.state.tasks[worker.get_current_task()]
        # Dask cannot stop a running task, so a long one checks whether it has been cancelled.
        return work_on(task, self.content, lambda: state.state != "cancelled")


def _require(version: str, worker: str, found: str) -> None:
    if found != version:
        raise BallsatError(
            f"worker {printable(worker)} has ballsat version {printable(found)}, and this is "
            f"{version}; install the same version on every worker"
        )
