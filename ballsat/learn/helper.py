"""A learner that searches beside the learn lane, on the formula that the lane has simplified."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ballsat.core.lane import OPEN, SATISFIED, add_counts
from ballsat.core.profile import Accounts, Profile
from ballsat.core.proof import Proof
from ballsat.learn.exchange import Exchange
from ballsat.learn.learner import Learner
from ballsat.learn.numbering import Numbering
from ballsat.learn.options import Options

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula, Ints
    from ballsat.learn.lemmas import Habits, Lemmas

# Helper h takes item h - 1 of each row, going round. The rows' lengths have no common factor, so
# no two of the first 210 helpers are alike.
SETTINGS: dict[str, tuple[Any, ...]] = {
    "stability": (1, 16, 0, 4, 2),
    "exploration": (5, 1),
    "decay": (0.97, 0.95, 0.9),
    "restart_margin": (1.1, 1.05, 1.2, 1.15, 1.4, 1.0, 1.25),
}
SLICE = 2**18  # work, after which the threads that carry messages may have the interpreter


class Assignment(NamedTuple):
    """A formula to search. Its variable v is `names[v]`, of `variables` in all."""

    formula: Formula
    names: Ints
    variables: int
    proof_names: Ints | None
    habits: (
        Habits | None
    )  # to start with. If there are none, the helper keeps its own, and its lemmas


class News(NamedTuple):
    """What a helper is sent for each epoch."""

    assignment: Assignment | None
    lemmas: list[Lemmas]
    work: int


class Report(NamedTuple):
    """`steps` are its part of the proof. Until it has an answer, it has `Exchange.news`."""

    status: int
    model: Bits | None
    news: tuple[Lemmas, Ints] | None
    steps: Ints
    counts: dict[str, Any]
    accounts: Accounts


class Helper:
    """Its `number` is 1 or more. It never simplifies, and adds no variable.

    Its steps may rest on the copies of its formula and of others' lemmas that were lent to it.
    """

    def __init__(self, number: int, seed: int, options: Options) -> None:
        settings = {name: row[(number - 1) % len(row)] for name, row in SETTINGS.items()}
        self.options = replace(options, **settings)
        self.number, self.seed = number, seed
        self.proof, self.profile = Proof(), Profile()
        self.learner: Learner | None = None
        self.exchange: Exchange
        self.past: dict[str, Any] = {"imported": 0}  # with the counts of earlier learners
        self.limit = 0  # on the present learner's work

    def step(self, news: News) -> Report:
        if news.assignment:
            self._load(news.assignment)
        assert self.learner
        self.limit += news.work
        with self.profile.section("search", self.learner):
            self.past["imported"] += sum(map(self.exchange.adopt, news.lemmas))
            status = self.learner.run(0)
            while status == OPEN and self.learner.work < self.limit:
                status = self.learner.run(min(self.learner.work + SLICE, self.limit))
        model = self.learner.model() if status == SATISFIED else None
        found = self.exchange.news() if status == OPEN else None
        counts, steps = self.learner.counts(), np.array(self.proof.take(), np.int32)
        add_counts(counts, self.past)
        return Report(status, model, found, steps, counts, self.profile.accounts)

    def _load(self, assignment: Assignment) -> None:
        formula, names, variables, proof_names, habits = assignment
        learner = Learner(formula, self.proof.view(proof_names), self.options)
        learner.profile = self.profile
        exchange = Exchange(learner, Numbering.of(names, np.zeros(variables, bool)))
        if habits:
            exchange.take_up(habits)
            self._vary(learner, len(names))
        else:
            exchange.adopt(self.exchange.lemmas())
            exchange.take_up(self.exchange.habits())
        if self.learner:
            self.exchange.discard()
            add_counts(self.past, self.learner.counts())
            self.limit -= self.learner.work
        self.learner, self.exchange = learner, exchange

    def _vary(self, learner: Learner, variables: int) -> None:
        """The first helper starts from all variables true, and the others from random signs."""
        signs = np.random.PCG64([self.seed, self.number]).random_raw(variables) >> 63
        signs = signs.astype(np.int32) * (self.number > 1)
        learner.prefer(2 * np.arange(variables, dtype=np.int32) + signs)
        learner.shuffle(self.seed + self.number)
