"""Two cores, two Dask workers on loopback, and what a checkpoint costs."""

from __future__ import annotations

import heapq
import json
import statistics
import subprocess
import sys
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.formulas import uniform
from benchmarks.harness import BALLSAT, SCRATCH, header, measure, row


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


def projected_seconds(units: list[tuple[float, int]], workers: int) -> float:
    """Replay (seconds, children) of units in queue order, with no cost for messages."""
    free = [0.0] * workers
    ready = deque([0.0])
    counted = 0.0  # outcomes count in order, and only then are their children queued
    for seconds, children in units:
        end = max(heapq.heappop(free), ready.popleft()) + seconds
        heapq.heappush(free, end)
        counted = max(counted, end)
        ready.extend([counted] * children)
    return counted


def parallel(_corpus: Path) -> None:
    solve = [*BALLSAT, "solve", uniform(400, 3, 4.36)]
    checkpoint = SCRATCH / "checkpoint"
    times: dict[str, list[float]] = {}

    def timed(label: str, *flags: object) -> None:
        checkpoint.unlink(missing_ok=True)
        run = measure([*solve, *flags], cores=2)
        assert run.code == 20
        times.setdefault(label, []).append(run.seconds)

    for _ in range(3):
        timed("-j 1")
        timed("-j 2", "-j", 2)
        timed("-j 2 --checkpoint", "-j", 2, "--checkpoint", checkpoint)
        with dask_cluster(2) as address:
            timed("two Dask workers", "--cluster", address)
        timed("-j 1 --checkpoint", "--checkpoint", checkpoint)
    header("Flags", "Median s", "Range", "Speed over -j 1")
    alone = statistics.median(times["-j 1"])
    for label, each in times.items():
        median = statistics.median(each)
        row(label, median, f"{min(each):.1f} to {max(each):.1f}", alone / median)
    records = [json.loads(line[9:]) for line in checkpoint.read_text().splitlines()[1:]]
    units = [(record["seconds"], len(record["rest"])) for record in records]
    total = sum(seconds for seconds, _ in units)
    header("Units", "Longest, s", "Projected speed-up, 64 workers", "1,024 workers")
    row(len(units), max(units)[0], *(total / projected_seconds(units, n) for n in (64, 1024)))
