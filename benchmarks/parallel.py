"""Work units: two cores, Dask on loopback, many workers in projection, and memory."""

from __future__ import annotations

import heapq
import json
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import ballsat
from ballsat.cluster.coordinator import Coordinator
from ballsat.cluster.fitting import Processes
from ballsat.cluster.units import Job, Task, work_on
from ballsat.core.formula import Formula
from ballsat.questions.solve import Solve
from benchmarks.formulas import uniform
from benchmarks.harness import BALLSAT, SCRATCH, header, measure, memory, row

Units = dict[tuple[int, ...], tuple[float, int]]  # by place: its seconds, and how many it leaves


@contextmanager
def dask_cluster(workers: int) -> Iterator[str]:
    file = SCRATCH / "scheduler.json"
    file.unlink(missing_ok=True)
    flags = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    roles = [["scheduler", "--port", "0"], *[["worker", "--nthreads", "1", "--no-nanny"]] * workers]
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", "dask", *role, *flags, "--scheduler-file", file],
            stderr=subprocess.DEVNULL,
        )
        for role in roles
    ]
    try:
        time.sleep(5)
        yield json.loads(file.read_text())["address"]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def parallel(_files: Path) -> None:
    solve = [*BALLSAT, "solve", uniform(380, 3, 4.36)]
    checkpoint = SCRATCH / "checkpoint"
    times: dict[str, list[float]] = {}

    def timed(label: str, *flags: object) -> None:
        checkpoint.unlink(missing_ok=True)
        run = measure([*solve, *flags], cores=2)
        assert run.code == 20
        times.setdefault(label, []).append(run.seconds)

    with dask_cluster(2) as address:
        for _ in range(3):
            timed("-j 1")
            timed("-j 2", "-j", 2)
            timed("-j 2 --checkpoint", "-j", 2, "--checkpoint", checkpoint)
            timed("two Dask workers", "--cluster", address)
    header("Flags", "Median s", "Range", "Speed over -j 1")
    alone = statistics.median(times["-j 1"])
    for label, each in times.items():
        median = statistics.median(each)
        row(label, median, f"{min(each):.1f} to {max(each):.1f}", alone / median)


def _unit_times(task: Task) -> Units:
    units: Units = {}
    waiting: list[tuple[tuple[int, ...], Job]] = [((), task.job(task.whole()))]
    while waiting:
        place, job = waiting.pop()
        outcome = work_on(task, job)
        units[place] = outcome.seconds, len(outcome.rest)
        waiting += [((*place, number), child) for number, child in enumerate(outcome.rest)]
    return units


def _replayed(units: Units, workers: int, cost: float) -> float:
    """The earliest unit goes to each free worker. One coordinator takes `cost` for each outcome."""
    waiting: list[tuple[int, ...]] = [()]
    running: list[tuple[float, tuple[int, ...]]] = []
    now = 0.0
    while waiting or running:
        while waiting and len(running) < workers:
            place = heapq.heappop(waiting)
            heapq.heappush(running, (now + units[place][0], place))
        ended, place = heapq.heappop(running)
        now = max(now, ended) + cost
        for number in range(units[place][1]):
            heapq.heappush(waiting, (*place, number))
    return now


def _coordinator_cost(formula: Formula) -> float:
    """This process's own seconds for each unit, with real workers, pipes and a checkpoint."""
    (SCRATCH / "checkpoint").unlink(missing_ok=True)
    with ExitStack() as resources:
        coordinator = Coordinator(resources, Processes(2, 2), None, print)
        coordinator.jobs = 64  # for units of that size
        coordinator.record_in(SCRATCH / "checkpoint", formula, "lookahead", None)
        started = time.process_time()
        stats = Solve(formula, "lookahead", spreader=coordinator).answer(8).stats
        return float((time.process_time() - started) / stats["lanes"]["lookahead"]["units"])


def projection(_files: Path) -> None:
    formula = Formula.of(ballsat.read_dimacs(uniform(420, 3, 4.36)))
    cost, units = _coordinator_cost(formula), _unit_times(Task(formula, None, 64))
    alone = sum(seconds for seconds, _ in units.values())  # a run of its own would add drift
    header("All units, s", "Units", "Coordinator, ms a unit", "Projected: 16 workers", "64", "256")
    speeds = (alone / _replayed(units, workers, cost) for workers in (16, 64, 256))
    row(alone, len(units), 1000 * cost, *speeds)


def long_run(_files: Path) -> None:
    checkpoint = SCRATCH / "long.checkpoint"
    checkpoint.unlink(missing_ok=True)
    command = [*BALLSAT, "solve", str(uniform(900, 3, 5)), "-j2", f"--checkpoint={checkpoint}"]
    minutes, peaks, sizes = (1, 2, 4, 6, 8, 10), [], []
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        started = time.monotonic()
        for minute in minutes:
            time.sleep(started + 60 * minute - time.monotonic())
            peaks.append(memory(process.pid, "VmHWM"))
            sizes.append(checkpoint.stat().st_size / 1000)
        process.kill()
    header("Minutes", *minutes)
    row("The main process's peak, MB", *peaks)
    row("Checkpoint, kB", *sizes)
