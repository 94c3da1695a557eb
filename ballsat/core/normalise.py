"""Removes unused variables, repeated literals and tautologies from a formula."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import ints
from ballsat.core.formula import Formula
from ballsat.errors import poll

if TYPE_CHECKING:
    from ballsat.core.formula import Ints


def compact(formula: Formula) -> tuple[Formula, Ints]:
    """The formula over the variables in use, and their old numbers."""
    if formula.variables > 16 * len(formula.literals):
        used, numbers = np.unique(formula.literals >> 1, return_inverse=True)
        literals = (2 * numbers + (formula.literals & 1)).astype(np.int32)
        return Formula(len(used), literals, formula.starts), used
    occurs = np.zeros(formula.variables, bool)
    for chunk in formula.chunks():
        occurs[chunk.literals >> 1] = True
    used = np.flatnonzero(occurs).astype(np.int32)
    if len(used) == formula.variables:
        return formula, used
    shift = 2 * np.cumsum(~occurs, dtype=np.int32)
    pieces = [chunk.literals - shift[chunk.literals >> 1] for chunk in formula.chunks()]
    return Formula(len(used), np.concatenate([used[:0], *pieces]), formula.starts), used


def normalise(formula: Formula) -> Formula:
    """The formula with no variable twice in a clause. It is not copied if it has none."""
    literals, starts = formula.literals.data, formula.starts.data
    kept, ends = ints(len(literals)), ints(len(starts))
    last_clause = ints(2 * formula.variables, -1)
    size = clauses = 0
    for clause in range(len(starts) - 1):
        tautology = False
        for i in range(starts[clause], starts[clause + 1]):
            literal = literals[i]
            tautology = tautology or last_clause[literal ^ 1] == clause
            if last_clause[literal] != clause:
                last_clause[literal] = clause
                kept[size] = literal
                size += 1
        if tautology:
            size = ends[clauses]
        else:
            clauses += 1
            ends[clauses] = size
        if clause & 0xFFFF == 0:
            poll()
    if size == len(literals):
        return formula
    return Formula(formula.variables, np.asarray(kept)[:size], np.asarray(ends)[: clauses + 1])
