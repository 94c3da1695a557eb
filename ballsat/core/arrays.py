"""Flat buffers for the kernels.

They are memoryviews of arrays. Compiled code indexes them as C arrays. Uncompiled code gets
bounds checks and plain ints, so both compute the same. Pages that stay zero cost no memory.
"""

from __future__ import annotations

from array import array
from typing import Any, TypeVar

import numpy as np

from ballsat.core.memory import MEMORY

T = TypeVar("T", int, float)

# Making buffers is most of the time that a tiny formula takes, and most of them start empty.
_EMPTY: dict[str, memoryview[Any]] = {code: np.zeros(0, code).data for code in "biqd"}
_ZERO = {code: array(code, [0]) for code in "biqQd"}


def _buffer(size: int, fill: float, code: str) -> memoryview[Any]:
    if size < 512 and code in _ZERO:  # in half of numpy's time
        return memoryview((array(code, [fill]) if fill else _ZERO[code]) * size)
    if fill:
        MEMORY.require(size * np.dtype(code).itemsize)
    buffer = np.full(size, fill, code) if fill else np.zeros(size, code)
    MEMORY.count(buffer)
    return buffer.data


def chars(size: int, fill: int = 0) -> memoryview[int]:
    return _buffer(size, fill, "b") if size else _EMPTY["b"]


def ints(size: int, fill: int = 0) -> memoryview[int]:
    return _buffer(size, fill, "i") if size else _EMPTY["i"]


def longs(size: int, fill: int = 0) -> memoryview[int]:
    return _buffer(size, fill, "q") if size else _EMPTY["q"]


def masks(size: int) -> memoryview[int]:
    return _buffer(size, 0, "Q")


def floats(size: int, fill: float = 0.0) -> memoryview[float]:
    return _buffer(size, fill, "d") if size else _EMPTY["d"]


def as_ints(values: Any) -> memoryview[int]:
    return np.ascontiguousarray(values, np.int32).data


def grown(buffer: memoryview[T], size: int, fill: int = 0) -> memoryview[T]:
    """The buffer, or a copy of it with room for `size` items if it has none."""
    # Compiled callers pass a view of their view. Returning that would nest one more each call.
    old: memoryview[T] = getattr(buffer, "base", buffer)
    if size <= len(old):
        return old
    if size >= 2**31:
        raise MemoryError  # kernels index with 32 bits
    if not old:
        return _buffer(size, fill, old.format)
    MEMORY.require(old.nbytes)
    new: memoryview[T] = _buffer(min(max(size, len(old) * 3 // 2), 2**31 - 1), fill, old.format)
    new[: len(old)] = old
    return new


def keep(buffer: memoryview[T], kept: Any) -> None:
    """Move the items at these places to the front, and clear the rest."""
    items = np.asarray(buffer)
    items[: len(kept)], items[len(kept) :] = items[kept], 0
