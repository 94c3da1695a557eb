import copy
import pickle
import random
import signal
import threading

import numpy as np
import pytest
from pysat.card import CardEnc, EncType
from pysat.solvers import Solver as Peer
from support import (
    EXAMPLES,
    ROOT,
    SAT,
    all_models,
    circuit,
    k_sat,
    pigeons,
    proof_holds,
    pysat_status,
    random_clause,
    satisfies,
)

import ballsat
from ballsat import Solver

# Unless 500 holds, it is unsatisfiable and far too hard.
ENDLESS = [[-1, -21], *([*clause, 500] for clause in k_sat(random.Random(0), 499, 14, 4))]


@pytest.mark.parametrize("seed", range(4))
def test_random_calls_agree_with_pysat(seed):
    rng = random.Random(seed)
    for _ in range(25):
        n = rng.choice([4, 12, 60])
        clauses = k_sat(rng, n, rng.uniform(0, 3.8))
        with Solver(bootstrap_with=clauses) as ours, Peer("cadical195", clauses) as peer:
            for _ in range(40):
                n += rng.random() < 0.1
                literals = [
                    rng.choice([1, -1]) * rng.randint(1, n) for _ in range(rng.randint(0, 7))
                ]
                action = rng.random()
                if action < 0.35 and len(literals) > 1:
                    clauses.append(literals[:4])
                    for solver in ours, peer:
                        solver.add_clause(clauses[-1])
                elif action < 0.4:
                    clauses += (more := k_sat(rng, n, 0.3))
                    for solver in ours, peer:
                        solver.append_formula(more)
                elif action < 0.45:
                    ours.set_phases([x for x in literals if abs(x) <= ours.nof_vars()])
                elif ours.solve(assumptions=literals):
                    assert peer.solve(literals) and ours.get_core() is None
                    assert satisfies(ours.get_model(), clauses + [[x] for x in literals])
                    assert len(ours.get_model()) == ours.nof_vars() == peer.nof_vars()
                else:
                    core = ours.get_core() or []
                    assert not peer.solve(literals) and ours.get_model() is None
                    assert set(core) <= set(literals) and not peer.solve(core)
            assert ours.nof_clauses() == len(clauses)


def test_many_calls_on_the_same_clauses():
    rng = random.Random(0)
    for _ in range(12):
        clauses = rng.choice([circuit(rng, 60), k_sat(rng, 60, 3), k_sat(rng, 60, 0.8, 2) + [[60]]])
        with Solver(clauses) as ours, Peer("minisat22", clauses) as peer:
            for _ in range(100):
                literals = random_clause(rng, 60, rng.randint(0, 8))
                assert ours.solve(literals) == (found := peer.solve(literals))
                assert not found or satisfies(ours.get_model(), clauses + [[x] for x in literals])


def test_enumeration_blocks_models_and_heeds_new_clauses():
    rng = random.Random(0)
    for _ in range(30):
        clauses, assumed = [*k_sat(rng, 11, 1.3), [11, -11]], random_clause(rng, 11, 1)
        solver, seen, late = Solver(clauses), [], random_clause(rng, 11, 2)
        when = rng.choice([3, 50, 10**6])
        for model in solver.enum_models(assumed):
            assert model == solver.get_model() and (len(seen) < when or satisfies(model, [late]))
            seen.append(model)
            if len(seen) == when:
                solver.add_clause(late)
                clauses.append(late)
        assert len(set(map(tuple, seen))) == len(seen)
        left = sum(satisfies(model, clauses) for model in seen)
        assert left == len(all_models([*clauses, assumed], 11)) and not solver.solve(assumed)
        assert solver.solve() == (pysat_status([*clauses, [-assumed[0]]]) == SAT)
    assert sorted(Solver([[1, 2, 3]]).enum_models([-3], [2, 1])) == [[-2, 1], [2, -1], [2, 1]]


def test_phases_are_kept():
    solver = Solver("g3", [[1, 2, 3], [4, -4]])
    for phases in [1, -2, 3, 4], [-1, 2, -3, -4]:
        solver.set_phases(phases)
        assert solver.solve([-phases[0]]) and solver.solve() and solver.get_model() == phases


def test_it_keeps_what_it_has_learnt():
    solver = Solver([[*clause, 100] for clause in pigeons(7)])
    assert solver.solve([-100]) is False
    solver.add_clause([101, 102])
    assert solver.solve([-100, 101], time_limit=0) is False


