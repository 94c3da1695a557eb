"""A little linear algebra on binary words, held as ints."""

from __future__ import annotations

UNIT = 24  # average distances are whole multiples of 2^-UNIT


def echelon(generators: tuple[int, ...]) -> list[int]:
    """A basis of the same code whose highest bits all differ, the highest first."""
    rows: list[int] = []
    for word in generators:
        for row in rows:
            word = min(word, word ^ row)
        rows = sorted([*rows, word], reverse=True)
    return rows


def check_positions(length: int, generators: tuple[int, ...]) -> list[int]:
    """Positions such that the words within them meet each coset of the code exactly once."""
    pivots = {row.bit_length() - 1 for row in echelon(generators)}
    return [position for position in range(length) if position not in pivots]
