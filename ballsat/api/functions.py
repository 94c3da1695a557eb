"""The Python API. Clauses are lists of signed ints, a two-dimensional array, or a PySAT `CNF`."""

from __future__ import annotations

import math
import os
import sys
import time
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Protocol

from ballsat.api import arguments
from ballsat.core.formula import Formula
from ballsat.cover.csp import csp_search
from ballsat.errors import InputError
from ballsat.formats.dimacs import DimacsReader
from ballsat.formats.names import NamedFormula, names_of
from ballsat.questions.solve import Solve

if TYPE_CHECKING:
    from typing import TypeAlias

    from ballsat.result import Result

    class HasClauses(Protocol):
        @property
        def clauses(self) -> Iterable[Iterable[int]]: ...

    Clauses: TypeAlias = Iterable[Iterable[int]] | HasClauses
    File: TypeAlias = str | os.PathLike[str]
    Choices: TypeAlias = Iterable[int | str] | Mapping[Any, bool | int | str]
    Center: TypeAlias = File | Choices | Iterable[bool]

    class NamedClauses(Iterable[list[int]], Protocol):
        @property
        def names(self) -> dict[int, str]: ...


def read_dimacs(path: File, *, strict: bool = False, relaxed: bool = False) -> NamedClauses:
    """The clauses of a file, in a compact form that the other functions take without copying."""
    strict, relaxed = arguments.switch("strict", strict), arguments.switch("relaxed", relaxed)
    if strict and relaxed:
        raise InputError("strict and relaxed contradict each other; give one")
    messages: list[str] = []
    file = arguments.path("path", path)
    formula = DimacsReader(file, messages.append, strict=strict, relaxed=relaxed).read_named()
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
    formula = arguments.formula(clauses)
    return Solve(formula, method, radius, seed).answer(arguments.seconds(time_limit))


def ball(
    clauses: Clauses,
    center: Center,
    radius: int,
    *,
    assume: Choices = (),
    method: str = "auto",
    time_limit: float | None = None,
    unlisted: Literal["free", "off"] = "free",
    strict: bool = False,
    output: File | None = None,
) -> Result:
    """Find a model that differs from the centre in at most `radius` variables.

    >>> ball([[1], [2, 3]], "zeros", 1).status
    'UNSATISFIABLE'
    """
    radius = arguments.natural("radius", radius)
    return _repair(clauses, center, radius, assume, method, time_limit, unlisted, strict, output)


def nearest(
    clauses: Clauses,
    center: Center,
    *,
    assume: Choices = (),
    method: str = "auto",
    time_limit: float | None = None,
    unlisted: Literal["free", "off"] = "free",
    strict: bool = False,
    output: File | None = None,
) -> Result:
    """Find the model nearest to the centre. Variables that the centre leaves out are free.

    >>> result = nearest([[-1, 2], [-2, 3]], [1, -2, -3])
    >>> result.status, result.distance, result.model
    ('OPTIMUM FOUND', 1, [-1, -2, -3])
    """
    return _repair(clauses, center, None, assume, method, time_limit, unlisted, strict, output)


def models(
    clauses: Clauses,
    *,
    project: Iterable[int | str] | None = None,
    center: Center | None = None,
    radius: int | None = None,
    assume: Choices = (),
    unlisted: Literal["free", "off"] = "free",
    limit: int | None = None,
    time_limit: float | None = None,
) -> Iterator[list[int]]:
    """Every model once. At the time limit it raises `TimeoutError`, as the list is incomplete.

    >>> sorted(models([[1, 2], [-1, 3]], project=[1, 3]))
    [[-1, -3], [-1, 3], [1, 3]]
    """
    from ballsat.api import centres
    from ballsat.configurations.options import Catalogue
    from ballsat.core.pins import pinned
    from ballsat.questions.models import Models, Scope
    from ballsat.repair.centre import Centre

    seconds = arguments.seconds(time_limit)
    deadline = math.inf if seconds is None else time.monotonic() + seconds
    if (center is None) != (radius is None) or (center is None and unlisted != "free"):
        raise InputError("a ball needs both center and radius")
    formula = Formula.of(clauses)
    catalogue = Catalogue(names_of(formula))
    assumed, centre = pinned(centres.pins(assume, catalogue)), None
    if center is not None:
        literals = centres.configuration(center, catalogue, unlisted).literals
        centre = Centre(formula.variables, literals, assumed)
    if project is not None:
        shown: list[int] | None = centres.variables(project, catalogue)
    else:
        shown = formula.shown() if isinstance(formula, NamedFormula) else None
    radius = 0 if radius is None else arguments.natural("radius", radius)
    most = None if limit is None else min(arguments.natural("limit", limit), sys.maxsize)
    return islice(Models(Scope.of(formula, assumed, shown, centre, radius)).lists(deadline), most)


def solve_csp(variables: int, nogoods: Iterable[Sequence[tuple[int, int]]]) -> list[int] | None:
    """Give each variable, counted from 0, a value 0, 1 or 2, or return None if that is impossible.

    A nogood lists up to three (variable, value) pairs that must not all hold.

    >>> solve_csp(2, [[(0, 0)], [(0, 1)], [(0, 2), (1, 0)], [(1, 1)]])
    [2, 2]
    """
    return csp_search(arguments.natural("variables", variables), arguments.nogoods(nogoods))


def _repair(
    clauses: Clauses,
    center: Center,
    radius: int | None,
    assume: Choices,
    method: str,
    time_limit: float | None,
    unlisted: str,
    strict: bool,
    output: File | None,
) -> Result:
    from ballsat.api import centres
    from ballsat.configurations.options import Catalogue
    from ballsat.formats.targets import claim
    from ballsat.questions.nearest import Repair

    method, time_limit = arguments.word("method", method), arguments.seconds(time_limit)
    target = None if output is None else Path(arguments.path("output", output))
    if target:
        file = arguments.path("center", center) if isinstance(center, str | os.PathLike) else ""
        source = clauses.path if isinstance(clauses, NamedFormula) else None
        claim(target, "configuration", [file, source])
    catalogue = Catalogue(names_of(Formula.of(clauses)), repairing=True)
    configuration = centres.configuration(center, catalogue, unlisted, strict, bool(target))
    question = Repair(configuration, centres.pins(assume, catalogue), radius, method, target)
    result = question.answer(time_limit)
    question.deliver(centres.warn)
    return result
