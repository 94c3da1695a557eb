"""What the benchmarks read from a run, and the race of variants."""

import json
import random
import subprocess
import sys
from functools import partial
from itertools import combinations

import pytest
from pysat.formula import WCNF
from support import ROOT, all_models, k_sat, pigeons

from benchmarks import aiger, checkers, instances, programs, sources
from benchmarks.clients import MAKERS
from benchmarks.competition import ASIDE, UNSEEN, Pair, public
from benchmarks.harness import Run, agreed, forked
from benchmarks.variant import settings
from benchmarks.variants import Log, ratio

on_each_solver = pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)


def test_figures_are_read_from_the_profile(cnf, tmp_path):
    def pair(clauses):
        command = [sys.executable, "-m", "ballsat", "solve", cnf(clauses), "--statistics"]
        ours = subprocess.run([*command, "--stats", stats], capture_output=True, text=True)
        return Pair(Run(4, 0, ours.returncode, ours.stdout), Run(8, 0, 20, "c conflicts:  999 5"))

    stats, rng = tmp_path / "stats", random.Random(0)
    plain = pair(k_sat(rng, 150, 4) + k_sat(rng, 150, 2, 4))
    conflicts = json.loads(stats.read_text())["lanes"]["learn"]["conflicts"]
    assert plain.conflict_rate() == pytest.approx((conflicts + 1) / 500)
    assert plain.time() == 0.5 and 0 < plain.other_lanes() < 100
    assert pair(pigeons(12)).has_structure() and not plain.has_structure()


def test_a_wrong_answer_stops_a_suite():
    yes, no, unknown = (Run(1, 0, code, "") for code in (10, 20, 0))
    agreed([no, unknown], ROOT, "UNSAT")
    agreed([yes, yes], ROOT)
    for runs, status in ([yes, no], "?"), ([yes, unknown], "UNSAT"):
        with pytest.raises(SystemExit, match="a wrong answer"):
            agreed(runs, ROOT, status)


def test_a_family_is_put_aside_in_every_folder():
    assert ASIDE.search("competition/planning/a.cnf") and ASIDE.search("long-runs/planning-b.cnf")
    assert not ASIDE.search("competition/clique-colouring/c.cnf")


def test_the_list_of_files_names_what_the_suites_read(tmp_path, capsys):
    listed = {entry["file"] for entry in sources.table("files.tsv")}
    assert {f"hardware/{entry['design']}" for entry in sources.table("circuits.tsv")} < listed
    assert sum(bool(ASIDE.search(file) and UNSEEN.search(file)) for file in public()) == 8
    changed = tmp_path / min(file for file in listed if file.endswith(".cnf"))
    changed.parent.mkdir(parents=True)
    changed.write_text("p cnf 0 0")
    sources.sources(tmp_path)
    report = capsys.readouterr().out
    assert report.count("| differs |") == 1 and report.count("| missing |") == len(listed) - 1


def test_a_circuit_becomes_three_clauses_a_gate():
    circuit = b"aig 101 100 0 1 1\n203\n" + bytes([1, 199, 1])  # not (not x100 and x1)
    lines = "p cnf 101 4", "-101 -100 0", "-101 1 0", "101 100 -1 0", "-101 0"
    assert tuple("".join(aiger.tseitin(circuit)).splitlines()) == lines


def test_settings_have_their_options_types():
    values = settings("bva=0,decay=0.9,trial=1e6")
    assert values == {"bva": False, "decay": 0.9, "trial": 10**6}
    assert [type(value) for value in values.values()] == [bool, float, int]
    for wrong in "bvb=0", "bva=2", "bva", "trial=1.5", "trial=-1":
        with pytest.raises(ValueError, match=wrong[:3]):
            settings(wrong)


def test_the_interval_holds_the_true_ratio_and_narrows_with_more_files():
    rng = random.Random(0)

    def interval(files):
        noisy = {file: [(rng.lognormvariate(0, 0.5), 2) for _ in range(3)] for file in range(files)}
        return ratio(noisy)[1:]

    few, many = [interval(8) for _ in range(40)], interval(200)
    assert sum(low < 0.5 < high for low, high in few) >= 36
    assert many[1] - many[0] < min(high - low for low, high in few)
    assert ratio({"a": [(3, 1)], "b": [(6, 2)] * 2}) == pytest.approx((3, 3, 3))


