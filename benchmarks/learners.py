"""Long structured runs: helpers on two cores and on Dask, checkpoints, cubes, and many helpers."""

from __future__ import annotations

import itertools
import pickle
import shutil
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import ballsat
from ballsat.cluster.coordinator import Coordinator
from ballsat.cluster.fitting import Processes
from ballsat.cluster.portfolio import Portfolio
from ballsat.cluster.workers import LocalWorkers
from ballsat.core.formula import Formula
from ballsat.core.hosts import Here, Inline, Remote, Stepper
from ballsat.core.lane import NEVER
from ballsat.core.normalise import normalise
from ballsat.core.proof import Proof
from ballsat.learn.lane import LearnLane
from ballsat.questions.solve import Solve
from benchmarks.circuits import made
from benchmarks.harness import (
    CODES,
    OPTIONS,
    SCRATCH,
    Run,
    header,
    measure,
    row,
    solver,
    unpacked,
)
from benchmarks.parallel import dask_cluster

# Unsatisfiable files that were put aside. One core needs some seconds, and over 20 for the LONG.
COMPETITION = (
    "long-runs/E02F-E02F17.cnf.xz",
    "long-runs/matrix-mult-mm-2x2-6-6-s.1.shuffled-as.sat03-1499.cnf.xz",
    "long-runs/planning-mrpp_4x4_12_12.cnf.xz",
)
LONG = (
    "long-runs/crux-miter-cruxmiter28seed8.cnf.xz",
    "competition/planning/aaai10-planning-ipc5-pathways-17-step20.cnf.xz",
)
CIRCUITS = {  # with the depth of each
    "arbitrated_top_n3_w32_d16_e0": 17,
    "dspfilters_fastfir_second-p16": 25,
    "zipcpu-busdelay-p43": 260,
    "zipcpu-zipmmu-p09": 50,
}
PROOF, CHECKPOINT = SCRATCH / "proof.drat", SCRATCH / "checkpoint"
STOP = 0.7  # of a run
CUBE_VARIABLES = 8


def _formulas(files: Path) -> Iterator[tuple[str, str, Path]]:
    """Each one's group, name and plain file, which the next may replace."""
    for file in COMPETITION:
        yield "competition", _name(file), unpacked(files / file)
    for design, depth in CIRCUITS.items():
        path = made(files, f"designs/{design}.aig", str(depth), "tseitin")
        yield "circuits", path.stem, path


def _name(file: str) -> str:
    return Path(file).name.removesuffix(".cnf.xz")


def _refuting(path: Path, seed: int, *flags: object) -> Run:
    run = measure([*solver("ballsat", path, seed), *flags], 5 * OPTIONS.limit, cores=2)
    if run.code != CODES["UNSAT"]:
        raise SystemExit(f"{path} is not refuted with {flags}")
    return run


def _speed_up(path: Path, both: list[object], *flags: object) -> tuple[float, float]:
    """The seconds on one core, and how many times faster it is with the flags, over the seeds."""
    pairs = [
        (_refuting(path, seed, *both).seconds, _refuting(path, seed, *both, *flags).seconds)
        for seed in range(OPTIONS.seeds)
    ]
    return geometric_mean(one for one, _ in pairs), geometric_mean(one / two for one, two in pairs)


def _means(groups: dict[str, list[list[float]]], layout: str) -> None:
    """A row for each group. Its figures go where the layout has an x."""
    for group, rows in groups.items():
        means = map(geometric_mean, zip(*rows, strict=True))
        row(f"Geometric mean, {group}", *(next(means) if mark == "x" else "" for mark in layout))


def learners(files: Path) -> None:
    """If drat-trim is on the path, it checks the last proof of each file."""
    groups, checker = defaultdict(list), shutil.which("drat-trim")
    header("File", "One core, s", "-j 2", "With a proof, s", "-j 2", "Checked")
    for group, name, path in _formulas(files):
        plain = _speed_up(path, [], "-j", 2)
        proving = _speed_up(path, ["-f", "--binary-proof", "--proof", PROOF], "-j", 2)
        check = measure([checker, path, PROOF]).output if checker else ""
        if "NOT VERIFIED" in check:
            raise SystemExit(f"drat-trim rejects the proof for {name}")
        row(name, *plain, *proving, "yes" if "s VERIFIED" in check else "no")
        groups[group].append([plain[1], proving[1]])
    PROOF.unlink()
    _means(groups, "-x-x-")


