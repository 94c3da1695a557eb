"""`ballsat solve` against Kissat, on bounded model checking and miters of real circuits."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from benchmarks import aiger
from benchmarks.harness import (
    EXECUTABLES,
    OPTIONS,
    SCRATCH,
    Run,
    agreed,
    header,
    idle_megabytes,
    measure,
    row,
    solver,
)
from benchmarks.sources import table

LIMIT = 20  # seconds for a formula
# A third of the designs, on which this version is not tuned. Each gives a second formula too.
ASIDE = ("arbitrated", "dspfilters", "qspiflash", "zipcpu", "ethernet")


def made(files: Path, design: str, how: str, encoding: str) -> Path:
    path = SCRATCH / f"{Path(design).stem}-{how}-{encoding}.cnf"
    if not path.exists():
        SCRATCH.mkdir(parents=True, exist_ok=True)
        path.write_text(aiger.formula(files / "hardware" / design, how, encoding))
    return path


def formulas(files: Path) -> dict[Path, str]:
    """Each formula, and its group."""
    groups = {}
    for entry in table("circuits.tsv"):
        design, how, encoding = entry["design"], entry["how"], entry["encoding"]
        aside = Path(design).name.startswith(ASIDE)
        groups[made(files, design, how, encoding)] = "put aside" if aside else "tuned on"
        if aside:
            how = str(int(how) * 5 // 4) if how.isdigit() else "rewrite"
            encoding = "mapped" if encoding == "tseitin" else "tseitin"
            groups[made(files, design, how, encoding)] = "put aside"
    return groups


def circuits(files: Path) -> None:
    """The ratios are ballsat's over each peer's. Its memory is less that of an idle ballsat."""
    idle, names = idle_megabytes(), (*EXECUTABLES, "kissat")
    groups: dict[str, list[list[Run]]] = defaultdict(list)
    header("Formula", "Group", *(f"{name}, s" for name in names), "ballsat, MB", "kissat, MB")
    for path, group in formulas(files).items():
        rounds = []
        for seed in range(OPTIONS.seeds):
            rounds.append([measure(solver(name, path, seed), LIMIT) for name in names])
            agreed(rounds[-1], path)
        columns = list(zip(*rounds, strict=True))
        times = (geometric_mean(run.penalised(LIMIT) for run in runs) for runs in columns)
        row(path.stem, group, *times, *(max(r.megabytes for r in columns[i]) for i in (0, -1)))
        groups[group] += rounds
    header("Group", "Runs", "Solved", "By kissat", *(f"Time, {n}" for n in names[1:]), "Memory")
    for group, rounds in groups.items():
        row(
            group,
            len(rounds),
            *(sum(runs[i].solved for runs in rounds) for i in (0, -1)),
            *(
                geometric_mean(r[0].penalised(LIMIT) / r[i].penalised(LIMIT) for r in rounds)
                for i in range(1, len(names))
            ),
            geometric_mean((r[0].megabytes - idle) / r[-1].megabytes for r in rounds),
        )
