import itertools
import random
from functools import partial

import numpy as np
import pytest
from pysat.formula import (
    CNF,
    ITE,
    PYSAT_FALSE,
    PYSAT_TRUE,
    WCNF,
    And,
    Atom,
    CNFPlus,
    Equals,
    Formula,
    Implies,
    Neg,
    Or,
    WCNFPlus,
    XOr,
)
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
    [[[1, 0]], [[1.5]], [[True]], [["1"]], [1, 2], [[2**28]], [[2**70]], [[[1]]], "f.cnf", None]
    + ["", {}, [b"12"], [{1: False}], {(1, 2): 3}, [[True, 2]], [""], WCNF(), WCNFPlus()]
    + [np.ma.array([[1, 2]], mask=[[0, 1]]), np.ones((1, 2), bool)],
)
def test_bad_clauses(clauses):
    with pytest.raises(ballsat.InputError):
        ballsat.solve(clauses)


def test_bad_arguments():
    weighted = WCNF()
    weighted.append([1], weight=2)
    counted = CNFPlus()
    counted.append([[1, 2], 1], is_atmost=True)
    for call in [
        lambda: ballsat.solve(weighted),
        lambda: ballsat.solve(CLAUSES, method="magic"),
        lambda: ballsat.solve(CLAUSES, method="walk", radius=1),
        lambda: ballsat.ball(CLAUSES, "zeros", -1),
        lambda: ballsat.nearest(CLAUSES, "middle"),
        lambda: ballsat.nearest(CLAUSES, [4]),
        lambda: ballsat.solve(counted),
        lambda: ballsat.solve(CLAUSES, method=np.array(["auto", "walk"])),
        *(partial(ballsat.solve, CLAUSES, time_limit=t) for t in ("5", np.nan, True)),
        *(partial(ballsat.solve, CLAUSES, seed=seed) for seed in (-1, 1.5, None)),
        *(
            partial(ballsat.nearest, CLAUSES, centre)
            for centre in ([True], [True, -2, 3], [1, 1, 1], [1, 0, 1], {1: "no?"}, {-1: True}, 3)
        ),
        *(
            partial(ballsat.nearest, CLAUSES, "ones", assume=assume)
            for assume in (1, "x", b"\1", {1: None}, {1: 2}, [True], np.ones(3, bool))
        ),
        *(partial(ballsat.read_dimacs, path) for path in (0, None, "a\0")),
        lambda: ballsat.read_dimacs(EXAMPLES / "pigeons.cnf", strict="no"),
        *(
            partial(ballsat.solve_csp, 2, nogoods)
            for nogoods in (None, [1], [[1]], [[(0, 1.0)]], [[(0, 1, 2)]], [[{0, 1}]], ["ab"])
        ),
        lambda: ballsat.solve_csp(1, [[(0, 3)]]),
        lambda: ballsat.solve_csp(1, [[(1, 0)]]),
    ]:
        with pytest.raises(ballsat.InputError):
            call()


def expression(rng, leaves, depth):
    """A PySAT formula, and its truth table as a bitset."""
    if not depth or rng.random() < 0.2:
        return rng.choice(leaves)
    (a, x), (b, y), (c, z) = (expression(rng, leaves, depth - 1) for _ in range(3))
    kind, parts, table = rng.choice(
        [
            (And, (a, b), x & y),
            (Or, (a, b), x | y),
            (Neg, (a,), 255 ^ x),
            (Implies, (a, b), 255 ^ x | y),
            (Equals, (a, b), 255 ^ x ^ y),
            (XOr, (a, b), x ^ y),
            (ITE, (a, b, c), x & y | (255 ^ x) & z),
        ]
    )
    return kind(*parts), table


def test_pysat_expressions_are_read_whole():
    rng = random.Random(0)
    for _ in range(600):
        Formula.cleanup()
        leaves = [(Atom("x"), 0xAA), (Atom("y"), 0xCC), (Atom("z"), 0xF0)]
        formula, table = expression(rng, [*leaves, (PYSAT_TRUE, 255), (PYSAT_FALSE, 0)], 3)
        assert (ballsat.solve(formula).model is not None) == (table != 0), formula


def test_mappings_and_truth_values():
    clauses = [[-1], [-2]]
    for centre in ({1: False, 2: 0}, [False, False], ballsat.solve(clauses).values):
        assert ballsat.nearest(clauses, centre).distance == 0
    assert ballsat.nearest(clauses, {2: np.True_}).distance == 1
    assert ballsat.nearest([[1, 2]], "ones", assume={1: False}).model == [-1, 2]
    assert ballsat.solve_csp(1, [{0: 0}, {0: 2}]) == [1]
    assert ballsat.solve(CLAUSES, seed=2**80, method="walk").model == [-1, 2, -3]


def test_reading_a_file(tmp_path):
    assert sorted(ballsat.read_dimacs(EXAMPLES / "pigeons.cnf")) == sorted(pigeons(3))
    (tmp_path / "f").write_text("1 0\n")
    with pytest.warns(UserWarning, match="no header"):
        assert ballsat.solve(ballsat.read_dimacs(tmp_path / "f")).model == [1]


@pytest.mark.parametrize("limit", [0, -0.1])
def test_a_time_limit_gives_unknown(limit):
    result = ballsat.solve(pigeons(20), time_limit=limit)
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


def test_a_result_is_true_with_a_model_and_false_when_refuted():
    assert ballsat.solve([[1]]) and ballsat.solve([]) and ballsat.nearest([[1]], "zeros")
    assert not ballsat.solve([[1], [-1]]) and not ballsat.ball([[1]], "zeros", 0)
    unknown = ballsat.solve(pigeons(30), method="dantsin", time_limit=0)
    with pytest.raises(ValueError, match="UNKNOWN"):
        bool(unknown)
