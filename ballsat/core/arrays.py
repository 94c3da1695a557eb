"""Flat buffers for the kernels.

They are memoryviews of numpy arrays. Compiled code indexes them as C arrays. Uncompiled code gets
bounds checks and plain ints, so both compute the same. Pages that stay zero cost no memory.
"""

from __future__ import annotations

from typing import Any, TypeVar, cast

import numpy as np

T = TypeVar("T", int, float)


def _buffer(size: int, fill: float, dtype: type[np.generic]) -> Any:
    return (np.full(size, fill, dtype) if fill else np.zeros(size, dtype)).data


def chars(size: int, fill: int = 0) -> memoryview[int]:
    return cast("memoryview[int]", _buffer(size, fill, np.int8))


def ints(size: int, fill: int = 0) -> memoryview[int]:
    return cast("memoryview[int]", _buffer(size, fill, np.int32))


def longs(size: int, fill: int = 0) -> memoryview[int]:
    return cast("memoryview[int]", _buffer(size, fill, np.int64))


def masks(size: int) -> memoryview[int]:
    return cast("memoryview[int]", _buffer(size, 0, np.uint64))


def floats(size: int, fill: float = 0.0) -> memoryview[float]:
    return cast("memoryview[float]", _buffer(size, fill, np.float64))


def as_ints(values: Any) -> memoryview[int]:
    return np.ascontiguousarray(values, np.int32).data


def grown(buffer: memoryview[T], size: int, fill: int = 0) -> memoryview[T]:
    """The buffer, or a copy of it with room for `size` items if it has none."""
    old = np.asarray(buffer)
    if size <= len(old):
        # Compiled callers pass a view of their view. Returning that would nest one more each call.
        return cast("memoryview[T]", getattr(buffer, "base", buffer))
    if size >= 2**31:
        raise MemoryError  # kernels index with 32 bits
    new = _buffer(min(max(size, len(old) * 3 // 2), 2**31 - 1), fill, old.dtype.type)
    np.asarray(new)[: len(old)] = old
    return cast("memoryview[T]", new)
