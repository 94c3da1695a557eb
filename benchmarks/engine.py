"""The paper's search as the engine, and the shares that follow the lanes' progress."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from benchmarks.formulas import uniform
from benchmarks.harness import (
    BALLSAT,
    EXECUTABLES,
    SCRATCH,
    Command,
    Run,
    agreed,
    header,
    listed,
    measure,
    medians,
    row,
    solver,
    unpacked,
)

PAPER_RULES = ("short", "share_two", "share_one", "k_way", "csp", "disjoint", "plain", "golay")
# Formulas that one lane is far better at than the others, and the seeds to try.
SPECIALISTS = [
    ("competition-random/5sat", "*v120*", "walk", 5),
    ("competition-random/7sat", "*v75*", "walk", 5),
    ("competition/formula-synthesis", "fsf-300*", "walk", 5),
    ("competition/crafted-misc", "sgen4*", "lookahead", 1),
]


def _answerer(run: Run) -> str:
    return ", ".join(re.findall(r"(?m)^c answered by (.*)", run.output))


def cover(files: Path) -> None:
    header(
        "Files",
        "Refuted by one ball",
        "Mean s",
        "kissat over it",
        "Branchings",
        "By the paper's rules",
    )
    for variables in 50, 75, 100, 150, 200, 250:
        ours, theirs, stats = 0.0, 0.0, list[dict[str, Any]]()
        for path in listed(files / "corpus" / f"uuf{variables}"):
            flags = ["--method", "cover", "--stats", SCRATCH / "stats.json"]
            runs = (
                measure([*BALLSAT, "solve", path, *flags], 60),
                measure(solver("kissat", unpacked(path))),
            )
            agreed(runs, path)
            ours, theirs = ours + runs[0].seconds, theirs + runs[1].seconds
            stats.append(json.loads((SCRATCH / "stats.json").read_text()))
        uncut = sum(each["refutation"] == "uncut ball" and each["balls"] == 1 for each in stats)
        paper = sum(each["rules"][rule] for each in stats for rule in PAPER_RULES)
        total = paper + sum(each["rules"]["probe"] for each in stats)
        count = len(stats)
        row(
            f"uuf{variables}",
            f"{uncut} of {count}",
            ours / count,
            theirs / ours,
            f"{total:,}",
            paper,
        )


def refutations(files: Path) -> None:
    """Default flags. The time of each peer is over ballsat's."""
    names = (*EXECUTABLES, "kissat")
    header("Formula", "Answered by", "ballsat, s", *names[1:])
    formulas = {
        "3-SAT, 400 variables": unpacked(listed(files / "competition-random/3sat", "*v400*")[0]),
        "5-SAT, 75 variables": uniform(75, 5, 22),
        "7-SAT, 44 variables": uniform(44, 7, 92),
    }
    for label, path in formulas.items():
        ours, *others = medians([solver(name, path) for name in names], 3, 25, 20)
        agreed([ours, *others], path)
        ratios = (f"{'over ' * (not r.solved)}{r.seconds / ours.seconds:.2f}" for r in others)
        row(label, _answerer(ours), ours.seconds, *ratios)


def shares(files: Path) -> None:
    header("File", "Best lane", "Runs", "Alone, s", "Default, s", "Ratio", "Unsolved")
    for folder, pattern, lane, seeds in SPECIALISTS:
        path = unpacked(listed(files / folder, pattern)[0])
        _against_lane(
            f"{folder}/{pattern}", [solver("ballsat", path, s) for s in range(seeds)], lane
        )
    for variables, width, density in (100, 5, 20.5), (60, 7, 86):
        paths = [uniform(variables, width, density, seed) for seed in range(6)]
        easy = [p for p in paths if measure([*solver("ballsat", p, 9), "--method=walk"], 3).solved]
        commands = [solver("ballsat", path, seed) for path in easy for seed in range(2)]
        _against_lane(f"{len(easy)} of {width}-SAT with {variables} variables", commands, "walk")


def _against_lane(label: str, commands: list[Command], lane: str) -> None:
    alone, raced = (
        [measure([*command, "--method", method], 40) for command in commands]
        for method in (lane, "auto")
    )
    times = [sum(run.seconds for run in runs) / len(runs) for runs in (alone, raced)]
    lost = sum(not run.solved for run in alone + raced)
    row(label, lane, len(commands), *times, times[1] / times[0], lost)
