"""Random calls on a `Solver` whose schedule is tiny, so that removed variables are named again."""

import os
import random
from collections import Counter

import pytest
from learn.shapes import miter, parities, symmetric
from pysat.solvers import Solver as Peer
from support import circuit, k_sat, pigeons, proof_holds, random_clause, satisfies

from ballsat import Solver
from ballsat.learn.options import Options
from ballsat.questions import incremental, rival

CASES = int(os.environ.get("BALLSAT_CASES", "160")) // 10
FAMILIES = {
    "circuit": lambda rng: circuit(rng, rng.randint(15, 90)),
    "random": lambda rng: k_sat(rng, rng.randint(20, 70), rng.uniform(1, 4)),
    "miter": miter,
    "parities": parities,
    "symmetric": symmetric,
}


class Sequence:
    """Makes each call on ballsat and on PySAT, and compares what they say."""

    def __init__(self, rng, family, proving):
        self.rng, self.proving, self.seen = rng, proving, Counter()
        self.ours, self.peer, self.clauses = Solver(with_proof=proving), Peer("minisat22"), []
        self.ours._calls.options = Options(
            interval=rng.choice([1, 2]), stride=rng.choice([0, 10**6])
        )
        waiting = family(rng)
        self.variables = max(abs(x) for clause in waiting for x in clause)
        self.waiting = [waiting.pop(rng.randrange(len(waiting))) for _ in range(len(waiting) // 9)]
        for clause in waiting:
            self.add(clause)

    def literals(self, count):
        self.variables += self.rng.random() < 0.1
        return [random_clause(self.rng, self.variables, 1)[0] for _ in range(count)]

    def add(self, clause):
        self.clauses.append(clause)
        self.ours.add_clause(clause)
        self.peer.add_clause(clause)

    def step(self):
        rng, action = self.rng, self.rng.random()
        if action < 0.2 and self.waiting:
            self.add(self.waiting.pop())
        elif action < 0.3:
            self.add(self.literals(rng.choice([1, 2, 3, 3, 4, 9])))
        elif action < 0.34:
            (one,), self.variables = self.literals(1), self.variables + 1
            self.add([one, -self.variables])
            self.add([-one, self.variables])
        elif action < 0.38 and self.ours.get_model():
            self.add([-x for x in self.ours.get_model()])
        elif action < 0.4:
            self.ours.set_phases(self.literals(2))
        elif action < 0.43:
            self.propagate(self.literals(2))
        elif action < 0.53:  # it may stop in the middle of a round
            self.ours.solve(self.literals(2), time_limit=0)
        else:
            self.solve(self.literals(rng.choice([0, 0, 1, 2, 5])))

    def propagate(self, literals):
        consistent, implied = self.ours.propagate(literals)
        if not consistent:
            assert not self.peer.solve(literals)
            return
        assert not any(self.peer.solve([*literals, -x]) for x in implied)
        true = {*implied, *self.fixed(), *literals}
        for clause in self.clauses:
            is_open = true.isdisjoint(clause)
            assert not is_open or len({x for x in clause if -x not in true}) > 1

    def fixed(self):
        """What `propagate` takes as given."""
        literals = (x for v in range(1, self.ours.nof_vars() + 1) for x in (v, -v))
        return [x for x in literals if self.ours.propagate([x]) == (True, [])]

    def solve(self, literals):
        engine, units = self.ours._calls.engine, [[x] for x in literals]
        stacked = engine.extension.stack.top if engine else 0
        found = self.ours.solve(literals)
        assert found == self.peer.solve(literals)
        if found:
            assert satisfies(self.ours.get_model(), self.clauses + units)
        else:
            core = self.ours.get_core() or []
            assert set(core) <= set(literals) and not self.peer.solve(core)
            if self.proving and (not core or self.rng.random() < 0.2):
                proof = "\n".join(self.ours.get_proof())
                assert proof_holds(self.clauses + [[x] for x in core], proof)
        counts = self.ours._calls.counts()
        self.seen.update([found, *(key for key in ("merged", "eliminated") if counts.get(key))])
        self.seen.update(restored=self.ours._calls.engine.extension.stack.top < stacked)

    def is_refuted(self):
        return self.ours.get_status() is False and not self.ours.get_core()


@pytest.mark.parametrize("mode", ["plain", "proving", "racing"])
@pytest.mark.parametrize("family", FAMILIES)
def test_random_calls_agree_with_pysat(family, mode, monkeypatch):
    rng, seen = random.Random(family + mode), Counter()
    monkeypatch.setattr(incremental, "TURN", 300)
    if mode == "racing":
        monkeypatch.setattr(rival, "SETUP", 0)
        monkeypatch.setattr(rival, "LITERAL_WORK", 0)
        monkeypatch.setattr(rival, "ASSUMPTION_WORK", 0)
    for _ in range(CASES // 2 if mode == "racing" else CASES):
        sequence = Sequence(rng, FAMILIES[family], mode == "proving")
        for _ in range(60):
            if not sequence.is_refuted():
                sequence.step()
        seen += sequence.seen
    assert all(seen[key] for key in (True, False, "merged", "eliminated", "restored")), seen


def test_forced_phases_hold_for_variables_that_were_removed():
    rng = random.Random(0)
    for _ in range(40):
        clauses = circuit(rng, 60)
        solver, wanted = Solver(clauses), random_clause(rng, 60, 60)
        solver._calls.options = Options(interval=1, stride=0)
        for _ in range(10):
            solver.solve(random_clause(rng, 5, 2))
        solver.set_phases(wanted)
        for _ in range(10):
            solver.solve(random_clause(rng, 5, 2))
        if solver.solve([1]) and solver.solve([-1]) and solver.solve([1]):
            kept = set(wanted) & set(solver.get_model()) | {1}
            better = [[x] for x in kept] + [list(set(wanted) - kept)]
            assert not Peer("minisat22", clauses + better).solve()


def test_a_hard_call_gets_symmetry_and_leaves_every_model():
    holes = 16
    switch = holes * (holes + 1) + 1
    solver = Solver([[*clause, -switch] if 1 in clause else clause for clause in pigeons(holes)])
    solver.append_formula([[-v, v + 1] for v in range(1000, 1100)])
    assert solver.solve([1000, switch, -2000]) is False and solver.get_core() == [switch]
    for hole in range(holes):
        assert solver.solve([holes + 1 + hole])


def test_a_hard_call_gets_the_walk():
    clauses = k_sat(random.Random(0), 3000, 4)
    solver = Solver(clauses)
    solver.prop_budget(3 * 10**7)
    assert solver.solve_limited([1, -2]) and satisfies(solver.get_model(), [*clauses, [1], [-2]])


def test_a_hard_calls_core_leaves_out_assumptions_that_only_touch_the_refuted_clauses():
    switch, soft = 500, range(1000, 1150, 3)
    solver = Solver([[*clause, -switch] for clause in pigeons(16)])
    for number, selector in enumerate(soft):
        solver.append_formula(
            [[-selector, selector + 1, selector + 2, -1 - number], [-selector - 1, -selector - 2]]
        )
    assert solver.solve([*soft, switch]) is False and solver.get_core() == [switch]
    solver = Solver([*pigeons(16), [500, 501]])
    assert solver.solve([500]) is False and solver.get_core() is None


def test_the_walks_model_serves_even_against_forced_phases():
    clauses, rng = k_sat(random.Random(0), 3000, 4), random.Random(1)
    solver = Solver(clauses)
    solver.set_phases(random_clause(rng, 3000, 300))
    solver.prop_budget(3 * 10**7)
    assert solver.solve_limited() and satisfies(solver.get_model(), clauses)


def simplified_solver():
    solver = Solver([[-v, v + 1, -v - 2] for v in range(1, 500)] + k_sat(random.Random(0), 9, 2))
    solver.solve([1])
    solver._calls.engine.due = 0
    return solver


def test_a_sweep_over_removed_variables_soon_brings_back_all():
    solver = simplified_solver()
    assert solver.solve([-1]) is not None and solver._calls.engine.extension.archive.top
    for variable in range(500, 400, -1):
        assert solver.solve([variable, -variable]) is False
    assert not solver._calls.engine.extension.archive.top


def test_a_plain_contradiction_is_seen_even_when_a_round_is_due():
    solver = simplified_solver()
    assert solver.add_clause([], no_return=False) is False
