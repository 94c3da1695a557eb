"""Lets a search keep its state elsewhere: in another process, on a cluster, or just here."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

MOST_DEATHS = 5  # of each worker, with nothing finished in between


class Stepper(Protocol):
    def step(self, message: Any) -> Any:
        """Answer a message after a bounded piece of work. The answer is never None."""


class Remote(Protocol):
    """A stepper, which answers its messages in order while the sender does other work."""

    def send(self, message: Any) -> None: ...

    def receive(self) -> Any:
        """Wait for the next answer. None if the stepper has been lost."""

    def close(self) -> object: ...


class Pace(NamedTuple):
    """A stepper works for an `epoch` at a time. Its answer is asked for `lag` messages later."""

    epoch: int
    lag: int


class Host(Protocol):
    pace: Pace
    forks: bool  # whether a stepper starts as a copy of this process

    def start(self, build: Callable[[], Stepper]) -> Remote | None:
        """Build a stepper there. None if there is no room for one."""


class Here:
    """The host that is this process."""

    forks = False

    def __init__(self, pace: Pace) -> None:
        self.pace = pace

    def start(self, build: Callable[[], Stepper]) -> Remote:
        return Inline(build)


class Inline:
    """A stepper in this process. It works when its answer is asked for."""

    def __init__(self, build: Callable[[], Stepper]) -> None:
        self.stepper = build()
        self.messages: deque[Any] = deque()

    def send(self, message: Any) -> None:
        self.messages.append(message)

    def receive(self) -> Any:
        return self.stepper.step(self.messages.popleft())

    def close(self) -> None:
        self.messages.clear()
