"""`ballsat solve` with default flags against Kissat, on files from SAT Competitions."""

from __future__ import annotations

import re
from pathlib import Path
from statistics import geometric_mean, mean
from typing import NamedTuple

from benchmarks import pictures
from benchmarks.harness import (
    OPTIONS,
    Run,
    agreed,
    header,
    idle_megabytes,
    kissat,
    measure,
    row,
    solver,
    unpacked,
)
from benchmarks.sources import statuses

GRACE = 5  # seconds after the limit, for printing the counts
LONG = 3  # seconds that make a search long
COSTS = "Memory", "Conflicts a second", "Other lanes, %"
# A third of the families. Look at them only to publish a figure.
ASIDE = re.compile(
    r"/(arithmetic|bio|bmc-hwmcc|bmc-longmult|colouring|crux-miter|csp|E02F|hgen|hwmcc-miter"
    r"|matrix-mult(iplication)?|parity-xor|planning|pythagorean|rewriting|scheduling"
    r"|subgraph-iso|vmpc)[-/]"
)
# Those of them on which no earlier version was tuned either.
UNSEEN = re.compile(r"^long-runs/|/second-set/(hgen|rewriting|subgraph-iso|vmpc)-")


class Pair(NamedTuple):
    """Both solvers' runs on one file with one seed."""

    ours: Run
    theirs: Run

    def has_structure(self) -> bool:
        """Whether ballsat found parity or symmetry."""
        return bool(re.search(r"^c learn:.* (equations|swaps)", self.ours.output, re.MULTILINE))

    def time(self) -> float:
        return self.ours.penalised(OPTIONS.limit) / self.theirs.penalised(OPTIONS.limit)

    def conflict_rate(self) -> float:
        ours = _number(r"^c learn:.* ([\d,]+) conflicts", self.ours) + 1
        theirs = _number(r"^c conflicts: +(\d+)", self.theirs) + 1
        return ours / self.ours.seconds / (theirs / self.theirs.seconds)

    def other_lanes(self) -> float:
        """Their percentage of ballsat's time."""
        lanes = "cover", "lookahead", "walk"
        return sum(_number(rf"^c {lane} +[\d.]+ +([\d.]+)%", self.ours) for lane in lanes)


def _number(pattern: str, run: Run) -> float:
    found = re.search(pattern, run.output, re.MULTILINE)
    return float(found[1].replace(",", "")) if found else 0.0


def public() -> dict[str, str]:
    """Each competition file's path, and its status or `?`."""
    return statuses("competition", "long-runs")


def competition(files: Path) -> None:
    races = _race(files, aside=True)
    _summarise("never tuned on", [races[file] for file in races if UNSEEN.search(file)])
    pairs = [pair for own in races.values() for pair in own]
    sides = zip(("ballsat", "kissat"), zip(*pairs, strict=True), strict=True)
    times = {name: [run.seconds for run in runs if run.solved] for name, runs in sides}
    pictures.cactus(times, f"{len(races)} competition files, {OPTIONS.seeds} seeds, one core")


def tuning(files: Path) -> None:
    _race(files, aside=False)


def _race(files: Path, aside: bool) -> dict[str, list[Pair]]:
    """Memory is the peak, less that of an idle ballsat. It and the rate are over Kissat's."""
    races: dict[str, list[Pair]] = {}
    header("File", "Status", "ballsat, s", "kissat, s", "Plain", *COSTS)
    for file, status in public().items():
        if bool(ASIDE.search(file)) != aside:
            continue
        path = unpacked(files / file)
        own = races[file] = [_pair(path, 0)]
        if any(run.solved for run in own[0]):  # else more seeds would take long, and tell little
            own += [_pair(path, seed) for seed in range(1, OPTIONS.seeds)]
        agreed((run for pair in own for run in pair), files / file, status)
        times = (
            ", ".join(f"{run.seconds:.1f}" if run.solved else "-" for run in runs)
            for runs in zip(*own, strict=True)
        )
        row(file, status, *times, "yes" * _is_plain(own), *_costs(own))
    _summarise("put aside" if aside else "tuned on", list(races.values()))
    return races


def _pair(path: Path, seed: int) -> Pair:
    flags = "-n", "--statistics", f"--time={OPTIONS.limit}"
    commands = solver("ballsat", path, seed), [kissat(), f"--seed={seed}", path]
    return Pair(*(measure([*command, *flags], OPTIONS.limit + GRACE) for command in commands))


def _is_plain(own: list[Pair]) -> bool:
    """Whether the file is a long search for either solver, and ballsat found no structure."""
    sides = zip(*own, strict=True)
    is_long = any(geometric_mean(run.seconds for run in runs) >= LONG for runs in sides)
    return is_long and not any(pair.has_structure() for pair in own)


def _costs(pairs: list[Pair]) -> list[object]:
    """The first two are of the runs that are long for both, the last of those that `learn` ends."""
    long = [pair for pair in pairs if min(run.seconds for run in pair) >= LONG]
    memory = [max(ours.megabytes - idle_megabytes(), 1) / theirs.megabytes for ours, theirs in long]
    rates = [pair.conflict_rate() for pair in long]
    shares = [pair.other_lanes() for pair in pairs if "c answered by learn" in pair.ours.output]
    ratios = (geometric_mean(each) if each else "" for each in (memory, rates))
    return [*ratios, mean(shares) if shares else ""]


def _summarise(name: str, races: list[list[Pair]]) -> None:
    """The time is over the runs that either solves."""
    header(f"Files {name}", "Files", "Runs", "Solved", "By kissat", "Time", *COSTS)
    for label, group in ("all", races), ("plain search", list(filter(_is_plain, races))):
        pairs = [pair for own in group for pair in own]
        times = [pair.time() for pair in pairs if pair.ours.solved or pair.theirs.solved]
        solved = (sum(pair[side].solved for pair in pairs) for side in (0, 1))
        time = geometric_mean(times) if times else ""
        row(label, len(group), len(pairs), *solved, time, *_costs(pairs))
