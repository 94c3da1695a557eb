import itertools
import random

import numpy as np
import pytest
from pysat.formula import CNF, WCNF
from support import EXAMPLES, pigeons

import ballsat

CLAUSES = [[1, 2], [1, -3], [-1, 2], [-1, -2]]


@pytest.mark.parametrize(
    "form",
    [
        list,
        iter,
        np.array,
        lambda clauses: np.array(clauses, np.int8),
        lambda clauses: [np.array(clause) for clause in clauses],
        lambda clauses: CNF(from_clauses=clauses),
    ],
)
def test_forms_of_input(form):
    assert ballsat.solve(form(CLAUSES)).model == [-1, 2, -3]


@pytest.mark.parametrize(
    "clauses",
    [[[1, 0]], [[1.5]], [[True]], [["1"]], [1, 2], [[2**28]], [[2**70]], [[[1]]], "f.cnf", None],
)
def test_bad_clauses(clauses):
    with pytest.raises(ballsat.InputError):
        ballsat.solve(clauses)


def test_bad_arguments():
    weighted = WCNF()
    weighted.append([1], weight=2)
    for call in [
        lambda: ballsat.solve(weighted),
        lambda: ballsat.solve(CLAUSES, method="magic"),
        lambda: ballsat.solve(CLAUSES, method="walk", radius=1),
        lambda: ballsat.ball(CLAUSES, "zeros", -1),
        lambda: ballsat.nearest(CLAUSES, "middle"),
        lambda: ballsat.nearest(CLAUSES, [4]),
        lambda: ballsat.solve_csp(1, [[(0, 3)]]),
        lambda: ballsat.solve_csp(1, [[(1, 0)]]),
    ]:
        with pytest.raises(ballsat.InputError):
            call()


def test_reading_a_file(tmp_path):
    assert sorted(ballsat.read_dimacs(EXAMPLES / "pigeons.cnf")) == sorted(pigeons(3))
    (tmp_path / "f").write_text("1 0\n")
    with pytest.warns(UserWarning, match="no header"):
        assert ballsat.solve(ballsat.read_dimacs(tmp_path / "f")).model == [1]


def test_a_time_limit_gives_unknown():
    result = ballsat.solve(pigeons(20), time_limit=0)
    assert (result.status, result.model) == ("UNKNOWN", None)
    assert "time limit" in result.stats["reason"]


def test_csp_agrees_with_brute_force():
    rng = random.Random(0)
    for _ in range(300):
        n = rng.randint(0, 7)
        nogoods = [
            [(rng.randrange(n), rng.randrange(3)) for _ in range(rng.choice([2, 3, 3]))]
            for _ in range(rng.randint(0, 14 * n))
        ]

        def allowed(values, nogoods=nogoods):
            return not any(all(values[v] == x for v, x in nogood) for nogood in nogoods)

        found = ballsat.solve_csp(n, nogoods)
        if found is None:
            assert not any(map(allowed, itertools.product(range(3), repeat=n)))
        else:
            assert len(found) == n and allowed(found)


def test_the_public_surface():
    assert all(getattr(ballsat, name) for name in ballsat.__all__)
    assert callable(ballsat.solve) and callable(ballsat.nearest) and callable(ballsat.ball)
