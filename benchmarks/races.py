"""`ballsat solve` with default flags against the SAT solvers."""

from __future__ import annotations

import csv
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

from benchmarks import pictures
from benchmarks.formulas import uniform
from benchmarks.harness import BALLSAT, PEERS, Run, agreed, header, measure, memory, row, solver

SOLVERS = ("ballsat", *PEERS)
# For wide clauses, the first two seeds and the first one that a short walk does not satisfy.
THRESHOLD = [
    (300, 3, 4.26, [0, 1, 2]),
    (90, 5, 21.117, [0, 1]),
    (90, 5, 21.117, [3]),
    (50, 7, 87.79, [0, 1]),
    (50, 7, 87.79, [4]),
]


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


def satlib(corpus: Path) -> None:
    header("Files", *SOLVERS)
    times: dict[str, list[float]] = {name: [] for name in SOLVERS}
    for family in ("uuf250", "uf250"):
        runs = _race(sorted((corpus / family).glob("*.cnf")), 60, SOLVERS)
        _totals(f"{family}, {len(runs['ballsat'])} files", runs)
        for name in SOLVERS:
            times[name] += [run.seconds for run in runs[name] if run.solved]
    pictures.cactus(times, "SATLIB uf250 and uuf250, whole process, one core")


def threshold(_corpus: Path) -> None:
    header("Formulas", *SOLVERS)
    for variables, width, density, seeds in THRESHOLD:
        runs = _race([uniform(variables, width, density, seed) for seed in seeds], 60, SOLVERS)
        refuted = sum(run.code == 20 for run in runs["ballsat"])
        _totals(f"{width}-SAT, {variables} variables, {len(seeds)} files, {refuted} refuted", runs)


def large(_corpus: Path) -> None:
    header("3-SAT, density 4.1, 100,000 variables", "s", "MB")
    for seed in range(3):
        run = measure(solver("ballsat", uniform(10**5, 3, 4.1, seed)), 120)
        row(f"seed {seed}", run.seconds if run.solved else "unsolved", run.megabytes)


def structured(corpus: Path) -> None:
    with (corpus / "manifest.tsv").open() as manifest:
        entries = csv.DictReader(manifest, delimiter="\t")
        known = {
            e["file"]: e["status"]
            for e in entries
            if not e["file"].startswith(("uf", "uuf", "mal"))
        }
    limit = 30
    runs = _race([corpus / name for name in known], limit, SOLVERS)
    scores = {n: sum(r.seconds if r.solved else 2 * limit for r in runs[n]) for n in SOLVERS}
    header("Solver", f"Solved of {len(known)}", "Wrong", "PAR-2, s", "Over ballsat's", "Fastest on")
    fastest = [min(zip(each, SOLVERS, strict=True))[1] for each in zip(*runs.values(), strict=True)]
    for name in SOLVERS:
        answers = zip(runs[name], known.values(), strict=True)
        wrong = sum(run.solved and (run.code == 10) != (status == "SAT") for run, status in answers)
        solved = sum(run.solved for run in runs[name])
        row(
            name, solved, wrong, scores[name], scores[name] / scores["ballsat"], fastest.count(name)
        )


def peak_memory(_corpus: Path) -> None:
    header("4 million clauses, first 30 s", "ballsat, MB", "minisat22, MB", "Ratio")
    for variables, density in (10**6, 4.0), (800_000, 5.0):
        runs = _race([uniform(variables, 3, density)], 30, ("ballsat", "minisat22"))
        ours, theirs = (each[0].megabytes for each in runs.values())
        row(f"density {density}", ours, theirs, ours / theirs)


def steady_memory(_corpus: Path) -> None:
    command = [*BALLSAT, "solve", "--method", "learn", str(uniform(600, 3, 4.5))]
    moments = (10, 60, 120, 180, 240, 300)
    header("Learn lane, s", *moments)
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        started, peaks = time.monotonic(), []
        for moment in moments:
            time.sleep(started + moment - time.monotonic())
            peaks.append(memory(process.pid, "VmHWM"))
        process.kill()
    row("Peak so far, MB", *peaks)
