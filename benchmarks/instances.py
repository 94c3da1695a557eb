"""What the client programs are timed on. Look at those put aside only to publish a figure."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pysat.formula import WCNF

import ballsat
from benchmarks import aiger, checkers, programs
from benchmarks.formulas import FIRST_SEED, pigeons, random_clauses, random_graph
from benchmarks.programs import Clauses, Make

SEEDS = range(FIRST_SEED, FIRST_SEED + 3)
TUNED, ASIDE = False, True

# A design, and the most steps.
BMC = (
    ("arbitrated_top_n3_w32_d16_e0", 11, TUNED),
    ("brp2.6.prop3-back-serstep", 34, TUNED),
    ("picorv32-pcregs-p0", 12, TUNED),
    ("zipcpu-zipmmu-p09", 44, TUNED),
    ("vgasim_imgfifo-p070", 36, ASIDE),
    ("zipversa_composecrc_prf-p07", 62, ASIDE),
)
IC3 = (
    ("brp2.6.prop3-back-serstep", 13, TUNED),
    ("vgasim_imgfifo-p070", 22, TUNED),
    ("zipcpu-zipmmu-p09", 20, TUNED),
    ("arbitrated_top_n3_w32_d16_e0", 4, ASIDE),
    ("pgm_protocol.7.prop1-back-serstep", 8, ASIDE),
)
# A file, its number of wishes, and their largest weight.
WISHES = (
    ("corpus/featuremodels/financialservices01.dimacs", 771, 9, TUNED),
    ("corpus/featuremodels/freetz.dimacs", 1000, 9, TUNED),
    ("corpus/logistics/logistics.a.cnf", 400, 5, TUNED),
    ("corpus/flat/flat100-1.cnf", 100, 1, TUNED),
    ("corpus/featuremodels/uClinux-config.dimacs", 2000, 9, ASIDE),
    ("corpus/bmc/bmc-ibm-2.cnf", 1000, 5, ASIDE),
)
SUBSETS = (
    ("corpus/bf/bf0432-007.cnf", TUNED),
    ("corpus/cadical/add64.cnf", TUNED),
    ("corpus/uuf100/uuf100-04.cnf", TUNED),
    ("corpus/ssa/ssa2670-141.cnf", ASIDE),
    ("corpus/hole/hole7.cnf", ASIDE),
)
BACKBONES = (
    ("corpus/featuremodels/uClinux-config.dimacs", TUNED),
    ("corpus/bmc/bmc-ibm-1.cnf", TUNED),
    ("corpus/ais/ais10.cnf", TUNED),
    ("corpus/uf200/uf200-01.cnf", TUNED),
    ("corpus/bmc/bmc-ibm-5.cnf", ASIDE),
    ("corpus/ii/ii32d3.cnf", ASIDE),
)
# Vertices and density.
GRAPHS = (
    (40, 0.5, TUNED),
    (45, 0.5, TUNED),
    (100, 0.15, TUNED),
    (45, 0.4, ASIDE),
    (60, 0.3, ASIDE),
)
HARD = (
    "competition/bitvector-division/uniqinv20prop.cnf.xz",
    "competition/bmc-longmult/longmult15.cnf.xz",
    "corpus/uuf250/uuf250-01.cnf",
    "corpus/uf250/uf250-013.cnf",
    "competition/parity-xor/Urquhart-s3-b3.shuffled-as.sat03-1556.cnf.xz",
    "competition/bitvector/smtlib-qfbv-aigs-ext_con_032_008_0256-tseitin.cnf.xz",
    "competition/bmc-barrel/barrel9.cnf.xz",
    "competition/bmc-ibm/ibm-2004-3_02_1-k95.cnf.xz",
    "competition/edge-matching/em_7_3_6_all.cnf.xz",
    "competition/ordering/manthey_single-ordered-initialized-w24-b9.cnf.xz",
    "competition/pebbling/sat-pbl-00400.sat05-1322.reshuffled-07.cnf.xz",
    "competition/pipeline-manolios/manol-pipe-g6bi.cnf.xz",
    "competition/second-set/termination-AProVE11-12.cnf.xz",
)
MANY_MODELS = (
    "corpus/logistics/logistics.c.cnf",
    "corpus/featuremodels/busybox_1_28_0.dimacs",
    "corpus/flat/flat100-1.cnf",
)


class Instance(NamedTuple):
    kind: str
    name: str
    is_aside: bool
    run: Callable[[Make], object]  # gives equal answers on all solvers


def instances(shared: Path) -> Iterator[Instance]:
    """Each is read before it is given out, so a run costs only the client and the solver."""
    for kind, checker, designs in ("BMC", checkers.bmc, BMC), ("IC3", checkers.ic3, IC3):
        for name, depth, aside in designs:
            circuit = aiger.read((shared / "hardware" / "designs" / f"{name}.aig").read_bytes())
            yield Instance(kind, f"{name}, {depth} steps", aside, partial(checker, circuit, depth))
    for name, aside, problem in _problems(shared):
        yield Instance("RC2", name, aside, partial(programs.optima, list(map(problem, SEEDS))))
    for kind, program, files in (
        ("MUS", programs.minimal_subset, SUBSETS),
        ("backbone", programs.backbone, BACKBONES),
    ):
        for file, aside in files:
            name, clauses = named(shared / file)
            yield Instance(kind, name, aside, partial(program, clauses))
    for vertices, density, aside in GRAPHS:
        run = partial(programs.chromatic_number, vertices, random_graph(vertices, density))
        yield Instance("colouring", f"{vertices} vertices, density {density}", aside, run)


def hard_formulas(shared: Path) -> Iterator[tuple[str, Clauses, list[int]]]:
    """A name, clauses and assumptions. Each comes plain, then all behind one assumed literal."""
    for name, clauses in chain([("12 pigeons", pigeons(12))], (named(shared / f) for f in HARD)):
        switch = programs.largest_variable(clauses) + 1
        yield name, clauses, []
        yield name, [[*clause, -switch] for clause in clauses], [switch]


def named(path: Path) -> tuple[str, Clauses]:
    return path.name.partition(".")[0], list(ballsat.read_dimacs(path))


def _wishes(clauses: list[list[int]], count: int, heaviest: int, seed: int) -> WCNF:
    rng, formula = random.Random(seed), WCNF()
    formula.extend(clauses)
    for variable in rng.sample(range(1, formula.nv + 1), count):
        formula.append([variable * rng.choice((1, -1))], weight=rng.randint(1, heaviest))
    return formula


def _cover(seed: int) -> WCNF:
    formula = WCNF()
    formula.extend(abs(random_clauses(np.random.default_rng(seed), 170, 2, 520)).tolist())
    for vertex in range(1, 171):
        formula.append([-vertex], weight=1)
    return formula


def _all_soft(seed: int) -> WCNF:
    formula = WCNF()
    for clause in random_clauses(np.random.default_rng(seed), 50, 3, 290).tolist():
        formula.append(clause, weight=1)
    return formula


def _problems(shared: Path) -> Iterator[tuple[str, bool, Callable[[int], WCNF]]]:
    """Weighted MaxSAT from a seed. Wishes are random soft unit clauses."""
    for file, count, heaviest, aside in WISHES:
        name, clauses = named(shared / file)
        yield f"{name}, {count} wishes", aside, partial(_wishes, clauses, count, heaviest)
    yield "vertex cover, 170 vertices", TUNED, _cover
    yield "Max-3-SAT, 50 variables", ASIDE, _all_soft
