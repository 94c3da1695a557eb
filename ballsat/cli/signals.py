"""Turns signals and the time limit into `Stopped`, raised only where it can be reported."""

from __future__ import annotations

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
GLANCE = 0.25  # processor seconds between looks
SWITCH = 0.0005  # seconds that a thread waits for the interpreter
Gap = Callable[[], float]


class Signals:
    def __init__(self) -> None:
        self.started = time.monotonic()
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
        left = seconds - (time.monotonic() - self.started)
        if not self.fatal:
            signal.setitimer(signal.ITIMER_REAL, min(max(left, 1e-6), 1e9))

    @contextmanager
    def watching(self, look: Callable[[], str | None], gap: Gap | None) -> Iterator[None]:
        """Call `look` now and then, even within a long step. It may give a reason to stop.

        `gap` gives the wall-clock seconds until the next call, if that must not come late.
        """
        busy = False

        def handle(number: int, frame: object) -> None:
            nonlocal busy
            if busy or self.reason:
                return
            busy = True
            try:
                reason = look()
            finally:
                busy = False
            if reason:
                self.reason = reason
                self._handle(number, frame)

        signal.signal(signal.SIGVTALRM, handle)
        with _wall_ticks(gap) if gap else _processor_ticks():
            yield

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

    def _handle(self, number: int, _frame: object) -> None:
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


@contextmanager
def _processor_ticks() -> Iterator[None]:
    signal.setitimer(signal.ITIMER_VIRTUAL, GLANCE, GLANCE)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


@contextmanager
def _wall_ticks(gap: Gap) -> Iterator[None]:
    """The processor's timer stands still while pages are mapped or children awaited, and the
    wall clock's belongs to the time limit. So a thread sends the signal."""
    import threading

    done, main = threading.Event(), threading.get_ident()

    def tick() -> None:
        signal.pthread_sigmask(signal.SIG_BLOCK, REASONS)  # they must wake the main thread
        while not done.wait(gap()):
            signal.pthread_kill(main, signal.SIGVTALRM)

    sys.setswitchinterval(SWITCH)
    ticker = threading.Thread(target=tick, daemon=True)
    try:
        ticker.start()
    except RuntimeError:  # no address space for its stack
        raise MemoryError from None
    try:
        yield
    finally:
        done.set()
        ticker.join()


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
