"""Scheder's (3,3)-CSP algorithm, by the paper's translation read backwards.

Each CSP variable becomes a negative triple, whose exact colour is its value. With the radius equal
to the number of triples, ball search enters its CSP case at the root.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from ballsat.core.bitset import first_violated
from ballsat.core.formula import Formula
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, REFUTED
from ballsat.core.normalise import normalise
from ballsat.cover.ball import BallSearch
from ballsat.errors import InputError


def csp_search(variables: int, nogoods: Iterable[Sequence[tuple[int, int]]]) -> list[int] | None:
    clauses = [[-3 * v - 1, -3 * v - 2, -3 * v - 3] for v in range(variables)]
    for nogood in nogoods:
        if len(nogood) > 3 or not all(_is_choice(pair, variables) for pair in nogood):
            raise InputError(
                f"bad nogood {nogood!r}; list up to three pairs of a variable below {variables} "
                "and a value 0, 1 or 2"
            )
        clauses.append([3 * variable + value + 1 for variable, value in nogood])
    formula = normalise(Formula.of(clauses))
    search = BallSearch(Index(formula), prune=False)
    search.start(np.ones(3 * variables, bool), variables, confined=True)
    while (status := search.run(search.work + 10**7)) == OPEN:
        pass  # back in Python, where Ctrl-C is heard
    if status == REFUTED:
        return None
    assert first_violated(formula, search.model()) is None
    values: list[int] = search.model().reshape(variables, 3).argmin(axis=1).tolist()
    return values


def _is_choice(pair: tuple[int, int], variables: int) -> bool:
    return np.shape(pair) == (2,) and pair[0] in range(variables) and pair[1] in range(3)
