"""`ballsat solve` with default flags against Kissat, on files from SAT Competitions."""

from __future__ import annotations

import csv
from pathlib import Path

from benchmarks import pictures
from benchmarks.harness import Run, header, measure, row, solver, unpacked

LIMIT = 20  # seconds for a file
SOLVERS = OURS, PEER = "ballsat", "kissat404"
CODES = {"SAT": 10, "UNSAT": 20}


def statuses(folder: Path) -> dict[str, str]:
    """The folder's manifest.tsv lists its files, each with its status or `?`."""
    with (folder / "manifest.tsv").open() as manifest:
        return {e["file"]: e["status"] for e in csv.DictReader(manifest, delimiter="\t")}


def competition(files: Path) -> None:
    folder = files / "competition"
    known = statuses(folder)
    runs: dict[str, dict[str, Run]] = {name: {} for name in SOLVERS}
    header("File", "Status", *(f"{name}, s" for name in SOLVERS))
    for file, status in known.items():
        path = unpacked(folder / file)
        for name in SOLVERS:
            runs[name][file] = measure(solver(name, path), LIMIT)
        if status not in CODES and runs[PEER][file].solved:
            known[file] = "SAT" if runs[PEER][file].code == CODES["SAT"] else "UNSAT"
        pair = (runs[name][file] for name in SOLVERS)
        row(file, known[file], *(run.seconds if run.solved else "unsolved" for run in pair))

    times = {name: [run.seconds for run in runs[name].values() if run.solved] for name in SOLVERS}
    scores = {n: sum(times[n]) + 2 * LIMIT * (len(known) - len(times[n])) for n in SOLVERS}
    header("Solver", f"Solved of {len(known)}", "Wrong", "PAR-2, s", f"Over {PEER}'s")
    for name in SOLVERS:
        answers = ((run.code, known[file]) for file, run in runs[name].items() if run.solved)
        wrong = sum(code != CODES.get(status, code) for code, status in answers)
        row(name, len(times[name]), wrong, scores[name], scores[name] / scores[PEER])
    lagging = [f for f in known if _within(runs[PEER][f], 1) and not _within(runs[OURS][f], 5)]
    print(f"\nUnder 1 s for {PEER} and over 5 s for {OURS}:", ", ".join(lagging) or "none")
    pictures.cactus(times, f"{len(known)} competition files, whole process, one core")


def _within(run: Run, seconds: float) -> bool:
    return run.solved and run.seconds <= seconds
