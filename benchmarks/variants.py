"""Races variants of the learner's options over files and seeds, with each ratio's uncertainty.

python -m benchmarks.variants FILE... -v vivification=0 -v decay=0.9,spared=50 -v kissat

Each run is logged as it ends, so a race that was stopped goes on where it was.
"""

from __future__ import annotations

import json
import sys
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from benchmarks.harness import HERE, SCRATCH, header, measure, row, solver, unpacked
from benchmarks.variant import settings

BASE = "default"
RESAMPLES = 2000
FIGURES = "seconds", "work", "conflicts", "megabytes"


class Trial(NamedTuple):
    """`build` tells apart the runs of different code."""

    build: int
    method: str
    limit: float
    file: str
    seed: int
    variant: str


class Outcome(NamedTuple):
    """An unsolved run has twice the limit as its seconds. Kissat has no counts."""

    code: int
    seconds: float
    megabytes: float
    work: int = 0
    conflicts: int = 0


class Log:
    """One line of JSON for each trial. A line that a stop has cut short is passed over."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.outcomes: dict[Trial, Outcome] = {}
        for line in path.read_text().splitlines() if path.exists() else []:
            if line.endswith("]]"):
                trial, outcome = json.loads(line)
                self.outcomes[Trial(*trial)] = Outcome(*outcome)

    def add(self, trial: Trial, outcome: Outcome) -> None:
        self.outcomes[trial] = outcome
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("a") as file:
            file.write(f"\n{json.dumps([trial, outcome])}")


def ratio(pairs: dict[str, list[tuple[float, float]]]) -> tuple[float, float, float]:
    """The geometric mean over the files of each pair's quotient, and its 95% interval.

    The interval is a bootstrap's that draws files, and then seeds within each.
    """
    logs = [np.log([one / other for one, other in each]) for each in pairs.values()]
    rng = np.random.default_rng(0)
    means = np.array([rng.choice(each, (RESAMPLES, len(each))).mean(axis=1) for each in logs])
    files = rng.integers(len(logs), size=(RESAMPLES, len(logs)))
    seeds = rng.integers(RESAMPLES, size=files.shape)
    low, high = np.exp(np.quantile(means[files, seeds].mean(axis=1), [0.025, 0.975]))
    return float(np.exp(np.mean([each.mean() for each in logs]))), float(low), float(high)


def _run(trial: Trial, path: Path) -> Outcome:
    stats = SCRATCH / "variant.json"
    stats.unlink(missing_ok=True)
    command = solver("kissat", path, trial.seed) if trial.variant == "kissat" else [
        sys.executable, "-m", "benchmarks.variant", trial.variant, "solve", path, "-q",
        f"--method={trial.method}", f"--seed={trial.seed}", f"--stats={stats}",
    ]  # fmt: skip
    run = measure([*command, "-n"], trial.limit)
    if not run.solved and run.seconds < trial.limit:
        raise click.ClickException(f"{trial.variant} exited with {run.code} on {trial.file}")
    lanes = json.loads(stats.read_text()).get("lanes", {}) if run.solved and stats.exists() else {}
    counts = (sum(lane.get(key, 0) for lane in lanes.values()) for key in ("work", "conflicts"))
    return Outcome(run.code * run.solved, run.penalised(trial.limit), run.megabytes, *counts)


def _build() -> int:
    sources = sorted((HERE.parent / "ballsat").rglob("*.p[yx]*"))
    return zlib.crc32(b"".join(path.read_bytes() for path in sources if path.suffix != ".pyc"))


def _report(trials: list[Trial], variants: Iterable[str], outcomes: dict[Trial, Outcome]) -> None:
    """Work and conflicts are compared on the runs that both have solved."""
    header("Variant", "Solved", *(f"{name.capitalize()} over {BASE}" for name in FIGURES))
    for variant in variants:
        own = [trial for trial in trials if trial.variant == variant]
        cells = []
        for figure in FIGURES:
            pairs: dict[str, list[tuple[float, float]]] = {}
            for trial in own:
                one, other = (
                    getattr(outcomes[trial._replace(variant=name)], figure)
                    for name in (variant, BASE)
                )
                if one and other:
                    pairs.setdefault(trial.file, []).append((one, other))
            shown = pairs and variant != BASE
            cells.append("{:.2f} ({:.2f} to {:.2f})".format(*ratio(pairs)) if shown else "")
        row(variant, f"{sum(bool(outcomes[trial].code) for trial in own)} of {len(own)}", *cells)


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False))
@click.option("-v", "--variant", "variants", multiple=True, help="NAME=VALUE,... or kissat.")
@click.option("--seeds", type=click.IntRange(1), default=3, show_default=True)
@click.option("--limit", default=90.0, show_default=True, help="Seconds for a run.")
@click.option("--method", default="learn", show_default=True)
@click.option("--log", "path", type=Path, default=SCRATCH / "variants.log", help="To resume from.")
def main(
    files: tuple[str, ...],
    variants: tuple[str, ...],
    seeds: int,
    limit: float,
    method: str,
    path: Path,
) -> None:
    """Race variants against the default options. Run it in the project's folder."""
    variants = tuple(dict.fromkeys([BASE, *variants]))
    try:
        for variant in set(variants) - {"kissat"}:
            settings(variant)
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    log, build, trials = Log(path), _build(), []
    for file in files:
        own = [Trial(build, method, limit, file, s, v) for s in range(seeds) for v in variants]
        if missing := [trial for trial in own if trial not in log.outcomes]:
            plain = unpacked(Path(file))
            for trial in missing:
                log.add(trial, outcome := _run(trial, plain))
                print(f"{file} {trial.seed} {trial.variant} {outcome.seconds:.1f}", file=sys.stderr)
        if len({log.outcomes[trial].code for trial in own} - {0}) > 1:
            raise click.ClickException(f"the variants disagree on {file}")
        trials += own
    _report(trials, variants, log.outcomes)


if __name__ == "__main__":
    main()