@pytest.mark.skipif(sys.platform != "linux", reason="the benchmarks read /proc")
def test_a_race_goes_on_where_it_was_stopped(cnf, tmp_path):
    log = tmp_path / "log"
    command = [sys.executable, "-m", "benchmarks.variants", cnf(k_sat(random.Random(0), 170, 4.6))]
    command += ["-v", "shrink=0", "--log", log, "--seeds", "1"]
    first = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    usual, changed = Log(log).outcomes.values()
    assert usual.code == changed.code == 20 and usual.work != changed.work
    assert f"| shrink=0 | 1 of 1 | {changed.seconds / usual.seconds:.2f} (" in first.stdout
    log.write_text(log.read_text()[:-5])
    again = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert len(again.stderr.splitlines()) == 1 and "shrink=0" in again.stderr
    assert [outcome.work for outcome in Log(log).outcomes.values()] == [usual.work, changed.work]


def shift_register(first="2", constraint=""):
    """An input, then three latches in a row. It is bad if the last two are both true."""
    lines = f"aig 5 1 3 0 1 1 {len(constraint.split())}", first, "4", "6", "10", *constraint.split()
    return aiger.read("\n".join(lines).encode() + b"\n" + bytes([2, 2]))


@on_each_solver
@pytest.mark.parametrize("check", [checkers.bmc, checkers.ic3])
def test_model_checkers_find_the_shortest_way_to_a_bad_state(check, make):
    assert check(shift_register(), 9, make) == 3
    assert check(shift_register(), 2, make) is None
    assert check(shift_register("5"), 9, make) is None  # the first latch alternates
    assert check(shift_register("2 1"), 9, make) == 2  # it starts true
    assert check(shift_register("2 4"), 9, make) == 2  # it starts with either value
    assert check(shift_register(constraint="3"), 9, make) is None  # the input stays false


@on_each_solver
def test_ic3_stops_at_an_invariant(make):
    assert checkers.ic3(shift_register("5"), 10**9, make) is None


@on_each_solver
def test_a_subset_is_unsatisfiable_and_minimal(make):
    clauses = k_sat(random.Random(0), 10, 9)
    subset = programs.minimal_subset(clauses, make)
    kept = subset.clauses
    assert all(clause in clauses for clause in kept) and not len(all_models(kept, 10))
    assert all(len(all_models(rest, 10)) for rest in combinations(kept, len(kept) - 1))
    assert subset.holds()
    assert not programs.Subset(kept[1:]).holds() and not programs.Subset(clauses).holds()


@on_each_solver
def test_backbone_and_blocking_agree_with_all_models(make):
    clauses = k_sat(random.Random(5), 10, 3.5)
    models = all_models(clauses, 10)
    common = [v if c[0] else -v for v, c in enumerate(models.T, 1) if len(set(c)) == 1]
    assert 0 < len(common) < 10 and programs.backbone(clauses, make) == common
    assert programs.blocked_models(clauses, 1000, make) == len(models)
    assert programs.blocked_models(clauses, 1, make) == 1


@on_each_solver
def test_chromatic_numbers(make):
    wheel = [(v, (v + 1) % 5) for v in range(5)] + [(v, 5) for v in range(5)]
    crown = [(a, b) for a in range(0, 8, 2) for b in range(1, 8, 2) if b != a + 1]  # greedy needs 4
    for vertices, edges, colours in (6, wheel, 4), (8, crown, 2), (3, [], 1):
        assert programs.chromatic_number(vertices, edges, make) == colours


@on_each_solver
def test_rc2_leaves_its_formula_for_the_next_run(make):
    formula = WCNF(from_string="p wcnf 2 4 9\n9 -1 -2 0\n3 1 0\n5 2 0\n4 1 -2 0")
    assert programs.optima([formula, formula], make) == [5, 5]
    assert formula.hard == [[-1, -2]] and formula.soft == [[1], [2], [1, -2]]


def test_the_clients_read_only_listed_files():
    files = {*instances.HARD, *instances.MANY_MODELS}
    files |= {file for file, *_ in instances.WISHES + instances.SUBSETS + instances.BACKBONES}
    files |= {f"hardware/designs/{name}.aig" for name, *_ in instances.BMC + instances.IC3}
    assert files < {entry["file"] for entry in sources.table("files.tsv")}


@pytest.mark.skipif(sys.platform != "linux", reason="the benchmarks fork")
@pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
def test_a_forked_run_ends_at_its_limit():
    assert forked(lambda: 7, 5)[1:] == (True, 7)
    endless = partial(programs.one_call, pigeons(13), [], MAKERS["glucose4"])
    assert forked(endless, 0.05) == (0.1, False, None)
    with pytest.raises(SystemExit, match="failed with code 3"):
        forked(partial(sys.exit, 3), 5)
