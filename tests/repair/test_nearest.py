import json
import random
import signal

import pytest
from support import (
    EXAMPLES,
    SAT,
    UNSAT,
    circuit,
    k_sat,
    least_distance,
    lines,
    mixed,
    model_in,
    pysat_ball,
    random_clause,
    rc2_distance,
    run,
    satisfies,
    start,
)

import ballsat
from ballsat.core.formula import Formula, encode
from ballsat.questions.nearest import Nearest
from ballsat.race.lanes import BALL_METHODS, NEAREST_METHODS
from ballsat.repair.centre import Centre

LAPTOP = EXAMPLES / "laptop.cnf"


def case(rng, n, family=mixed):
    """Clauses, a centre that is often partial, and assumptions."""
    clauses = family(rng, n)
    clauses = rng.sample(clauses, round(len(clauses) * rng.uniform(0.5, 1))) + [[n, -n]]
    centre = random_clause(rng, n, rng.choice([n, n, rng.randint(0, n)]))
    return clauses, centre, random_clause(rng, n, min(n, rng.choice([0, 0, 1, 2])))


def check_nearest(clauses, centre, assumed, method, expected):
    result = ballsat.nearest(clauses, centre, assume=assumed, method=method)
    assert result.distance == result.lower_bound == expected
    assert result.status == (UNSAT if expected is None else "OPTIMUM FOUND")
    if result.model:
        assert satisfies(result.model, clauses + [[x] for x in assumed])
        assert len(set(centre) - set(result.model)) == expected


@pytest.mark.parametrize("method", NEAREST_METHODS)
def test_distances_equal_brute_force(method):
    rng = random.Random(method)
    for _ in range(400):
        n = rng.randint(1, 12)
        clauses, centre, assumed = case(rng, n)
        expected = least_distance(clauses + [[x] for x in assumed], n, centre)
        check_nearest(clauses, centre, assumed, method, expected)


@pytest.mark.parametrize("method", NEAREST_METHODS)
def test_distances_equal_rc2(method):
    rng = random.Random(method)
    for _ in range(250):
        clauses, centre, assumed = case(rng, rng.randint(15, 45), rng.choice([mixed, circuit]))
        expected = rc2_distance(clauses + [[x] for x in assumed], centre)
        check_nearest(clauses, centre, assumed, method, expected)


@pytest.mark.parametrize("method", ["auto", "bound"])
def test_sparse_repairs_in_many_parts(method):
    rng = random.Random(method)
    for _ in range(30):
        n = rng.randint(100, 600)
        model = random_clause(rng, n, n)
        clauses = [c for c in k_sat(rng, n, 4.8) if set(model).intersection(c)] + [[n, -n]]
        centre = [-x for x in model[:18]] + model[18:]
        check_nearest(clauses, centre, [], method, rc2_distance(clauses, centre))


@pytest.mark.parametrize("method", ["auto", "bound", "cores"])
def test_the_gaps_of_independent_parts_add_up(method):
    triangles = [[3 * i + a, 3 * i + b] for i in range(200) for a, b in [(1, 2), (2, 3), (1, 3)]]
    assert ballsat.nearest(triangles, "zeros", method=method).distance == 400


@pytest.mark.parametrize("method", BALL_METHODS)
def test_balls_agree_with_brute_force_and_a_cardinality_encoding(method):
    rng = random.Random(method)
    for _ in range(350):
        n = rng.randint(1, 13)
        clauses, centre, assumed = case(rng, n, mixed if n < 3 else rng.choice([mixed, k_sat]))
        pinned = clauses + [[x] for x in assumed]
        distance = least_distance(pinned, n, centre)
        radius = rng.randint(0, n + 1) if distance is None else max(0, distance - rng.randint(0, 1))
        result = ballsat.ball(clauses, centre, radius, assume=assumed, method=method)
        assert result.status == (SAT if distance is not None and distance <= radius else UNSAT)
        assert result.status == pysat_ball(pinned, n, centre, radius)
        assert result.stats.get("leaves", 0) <= result.stats.get("leaf_bound", 0)
        if result.model:
            assert satisfies(result.model, pinned)
            assert len(set(centre) - set(result.model)) == result.distance <= radius


