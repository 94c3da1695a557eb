"""Bit-sliced clause checks: bit j of `slices[v]` is variable v's value in assignment j."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ballsat.core.formula import Bits, Formula


def literal_masks(chunk: Formula, slices: NDArray[Any]) -> NDArray[Any]:
    """For each literal in turn, the mask of the assignments in which it holds."""
    negated = (-(chunk.literals & 1)).astype(slices.dtype)
    truth: NDArray[Any] = slices.take(chunk.literals >> 1) ^ negated
    return truth


def clause_masks(chunk: Formula, truth: NDArray[Any]) -> NDArray[Any]:
    """For each clause, the mask of the assignments that satisfy it."""
    width = chunk.width
    if 0 < width <= 8 and len(truth) == width * len(chunk):  # equal widths: skip the slow reduceat
        masks = truth[::width].copy()
        for position in range(1, width):
            masks |= truth[position::width]
        return masks
    masks = np.bitwise_or.reduceat(np.append(truth, truth.dtype.type(0)), chunk.starts[:-1])
    masks[chunk.starts[1:] == chunk.starts[:-1]] = 0  # reduceat misreads empty clauses
    return masks


def models_among(formula: Formula, slices: NDArray[np.uint64]) -> int:
    """The mask of those of 64 assignments that satisfy every clause."""
    models = 2**64 - 1
    for chunk in formula.chunks():
        models &= int(np.bitwise_and.reduce(clause_masks(chunk, literal_masks(chunk, slices))))
        if not models:
            break
    return models


def first_violated(formula: Formula, model: Bits, known: Bits | None = None) -> int | None:
    """The index of the first clause with no true literal, among the `known` variables if given."""
    passed = 0
    for chunk in formula.chunks():
        truth = literal_masks(chunk, model.view(np.uint8))
        if known is not None:
            truth &= known.take(chunk.literals >> 1)
        satisfied = clause_masks(chunk, truth) & 1
        if not satisfied.all():
            return passed + int(satisfied.argmin())
        passed += len(chunk)
    return None
