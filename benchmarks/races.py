"""`ballsat solve` with default flags against Kissat and an earlier release."""

from __future__ import annotations

import re
import subprocess
import time
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from benchmarks.circuits import made
from benchmarks.formulas import uniform
from benchmarks.harness import (
    CODES,
    EXECUTABLES,
    Run,
    agreed,
    header,
    idle_megabytes,
    listed,
    measure,
    memory,
    row,
    solver,
    unpacked,
)
from benchmarks.sources import statuses

ENDLESS = "designs/picorv32-pcregs-p0.aig", "26", "tseitin"  # deeper than either solver gets


def _race(paths: Sequence[Path], limit: float, names: Sequence[str]) -> dict[str, list[Run]]:
    runs: dict[str, list[Run]] = {name: [] for name in names}
    for path in paths:
        plain = unpacked(path)
        for name in names:
            runs[name].append(measure(solver(name, plain), limit))
        agreed((runs[name][-1] for name in names), path)
    return runs


def _totals(label: str, runs: dict[str, list[Run]]) -> None:
    """A run that was killed counts as its limit, so such a peer's ratio is a lower bound."""
    ours = sum(run.seconds for run in runs["ballsat"])
    cells = []
    for name, each in runs.items():
        total, lost = sum(run.seconds for run in each), sum(not run.solved for run in each)
        ratio = f"{'over ' * bool(lost)}{total / ours:.1f}x"
        cells.append(
            (f"{total:.1f} s" if name == "ballsat" else ratio) + f", {lost} unsolved" * bool(lost)
        )
    row(label, *cells)


def satlib(files: Path) -> None:
    names = (*EXECUTABLES, "kissat")
    header("Files", *names)
    for family in ("uuf250", "uf250"):
        runs = _race(listed(files / "corpus" / family), 60, names)
        _totals(f"{family}, {len(runs['ballsat'])} files", runs)


def large(_files: Path) -> None:
    header("3-SAT, density 4.1, 100,000 variables", *EXECUTABLES)
    runs = _race([uniform(10**5, 3, 4.1, seed) for seed in range(3)], 120, list(EXECUTABLES))
    _totals(f"3 files, in {max(run.megabytes for run in runs['ballsat']):.0f} MB", runs)


def structured(files: Path) -> None:
    known = {f: status for f, status in statuses("corpus").items() if not re.search("/u?uf", f)}
    limit, names = 30, (*EXECUTABLES, "kissat")
    runs = _race([files / name for name in known], limit, names)
    scores = {n: sum(r.seconds if r.solved else 2 * limit for r in runs[n]) for n in names}
    header("Solver", f"Solved of {len(known)}", "Wrong", "PAR-2, s", "Over ballsat's", "Fastest on")
    fastest = [min(zip(each, names, strict=True))[1] for each in zip(*runs.values(), strict=True)]
    for name in names:
        answers = zip(runs[name], known.values(), strict=True)
        wrong = sum(run.solved and run.code != CODES[status] for run, status in answers)
        solved, ratio = sum(run.solved for run in runs[name]), scores[name] / scores["ballsat"]
        row(name, solved, wrong, scores[name], ratio, fastest.count(name))


def peak_memory(files: Path) -> None:
    """ballsat's is less that of an idle ballsat."""
    idle = idle_megabytes()
    header("Formula", "ballsat, s", "kissat, s", "ballsat, MB", "kissat, MB", "Ratio")
    for path, limit in (
        (made(files, "designs/stack-p1.aig", "180", "tseitin"), 60),
        (uniform(10**6, 3, 4.0), 30),
        (listed(files / "competition" / "second-set", "*maxxor032*")[0], 120),
    ):
        ours, theirs = (runs[0] for runs in _race([path], limit, ("ballsat", "kissat")).values())
        seconds = (run.seconds if run.solved else f"over {limit}" for run in (ours, theirs))
        used = ours.megabytes - idle
        row(path.name, *seconds, used, theirs.megabytes, used / theirs.megabytes)


def endurance(files: Path) -> None:
    """Peak memory as a long search goes on. The two run side by side, as no time is compared."""
    minutes = 1, 5, 10, 15
    path = made(files, *ENDLESS)
    with ExitStack() as stack:
        runs = {}
        for name in "ballsat", "kissat":
            command = [str(word) for word in solver(name, path)]
            runs[name] = stack.enter_context(subprocess.Popen(command, stdout=subprocess.DEVNULL))
            stack.callback(runs[name].kill)
        header("Minutes", "ballsat less an idle one, MB", "kissat, MB")
        started = time.monotonic()
        for minute in minutes:
            time.sleep(started + 60 * minute - time.monotonic())
            row(minute, _peak(runs["ballsat"], idle_megabytes()), _peak(runs["kissat"]))


def _peak(run: subprocess.Popen[bytes], idle: float = 0) -> object:
    """The exit code of a run that has ended tells an answer from a crash."""
    peak = memory(run.pid, "VmHWM")
    return peak - idle if run.poll() is None else f"exit code {run.returncode}"
