"""How many processors this process may keep busy."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def cores(root: Path = Path("/")) -> int:
    """Those that it may run on, within a container's quota. Tests pass another `root`."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = filter(None, map(_quota, _groups(root)))
    return min([allowed or 1, *quotas])


def _groups(root: Path) -> Iterator[Path]:
    """The folders of this process's cgroups and of their ancestors, whose limits hold too.

    A container may have its own group mounted at the top, so some of the folders do not exist.
    """
    try:
        lines = os.fsdecode((root / "proc/self/cgroup").read_bytes()).splitlines()
    except OSError:
        return
    for line in lines:
        controllers, _, path = line.partition(":")[2].partition(":")
        names = Path(path).parts[1:]
        if ".." not in names and (not controllers or "cpu" in controllers.split(",")):
            top = root / "sys/fs/cgroup" / ("cpu" if controllers else "")
            yield from (top.joinpath(*names[:depth]) for depth in range(len(names) + 1))


def _quota(group: Path) -> int | None:
    """A group's limit in processors, rounded up. With no limit, v2 has "max" and v1 has -1."""
    for files in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:
        with suppress(OSError, ValueError):
            quota, period = map(int, " ".join((group / name).read_text() for name in files).split())
            if quota > 0 and period > 0:
                return -(-quota // period)
    return None
