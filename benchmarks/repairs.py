"""`ballsat nearest` against RC2, plain and tuned, and CP-SAT."""

from __future__ import annotations

import re
from pathlib import Path
from statistics import geometric_mean

import numpy as np

import ballsat
from ballsat.configurations.files import read_configuration
from ballsat.configurations.options import Catalogue
from ballsat.core.formula import decode
from ballsat.formats.dimacs import DimacsReader
from ballsat.formats.source import read_chunks
from benchmarks.basics import only_parse
from benchmarks.formulas import flipped, planted, write_centre
from benchmarks.harness import BALLSAT, SCRATCH, Run, header, measure, medians, peer, row

RC2 = ("rc2", "rc2-tuned")
COLUMNS = ("Distance", "ballsat, s", "Fastest peer", "Its s", "Speed-up")


def _distance(run: Run) -> int:
    return int(re.findall(r"(?m)^o (\d+)", run.output)[-1])


def _compare(label: str, path: Path, centre: Path, peers: tuple[str, ...]) -> float:
    """Only the fastest peer counts, so each is killed once it is well behind an earlier one."""
    ours = [*BALLSAT, "nearest", path, "--center", centre]
    limit, solved = 60.0, {}
    for name in peers:
        if (run := measure(peer(name, path, centre), limit)).solved:
            solved[name], limit = run, min(limit, 1.5 * run.seconds)
    best = min(solved, key=solved.__getitem__)
    mine, theirs = medians([ours, peer(best, path, centre)], 5, 60)
    if mine.code != 30 or any(_distance(run) != _distance(mine) for run in solved.values()):
        raise SystemExit(f"no optimum, or a disagreement, on {path}")
    row(label, _distance(mine), mine.seconds, best, theirs.seconds, theirs.seconds / mine.seconds)
    return theirs.seconds / mine.seconds


def planted_repairs(_files: Path) -> None:
    header("Variables, flips", *COLUMNS)
    ratios = []
    for variables, flips in (200, 50), (1000, 100), (10_000, 300), (100_000, 200):
        peers = (
            ("cp-sat", "rc2-tuned", "rc2") if variables < 10**5 else ("rc2", "rc2-tuned", "cp-sat")
        )
        for seed in range(2):
            ratios.append(
                _compare(f"{variables:,}, {flips}", *planted(variables, flips, seed), peers)
            )
    row("Geometric mean", "", "", "", "", geometric_mean(ratios))


def feature_models(files: Path) -> None:
    header("Model, centre", *COLUMNS)
    ratios = []
    for path in sorted((files / "corpus" / "featuremodels").iterdir()):
        model = np.array(ballsat.solve(ballsat.read_dimacs(path)).model)
        centres = {"10 flips": flipped(np.random.default_rng(0), model, 10), "zeros": -abs(model)}
        for name, literals in centres.items():
            centre = write_centre(SCRATCH / "centre", literals)
            ratios.append(
                _compare(f"{path.stem}, {name}", path, centre, ("rc2", "rc2-tuned", "cp-sat"))
            )
    row("Geometric mean", "", "", "", "", geometric_mean(ratios))


def configurations(shared: Path) -> None:
    """ballsat reads the files as they are and writes the repair. RC2 gets them converted."""
    header("Model, configuration", *COLUMNS)
    SCRATCH.mkdir(parents=True, exist_ok=True)
    for folder in "linux", "busybox":
        ratios = []
        files = sorted((shared / "configurations" / folder).iterdir())
        for path in (file for file in files if ".dimacs" in file.name):
            plain, catalogue = (
                _unpacked(path),
                Catalogue(DimacsReader(str(path), print).read_named().naming),
            )
            for config in (file for file in files if file.name.endswith("config")):
                literals = read_configuration(str(config), catalogue, lambda _: None).listed
                centre = write_centre(SCRATCH / "centre", decode(literals))
                ours = [*BALLSAT, "nearest", path, "--center", config, "-o", SCRATCH / "new.config"]
                peers = [peer(name, plain, centre) for name in RC2]
                mine, *theirs = medians([ours, *peers], 3, 60)
                best, name = min(zip(theirs, RC2, strict=True))
                if mine.code != 30 or _distance(mine) != _distance(best):
                    raise SystemExit(f"no optimum, or a disagreement, on {config}")
                ratios.append(best.seconds / mine.seconds)
                label = f"{path.name.partition('.dimacs')[0]}, {config.name}"
                row(label, _distance(mine), mine.seconds, name, best.seconds, ratios[-1])
        row(f"Geometric mean, {folder}", "", "", "", "", geometric_mean(ratios))


def _unpacked(path: Path) -> Path:
    plain = SCRATCH / "model.cnf"
    plain.write_bytes(b"".join(read_chunks(str(path))))
    return plain


def million(_files: Path) -> None:
    path, centre = planted(10**6, 50)
    ours, parse = medians([[*BALLSAT, "nearest", path, "--center", centre], only_parse(path)], 9)
    header("Distance", "nearest, s", "Parsing alone, s", "Ratio")
    row(_distance(ours), ours.seconds, parse.seconds, ours.seconds / parse.seconds)
