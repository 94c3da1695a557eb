"""One engine that answers the cubes that it is sent, in order. Several may share a file's cubes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from ballsat.core.formula import Formula, decode
from ballsat.core.lane import TURN
from ballsat.questions.incremental import Incremental

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints
    from ballsat.core.profile import Accounts
    from ballsat.formats.icnf import Queries

CALL_WORK = 5000  # of a query, besides its search


class Order(NamedTuple):
    """The queries to go on with, by number, and the work to do before the next report."""

    numbers: list[int]
    work: int


class Answer(NamedTuple):
    """A model, or else literals of the cube that cannot all hold, in the file's numbers."""

    number: int
    model: Bits | None
    core: list[int]
    lane: str


class Report(NamedTuple):
    answers: list[Answer]
    work: int
    steps: Ints  # of the proof, in which the negation of each core follows from the clauses
    counts: dict[str, Any]
    accounts: Accounts


class Conqueror:
    def __init__(
        self, formula: Formula, queries: Queries, conflicts: int | None, seed: int, proving: bool
    ) -> None:
        self.formula, self.queries = formula, queries
        self.calls = Incremental(proving, seed)
        self.calls.limits = {} if conflicts is None else {"conflicts": conflicts}
        self.done: set[int] = set()  # an order may be older than the report on these

    def step(self, order: Order) -> Report:
        """It ends at a model, as the queries after that one are not wanted."""
        calls, answers, work = self.calls, list[Answer](), 0
        self.done.intersection_update(order.numbers)
        waiting = [number for number in reversed(order.numbers) if number not in self.done]
        while waiting and work < order.work:
            before = calls.engine.work if calls.engine else 0
            if answer := self._turn(waiting[-1]):
                assert calls.engine
                work += calls.engine.work - before + CALL_WORK
                answers.append(answer)
                self.done.add(waiting.pop())
                if answer.model is not None:
                    break
            else:
                work += TURN
        steps = calls.store.written_steps(calls.proof.take())
        accounts = calls.engine.learner.profile.accounts if calls.engine else {}
        return Report(answers, work, steps, calls.counts(), accounts)

    def _turn(self, number: int) -> Answer | None:
        calls, store, end = self.calls, self.calls.store, int(self.queries.ends[number])
        if end > store.clauses:
            store.extend(self.formula.section(store.clauses, end))
        assumed = store.declare(decode(self.queries.cube(number)).tolist()) or []
        if calls.solve(assumed, stop=lambda: True) is None:
            return None
        if calls.model is not None:
            model = store.values(calls.model, self.formula.variables)
            return Answer(number, model, [], calls.answered_by)
        if calls.proof.enabled and calls.core:
            calls.proof.write_all(False, Formula.of([(-decode(calls.core)).tolist()]))
        return Answer(number, None, store.written(calls.core), calls.answered_by)
