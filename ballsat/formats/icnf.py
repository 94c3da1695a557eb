"""iCNF: the header `p inccnf`, clauses, and lines `a LITERALS 0` that ask about those so far."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.core.formula import Formula

if TYPE_CHECKING:
    from ballsat.core.formula import Ints


class Queries(NamedTuple):
    """Query i assumes row i of `cubes`, and is about the first `ends[i]` clauses."""

    cubes: Formula
    ends: Ints


def separate(rows: Formula, asked: Ints) -> tuple[Formula, Queries]:
    """The clauses, and the rows that are `asked`. With none, all clauses are asked about once."""
    if not len(asked):
        return rows, Queries(Formula.of([[]]), np.array([len(rows)], np.int32))
    is_query = np.zeros(len(rows), bool)
    is_query[asked] = True
    ends = (asked - np.arange(len(asked))).astype(np.int32)
    return rows.selected(~is_query), Queries(rows.selected(is_query), ends)
