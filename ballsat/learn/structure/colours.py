"""Colour refinement (Weisfeiler and Leman) on a formula's literals, with hashes as colours."""

from __future__ import annotations

from ballsat.core.arrays import masks
from ballsat.core.formula import Formula

WORD = 2**64 - 1
ODD = 0x9E3779B97F4A7C15


def refined(formula: Formula, colours: memoryview[int]) -> memoryview[int]:
    """Mix into each literal's colour those of its negation and of its clauses.

    A symmetry of the formula that keeps the colours before this step also keeps those after it.
    """
    literals, starts = formula.literals.data, formula.starts.data
    sums = masks(len(colours))
    for clause in range(len(starts) - 1):
        total = 0
        for i in range(starts[clause], starts[clause + 1]):
            total += colours[literals[i]]
        total = _mix(total & WORD)
        for i in range(starts[clause], starts[clause + 1]):
            sums[literals[i]] = sums[literals[i]] + total & WORD
    for literal in range(len(colours)):
        own = _mix(colours[literal] + _mix(colours[literal ^ 1]) & WORD)
        sums[literal] = _mix(sums[literal] + own & WORD)
    return sums


def _mix(word: int) -> int:
    word = (word ^ word >> 31) * ODD + ODD & WORD
    word = (word ^ word >> 29) * ODD & WORD
    return word ^ word >> 32
