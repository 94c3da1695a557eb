"""`ballsat solve` with default flags against Kissat, on files from SAT Competitions."""

from __future__ import annotations

from pathlib import Path
from statistics import geometric_mean

from benchmarks import pictures
from benchmarks.harness import OPTIONS, Run, header, manifest, measure, row, solver, unpacked

LIMIT = 20  # seconds for a file
SOLVERS = "ballsat", "kissat"
CODES = {"SAT": 10, "UNSAT": 20}
# A third of the families. Look at them only to publish a figure.
ASIDE = (
    *("bio/", "bmc-barrel/", "bmc-longmult/", "colouring-packing/", "crypto-cipher/"),
    *("crypto-stream/", "factoring/", "model-rb/", "parity-xor/", "pipeline-manolios/"),
    "ramsey-cube/",
    *(f"second-set/{name}-" for name in ("csp", "hgen", "polyomino", "reg", "rewriting")),
    *("second-set/subgraph-", "second-set/vmpc-"),
)


def statuses(folder: Path) -> dict[str, str]:
    """Each file's status, or `?`."""
    return {entry["file"]: entry["status"] for entry in manifest(folder)}


def competition(files: Path) -> None:
    runs = _race(files, aside=True)
    times = {name: [run.seconds for run in runs[name] if run.solved] for name in SOLVERS}
    count = len(runs["ballsat"]) // OPTIONS.seeds
    pictures.cactus(times, f"{count} competition files, {OPTIONS.seeds} seeds each, one core")


def tuning(files: Path) -> None:
    _race(files, aside=False)


def _race(files: Path, aside: bool) -> dict[str, list[Run]]:
    folder = files / "competition"
    runs: dict[str, list[Run]] = {name: [] for name in SOLVERS}
    header("File", "Status", *(f"{name}, s" for name in SOLVERS))
    for file, status in statuses(folder).items():
        if file.startswith(ASIDE) != aside:
            continue
        path = unpacked(folder / file)
        for seed in range(OPTIONS.seeds):
            for name in SOLVERS:
                runs[name].append(measure(solver(name, path, seed), LIMIT))
        latest = [runs[name][-OPTIONS.seeds :] for name in SOLVERS]
        codes = {run.code for each in latest for run in each if run.solved}
        if len(codes | {CODES.get(status)} - {None}) > 1:
            raise SystemExit(f"a wrong answer on {file}")
        cells = (
            ", ".join(f"{r.seconds:.1f}" if r.solved else "-" for r in each) for each in latest
        )
        row(file, status, *cells)
    header("Solver", "Solved, seed by seed", "PAR-2 over kissat's", "Time over kissat's")
    theirs = [run.penalised(LIMIT) for run in runs["kissat"]]
    for name, each in runs.items():
        solved = (sum(r.solved for r in each[i :: OPTIONS.seeds]) for i in range(OPTIONS.seeds))
        times = [run.penalised(LIMIT) for run in each]
        ratio = geometric_mean(times) / geometric_mean(theirs)
        row(name, ", ".join(map(str, solved)), sum(times) / sum(theirs), ratio)
    return runs
