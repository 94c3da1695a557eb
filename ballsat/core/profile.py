"""Where a lane's time and work go, technique by technique. Nothing here steers a search."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from time import perf_counter
from typing import NamedTuple, Protocol, TypeVar

T = TypeVar("T")


class Counting(Protocol):
    """Whatever runs techniques, and counts their work and what they find."""

    @property
    def work(self) -> int: ...
    def finds(self) -> dict[str, int]: ...


@dataclass(slots=True)
class Account:
    seconds: float = 0.0
    work: int = 0
    finds: dict[str, int] = field(default_factory=dict)

    def add(self, other: Account, sign: int = 1) -> None:
        self.seconds += sign * other.seconds
        self.work += sign * other.work
        for name, count in other.finds.items():
            self.finds[name] = self.finds.get(name, 0) + sign * count


Accounts = dict[str, Account]


class LaneProfile(NamedTuple):
    total: Account
    techniques: Accounts


def merged(profiles: Iterable[Accounts]) -> Accounts:
    total: Accounts = defaultdict(Account)
    for accounts in profiles:
        for name, account in accounts.items():
            total[name].add(account)
    return total


class Profile:
    """Sections may nest. What an inner one spends is not charged to the outer ones.

    A section costs some microseconds, so it must stand for far more than that.
    """

    def __init__(self) -> None:
        self.accounts: Accounts = defaultdict(Account)
        self.open: list[Section] = []

    def section(self, name: str, counting: Counting) -> Section:
        return Section(self, name, counting)

    def steps(self, name: str, counting: Counting, steps: Iterator[T]) -> Iterator[T]:
        """The same steps, each as a section. The pauses between them are not charged."""
        while True:
            with self.section(name, counting):
                try:
                    step = next(steps)
                except StopIteration:
                    return
            yield step


class Section:
    """Charges what a `with` block spends to the technique that `name` has at its end."""

    def __init__(self, profile: Profile, name: str, counting: Counting) -> None:
        self.profile, self.name, self.counting = profile, name, counting

    def __enter__(self) -> Section:
        self.start = self._reading()
        self.profile.open.append(self)
        return self

    def __exit__(self, *_error: object) -> None:
        self.profile.open.pop()
        spent = self._reading()
        spent.add(self.start, -1)
        self.profile.accounts[self.name].add(spent)
        for outer in self.profile.open:
            outer.start.add(spent)

    def _reading(self) -> Account:
        return Account(perf_counter(), self.counting.work, self.counting.finds())
