"""`ballsat solve` with default flags against Kissat, on files from SAT Competitions."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean, mean
from typing import NamedTuple

from benchmarks import pictures
from benchmarks.harness import (
    OPTIONS,
    Run,
    header,
    idle_megabytes,
    kissat,
    manifest,
    measure,
    row,
    solver,
    unpacked,
)

LIMIT, GRACE = 90, 5  # seconds for a run, and for printing its counts after that
LONG = 3  # seconds that Kissat must take on a file of plain search
CODES = {"SAT": 10, "UNSAT": 20}
# A third of the families. Look at them only to publish a figure.
ASIDE = re.compile(
    r"/(arithmetic|bio|bmc-hwmcc|bmc-longmult|colouring|crux-miter|csp|E02F|hgen|hwmcc-miter"
    r"|matrix-mult(iplication)?|multiplier-miter|parity-xor|planning|pythagorean|rewriting"
    r"|scheduling|subgraph-iso|vmpc)[-/]"
)


class Pair(NamedTuple):
    """Both solvers' runs on one file with one seed."""

    ours: Run
    theirs: Run

    def is_plain(self) -> bool:
        """Whether it is a long search, and ballsat found neither parity nor symmetry."""
        found = re.search(r"^c learn:.* (equations|swaps)", self.ours.output, re.MULTILINE)
        return self.theirs.seconds >= LONG and not found

    def time(self) -> float:
        return self.ours.penalised(LIMIT) / self.theirs.penalised(LIMIT)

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


def statuses(folder: Path) -> dict[str, str]:
    """Each file's status, or `?`."""
    return {entry["file"]: entry["status"] for entry in manifest(folder)}


def public(files: Path) -> Iterator[tuple[str, str]]:
    """Each competition file's path within `files`, and its status."""
    for folder in "competition", "long-runs":
        for file, status in statuses(files / folder).items():
            yield f"{folder}/{file}", status


def competition(files: Path) -> None:
    pairs = _race(files, aside=True)
    sides = zip(("ballsat", "kissat"), zip(*pairs, strict=True), strict=True)
    times = {name: [run.seconds for run in runs if run.solved] for name, runs in sides}
    count = len(pairs) // OPTIONS.seeds
    pictures.cactus(times, f"{count} competition files, {OPTIONS.seeds} seeds each, one core")


def tuning(files: Path) -> None:
    _race(files, aside=False)


def _race(files: Path, aside: bool) -> list[Pair]:
    """Memory is the peak, less that of an idle ballsat. It and the rate are over Kissat's."""
    pairs: list[Pair] = []
    idle = idle_megabytes()
    header("File", "Status", "ballsat, s", "kissat, s", "Memory", "Conflicts a second")
    for file, status in public(files):
        if bool(ASIDE.search(file)) != aside:
            continue
        path = unpacked(files / file)
        own = [_pair(path, seed) for seed in range(OPTIONS.seeds)]
        codes = {run.code for pair in own for run in pair if run.solved}
        if len(codes | {CODES.get(status)} - {None}) > 1:
            raise SystemExit(f"a wrong answer on {file}")
        times = (
            ", ".join(f"{run.seconds:.1f}" if run.solved else "-" for run in runs)
            for runs in zip(*own, strict=True)
        )
        row(file, status, *times, *_costs(own, idle))
        pairs += own
    _summarise(pairs, idle)
    return pairs


def _pair(path: Path, seed: int) -> Pair:
    flags = "-n", "--statistics", f"--time={LIMIT}"
    commands = solver("ballsat", path, seed), [kissat(), f"--seed={seed}", path]
    return Pair(*(measure([*command, *flags], LIMIT + GRACE) for command in commands))


def _costs(pairs: list[Pair], idle: float) -> list[object]:
    """Of the runs that are long for both."""
    long = [pair for pair in pairs if min(run.seconds for run in pair) >= LONG]
    memory = [max(pair.ours.megabytes - idle, 1) / pair.theirs.megabytes for pair in long]
    rates = [pair.conflict_rate() for pair in long]
    return [geometric_mean(each) if each else "" for each in (memory, rates)]


def _summarise(pairs: list[Pair], idle: float) -> None:
    """The time is over the runs that either solves, and the lanes' share where `learn` answers."""
    figures = "Time", "Memory", "Conflicts a second", "Other lanes, %"
    header("Files", "Runs", "Solved", "By kissat", *figures)
    for label, group in ("all", pairs), ("plain search", list(filter(Pair.is_plain, pairs))):
        times = [pair.time() for pair in group if pair.ours.solved or pair.theirs.solved]
        shares = [pair.other_lanes() for pair in group if "c answered by learn" in pair.ours.output]
        solved = (sum(pair[side].solved for pair in group) for side in (0, 1))
        time, share = geometric_mean(times) if times else "", mean(shares) if shares else ""
        row(label, len(group), *solved, time, *_costs(group, idle), share)
