"""A stepper on a Dask worker, as an actor. Dask frees it when its client lets go, or dies."""

from __future__ import annotations

import pickle
from asyncio import TimeoutError as Timeout
from collections import deque
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any

from ballsat.core.hosts import Stepper
from ballsat.errors import BallsatError

PATIENCE = 0.5  # seconds that a wait lasts before the worker is looked for


class Mailbox:
    """The actor. Dask may deliver calls in any order, so they are numbered.

    Messages are pickled here, as Dask would take tuples apart, and leave arrays unaligned.
    """

    def __init__(self, build: Callable[[], Stepper]) -> None:
        self.stepper = build()
        self.early: dict[int, bytes] = {}
        self.next = 0

    def deliver(self, number: int, message: bytes) -> list[bytes]:
        """The answers to all messages whose turn has now come."""
        self.early[number], answers = message, []
        while self.next in self.early:
            answer = self.stepper.step(pickle.loads(self.early.pop(self.next)))
            answers.append(pickle.dumps(answer))
            self.next += 1
        return answers


class Actor:
    """`future` gives a `Mailbox` on a worker. That worker is lost once `is_there` says no."""

    def __init__(self, future: Any, is_there: Callable[[], bool]) -> None:
        self.future, self.is_there = future, is_there
        self.mailbox: Any = None
        self.unsent: deque[bytes] = deque()  # until the mailbox is made
        self.calls: deque[Any] = deque()
        self.answers: deque[bytes] = deque()
        self.sent = 0

    def send(self, message: Any) -> None:
        self.unsent.append(pickle.dumps(message))
        if self.future.done():
            self._attempt(self._flush)

    def receive(self) -> Any:
        while not self.answers:
            if not self._attempt(self._flush) or not self._attempt(self._fetch):
                return None
        return pickle.loads(self.answers.popleft())

    def close(self) -> None:
        self.future.release()
        self.mailbox = None

    def _flush(self) -> None:
        if self.mailbox is None:
            self.mailbox = self.future.result(PATIENCE)
        while self.unsent:
            self.calls.append(self.mailbox.deliver(self.sent, self.unsent[0]))
            self.unsent.popleft()
            self.sent += 1

    def _fetch(self) -> None:
        self.answers += self.calls[0].result(PATIENCE)
        self.calls.popleft()

    def _attempt(self, action: Callable[[], None]) -> bool:
        """False if the actor is lost, which Dask tells by errors of many kinds."""
        while True:
            try:
                action()
            except (Timeout, TimeoutError):
                if not self.is_there():
                    return False
            except BallsatError:
                raise
            except (Exception, CancelledError):
                return False
            else:
                return True
