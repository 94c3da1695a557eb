"""`ballsat solve` against Kissat, on bounded model checking and miters of real circuits."""

from __future__ import annotations

import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from benchmarks.harness import (
    OPTIONS,
    SCRATCH,
    Run,
    agreed,
    header,
    idle_megabytes,
    manifest,
    measure,
    row,
    solver,
)

LIMIT = 20  # seconds for a formula
# A third of the designs, on which nothing is tuned. Each also gives a formula that no list has.
ASIDE = ("arbitrated", "dspfilters", "qspiflash", "zipcpu", "ethernet")


def made(files: Path, design: str, how: str, encoding: str) -> Path:
    """`how` is a depth to unroll to, or an ABC command whose result the design is compared with."""
    path = SCRATCH / f"{Path(design).stem}-{how}-{encoding}.cnf"
    if not path.exists():
        SCRATCH.mkdir(parents=True, exist_ok=True)
        script, source = files / "hardware" / "formulas.py", files / "hardware" / design
        subprocess.run([sys.executable, script, source, how, encoding, path], check=True)
    return path


def formulas(files: Path) -> dict[Path, str]:
    """Each formula, and its group."""
    groups = {}
    for entry in manifest(files / "hardware"):
        design, how, encoding = entry["design"], entry["how"], entry["encoding"]
        aside = Path(design).name.startswith(ASIDE)
        groups[made(files, design, how, encoding)] = "put aside" if aside else "tuned on"
        if aside:
            how = str(int(how) * 5 // 4) if how.isdigit() else "rewrite"
            encoding = "mapped" if encoding == "tseitin" else "tseitin"
            groups[made(files, design, how, encoding)] = "put aside"
    return groups


def circuits(files: Path) -> None:
    idle = idle_megabytes()
    groups: dict[str, list[list[Run]]] = defaultdict(list)
    header("Formula", "Group", "ballsat, s", "learn, s", "kissat, s", "ballsat, MB", "kissat, MB")
    for path, group in formulas(files).items():
        rounds = []
        for seed in range(OPTIONS.seeds):
            ours = solver("ballsat", path, seed)
            commands = ours, [*ours, "--method", "learn"], solver("kissat", path, seed)
            rounds.append([measure(command, LIMIT) for command in commands])
            agreed(rounds[-1], path)
        columns = list(zip(*rounds, strict=True))
        times = (geometric_mean(run.penalised(LIMIT) for run in runs) for runs in columns)
        row(path.stem, group, *times, *(max(r.megabytes for r in runs) for runs in columns[::2]))
        groups[group] += rounds
    header("Group", "Runs", "Solved", "By kissat", "Time over kissat's", "Over learn's", "Memory")
    for group, rounds in groups.items():
        row(
            group,
            len(rounds),
            *(sum(runs[i].solved for runs in rounds) for i in (0, 2)),
            *(
                geometric_mean(r[0].penalised(LIMIT) / r[i].penalised(LIMIT) for r in rounds)
                for i in (2, 1)
            ),
            geometric_mean((r[0].megabytes - idle) / r[2].megabytes for r in rounds),
        )
