"""The Python API. Clauses are lists of signed ints, a two-dimensional array, or a PySAT `CNF`."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, Protocol

from ballsat import arguments
from ballsat.core.formula import Formula
from ballsat.cover.csp import csp_search
from ballsat.errors import InputError
from ballsat.formats.dimacs import DimacsReader
from ballsat.questions.nearness import Nearness
from ballsat.questions.solving import Solving
from ballsat.repair.centre import Centre

if TYPE_CHECKING:
    from typing import TypeAlias

    from ballsat.result import Result

    class HasClauses(Protocol):
        @property
        def clauses(self) -> Iterable[Iterable[int]]: ...

    Clauses: TypeAlias = Iterable[Iterable[int]] | HasClauses
    Literals: TypeAlias = Iterable[int] | Mapping[int, bool]
    Center: TypeAlias = Literal["zeros", "ones"] | Literals | Iterable[bool]


def read_dimacs(
    path: str | os.PathLike[str], *, strict: bool = False, relaxed: bool = False
) -> Iterable[list[int]]:
    """The clauses of a file, in a compact form that the other functions take without copying."""
    strict, relaxed = arguments.switch("strict", strict), arguments.switch("relaxed", relaxed)
    if strict and relaxed:
        raise InputError("strict and relaxed contradict each other; give one")
    messages: list[str] = []
    file = arguments.path("path", path)
    formula = DimacsReader(file, messages.append, strict=strict, relaxed=relaxed).read()
    for message in messages:
        warnings.warn(message, stacklevel=2)
    return formula


def solve(
    clauses: Clauses,
    *,
    method: str = "auto",
    radius: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
) -> Result:
    """Decide a formula.

    >>> solve([[1, 2], [1, -3], [-1, 2], [-1, -2]]).model
    [-1, 2, -3]
    """
    radius = None if radius is None else arguments.natural("radius", radius)
    method, seed = arguments.word("method", method), arguments.natural("seed", seed)
    return Solving(Formula.of(clauses), method, radius, seed).answer(arguments.seconds(time_limit))


def ball(
    clauses: Clauses,
    center: Center,
    radius: int,
    *,
    assume: Literals = (),
    method: str = "auto",
    time_limit: float | None = None,
) -> Result:
    """Find a model that differs from the centre in at most `radius` variables.

    >>> ball([[1], [2, 3]], "zeros", 1).status
    'UNSATISFIABLE'
    """
    formula, centre = _centred(clauses, center, assume)
    return Nearness(
        formula, centre, arguments.natural("radius", radius), arguments.word("method", method)
    ).answer(arguments.seconds(time_limit))


def nearest(
    clauses: Clauses,
    center: Center,
    *,
    assume: Literals = (),
    method: str = "auto",
    time_limit: float | None = None,
) -> Result:
    """Find the model nearest to the centre. Variables that the centre leaves out are free.

    >>> result = nearest([[-1, 2], [-2, 3]], [1, -2, -3])
    >>> result.status, result.distance, result.model
    ('OPTIMUM FOUND', 1, [-1, -2, -3])
    """
    return Nearness(
        *_centred(clauses, center, assume), method=arguments.word("method", method)
    ).answer(arguments.seconds(time_limit))


def solve_csp(variables: int, nogoods: Iterable[Sequence[tuple[int, int]]]) -> list[int] | None:
    """Give each variable, counted from 0, a value 0, 1 or 2, or return None if that is impossible.

    A nogood lists up to three (variable, value) pairs that must not all hold.

    >>> solve_csp(2, [[(0, 0)], [(0, 1)], [(0, 2), (1, 0)], [(1, 1)]])
    [2, 2]
    """
    return csp_search(arguments.natural("variables", variables), arguments.nogoods(nogoods))


def _centred(clauses: Clauses, center: Center, assume: Literals) -> tuple[Formula, Centre]:
    formula = Formula.of(clauses)
    given = center if isinstance(center, str) else arguments.centre(center, formula.variables)
    return formula, Centre(formula.variables, given, arguments.literals("assume", assume))
