"""Seeded formulas. Those for whole processes are written once into the scratch directory."""

from __future__ import annotations

from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.harness import SCRATCH

FIRST_SEED = 1000  # the lanes were tuned on seeds below this


def random_clauses(rng: np.random.Generator, variables: int, width: int, count: int) -> Any:
    chosen = rng.integers(1, variables + 1, (count, width))
    while (repeats := (np.diff(np.sort(chosen), axis=1) == 0).any(axis=1)).any():
        chosen[repeats] = rng.integers(1, variables + 1, (repeats.sum(), width))
    return chosen * rng.choice([-1, 1], (count, width))


def random_graph(vertices: int, density: float, seed: int = 0) -> list[tuple[int, int]]:
    """The edges. Vertices count from 0."""
    rng = np.random.default_rng(FIRST_SEED + seed)
    return [edge for edge in combinations(range(vertices), 2) if rng.random() < density]


def pigeons(count: int) -> list[list[int]]:
    """They have one hole too few."""
    places = np.arange(1, count * (count - 1) + 1).reshape(count, -1)
    apart = [[-a, -b] for hole in places.T.tolist() for a, b in combinations(hole, 2)]
    return [*places.tolist(), *apart]


def uniform(variables: int, width: int, density: float, seed: int = 0) -> Path:
    path = SCRATCH / f"uniform-{variables}-{width}-{density}-{seed}.cnf"
    if not path.exists():
        rng = np.random.default_rng(FIRST_SEED + seed)
        _write(path, variables, random_clauses(rng, variables, width, round(density * variables)))
    return path


def planted(variables: int, flips: int, seed: int = 0) -> tuple[Path, Path]:
    """3-SAT at density 4.2 with a hidden model, and a centre that many flips from it."""
    path = SCRATCH / f"planted-{variables}-{flips}-{seed}.cnf"
    if not path.exists():
        rng = np.random.default_rng(FIRST_SEED + seed)
        model = np.arange(1, variables + 1) * rng.choice([-1, 1], variables)
        clauses = random_clauses(rng, variables, 3, 6 * variables)
        clauses = clauses[(model[np.abs(clauses) - 1] == clauses).any(axis=1)]
        write_centre(path.with_suffix(".centre"), flipped(rng, model, flips))
        _write(path, variables, clauses[: round(4.2 * variables)])
    return path, path.with_suffix(".centre")


def flipped(rng: np.random.Generator, model: Any, flips: int) -> Any:
    centre = np.array(model)
    centre[rng.choice(len(centre), flips, replace=False)] *= -1
    return centre


def write_centre(path: Path, literals: Any) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(" ".join(map(str, literals.tolist())) + " 0\n")
    return path


def _write(path: Path, variables: int, clauses: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    line = "%d " * clauses.shape[1] + "0\n"
    text = line * len(clauses) % tuple(clauses.ravel().tolist())
    path.write_text(f"p cnf {variables} {len(clauses)}\n{text}")
