"""Child processes that stay silent and never outlive ballsat."""

from __future__ import annotations

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection

# Forking shares the formula and the loaded kernels, which starting afresh would copy and import.
_FORK = multiprocessing.get_context("fork")
_STOPS = (signal.SIGINT, signal.SIGTERM, signal.SIGXCPU, signal.SIGALRM, signal.SIGPROF)
_PR_SET_PDEATHSIG = 1


class Child:
    """Runs `body` on the far end of `pipe`.

    A signal may end `start` at any point, so arrange for `close` to be called before starting.
    """

    def __init__(self, body: Callable[[Connection], None]) -> None:
        self.pipe, self.far = _FORK.Pipe()
        self.process = _FORK.Process(target=_run, args=(body, self.far), daemon=True)

    def start(self) -> None:
        """Signals wait: the child must not run the parent's handlers, nor the parent lose it."""
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, ())
        try:
            signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
            self.process.start()
            self.far.close()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def close(self) -> int | None:
        """Kill it, and return its exit code: minus the signal that had ended it first, if any."""
        if self.process.pid:
            self.process.kill()
            self.process.join()
        self.pipe.close()
        return self.process.exitcode


def _run(body: Callable[[Connection], None], pipe: Connection) -> None:
    """Ctrl-C is the parent's to handle."""
    for number in _STOPS:
        signal.signal(number, signal.SIG_IGN if number == signal.SIGINT else signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, {signal.SIGINT})
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)
    if sys.platform == "linux":  # this works even while foreign code holds the interpreter
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Thread(target=_follow_parent, daemon=True).start()
    body(pipe)


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
