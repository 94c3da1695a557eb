"""A `Solver` whose variables have large numbers with gaps between them."""

import random
import tracemalloc

import pytest
from pysat.solvers import Solver as Peer
from support import k_sat, proof_holds, random_clause, satisfies

from ballsat import Solver, nearest


@pytest.mark.parametrize("seed", range(3))
def test_sparse_numbers_agree_with_dense_ones(seed):
    rng = random.Random(seed)
    names = [0, *range(1, 11), *rng.sample(range(270_000, 300_000), 20)]
    numbers = {name: number for number, name in enumerate(names)}

    def renamed(literals, table=names):
        return [table[x] if x > 0 else -table[-x] for x in literals]

    clauses = k_sat(rng, 10, 1.5) * seed
    ours, peer = Solver(clauses, with_proof=True), Peer("minisat22", clauses)
    assert not seed or ours.solve() == peer.solve()
    model = ours.get_model()
    ours.set_phases(renamed([30]))
    assert ours.get_model() == model
    while ours.get_status() is not False or ours.get_core():
        clauses += (more := k_sat(rng, 30, 0.2))
        ours.append_formula([renamed(clause) for clause in more])
        peer.append_formula(more)
        assumed = random_clause(rng, 30, 4)
        consistent, implied = ours.propagate(renamed(assumed))
        assert all(not peer.solve([*assumed, -x]) for x in renamed(implied, numbers))
        assert ours.solve(renamed(assumed + assumed[:1])) == peer.solve(assumed)
        if model := ours.get_model():
            assert consistent and len(model) == ours.nof_vars()
            values = renamed([model[name - 1] for name in names[1:] if name <= len(model)], numbers)
            assert satisfies(values, clauses + [[x] for x in assumed])
        else:
            assert set(core := renamed(ours.get_core() or [], numbers)) <= set(assumed)
            assert not peer.solve(core)
    steps = [line.rpartition("d")[1:] for line in ours.get_proof()]
    words = [[d, *map(str, renamed(map(int, rest.split()), numbers))] for d, rest in steps]
    assert proof_holds(clauses, "\n".join(" ".join(line).strip() for line in words))


def test_memory_follows_the_variables_in_use():
    large = 2**28 - 1
    tracemalloc.start()
    try:
        solver = Solver([[-1, 2]], with_proof=True)
        assert solver.solve() and solver.add_clause([-2, large], no_return=False)
        solver.set_phases([large - 1])
        assert solver.propagate([1]) == (True, [1, 2, large])
        assert solver.solve([large - 2, -large, 1]) is False
        assert sorted(solver.get_core()) == [-large, 1] and solver.get_proof()
        listed = list(solver.enum_models([1], [large - 1, large, 77]))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert listed[0] == [large - 1, large, -77] and len(set(map(tuple, listed))) == 4
    assert solver.nof_vars() == large and peak < 2**23


def test_a_repair_by_mapping_makes_no_list_of_all_variables():
    tracemalloc.start()
    try:
        result = nearest([[10**7, 2], [-2, 3]], {10**7: False, 3: False})
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert result.distance == 1 and peak < 7 * 10**7  # a list takes 8 bytes a variable