def test_a_time_limit_and_an_interrupt_leave_it_usable():
    solver = Solver(ENDLESS)
    assert solver.solve([-500], time_limit=0) is None
    assert (solver.get_model(), solver.get_core()) == (None, None)
    handler = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        for delay in range(1, 12):
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_VIRTUAL, delay / 500)
                solver.solve([-500])
            assert solver.solve([500]) and solver.solve([-500, 1, 21]) is False
    finally:
        signal.signal(signal.SIGVTALRM, handler)


def test_nearest_on_the_same_clauses():
    solver = Solver(bootstrap_with=ballsat.read_dimacs(EXAMPLES / "laptop.cnf"))
    solver.add_clause(np.array([3]))
    assert solver.nearest(EXAMPLES / "laptop-order.txt").distance == 3
    assert solver.nearest("zeros", assumptions=["SLIM_CASE"]).conflict == ["SLIM_CASE"]


def test_bad_calls_change_nothing():
    solver = Solver([[1]])
    for clause in [2, 0], [2, True], "12", [2**28], [2**64], (2, 1.0), {2: False}, None:
        for call in solver.add_clause, solver.solve, lambda c: solver.append_formula([[-1], c]):
            with pytest.raises(ballsat.InputError):
                call(clause)
    assert solver.solve() and (solver.nof_vars(), solver.nof_clauses()) == (1, 1)
    assert solver.add_clause([-1], no_return=False) is False
    solver.delete()
    with pytest.raises(ballsat.InputError, match="deleted"):
        solver.solve()


def test_propagation_agrees_with_pysat():
    rng = random.Random(0)
    for _ in range(60):
        clauses = k_sat(rng, 30, 2) + k_sat(rng, 30, 0.6, 2)
        ours, peer = Solver(clauses), Peer("minisat22", clauses)
        for _ in range(20):
            if rng.random() < 0.2:
                clause = random_clause(rng, 33, rng.randint(1, 3))
                assert ours.add_clause(clause) is peer.add_clause(clause)
            literals, saving = random_clause(rng, 33, rng.randint(0, 5)), rng.randrange(3)
            (consistent, implied), expected = (s.propagate(literals, saving) for s in (ours, peer))
            assert consistent == expected[0]
            assert not consistent or sorted(implied) == sorted(expected[1])
        assert ours.solve() == peer.solve()


def test_propagation_leaves_the_last_answer():
    solver = Solver([[-1, 2], [-2, 3]])
    assert solver.get_status() is None and solver.solve([1, 1])
    assert solver.propagate([-3]) == (True, [-3, -2, -1])
    assert solver.get_status() and solver.get_model() == [1, 2, 3]
    assert solver.solve([1, -3]) is solver.get_status() is False


def test_budgets_hold_until_they_are_lifted():
    solver = Solver(pigeons(7))
    assert solver.accum_stats() == dict.fromkeys(Peer().accum_stats(), 0)
    for spent in 100, 200:
        solver.conf_budget(100)
        assert solver.solve_limited() is solver.solve_limited() is solver.get_status() is None
        assert solver.accum_stats()["conflicts"] == spent
    solver.conf_budget(-1)
    before = solver.accum_stats()["propagations"]
    solver.prop_budget(1000)
    assert solver.solve_limited() is None
    assert 1000 <= solver.accum_stats()["propagations"] - before <= 1000 + solver.nof_vars()
    assert solver.solve([1, 8]) is False  # which lifts it
    assert solver.solve_limited() is False and all(solver.accum_stats().values())


def test_counts_and_budgets_outlast_a_reload():
    solver = Solver(pigeons(9))
    solver.conf_budget(20)
    assert solver.solve_limited() is None
    solver.conf_budget(30)
    solver.append_formula([[v, v + 1] for v in range(100, 3000)])
    assert solver.solve_limited() is None and solver.accum_stats()["conflicts"] == 50


def test_another_thread_interrupts():
    solver = Solver("g4", ENDLESS, True)
    threading.Timer(0.05, solver.interrupt).start()
    assert solver.solve_limited([-500], expect_interrupt=True) is None
    assert solver.solve_limited([500]) is None
    solver.clear_interrupt()
    assert solver.solve_limited([500]) and solver.time_accum() >= solver.time() >= 0
    assert solver.time_accum() > 0
    solver.delete()
    solver.interrupt()  # as a timer does that fires late
    solver.new(bootstrap_with=[[1]])
    assert solver.solve_limited() and solver.time_accum() == 0


