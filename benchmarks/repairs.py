"""`ballsat nearest` against RC2, plain and tuned, CP-SAT and an earlier release."""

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
from benchmarks.harness import (
    BALLSAT,
    EXECUTABLES,
    SCRATCH,
    Command,
    Run,
    header,
    measure,
    medians,
    peer,
    row,
)

RC2 = ("rc2", "rc2-tuned")


def _distance(run: Run) -> int:
    return int(re.findall(r"(?m)^o (\d+)", run.output)[-1])


def _nearest(path: Path, centre: Path, *flags: object) -> list[Command]:
    """This version's command, then each earlier release's."""
    return [[each, "nearest", path, "--center", centre, *flags] for each in EXECUTABLES.values()]


def _header(label: str) -> None:
    speeds = (f"Speed-up over {name}" for name in ("it", *list(EXECUTABLES)[1:]))
    header(label, "Distance", "ballsat, s", "Fastest peer", *speeds)


def _row(label: str, ours: list[Run], name: str, theirs: Run) -> list[float]:
    """The speed-ups over the peer, and over each earlier release."""
    mine, *released = ours
    if mine.code != 30 or _distance(mine) != _distance(theirs):
        raise SystemExit(f"no optimum, or a disagreement, on {label}")
    ratios = [run.seconds / mine.seconds for run in (theirs, *released)]
    row(label, _distance(mine), mine.seconds, name, *ratios)
    return ratios


def _means(label: str, ratios: list[list[float]]) -> None:
    row(label, "", "", "", *map(geometric_mean, zip(*ratios, strict=True)))


def _compare(label: str, path: Path, centre: Path, peers: tuple[str, ...]) -> list[float]:
    """Only the fastest peer counts, so each is killed once it is well behind an earlier one."""
    limit, solved = 60.0, {}
    for name in peers:
        if (run := measure(peer(name, path, centre), limit)).solved:
            solved[name], limit = run, min(limit, 1.5 * run.seconds)
    if len({_distance(run) for run in solved.values()}) > 1:
        raise SystemExit(f"the peers disagree on {path}")
    best = min(solved, key=solved.__getitem__)
    *ours, theirs = medians([*_nearest(path, centre), peer(best, path, centre)], 5, 60)
    return _row(label, ours, best, theirs)


def planted_repairs(_files: Path) -> None:
    _header("Variables, flips")
    ratios = []
    for variables, flips in (200, 50), (1000, 100), (10_000, 300), (100_000, 200):
        peers = (
            ("cp-sat", "rc2-tuned", "rc2") if variables < 10**5 else ("rc2", "rc2-tuned", "cp-sat")
        )
        for seed in range(2):
            ratios.append(
                _compare(f"{variables:,}, {flips}", *planted(variables, flips, seed), peers)
            )
    _means("Geometric mean", ratios)


def feature_models(files: Path) -> None:
    _header("Model, centre")
    ratios = []
    for path in sorted((files / "corpus" / "featuremodels").iterdir()):
        model = np.array(ballsat.solve(ballsat.read_dimacs(path)).model)
        centres = {"10 flips": flipped(np.random.default_rng(0), model, 10), "zeros": -abs(model)}
        for name, literals in centres.items():
            centre = write_centre(SCRATCH / "centre", literals)
            ratios.append(
                _compare(f"{path.stem}, {name}", path, centre, ("rc2", "rc2-tuned", "cp-sat"))
            )
    _means("Geometric mean", ratios)


def configurations(shared: Path) -> None:
    """ballsat reads the files as they are and writes the repair. RC2 gets them converted."""
    _header("Model, configuration")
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
                ours = _nearest(path, config, "-o", SCRATCH / "new.config")
                runs = medians([*ours, *(peer(name, plain, centre) for name in RC2)], 3, 60)
                best, name = min(zip(runs[len(ours) :], RC2, strict=True))
                label = f"{path.name.partition('.dimacs')[0]}, {config.name}"
                ratios.append(_row(label, runs[: len(ours)], name, best))
        _means(f"Geometric mean, {folder}", ratios)


def _unpacked(path: Path) -> Path:
    plain = SCRATCH / "model.cnf"
    plain.write_bytes(b"".join(read_chunks(str(path))))
    return plain


def million(_files: Path) -> None:
    path, centre = planted(10**6, 50)
    ours, parse = medians([[*BALLSAT, "nearest", path, "--center", centre], only_parse(path)], 9)
    header("Distance", "nearest, s", "Parsing alone, s", "Ratio")
    row(_distance(ours), ours.seconds, parse.seconds, ours.seconds / parse.seconds)
