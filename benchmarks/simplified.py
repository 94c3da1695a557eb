"""Kissat on what `ballsat simplify` leaves, against Kissat on the formula as it is."""

from __future__ import annotations

import shutil
from pathlib import Path
from statistics import geometric_mean

from ballsat import read_dimacs
from benchmarks.competition import ASIDE, public
from benchmarks.harness import (
    BALLSAT,
    OPTIONS,
    SCRATCH,
    Run,
    agreed,
    header,
    measure,
    row,
    solver,
    unpacked,
)


def simplified(files: Path) -> None:
    """On the files that are put aside. The ratios leave out runs that neither way answers."""
    limit, small = OPTIONS.limit, SCRATCH / "simplified.cnf"
    pairs: list[tuple[Run, Run, float]] = []
    header("File", "Clauses left", "simplify, s", "Kissat after it, s", "Kissat alone, s")
    for file, status in public().items():
        if not ASIDE.search(file):
            continue
        path = unpacked(files / file)
        seconds = measure([*BALLSAT, "simplify", path]).seconds
        shutil.copyfile(SCRATCH / "output", small)
        runs = [
            [measure(solver("kissat", each, seed), limit) for seed in range(OPTIONS.seeds)]
            for each in (small, path)
        ]
        agreed([*runs[0], *runs[1]], files / file, status)
        _check_model(path, small, runs[0][0])
        times = (geometric_mean(run.penalised(limit) for run in side) for side in runs)
        row(file, _clauses(small) / _clauses(path), seconds, *times)
        pairs += [(after, alone, seconds) for after, alone in zip(*runs, strict=True)]
    answered = [pair for pair in pairs if pair[0].solved or pair[1].solved]
    header("Runs", "Solved after simplify", "Solved alone", "Kissat's time", "With simplify's")
    row(
        len(pairs),
        sum(after.solved for after, _, _ in pairs),
        sum(alone.solved for _, alone, _ in pairs),
        geometric_mean(a.penalised(limit) / b.penalised(limit) for a, b, _ in answered),
        geometric_mean((s + a.penalised(limit)) / b.penalised(limit) for a, b, s in answered),
    )


def _clauses(path: Path) -> int:
    return sum(1 for _ in read_dimacs(path))


def _check_model(path: Path, small: Path, run: Run) -> None:
    if run.code == 10:
        (answer := SCRATCH / "answer").write_text(run.output)
        answer.write_text(measure([*BALLSAT, "extend", small, answer]).output)
        if measure([*BALLSAT, "verify", path, answer]).code:
            raise SystemExit(f"the extended model of {path} does not hold")
