"""Plain formulas, each of which invites one technique to spend out of all proportion.

A shape has about `size` literals and is satisfiable. `with_core` ties it to a small random formula,
mostly unsatisfiable, which keeps the run going until the techniques start.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import combinations, product
from math import isqrt
from random import Random

Clauses = list[list[int]]
SHAPES: dict[str, Callable[[int, Random], Clauses]] = {}


def with_core(name: str, size: int, seed: int = 0, variables: int = 200) -> Clauses:
    clauses = SHAPES[name](size, Random(seed))
    last = max(abs(literal) for clause in clauses for literal in clause)
    core, rng = range(last + 1, last + variables + 1), Random(seed)  # the same for every shape
    clauses += [_signed(rng.sample(core, 3), rng) for _ in range(round(4.6 * variables))]
    return [*clauses, [last, last + 1, last + 2], [-last, last + 3, last + 4]]


def _shape(build: Callable[[int, Random], Clauses]) -> Callable[[int, Random], Clauses]:
    SHAPES[build.__name__] = build
    return build


def _signed(variables: Iterable[int], rng: Random) -> list[int]:
    return [variable * rng.choice((1, -1)) for variable in variables]


def _long(variables: range, width: int, size: int, rng: Random) -> Clauses:
    return [_signed(rng.sample(variables, width), rng) for _ in range(max(size // width, 4))]


def _and(output: int, *inputs: int) -> Clauses:
    return [[output, *(-x for x in inputs)], *([-output, x] for x in inputs)]


def _at_most_one(group: Iterable[int]) -> Clauses:
    return [[-a, -b] for a, b in combinations(group, 2)]


def _table(variables: list[int], forbids: Callable[[tuple[int, ...]], bool]) -> Clauses:
    signs = filter(forbids, product((1, -1), repeat=len(variables)))
    return [[sign * v for sign, v in zip(row, variables, strict=True)] for row in signs]


@_shape
def wide(size: int, rng: Random) -> Clauses:
    """Equivalences: each variable of some long clauses has an equal twin."""
    twins = [c for v in range(1, 1001) for c in ([-v, v + 1000], [v, -v - 1000])]
    halves = range(1, 1001), range(1001, 2001)
    return twins + [clause for half in halves for clause in _long(half, 500, size // 2, rng)]


@_shape
def chain(size: int, rng: Random) -> Clauses:
    """Equivalences: one long chain, with each link stated again under a guard."""
    guard = size // 7
    links = (([-v, v + 1], [v, -v - 1], [v, -v - 1, guard]) for v in range(2, guard - 1))
    return [[-1, 2], [1, -2], *(clause for link in links for clause in link), [-guard, 2, 3]]


@_shape
def twin_gates(size: int, rng: Random) -> Clauses:
    """Congruence and sweeping: each gate in some long clauses is built twice."""
    return _over_twins(300, size, rng)


def _over_twins(width: int, size: int, rng: Random) -> Clauses:
    clauses = []
    for gate in range(201, 601):
        inputs = _signed(rng.sample(range(1, 201), 2), rng)
        clauses += _and(gate, *inputs) + _and(gate + 400, *inputs)
    halves = range(201, 601), range(601, 1001)
    return clauses + [clause for half in halves for clause in _long(half, width, size // 2, rng)]


@_shape
def short_twins(size: int, rng: Random) -> Clauses:
    """The same with many short clauses."""
    return _over_twins(16, size, rng)


@_shape
def mixed_twins(size: int, rng: Random) -> Clauses:
    """The same, but each clause has gates of both copies, so that merging rewrites them all."""
    mixed = (
        [gate + 400 * rng.randrange(2) for gate in rng.sample(range(201, 601), 16)]
        for _ in range(size // 16)
    )
    return _over_twins(16, 0, rng) + [_signed(gates, rng) for gates in mixed]


@_shape
def hub(size: int, rng: Random) -> Clauses:
    """Sweeping a circuit: one input feeds every gate, and each gate is built twice."""
    clauses = []
    for gate in range(3, size // 7, 3):
        clauses += _and(gate + 1, 1, gate) + _and(gate + 2, 1, gate)
    return [*clauses, [-1, -3, 4, 5]]


@_shape
def long_gates(size: int, rng: Random) -> Clauses:
    """Finding gates, and elimination: each variable is in only a few clauses, all long."""
    return _long(range(1, size // 12 + 501), 500, size, rng)


@_shape
def late_units(size: int, rng: Random) -> Clauses:
    """Units that turn up one by one, each of which shortens the same long clauses."""
    count = size // 8
    failing = [[-v, sign * (count + v)] for v in range(2, count) for sign in (1, -1)]
    implied = [[v, 1, -2 * count] for v in range(2, count, 50)]
    return [*failing, *implied, *([*range(1, count), 2 * count + i] for i in range(4))]


@_shape
def cascade(size: int, rng: Random) -> Clauses:
    """Units in waves, each of which shortens the same long clause. Elimination finds the first."""
    count = size // 22 + 30
    gates = [[v, *range(-v + 1, -v + 21)] for v in range(21, count)]
    firsts = [[v, sign * (count + v)] for v in range(1, 21) for sign in (1, -1)]
    ends = [[*range(-count + 1, 0), *(sign * (count + v) for v in (21, 22))] for sign in (1, -1)]
    return [*firsts, *gates, *ends]


@_shape
def strengthened(size: int, rng: Random) -> Clauses:
    """Subsumption: binary clauses take the literals of a long one, one by one."""
    count = size // 3
    return [*([-v, count] for v in range(2, count)), [*range(1, count + 1)], [-1, -count]]


@_shape
def vivified(size: int, rng: Random) -> Clauses:
    """Vivification: all clauses are as long as it takes them."""
    return _long(range(1, 401), 200, size, rng)


@_shape
def exactly_one(size: int, rng: Random) -> Clauses:
    """Variable addition: one group, with a clause for each pair."""
    group = range(1, isqrt(size) + 1)
    return [*_at_most_one(group), [*group]]


@_shape
def few_rests(size: int, rng: Random) -> Clauses:
    """Variable addition: very many literals share the same three rests."""
    group = range(4, size // 7)
    return [*([-v, rest] for v in group for rest in (1, 2, 3)), [*group], [-1, -2, -3, 4]]


@_shape
def xor_chain(size: int, rng: Random) -> Clauses:
    """Parity: each sum is the last one plus an input, and the inputs come round again."""
    count = size // 12
    inputs = range(1, count // 2 + 2)
    scopes = ([rng.choice(inputs), v, v + 1] for v in range(inputs.stop, inputs.stop + count))
    return [c for scope in scopes for c in _table(scope, lambda row: row.count(1) % 2 == 0)]


@_shape
def tables(size: int, rng: Random) -> Clauses:
    """Parity: lookup tables, whose polynomials have many products."""
    clauses = []
    for output in range(101, 101 + size // 80):
        values = {row: rng.choice((1, -1)) for row in product((1, -1), repeat=4)}
        scope = [*rng.sample(range(1, output), 4), output]
        clauses += _table(scope, {(*row, value) for row, value in values.items()}.__contains__)
    return clauses


@_shape
def permutation(size: int, rng: Random) -> Clauses:
    """Fixing by symmetry: as many pigeons as holes."""
    holes = round(size ** (1 / 3))
    rows = [[*range(i * holes + 1, (i + 1) * holes + 1)] for i in range(holes)]
    return rows + [clause for hole in zip(*rows, strict=True) for clause in _at_most_one(hole)]


@_shape
def pigeons(size: int, _rng: Random) -> Clauses:
    """Unsatisfiable, and the proof by symmetry is far longer than the formula."""
    holes = round(size ** (1 / 3))
    rows = [[holes * i + j + 1 for j in range(holes)] for i in range(holes + 1)]
    return rows + [clause for hole in zip(*rows, strict=True) for clause in _at_most_one(hole)]


@_shape
def long_clauses(size: int, rng: Random) -> Clauses:
    """Sorting by symmetry: a few long clauses leave most variables interchangeable."""
    clauses = []
    for first in range(1, size // 4, 500):
        group = range(first, first + 500)
        clauses += [[*group], [-v for v in group], _signed(group, rng), _signed(group, rng)]
        clauses[-1].append(first + 500)
    return clauses


@_shape
def many_groups(size: int, rng: Random) -> Clauses:
    """Symmetry: many small groups, which hang on one chain and so differ from each other."""
    clauses = []
    for link in range(1, size // 4, 5):
        group = range(link + 1, link + 5)
        clauses += [*_at_most_one(group), [*group, link], [-link, link + 5], [-link, -1, link + 10]]
    return clauses


@_shape
def staircase(size: int, rng: Random) -> Clauses:
    """Checking a symmetry: every clause has another width, and holds the same three variables."""
    widest = isqrt(2 * size)
    steps = [[1, 2, 3, *_signed(range(4, last), rng)] for last in range(5, widest)]
    return steps + _at_most_one((1, 2, 3))
