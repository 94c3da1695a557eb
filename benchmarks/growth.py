"""How the leaves really grow, with the radius and with the number of variables."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count, islice, product
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

import ballsat
from ballsat.core.formula import Formula
from ballsat.core.index import Index
from ballsat.core.lane import REFUTED
from ballsat.cover.ball import BallSearch
from ballsat.cover.bounds import CONFINED_WAYS, ball_bound
from ballsat.cover.lane import Cover
from ballsat.cover.plan import Plan
from benchmarks import pictures
from benchmarks.formulas import random_clauses
from benchmarks.harness import header, listed, row

SEARCHES = {
    "Dantsin": (False, False),
    "paper": (True, False),
    "Dantsin, pruned": (False, True),
    "paper, probed": (True, True),
}
MOST_WORK = 3 * 10**8  # a curve ends where one search would need more
SEEDS = range(5)


def _gadgets(pattern: list[list[int]], copies: int) -> list[list[int]]:
    size = max(map(max, pattern))
    return [[-x - size * copy for x in clause] for copy in range(copies) for clause in pattern]


def _triples(m: int, rng: np.random.Generator) -> list[list[int]]:
    """Disjoint negative triples, and enough clauses with one positive literal to refute them."""
    others = -np.abs(random_clauses(rng, 3 * m, 3, 60 * m))
    others[:, 0] *= -1
    return _gadgets([[1, 2, 3]], m) + list(others.tolist())


# Formulas with no model within r of the all-true centre.
FAMILIES: dict[str, Callable[[int, np.random.Generator], Any]] = {
    "random, n = 3.562 r": lambda r, rng: random_clauses(rng, round(3.562 * r), 3, 18 * r),
    "short clauses": lambda r, rng: _gadgets([[1, 2]], r + 1),
    "triples that share two": lambda r, rng: _gadgets([[1, 2, 3], [1, 2, 4]], r + 1),
    "triples that share one": lambda r, rng: _gadgets([[1, 2, 3], [1, 4, 5]], r + 1),
    "disjoint, m = r": _triples,
    "disjoint, m = 0.8 r": lambda r, rng: _triples(round(0.8 * r), rng),
}


def _ball_leaves(clauses: Any, radius: int, paper: bool, prune: bool) -> int | None:
    formula = Formula.of(clauses)
    search = BallSearch(Index(formula), paper, prune, probe=paper and prune)
    search.start(np.ones(formula.variables, bool), radius, confined=True)
    return search.leaves if search.run(MOST_WORK) == REFUTED else None


def _cover_leaves(n: int, seed: int, paper: bool, prune: bool) -> int | None:
    formula = Formula.of(random_clauses(np.random.default_rng(seed), n, 3, 7 * n), n)
    cover = Cover(Index(formula), Plan.of(n, 3, paper), prune=prune)
    return cover.search.leaves if cover.run(MOST_WORK) == REFUTED else None


def _curves(xs: range, leaves: Callable[[int, int, bool, bool], int | None]) -> pictures.Curves:
    """The geometric mean over seeds of the searches that refute."""
    curves: pictures.Curves = {name: {} for name in SEARCHES}
    for (name, flags), x in product(SEARCHES.items(), xs):
        if len(curves[name]) and max(curves[name]) < x - 2 * xs.step:
            continue
        if counts := [found for seed in SEEDS if (found := leaves(x, seed, *flags))]:
            curves[name][x] = float(np.exp(np.log(counts).mean()))
    return curves


def fitted_base(curve: dict[int, float]) -> float:
    """By least squares on the logarithm."""
    return float(np.exp(np.polyfit(list(curve), np.log(list(curve.values())), 1)[0]))


def growth(_files: Path) -> None:
    by_radius = {
        name: _curves(
            range(4, 17),
            lambda r, seed, paper, prune, build=build: _ball_leaves(  # type: ignore[misc]
                build(r, np.random.default_rng(seed)), r, paper, prune
            ),
        )
        for name, build in FAMILIES.items()
    }
    by_variables = _curves(range(12, 46, 3), _cover_leaves)
    header("Fitted base", *SEARCHES)
    for name, curves in by_radius.items():
        row(f"In r: {name}", *(f"{fitted_base(curve):.2f}" for curve in curves.values()))
    row("In n: random, density 7", *(f"{fitted_base(c):.2f}" for c in by_variables.values()))
    certified = {n: 10 ** Plan.of(n, 3, True).leaf_bound.log10 for n in range(12, 46, 3)}
    pictures.growth(by_radius, by_variables, certified)


def certified_base(_files: Path) -> None:
    sizes = sorted({round(n) for n in np.geomspace(30, 10**6, 120)})
    searches = {"--method cover": True, "--method dantsin": False}
    pictures.certified_base(
        {
            name: {n: Plan.of(n, 3, paper).effective_base for n in sizes}
            for name, paper in searches.items()
        }
    )
    radii = sorted({round(r) for r in np.geomspace(5, 10**6, 300)})
    bounds = {r: ball_bound(r, 3, True, CONFINED_WAYS).log10 for r in radii}
    pictures.ball_base({r: 10 ** (log10 / r) for r, log10 in bounds.items()})


def first_ball(files: Path) -> None:
    """The work of `cover` over that of `lookahead`, where the first ball reaches its radius."""
    rng = np.random.default_rng(0)
    families: dict[str, list[Any]] = {
        name: [ballsat.read_dimacs(path) for path in listed(files / "corpus" / name)]
        for name in ("jnh", "flat")
    }
    for width, n, density in (5, 20, 21), (5, 28, 21), (5, 40, 21), (7, 24, 88):
        drawn = (Formula.of(random_clauses(rng, n, width, density * n), n) for _ in range(20))
        families[f"random {width}-SAT, {n} variables"] = list(drawn)
    header("Formulas", "Count", "Cut", "Work over `lookahead`'s, in all", "At worst")
    for name, formulas in families.items():
        covers, others = (
            [
                ballsat.solve(f, method=method, time_limit=10).stats["lanes"][method]
                for f in formulas
            ]
            for method in ("cover", "lookahead")
        )
        work = np.array([[lane["work"] for lane in lanes] for lanes in (covers, others)])
        cut = sum(lane["cut_balls"] > 0 for lane in covers)
        row(name, len(formulas), cut, work[0].sum() / work[1].sum(), (work[0] / work[1]).max())


def _work_to_find(formula: Formula, name: str, seed: int) -> int:
    if name not in SEARCHES:
        return int(ballsat.solve(formula, method=name, seed=seed).stats["lanes"][name]["work"])
    paper, prune = SEARCHES[name]
    cover = Cover(Index(formula), Plan.of(formula.variables, 3, paper), prune=prune)
    cover.run(MOST_WORK)
    return cover.work


def family(_files: Path) -> None:
    """Every algorithm that the paper describes or cites, on the same satisfiable formulas."""
    work: pictures.Curves = {n: {} for n in (*SEARCHES, "schoening", "ppz", "ppsz", "iwama-tamaki")}
    for n in range(20, 63, 6):
        rng = np.random.default_rng(n)
        drawn = (Formula.of(random_clauses(rng, n, 3, round(4.26 * n)), n) for _ in count())
        formulas = list(islice((f for f in drawn if ballsat.solve(f).model), 25))
        for name, curve in work.items():
            if max(curve.values(), default=0) < 10**6:
                each = [_work_to_find(formula, name, seed) for seed, formula in enumerate(formulas)]
                curve[n] = geometric_mean(each)
    header("Algorithm", "Fitted base", "Largest n")
    for name, curve in work.items():
        row(name, f"{fitted_base(curve):.2f}", max(curve))
    pictures.family(work, fitted_base)
