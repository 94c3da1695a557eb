"""Child processes that stay silent and never outlive ballsat."""

from __future__ import annotations

import ctypes
import multiprocessing
import os
import resource
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

from ballsat.core.memory import MEMORY
from ballsat.errors import CPU_LIMIT, Stopped

# Forking shares the formula and the loaded kernels, which starting afresh would copy and import.
_FORK = multiprocessing.get_context("fork")
_STOPS = (signal.SIGINT, signal.SIGTERM, signal.SIGXCPU, signal.SIGALRM, signal.SIGPROF)
_PR_SET_PDEATHSIG = 1


class Child:
    """Runs `body` on the far end of `pipe`.

    A signal may end `start` at any point, so arrange for `close` to be called before starting.
    """

    def __init__(self, body: Callable[[Connection], None]) -> None:
        self.process = _FORK.Process(target=lambda: _run(body, self.far), daemon=True)

    def start(self) -> None:
        """Signals are blocked meanwhile, or the child could run our handlers or be left running."""
        # Made only now, or a sibling would hold the far end open and so hide this one's death.
        self.pipe, self.far = _FORK.Pipe()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, ())
        try:
            signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
            self.process.start()
            MEMORY.children.add(self.process.pid or 0)
            self.far.close()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def send(self, message: Any) -> None:
        with suppress(OSError):  # `receive` finds out that it has died
            self.pipe.send(message)

    def receive(self) -> Any:
        """Its next message, or None if it has died. An exception that it sends is raised here."""
        try:
            message = self.pipe.recv()
        except (EOFError, OSError):
            if self.close() == -signal.SIGXCPU:
                raise Stopped(CPU_LIMIT) from None
            return None
        if isinstance(message, Exception):
            raise message
        return message

    def close(self) -> int | None:
        """Kill it, and return its exit code: minus the signal that had ended it first, if any."""
        if self.process.pid:
            MEMORY.children.discard(self.process.pid)
            self.process.kill()
            self.process.join()
            self.pipe.close()
        return self.process.exitcode


class Meter:
    """The children's processor time. `ulimit -t` is applied to the sum of all processes."""

    seconds = 0.0

    def charge(self, seconds: float) -> None:
        self.seconds += seconds
        if 0 <= resource.getrlimit(resource.RLIMIT_CPU)[0] < self.seconds + time.process_time():
            raise Stopped(CPU_LIMIT)


def messages(pipe: Connection) -> Iterator[Any]:
    """A child's messages. They are read while it works, so both sides never wait to write."""
    inbox: SimpleQueue[Any] = SimpleQueue()

    def receive() -> None:
        try:
            while True:
                inbox.put(pipe.recv())
        except Exception as error:
            inbox.put(error)

    def deliver() -> Iterator[Any]:
        while not isinstance(message := inbox.get(), Exception):
            yield message
        raise message

    threading.Thread(target=receive, daemon=True).start()
    return deliver()


def _run(body: Callable[[Connection], None], pipe: Connection) -> None:
    """The child's main function. It ignores Ctrl-C, which the parent handles."""
    for number in _STOPS:
        signal.signal(number, signal.SIG_IGN if number == signal.SIGINT else signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, {signal.SIGINT})
    MEMORY.begin_child()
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
