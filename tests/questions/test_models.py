import itertools
import math
import random
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from pysat.solvers import Solver
from support import all_models, dimacs, environment, k_sat, mixed, pigeons, random_clause

import ballsat
from ballsat.core.formula import Formula, encode
from ballsat.formats.output import model_lines, model_pieces
from ballsat.questions import models as listing
from ballsat.repair.centre import Centre


def count(formula, shown=None, centre=None, radius=0):
    centre = None if centre is None else Centre(formula.variables, encode(centre), encode([]))
    counter = listing.Count(listing.Scope.of(formula, encode([]), shown, centre, radius))
    for _ in counter.steps():
        pass
    return str(counter)


@pytest.mark.parametrize("patience", [listing.PATIENCE, (0, 0)])
@pytest.mark.parametrize("projected", [False, True])
@pytest.mark.parametrize("in_ball", [False, True])
def test_listing_and_counting_equal_brute_force(patience, projected, in_ball, monkeypatch):
    monkeypatch.setattr(listing, "PATIENCE", patience)
    monkeypatch.setattr(listing, "BATCH", 1)
    rng = random.Random(0)
    for _ in range(120):
        n = rng.randint(3, 12)
        used = rng.randint(3, n)
        clauses = rng.choice([k_sat(rng, used, rng.uniform(0, 4.5)), mixed(rng, used)[::2]])
        shown = sorted(rng.sample(range(1, n + 1), rng.randint(0, n))) if projected else None
        ball, rows = {}, all_models(clauses, n)
        if in_ball:
            centre, radius = random_clause(rng, n, rng.randint(0, n)), rng.randint(0, n)
            flips = sum((rows[:, abs(x) - 1] != (x > 0) for x in centre), np.zeros(len(rows)))
            ball, rows = {"center": centre, "radius": radius}, rows[flips <= radius]
        variables = range(1, n + 1) if shown is None else shown
        expected = {tuple(v if row[v - 1] else -v for v in variables) for row in rows.tolist()}
        formula = Formula.of(clauses, n)
        assert sorted(map(tuple, ballsat.models(formula, project=shown, **ball))) == sorted(
            expected
        )
        assert count(formula, shown, *ball.values()) == str(len(expected))


def test_scarce_models_equal_pysats():
    rng = random.Random(3)
    for _ in range(6):
        clauses, shown = k_sat(rng, 110, 4.1), list(range(1, 21))
        with Solver(bootstrap_with=clauses) as peer:
            expected = []
            while peer.solve():
                expected.append(peer.get_model()[:20])
                peer.add_clause([-x for x in expected[-1]])
        assert sorted(ballsat.models(clauses, project=shown)) == sorted(expected)


def test_variables_in_no_clause_are_not_searched():
    formula = Formula.of([[1, 2], [7, -7]], 20_000)
    assert count(formula).endswith(f"{3 * pow(2, 19_998, 10**9) % 10**9:09}")
    near = sum(math.comb(19_998, k) * ways for k, ways in [(0, 3), (1, 3), (2, 2)])
    assert count(formula, None, range(-20_000, 0), 3) == str(near)


def test_memory_does_not_grow():
    script = """if True:
        import ballsat, collections, itertools, resource
        models = ballsat.models([[v, v + 1, -v - 2] for v in range(1, 60)])
        for amount in 20_000, 500_000:
            collections.deque(itertools.islice(models, amount), 0)
            print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    """
    early, late = map(
        int, subprocess.check_output([sys.executable, "-c", script], env=environment()).split()
    )
    assert late < 1.1 * early


def test_limits_and_assumptions():
    assert len(list(ballsat.models([[1, 200]], limit=70))) == 70
    assert list(ballsat.models([[1, 2]], assume={1: False})) == [[-1, 2]]
    assert (list(ballsat.models([])), list(ballsat.models([[]]))) == ([[]], [])
    with pytest.raises(TimeoutError):
        list(ballsat.models(pigeons(20), time_limit=0))
    for options in {"radius": 1}, {"project": [3]}, {"project": [-1]}, {"limit": -1}:
        with pytest.raises(ballsat.InputError):
            ballsat.models([[1, 2]], **options)


def test_the_file_may_project(tmp_path, monkeypatch):
    monkeypatch.setattr("ballsat.formats.source.CHUNK", 32)
    long = " ".join(map(str, itertools.repeat(3, 50)))
    (tmp_path / "f").write_text(
        f"c ind is short\nc ind 1 0\n{dimacs([[1], [2, 3, 4]])}c p show {long} 2 0"
    )
    assert len(list(ballsat.models(ballsat.read_dimacs(tmp_path / "f")))) == 4


def test_a_large_variable_costs_no_array_in_a_projection_or_a_count():
    large = 2**28 - 1
    formula = Formula.of([[-1, large], [1, 2]])
    tracemalloc.start()
    try:
        listed = sorted(ballsat.models(formula, project=[1, large]))
        counter = listing.Count(listing.Scope(formula))
        list(counter.steps())
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert listed == [[-1, -large], [-1, large], [1, large]] and peak < 2**23
    assert (counter.number, counter.doublings) == (4, large - 3)


@pytest.mark.parametrize("ball", [{}, {"center": [-1, 7, -290, 299], "radius": 1}])
def test_unused_variables_need_no_search(ball, monkeypatch):
    clauses = [[-1, 300], [1, 2], [-2, 280]]
    searched = list(ballsat.models(clauses, limit=300, **ball))
    monkeypatch.setattr(listing, "MANY_UNUSED", 100)
    assert len(listing.Models(listing.Scope(Formula.of(clauses))).listing.kept) == 4 + 64
    widened = list(ballsat.models(clauses, limit=300, **ball))
    assert len(set(map(tuple, widened))) == 300 and (ball or widened == searched)
    for model in widened:
        assert len(model) == 300 and all(set(clause) & set(model) for clause in clauses)
        assert len(set(ball.get("center", [])) - set(model)) <= 1


def test_a_long_line_comes_in_pieces():
    rows, variables = np.random.default_rng(0).random((2, 70_000)) < 0.5, np.arange(1, 70_001)
    pieces = list(model_pieces(rows, variables))
    assert len(pieces) > 2 and b"".join(pieces) == model_lines(rows, variables)