def cluster(files: Path) -> None:
    """The client, the scheduler and two workers share two cores."""
    rows = []
    header("File", "One core, s", "-j 2", "--cluster", "--cluster -j 3")
    with dask_cluster(2) as address:
        dask = ["--cluster", address]
        ways = [[], ["-j", "2"], dask, [*dask, "-j", "3"]]
        for file in LONG:
            path = unpacked(files / file)
            runs = [[_refuting(path, seed, *way) for way in ways] for seed in range(OPTIONS.seeds)]
            alone, *others = (
                geometric_mean(run.seconds for run in own) for own in zip(*runs, strict=True)
            )
            rows.append([alone / other for other in others])
            row(_name(file), alone, *rows[-1])
    _means({"long runs": rows}, "-xxx")


def resuming(files: Path) -> None:
    """What is left is the time of the second run over that of a whole one."""
    groups = defaultdict(list)
    header("File", "Whole, s", "Left", "Saving, % of the time", "Checkpoint, MB", "Formula, MB")
    long = (("long runs", _name(file), unpacked(files / file)) for file in LONG)
    for group, name, path in itertools.chain(_formulas(files), long):
        wholes, lefts = [], []
        for seed in range(OPTIONS.seeds):
            wholes.append(_refuting(path, seed).seconds)
            CHECKPOINT.unlink(missing_ok=True)
            command = [*solver("ballsat", path, seed), "--checkpoint", CHECKPOINT]
            measure(command, STOP * wholes[-1], cores=2)  # which kills it
            lefts.append(_refuting(path, seed, "--checkpoint", CHECKPOINT).seconds / wholes[-1])
        groups[group].append([geometric_mean(lefts), 100 * _cost_of_saving(path)])
        sizes = (each.stat().st_size / 1e6 for each in (CHECKPOINT, path))
        row(name, geometric_mean(wholes), *groups[group][-1], *sizes)
    _means(groups, "-xx--")


def _cost_of_saving(path: Path) -> float:
    """Timed within one run, since it is far below the difference between two."""
    formula, seconds = Formula.of(ballsat.read_dimacs(path)), Counter[str]()

    def timed(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            started = time.perf_counter()
            result = function(*arguments)
            seconds[name] += round(1e9 * (time.perf_counter() - started))
            return result

        return call

    CHECKPOINT.unlink(missing_ok=True)
    with ExitStack() as resources:
        coordinator: Any = Coordinator(resources, Processes(1, 1), None, print)
        timed("saving", coordinator.record_in)(CHECKPOINT, formula, "auto", None)
        coordinator.note_turn = timed("saving", coordinator.note_turn)
        timed("whole", Solve(formula, spreader=coordinator).answer)()
    return seconds["saving"] / seconds["whole"]


def cubes(files: Path) -> None:
    """A cube for each assignment of the variables that are in the most clauses."""
    rows, path = [], SCRATCH / "cubes.icnf"
    header("File", "One core, s", "-j 2")
    for file in COMPETITION:
        clauses = list(ballsat.read_dimacs(files / file))
        uses = Counter(abs(literal) for clause in clauses for literal in clause)
        signs = ([-variable, variable] for variable, _ in uses.most_common(CUBE_VARIABLES))
        lines: list[list[Any]] = [*clauses, *(["a", *cube] for cube in itertools.product(*signs))]
        path.write_text("p inccnf\n" + "".join(f"{' '.join(map(str, line))} 0\n" for line in lines))
        alone, speed = _speed_up(path, [], "-j", 2)
        rows.append([speed])
        row(_name(file), alone, speed)
    _means({"competition": rows}, "-x")


class Wire(Here):
    """A host in this process, which counts the bytes that would go to it and come from it."""

    bytes = 0

    def start(self, build: Callable[[], Stepper]) -> Remote:
        return Inline(lambda: Tapped(build(), self))


class Tapped:
    def __init__(self, stepper: Stepper, wire: Wire) -> None:
        self.stepper, self.wire = stepper, wire

    def step(self, message: Any) -> Any:
        answer = self.stepper.step(message)
        self.wire.bytes += len(pickle.dumps(message)) + len(pickle.dumps(answer))
        return answer


def scaling(files: Path) -> None:
    """A simulation. All learners keep the lane's pace, so its work is that of the longest path."""
    counts, rows = (2, 4, 16, 64), []
    header("File", "Work alone, millions", *(f"{n}: {x}" for n in counts for x in ("gain", "MB")))
    for file in COMPETITION:
        formula = normalise(Formula.of(ballsat.read_dimacs(files / file)))
        alone, figures = LearnLane(formula, Proof()), []
        alone.run(NEVER)
        for count in counts:
            wire = Wire(LocalWorkers.pace)
            portfolio = Portfolio(LearnLane(formula, Proof()), count, wire)
            portfolio.run(NEVER)
            figures += [alone.work / portfolio.work, wire.bytes / 1e6]
        rows.append(figures)
        row(_name(file), alone.work / 1e6, *figures)
    _means({"competition": rows}, "-" + "xx" * len(counts))
