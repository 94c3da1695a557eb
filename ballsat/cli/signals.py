"""Turns signals and the time limit into `Stopped`, raised only where it can be reported."""

from __future__ import annotations

import math
import os
import resource
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ballsat.errors import CPU_LIMIT, Stopped

REASONS = {
    signal.SIGINT: "interrupted by SIGINT",
    signal.SIGTERM: "interrupted by SIGTERM",
    signal.SIGXCPU: "interrupted by SIGXCPU, the processor time limit",
    signal.SIGPROF: CPU_LIMIT,
    signal.SIGALRM: "the time limit was reached",
}
GRACE = 2.0  # seconds to finish printing an answer; then a stalled reader is not waited for
AGAIN = 0.05  # seconds until a `Stopped` that was swallowed, as by a `__del__`, is raised anew
LAST_WORDS = 0.25  # processor seconds kept back from a hard limit, which kills without warning


class Signals:
    def __init__(self) -> None:
        self.started = time.monotonic()
        self.deadline = math.inf
        self.guard: Callable[[], str | None] | None = None
        self.armed = False
        self.reason: str | None = None
        self.fatal = 0  # the signal that came outside `stoppable`

    def install(self) -> None:
        for number in REASONS:
            signal.signal(number, self._handle)
        sys.unraisablehook = _report_unraisable
        soft, hard = resource.getrlimit(resource.RLIMIT_CPU)
        if soft == hard != resource.RLIM_INFINITY:
            left = hard - LAST_WORDS - time.process_time()
            signal.setitimer(signal.ITIMER_PROF, min(max(left, 1e-6), 1e9))

    def limit(self, seconds: float) -> None:
        """Stop this long after the program's start."""
        self.deadline = self.started + seconds
        self._set_alarm()

    @contextmanager
    def watching(self, look: Callable[[], None], seconds: float) -> Iterator[None]:
        """Call `look` each time so much processor time has passed."""
        signal.signal(signal.SIGVTALRM, lambda *_: look())
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds, seconds)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)

    @contextmanager
    def guarding(self, guard: Callable[[], str | None], seconds: float) -> Iterator[None]:
        """Call `guard` so many seconds apart. It may give a reason to stop.

        It borrows the time limit's timer, as no other runs while pages are being mapped and
        while children are awaited.
        """
        try:
            self.guard = guard
            if not self.reason:
                signal.setitimer(signal.ITIMER_REAL, seconds, seconds)
            yield
        finally:
            if not self.reason:
                signal.setitimer(signal.ITIMER_REAL, 0)
            self.guard = None
            self._set_alarm()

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
            if self.reason and not self.fatal:
                signal.setitimer(signal.ITIMER_REAL, 0)

    def _set_alarm(self) -> None:
        if self.deadline < math.inf and not self.reason:
            left = self.deadline - time.monotonic()
            signal.setitimer(signal.ITIMER_REAL, min(max(left, 1e-6), 1e9))

    def _ask_guard(self, guard: Callable[[], str | None]) -> str | None:
        self.guard = lambda: None  # a slow call must not be entered again
        try:
            if reason := guard():
                self.reason = reason
            return reason
        finally:
            self.guard = guard

    def _handle(self, number: int, _frame: object) -> None:
        is_early = number == signal.SIGALRM and time.monotonic() < self.deadline
        if is_early and self.guard and not self.reason and not self._ask_guard(self.guard):
            return
        self.reason = self.reason or REASONS[signal.Signals(number)]
        if self.armed:
            signal.setitimer(signal.ITIMER_REAL, AGAIN, AGAIN)
            if not _is_stopping():
                raise Stopped(self.reason)
        elif number == signal.SIGALRM and self.fatal:
            signal.signal(self.fatal, signal.SIG_DFL)
            os.kill(os.getpid(), self.fatal)
        elif number in (signal.SIGINT, signal.SIGTERM) and not self.fatal:
            self.fatal = number
            signal.setitimer(signal.ITIMER_REAL, GRACE)


def _is_stopping() -> bool:
    """Whether the code under way is cleaning up after a `Stopped`."""
    error = sys.exc_info()[1]
    while error and not isinstance(error, Stopped):
        error = error.__context__
    return error is not None


def _report_unraisable(unraisable: sys.UnraisableHookArgs) -> None:
    if not isinstance(unraisable.exc_value, Stopped):
        sys.__unraisablehook__(unraisable)


SIGNALS = Signals()
