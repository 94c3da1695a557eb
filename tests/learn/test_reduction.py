"""A reduction keeps the learnt clauses with the fewest literals for each recent use."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import ballsat.learn
from ballsat.learn.layout import DEAD, FLAGS, GIVEN, GLUE, LEARNT, USE, USES
from ballsat.learn.options import Options

# The compiled classes have no methods that Python can call.
Arena, Reduction = (
    runpy.run_path(str(Path(ballsat.learn.__file__).with_name(f"{name.lower()}.py")))[name]
    for name in ("Arena", "Reduction")
)


def learnt(size, uses=0, glue=3):
    return size, glue * GLUE | LEARNT | uses * USE


def survivors(clauses, spared=50, keeps_core=True, idle=0):
    """The numbers of the clauses that are left, after `idle` reductions that keep all."""
    arena = Arena(0)
    starts = [arena.add(range(size), 0, size, flags) for size, flags in clauses]
    reduction = Reduction(SimpleNamespace(arena=arena, proof=None, first_clause=0), Options())
    for percent in [100] * idle + [spared]:
        reduction.forget(percent, keeps_core)
    flags = [arena.words[start + FLAGS] for start in starts]
    assert [each & ~(DEAD | USES) for each in flags] == [each & ~USES for _, each in clauses]
    return [number for number, each in enumerate(flags) if not each & DEAD]


@pytest.mark.parametrize(
    ("better", "worse"),
    [
        (learnt(10), learnt(11)),
        (learnt(10, uses=2), learnt(10, uses=1)),
        (learnt(40, uses=20, glue=30), learnt(5)),
        (learnt(5), learnt(40, uses=10)),
        (learnt(3000, uses=USES // USE), learnt(3000)),
    ],
)
def test_the_clause_with_fewer_literals_for_each_use_stays(better, worse):
    assert survivors([better, worse]) == [0] and survivors([worse, better]) == [1]


def test_among_equals_the_newest_stay():
    assert survivors([learnt(7)] * 5, spared=60) == [2, 3, 4]


@pytest.mark.parametrize(("idle", "left"), [(2, [0]), (12, [1])])
def test_uses_fade(idle, left):
    assert survivors([learnt(20, uses=10), learnt(10)], idle=idle) == left


@pytest.mark.parametrize(("keeps_core", "left"), [(True, [0, 1, 2]), (False, [0, 1])])
def test_given_and_binary_clauses_always_stay_and_the_core_if_there_is_room(keeps_core, left):
    clauses = [(30, GIVEN), learnt(2, glue=2), learnt(30, glue=2), learnt(3, uses=9, glue=3)]
    assert survivors(clauses, spared=0, keeps_core=keeps_core) == left
