"""Bit-sliced clause checks: bit j of `slices[v]` is variable v's value in assignment j."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.errors import poll

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ballsat.core.formula import Bits, Formula

ALL = 2**64 - 1


def clause_masks(chunk: Formula, truth: NDArray[Any]) -> NDArray[Any]:
    """For each clause, the mask of the assignments that satisfy it."""
    masks = np.bitwise_or.reduceat(np.append(truth, truth.dtype.type(0)), chunk.starts[:-1])
    masks[chunk.starts[1:] == chunk.starts[:-1]] = 0  # reduceat misreads empty clauses
    return masks


def models_among(formula: Formula, slices: NDArray[np.uint64]) -> int:
    """The mask of those of 64 assignments that satisfy every clause."""
    assert len(slices) >= formula.variables
    literals, starts = formula.literals.data, formula.starts.data
    values = np.ascontiguousarray(slices).data
    models = ALL
    for clause in range(len(starts) - 1):
        holds = 0
        for i in range(starts[clause], starts[clause + 1]):
            holds |= values[literals[i] >> 1] ^ (literals[i] & 1) * ALL
        models &= holds
        if not models:
            break
        if clause & 0xFFFF == 0xFFFF:
            poll()
    return models


def first_violated(formula: Formula, model: Bits, known: Bits | None = None) -> int | None:
    """The index of the first clause with no true literal, among the `known` variables if given."""
    assert len(model) >= formula.variables
    literals, starts = formula.literals.data, formula.starts.data
    values = np.ascontiguousarray(model).view(np.uint8).data
    is_partial = known is not None
    knowns = values if known is None else np.ascontiguousarray(known).view(np.uint8).data
    for clause in range(len(starts) - 1):
        for i in range(starts[clause], starts[clause + 1]):
            variable = literals[i] >> 1
            if values[variable] != literals[i] & 1 and (not is_partial or knowns[variable]):
                break
        else:
            return clause
        if clause & 0xFFFF == 0xFFFF:
            poll()
    return None
