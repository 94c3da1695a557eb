"""Standard output and standard error. Nothing is buffered, so a fault shows where it happens."""

from __future__ import annotations

import os
import select
from collections.abc import Callable
from contextlib import suppress

from ballsat.errors import BallsatError

ERROR, INTERRUPTED, CLOSED_PIPE = 1, 130, 141  # exit codes
before_writing: list[Callable[[], None]] = []  # whatever must get off the terminal first


def write(data: bytes) -> None:
    for hook in before_writing:
        hook()
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(1, rest) :]
        except BlockingIOError:
            select.select([], [1], [])
        except BrokenPipeError:
            raise
        except OSError as error:
            raise BallsatError(
                f"cannot write to standard output: {error.strerror}; send it somewhere else"
            ) from None


def tell(message: str) -> None:
    with suppress(OSError):
        os.write(2, f"ballsat: {message}\n".encode(errors="backslashreplace"))


def warn(message: str) -> None:
    tell(f"warning: {message}")