def test_a_proof_refutes_the_clauses_and_the_core():
    rng = random.Random(0)
    for _ in range(6):
        solver, clauses, n = Solver(with_proof=True), [], 40
        while solver.get_status() is not False or solver.get_core():
            n += 2
            clauses += (more := k_sat(rng, n, 0.6))
            solver.append_formula(more)
            if not solver.solve(random_clause(rng, n, 3)):
                units = [[literal] for literal in solver.get_core() or []]
                assert proof_holds(clauses + units, "\n".join(solver.get_proof()))
    solver = Solver(pigeons(6), with_proof=True)
    assert solver.get_proof() == [] and not solver.solve()
    assert proof_holds(pigeons(6), "\n".join(solver.get_proof())) and Solver().get_proof() is None


def test_a_proof_follows_an_enumeration():
    solver = Solver([[1, 2, 3, 4, 5, 6]], with_proof=True)
    blocks = [[-x for x in model] for model in solver.enum_models()]
    assert proof_holds([[1, 2, 3, 4, 5, 6], *blocks], "\n".join(solver.get_proof()))


def test_what_only_some_engines_offer_is_refused():
    solver = Solver(native_card=True)
    assert {name for name in dir(Peer) if name[0] != "_"} <= set(dir(solver))
    assert not solver.supports_atmost()
    for call in (
        lambda: solver.add_atmost([1, 2], 1),
        lambda: solver.add_xor_clause([1, 2]),
        lambda: solver.connect_propagator(None),
        lambda: solver.append_formula(CardEnc.atmost([1, 2, 3], encoding=EncType.native)),
    ):
        with pytest.raises(NotImplementedError, match="ballsat has no"):
            call()
    with pytest.raises(TypeError, match="with_prof"):
        Solver(with_prof=True)


@pytest.mark.parametrize("method", ["add_clause", "append_formula"])
def test_a_new_clause_ends_the_last_answer(method):
    solver = Solver([[1, 2]])
    add, clause = getattr(solver, method), {"add_clause": [-1], "append_formula": [[-1]]}[method]
    assert solver.solve([1])
    with pytest.raises(ballsat.InputError):
        add([0])
    assert solver.get_status() and solver.get_model()
    add(clause)
    assert (solver.get_status(), solver.get_model()) == (None, None)
    assert solver.solve([1]) is False
    add(clause)
    assert (solver.get_status(), solver.get_core()) == (None, [1])
    assert solver.add_clause([-2], no_return=False) is solver.get_status() is False


COPIERS = {
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "pickle": lambda solver: pickle.loads(pickle.dumps(solver)),
}


def observed(solver):
    getters = "get_status", "get_core", "get_proof", "accum_stats", "nof_vars", "nof_clauses"
    return [getattr(solver, name)() for name in (*getters, "get_model", "time_accum")]


@pytest.mark.parametrize("copier", COPIERS)
@pytest.mark.parametrize("stride", [1, 9_000], ids=["dense", "sparse"])
def test_a_copy_is_a_solver_of_its_own(copier, stride):
    rng = random.Random(stride)

    def spread(clause):
        return [stride * literal for literal in clause]

    clauses = list(map(spread, k_sat(rng, 40, 3.3)))
    solver = ballsat.Solver(bootstrap_with=clauses, with_proof=True, use_timer=True)
    for _ in range(12):
        solver.solve(spread(random_clause(rng, 40, 4)))
        twin, before = COPIERS[copier](solver), observed(solver)
        assert observed(twin) == before
        added = list(map(spread, k_sat(rng, 40, 0.2)))
        twin.append_formula(added)
        assert twin.solve() == (pysat_status(clauses + added) == SAT)
        assert observed(solver) == before
        solver.delete()
        solver, clauses = twin, clauses + added
    assert solver.solve() is False and solver.get_proof()[-1] == "0"
    assert stride > 1 or proof_holds(clauses, "\n".join(solver.get_proof()) + "\n")


class Labelled(ballsat.Solver):
    label = None


@pytest.mark.parametrize("copier", COPIERS)
def test_a_copy_keeps_phases_budgets_and_a_subclass(copier):
    solver = Labelled(bootstrap_with=[[1, 2, 3]])
    solver.label = "mine"
    solver.set_phases([1, -2, 3])
    twin = COPIERS[copier](solver)
    assert twin.solve() and twin.get_model() == [1, -2, 3] and twin.label == "mine"
    solver.append_formula(pigeons(9))
    solver.conf_budget(10)
    assert COPIERS[copier](solver).solve_limited() is None
    solver.delete()
    with pytest.raises(ballsat.InputError, match="deleted"):
        COPIERS[copier](solver).solve()


def test_a_stored_pickle_opens():
    solver = pickle.loads((ROOT / "tests" / "data" / "solver-1.pickle").read_bytes())
    assert solver.get_model() == [1, 2, 3] and solver.solve([1, -3]) is False
