"""Turns signals and the time limit into one `Stopped`, raised only where it can be reported."""

from __future__ import annotations

import os
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ballsat.errors import Stopped

REASONS = {
    signal.SIGINT: "interrupted by SIGINT",
    signal.SIGTERM: "interrupted by SIGTERM",
    signal.SIGXCPU: "interrupted by SIGXCPU, the processor time limit",
    signal.SIGALRM: "the time limit was reached",
}
GRACE = 2.0  # seconds to finish printing an answer; then a stalled reader is not waited for


class Signals:
    def __init__(self) -> None:
        self.started = time.monotonic()
        self.armed = False
        self.reason: str | None = None
        self.fatal = 0  # the signal that came outside `stoppable`

    def install(self) -> None:
        for number in REASONS:
            signal.signal(number, self._handle)

    def limit(self, seconds: float) -> None:
        """Stop this long after the program's start."""
        left = seconds - (time.monotonic() - self.started)
        if not self.fatal:
            signal.setitimer(signal.ITIMER_REAL, min(max(left, 1e-6), 1e9))

    @contextmanager
    def stoppable(self) -> Iterator[None]:
        """Inside, a signal raises `Stopped`, even one that came before. Outside, it is noted."""
        self.armed = True
        try:
            if self.reason:
                raise Stopped(self.reason)
            yield
        finally:
            self.armed = False

    def _handle(self, number: int, _frame: object) -> None:
        self.reason = self.reason or REASONS[signal.Signals(number)]
        if self.armed:
            self.armed = False
            raise Stopped(self.reason)
        if number == signal.SIGALRM and self.fatal:
            signal.signal(self.fatal, signal.SIG_DFL)
            os.kill(os.getpid(), self.fatal)
        elif number in (signal.SIGINT, signal.SIGTERM) and not self.fatal:
            self.fatal = number
            signal.setitimer(signal.ITIMER_REAL, GRACE)


SIGNALS = Signals()
