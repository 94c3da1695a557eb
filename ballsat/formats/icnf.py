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

    @classmethod
    def plain(cls, formula: Formula) -> Queries:
        """One query, which assumes nothing."""
        return cls(Formula.of([[]]), np.array([len(formula)], np.int32))

    @property
    def share_clauses(self) -> bool:
        """Whether all the clauses that count come before the first query."""
        return bool(self.ends[0] == self.ends[-1])

    def cube(self, number: int) -> Ints:
        return self.cubes.literals[self.cubes.starts[number] : self.cubes.starts[number + 1]]


def separate(rows: Formula, asked: Ints) -> tuple[Formula, Queries]:
    """The clauses, and the rows that are `asked`. With none, all clauses are asked about once."""
    if not len(asked):
        return rows, Queries.plain(rows)
    is_query = np.zeros(len(rows), bool)
    is_query[asked] = True
    ends = (asked - np.arange(len(asked))).astype(np.int32)
    return rows.selected(~is_query), Queries(rows.selected(is_query), ends)
