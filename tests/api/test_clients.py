"""Programs that were written for PySAT's class give the same answers on ours."""

import contextlib
import importlib
import io
import pkgutil
import random
import runpy
import sys

import pysat.examples
import pysat.solvers
import pytest
from pysat.examples import fm, hitman, lbx, lsu, musx, optux, rc2
from pysat.formula import CNF, WCNF
from support import SAT, k_sat, pysat_status, random_clause, satisfies

import ballsat

EXAMPLES = [
    importlib.import_module(f"pysat.examples.{module.name}")
    for module in pkgutil.iter_modules(pysat.examples.__path__)
]


@contextlib.contextmanager
def on_ballsat():
    made = []

    class Counted(ballsat.Solver):
        def __init__(self, *given, **keywords):
            made.append(None)
            super().__init__(*given, **keywords)

    with pytest.MonkeyPatch.context() as patch:
        for module in pysat.solvers, *EXAMPLES:
            patch.setattr(module, "Solver", Counted, raising=False)
        yield
    assert made


def both(program):
    expected = program()
    with on_ballsat():
        assert program() == expected
    return expected


def weighted(seed, variables=14, soft=12, heaviest=5):
    """Its soft clauses cannot all hold."""
    rng, formula = random.Random(seed), WCNF()
    formula.extend(k_sat(rng, variables, 2))
    while len(formula.soft) < soft or pysat_status(formula.hard + formula.soft) == SAT:
        clause = random_clause(rng, variables, rng.choice([1, 1, 2]))
        formula.append(clause, weight=rng.randint(1, heaviest))
    return formula


def cost(formula, model):
    assert satisfies(model, formula.hard)
    soft = zip(formula.soft, formula.wght, strict=True)
    return sum(weight for clause, weight in soft if not satisfies(model, [clause]))


@pytest.mark.parametrize("seed", range(5))
def test_the_maxsat_solvers(seed):
    formula, plain = weighted(seed, 40, 50), weighted(seed, 20, 20, 1)
    tuned = {"adapt": True, "exhaust": True, "minz": True, "trim": 2, "incr": True}

    def by_fm():
        solver = fm.FM(plain.copy(), verbose=0)
        return solver.compute() and cost(plain, solver.model)

    def by_lsu():
        solver = lsu.LSU(plain.copy())
        return solver.solve() and solver.found_optimum() and cost(plain, solver.get_model())

    best = both(lambda: cost(formula, rc2.RC2(formula.copy()).compute()))
    assert best == both(lambda: cost(formula, rc2.RC2Stratified(formula.copy(), **tuned).compute()))
    assert both(by_fm) == both(by_lsu) > 0


@pytest.mark.parametrize(
    "kind", [("sorted", "g3"), ("lbx", "m22"), ("mcsls", "m22"), ("sat", "mgh"), ("sat", "cd19")]
)
def test_minimal_hitting_sets(kind):
    rng = random.Random(0)
    sets = [rng.sample(range(1, 13), 3) for _ in range(14)]

    def all_of_them():
        with hitman.Hitman(sets, htype=kind[0], solver=kind[1]) as solver:
            return sorted(map(sorted, solver.enumerate()))

    assert len(both(all_of_them)) > 20


@pytest.mark.parametrize("seed", range(3))
def test_cores_and_corrections(seed):
    formula = weighted(seed)

    def corrections():
        with lbx.LBX(formula.copy(), use_cld=True) as solver:
            return sorted(solver.block(found) or sorted(found) for found in solver.enumerate())

    def cores():
        with optux.OptUx(formula.copy(), adapt=True, minz=True) as solver:
            return sorted(map(sorted, solver.enumerate()))

    assert both(corrections)
    with on_ballsat():
        core = musx.MUSX(formula.copy(), verbosity=0).compute()
    assert sorted(core) in both(cores)


@pytest.mark.parametrize(
    ("command", "shown"),
    [
        ("rc2 -v weighted.wcnf", ("s ", "o ")),
        ("rc2 -v -a -x -m -l div -T 60 weighted.wcnf", ("s ", "o ")),
        ("fm -v weighted.wcnf", ("s ", "o ")),
        ("lsu -t 60 plain.wcnf", "s "),
        ("lbx -e all -v weighted.wcnf", "c MCS"),
        ("mcsls -e all -v weighted.wcnf", "c MCS"),
        ("musx -v single.cnf", "v "),
        ("optux -e all -v weighted.wcnf", "c mus"),
        ("optux -e all -u -p mgh -v weighted.wcnf", "c mus"),
        ("models -e all loose.cnf", "v "),
        ("bbscan -v loose.cnf", "v "),
        ("primer -e all -v loose.cnf", "v "),
        ("bica -v loose.cnf", "o "),
    ],
)
@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
def test_the_examples_as_commands(command, shown, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", command.split())
    weighted(0).to_file("weighted.wcnf")
    weighted(1, heaviest=1).to_file("plain.wcnf")
    CNF(from_clauses=[[1], [3, 4], [-1, 2], [-3], [-2]]).to_file("single.cnf")
    CNF(from_clauses=[*k_sat(random.Random(0), 7, 2), [8, 1], [8, -1]]).to_file("loose.cnf")

    def printed():
        with contextlib.redirect_stdout(io.StringIO()) as output:
            runpy.run_module(f"pysat.examples.{sys.argv[0]}", run_name="__main__")
        lines = output.getvalue().splitlines()
        return sorted(sorted(line.split()) for line in lines if line.startswith(shown))

    assert both(printed)


def test_cpmpy_with_a_sum_a_core_and_a_time_limit():
    cp = pytest.importorskip("cpmpy")
    x = cp.boolvar(shape=6)
    model = cp.Model(cp.sum(x) == 2, x[0] | x[1], x[0].implies(x[5]))
    assert both(lambda: model.solveAll(solver="pysat")) == 5
    seats = cp.boolvar(shape=(21, 20))
    crowd = cp.Model([cp.any(row) for row in seats], [cp.sum(seat) <= 1 for seat in seats.T])
    with on_ballsat():
        assert model.solve(solver="pysat", time_limit=60) and x.value().sum() == 2
        solver = cp.SolverLookup.get("pysat", model)
        assert not solver.solve(assumptions=[x[0], x[2]]) and len(solver.get_core()) == 2
        assert not crowd.solve(solver="pysat", time_limit=0.05)
        assert crowd.status().exitstatus.name == "UNKNOWN"
