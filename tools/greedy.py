"""Builds the blocks of `table.py`. Regenerate it with `python -m tools.greedy`.

Both constructions are greedy. A linear code takes the generator that leaves the fewest points
uncovered, then works on the quotient by it, which is q times smaller. Ternary blocks are short
enough to try taking single words too, and the smaller code is kept.
"""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from functools import reduce
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.cover.codes.linear import check_positions, echelon

if TYPE_CHECKING:
    from numpy.typing import NDArray

CODES = Path(__file__).parent.parent / "ballsat" / "cover" / "codes"
LONGEST_BINARY, LONGEST_TERNARY = 24, 8


def greedy_generators(q: int, length: int, radius: int) -> tuple[int, ...]:
    """Generators, as base-q numbers, of a code that covers within the radius.

    The distance from a word to a point is the digit sum of (point - word) mod q. For q = 2 that is
    Hamming's. For q = 3 it is the paper's directed distance along solid edges.
    """
    weights = np.zeros(1, np.int8)
    for _ in range(length):
        weights = np.add.outer(np.arange(q, dtype=np.int8), weights).ravel()
    uncovered: Any = (weights > radius).reshape((q,) * length)
    places = list(reversed(range(length)))  # the digit that each axis stands for
    generators = []
    while uncovered.any():
        left = autocorrelation(uncovered.astype(int)) if q == 2 else _triple_correlation(uncovered)
        step = [int(digit) for digit in np.unravel_index(left[1:].argmin() + 1, uncovered.shape)]
        generators.append(sum(digit * q**place for digit, place in zip(step, places, strict=True)))
        pivot = next(axis for axis, digit in enumerate(step) if digit)
        uncovered = _left_by(uncovered, step).take(0, pivot)
        del places[pivot]
    return tuple(generators)


def _left_by(uncovered: NDArray[np.bool_], step: Any) -> NDArray[np.bool_]:
    """The points that stay uncovered once all multiples of `step` are words."""
    left, shifted = uncovered.copy(), uncovered
    for _ in range(len(uncovered) - 1):
        for axis, digit in enumerate(step):
            shifted = np.roll(shifted, digit, axis) if digit else shifted
        left &= shifted
    return left


def _triple_correlation(uncovered: NDArray[np.bool_]) -> NDArray[Any]:
    return np.array([_left_by(uncovered, step).sum() for step in np.ndindex(uncovered.shape)])


def autocorrelation(values: NDArray[Any]) -> NDArray[Any]:
    """For each binary step, the sum of values[i] values[i ^ step], up to a common factor."""
    return _walsh_hadamard(_walsh_hadamard(values.ravel()) ** 2)


def _walsh_hadamard(values: NDArray[Any]) -> NDArray[Any]:
    for _ in range(len(values).bit_length() - 1):
        even, odd = values[::2], values[1::2]
        values = np.concatenate([even + odd, even - odd])
    return values


def binary_blocks(length: int) -> Iterator[tuple[int, ...]]:
    """The generators for each radius from 0 up."""
    best = tuple(1 << place for place in range(length))
    for radius in range(length + 1):
        if length // 2 <= radius < length:
            best = (2**length - 1,)  # a point is within half its length of 0...0 or 1...1
        elif radius:
            best = min(greedy_generators(2, length, radius), best, key=len)
        yield best


def total_distance(length: int, generators: tuple[int, ...]) -> int:
    """The sum, over the cosets of a binary code, of their distance from it."""
    rows = echelon(generators)
    free = check_positions(length, generators)
    distances = np.full((2,) * len(free), length, np.int8)
    distances.flat[0] = 0
    for place in range(length):
        coset = reduce(lambda word, row: min(word, word ^ row), rows, 1 << place)
        axes = [axis for axis, position in enumerate(free) if coset >> position & 1]
        distances = np.minimum(distances, np.flip(distances, tuple(axes)) + 1)
    return int(distances.sum(dtype=np.int64))


def ternary_blocks(length: int) -> Iterator[tuple[int, ...]]:
    """The words for each radius from 0 up."""
    places = 3 ** np.arange(length)
    points = (np.arange(3**length)[:, None] // places % 3).astype(np.int8)
    distances = np.array([((points - word) % 3).sum(axis=1) for word in points], np.int8)
    best = tuple(range(3**length))
    for radius in range(2 * length + 1):
        if radius:
            generators = points[list(greedy_generators(3, length, radius))]
            span = points[: 3 ** len(generators), : len(generators)] @ generators % 3
            linear = tuple((span @ places).tolist())
            best = min(best, linear, _greedy_words(distances <= radius), key=len)
        yield best


def _greedy_words(covers: NDArray[np.bool_]) -> tuple[int, ...]:
    gains, uncovered = covers.sum(axis=1), np.ones(len(covers), bool)
    words = []
    while uncovered.any():
        words.append(int(gains.argmax()))
        newly = covers[words[-1]] & uncovered
        gains -= covers[:, newly].sum(axis=1)
        uncovered &= ~newly
    return tuple(words)


def _table(name: str, entry: str, rows: list[list[Any]]) -> list[str]:
    lines = [f"{name}: tuple[tuple[{entry}, ...], ...] = ("]
    for length, row in enumerate(rows):
        texts = [f"{block}," for block in row]
        if name == "TERNARY":
            texts[0] = f"tuple(range({3**length})),"
        lines.append(f"    (  # length {length}")
        lines += (" " * 8 + line for line in textwrap.wrap(" ".join(texts), 92))
        lines.append("    ),")
    return [*lines, ")"]


def write_table() -> None:
    lines = [
        '"""Generated by `python -m tools.greedy`; do not edit.',
        "",
        "BINARY[length][radius] lists generators, and TERNARY[length][radius] words.",
        "TOTALS[length][radius] adds up the distances of a binary block's cosets from it.",
        '"""',
        "",
        "# fmt: off",
    ]
    binary = [list(binary_blocks(length)) for length in range(LONGEST_BINARY + 1)]
    ternary = [list(ternary_blocks(length)) for length in range(LONGEST_TERNARY + 1)]
    totals = [[total_distance(length, block) for block in row] for length, row in enumerate(binary)]
    lines += _table("BINARY", "tuple[int, ...]", binary) + _table("TOTALS", "int", totals)
    lines += _table("TERNARY", "tuple[int, ...]", ternary)
    (CODES / "table.py").write_text("\n".join([*lines, ""]))


if __name__ == "__main__":
    write_table()
