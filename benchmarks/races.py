"""`ballsat solve` with default flags against the SAT solvers."""

from __future__ import annotations

import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

from benchmarks.competition import CODES, statuses
from benchmarks.formulas import uniform
from benchmarks.harness import (
    BALLSAT,
    EXECUTABLES,
    PEERS,
    Run,
    agreed,
    header,
    listed,
    measure,
    memory,
    row,
    solver,
)


def _race(paths: Sequence[Path], limit: float, names: Sequence[str]) -> dict[str, list[Run]]:
    runs: dict[str, list[Run]] = {name: [] for name in names}
    for path in paths:
        for name in names:
            runs[name].append(measure(solver(name, path), limit))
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
    names = (*EXECUTABLES, *PEERS)
    header("Files", *names)
    for family in ("uuf250", "uf250"):
        runs = _race(listed(files / "corpus" / family), 60, names)
        _totals(f"{family}, {len(runs['ballsat'])} files", runs)


def large(_files: Path) -> None:
    header("3-SAT, density 4.1, 100,000 variables", *EXECUTABLES)
    runs = _race([uniform(10**5, 3, 4.1, seed) for seed in range(2)], 120, list(EXECUTABLES))
    _totals(f"2 files, in {max(run.megabytes for run in runs['ballsat']):.0f} MB", runs)


def structured(files: Path) -> None:
    known = statuses(files / "corpus")
    known = {file: known[file] for file in known if not file.startswith(("uf", "uuf", "mal"))}
    limit, names = 30, (*EXECUTABLES, PEERS[0])
    runs = _race([files / "corpus" / name for name in known], limit, names)
    scores = {n: sum(r.seconds if r.solved else 2 * limit for r in runs[n]) for n in names}
    header("Solver", f"Solved of {len(known)}", "Wrong", "PAR-2, s", "Over ballsat's", "Fastest on")
    fastest = [min(zip(each, names, strict=True))[1] for each in zip(*runs.values(), strict=True)]
    for name in names:
        answers = zip(runs[name], known.values(), strict=True)
        wrong = sum(run.solved and run.code != CODES[status] for run, status in answers)
        solved, ratio = sum(run.solved for run in runs[name]), scores[name] / scores["ballsat"]
        row(name, solved, wrong, scores[name], ratio, fastest.count(name))


def peak_memory(_files: Path) -> None:
    header("4 million clauses, first 30 s", "ballsat, MB", "minisat22, MB", "Ratio")
    for variables, density in (10**6, 4.0), (800_000, 5.0):
        runs = _race([uniform(variables, 3, density)], 30, ("ballsat", "minisat22"))
        ours, theirs = (each[0].megabytes for each in runs.values())
        row(f"density {density}", ours, theirs, ours / theirs)


def steady_memory(_files: Path) -> None:
    command = [*BALLSAT, "solve", "--method", "learn", str(uniform(600, 3, 4.5))]
    moments = (10, 60, 120, 180, 240)
    header("Learn lane, s", *moments)
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        started, peaks = time.monotonic(), []
        for moment in moments:
            time.sleep(started + moment - time.monotonic())
            peaks.append(memory(process.pid, "VmHWM"))
        process.kill()
    row("Peak so far, MB", *peaks)