def test_unused_variables_keep_the_centre():
    result = ballsat.nearest([[-5000], [7, -9]], "ones", assume=[-20])
    assert [x for x in result.model if x < 0] == [-20, -5000]


@pytest.mark.parametrize("method", NEAREST_METHODS)
def test_every_moment_tells_the_truth(method, monkeypatch):
    monkeypatch.setattr("ballsat.race.turns.FIRST_ROUND", 4096)
    monkeypatch.setattr("ballsat.race.turns.LONGEST_ROUND", 4096)
    monkeypatch.setattr("ballsat.race.near_shares.OPENING", 0)
    rng = random.Random(method)
    for _ in range(25):
        clauses, centre = k_sat(rng, 45, 3), random_clause(rng, 45, 45)
        best = rc2_distance(clauses, centre)
        question = Nearest(
            Formula.of(clauses, 45), Centre(45, encode(centre), encode([])), None, method
        )
        for _ in question.steps():
            result = question.result("stopped")
            assert result.status in (SAT, "UNKNOWN")
            assert result.lower_bound <= best <= (result.distance or best)
        assert question.result(None).distance == best


def test_an_interrupted_run_gives_its_best_and_claims_no_optimum(cnf):
    clauses = k_sat(random.Random(1), 3000, 3)
    process = start("nearest", cnf(clauses), "--center", "zeros")
    output = process.stdout.readline() + process.stdout.readline()
    process.send_signal(signal.SIGTERM)
    output += process.stdout.read()
    assert process.wait() == 10 and lines(output, "s") == [SAT]
    distances = [int(line) for line in lines(output, "o")]
    assert distances == sorted(set(distances), reverse=True)
    assert satisfies(model_in(output), clauses)
    assert sum(x > 0 for x in model_in(output)) == distances[-1]
    assert any(line.startswith("lower bound ") for line in lines(output, "c"))


def test_the_command_lists_changes_by_name(tmp_path):
    order, stats = EXAMPLES / "laptop-order.txt", tmp_path / "stats.json"
    flags = ["--assume", "SLIM_CASE=on", "--cross-check", "--stats", stats]
    done = run("nearest", LAPTOP, "--center", order, *flags)
    assert done.returncode == 30 and lines(done.stdout, "o") == ["1"]
    assert "c change 3 GRAPHICS_CARD: true -> false\n" in done.stdout
    assert json.loads(stats.read_text())["cross_check"] == "agrees"


@pytest.mark.parametrize(
    ("centre", "flags", "message"),
    [
        ("1 -1 0", [], "both 1 and -1"),
        ("9 0", [], "variable 9 in the centre is out of range"),
        ("1 0", ["--assume", "3", "--assume", "!GRAPHICS_CARD"], "both 3 and !GRAPHICS_CARD"),
        ("1 0", ["--assume", "0"], "--assume: 0"),
        ("1 0", ["--assume", "-12"], "variable 12 in the assumptions"),
        (
            "1\nBIG_CAES\n",
            [],
            "<stdin>:2: 'BIG_CAES' is not a variable's name; did you mean 'BIG_CASE'",
        ),
        ("s UNSATISFIABLE\n", [], "holds no model"),
        ("", [], "empty"),
    ],
)
def test_bad_centres(centre, flags, message):
    done = run("nearest", LAPTOP, "--center", "-", *flags, stdin=centre)
    assert done.returncode == 1 and message in done.stderr and not lines(done.stdout, "s")


def test_changes_are_found_among_very_large_variables():
    large = 3 * 2**20
    clauses = [[-1, large], [1], [-large, 2**20 + 1]]
    for centre in "zeros", [-large, -1, -(2**20) - 1, 5]:
        result = ballsat.nearest(clauses, centre)
        assert result.distance == 3 and set(result.changes) == {1, 2**20 + 1, large}
        assert result.values.sum() == 3 + (centre != "zeros")
