"""Clause learning with its simplifiers, in the caller's variables. Every question is its client."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from itertools import count
from typing import TYPE_CHECKING

from ballsat.core.arrays import as_ints
from ballsat.core.formula import Formula
from ballsat.core.lane import NEVER, OPEN, SATISFIED, TURN
from ballsat.core.normalise import normalise
from ballsat.core.proof import Proof
from ballsat.core.store import Store
from ballsat.learn.extension import Extension
from ballsat.learn.layout import LEARNT
from ballsat.learn.learner import Learner
from ballsat.learn.numbering import Numbering
from ballsat.learn.options import DEFAULTS, Options

if TYPE_CHECKING:
    from ballsat.core.formula import Bits
    from ballsat.learn.simplifiers.schedule import Inprocessor

SMALL = 10**5  # literals
QUESTION_WORK = 2**28  # for a question that has no pauses: about a second


class Engine:
    """Searches that grow longer, with a round of simplifiers between them.

    The caller may name any variable at any time. One that was removed then comes back, and one that
    is assumed is frozen: it stays for good. The learner's numbers are the caller's.

    If the formula `is_final`, the caller adds and assumes nothing. Only then does the engine add
    variables of its own, renumber, and keep no more of a removed variable than a model needs.

    Precondition: no clause of the formula holds a variable twice.
    """

    def __init__(
        self,
        formula: Formula,
        proof: Proof,
        options: Options = DEFAULTS,
        seed: int = 0,
        is_final: bool = False,
        most_flips: int = 0,
    ) -> None:
        self.options, self.seed, self.is_final = options, seed, is_final
        self.size = len(formula.literals)
        self.learner = Learner(formula, proof, options, most_flips)
        if seed:
            self.learner.shuffle(seed)
        self.numbering = Numbering(formula.variables if is_final else 0)
        self.extension = Extension(not is_final)
        self.extension.reserve(formula.variables)
        self.inprocessor: Inprocessor | None = None
        self.round: Iterator[None] | None = None  # while one is under way
        self.rounds = self.simplifying_work = 0
        self.assumed_at = 0  # the count of conflicts when the assumptions were made
        self.effort = options.search_work(self.size, 0 if is_final else 1)  # of this search
        self.due = self.learner.state.work + self.effort  # the learner's work at the next round
        self.added_stride = options.added_stride * options.interval // 1000
        self.pause = TURN
        self.units: list[int] = []  # that were fixed before a renumbering, and are yet to offer

    @property
    def work(self) -> int:
        return self.learner.state.work + self.simplifying_work

    @property
    def is_simplifying(self) -> bool:
        return self.learner.state.work >= self.due

    @property
    def is_searching(self) -> bool:
        """Whether the clauses may be read or added to: no round has them, and none is empty."""
        return self.round is None and not self.learner.refuted

    def add_variables(self, number: int) -> int:
        """Return the first new variable."""
        self._end_round()
        first = self.learner.add_variables(number)
        self.extension.reserve(first + number)
        return first

    def add_clause(self, literals: list[int]) -> None:
        self._add(as_ints(literals), 0, len(literals))

    def catch_up(self, store: Store, first: int) -> bool:
        """Take the store's new variables, and its clauses from this one on. Whether it had any."""
        lacking = store.variables - self.learner.state.variables
        if lacking > 0:  # with some to spare, as many callers add one a call
            self.add_variables(lacking + store.variables // 8 + 16)
        for clause in range(first, store.clauses):
            self._add(store.literals, store.starts[clause], store.starts[clause + 1])
        return first < store.clauses

    def switches_for(self, groups: list[list[int]]) -> list[int]:
        """For each group of literals, a literal that implies them all."""
        fresh = count(2 * self.add_variables(sum(len(group) != 1 for group in groups)), 2)
        switches = [group[0] if len(group) == 1 else next(fresh) for group in groups]
        for switch, group in zip(switches, groups, strict=True):
            for literal in group:
                self.add_clause([switch ^ 1, literal])  # which always holds if they are one
        return switches

    def freeze(self, literals: list[int]) -> None:
        """Keep the variables of these in the formula."""
        self._end_round()
        for literal in literals:
            self.extension.frozen[literal >> 1] = 1
            self.extension.recall(literal >> 1)

    def assume(self, literals: list[int]) -> None:
        """Decide these first, in place of the last ones."""
        self.freeze(literals)
        self.learner.assume_only(literals)
        self.assumed_at = self.learner.restarts.conflicts

    def force_phases(self, literals: list[int]) -> None:
        """Whenever one of these variables is decided, let it be with this sign."""
        self.freeze(literals)
        self.learner.force_phases(literals)

    def propagate(self, literals: list[int], save: bool = False) -> tuple[bool, list[int]]:
        """Whether deciding these meets no conflict, and what it sets. `save` keeps the signs."""
        self._end_round()
        if self.extension.archive.top:  # any variable may be implied, so all must be there
            self.extension.restore(self.learner, True)
        return self.learner.propagate(literals, save)

    def postpone(self, work: int) -> None:
        """Let the search do so much more before the next round. Precondition: none is under way."""
        self.due = max(self.due, self.learner.state.work) + work

    def run(self, limit: int) -> int:
        """Go on until `work` reaches the limit, or until a search or a round ends."""
        if self.round is None and self.extension.has_recalls:
            self.extension.restore(self.learner, False)
        if self.learner.state.work < self.due:
            return self.learner.run(min(limit - self.simplifying_work, self.due))
        self.round = self.round or self._round()
        for _ in self.round:
            if self.learner.state.work + self.simplifying_work >= limit:
                break
        return OPEN

    def search(self) -> Generator[None, None, bool]:
        """Return whether there is a model. There is then a `model`, or else a `core`."""
        while (status := self.run(self.pause)) == OPEN:
            yield
            self.pause = self.work + TURN
        return status == SATISFIED

    def has_model(self, literals: list[int]) -> bool | None:
        """Under these assumptions, without pauses. None if the budget runs out."""
        self.assume(literals)
        end = self.work + QUESTION_WORK
        while (status := self.run(self.work + TURN)) == OPEN:
            if self.work >= end:
                return None
        return status == SATISFIED

    def model(self) -> Bits:
        """Variables that the engine has added come last."""
        model = self.learner.model()
        if self.is_final:
            model = self.numbering.spread(model)
        if self.extension.stack.top:  # a trivial call would notice even an empty pass
            self.extension.stack.extend(model)
        return model

    def core(self) -> list[int]:
        """Assumptions that cannot all hold. None are needed if it is empty."""
        return self.learner.core()

    def offer(self) -> list[int]:
        """The literals that are newly fixed. Precondition: no round is under way."""
        units, self.units = self.units, []
        new = self.learner.offer()
        return units + (self.numbering.outward(new) if self.is_final else new)

    def accept(self, units: list[int]) -> None:
        """Take up literals that hold in every model. Precondition: no round is under way."""
        self.learner.accept(self.numbering.inward(units) if self.is_final else units)

    def counts(self) -> dict[str, int]:
        return self.learner.counts() | (self.inprocessor.counts() if self.inprocessor else {})

    def formula(self) -> Formula:
        """The simplified formula, without the learnt clauses and the literals of `offer`."""
        self._end_round()
        self.extension.restore(self.learner, False)
        state = self.learner.state
        if not self.learner.settle():
            return Formula.of([[]], state.variables)
        self.learner.resume()
        places = state.arena.places(state.first_clause)
        return state.arena.formula(places[state.arena.flags(places) & LEARNT == 0], state.variables)

    def skip_to(self, rounds: int, work: int, is_circuit: bool) -> None:
        """Go on as after so many rounds, with so much work left before the next."""
        self.rounds = self._simplifiers().rounds = rounds
        self._simplifiers().saw_circuit = is_circuit
        self.effort = self.options.search_work(self.size, rounds)
        self.due = self.learner.state.work + work

    def remaining(self) -> tuple[int, int]:
        """The variables that are left, and the clauses at the last collection."""
        gone = self.learner.fixed() + (self.inprocessor.database.gone if self.inprocessor else 0)
        return self.learner.state.variables - gone, self.learner.reduction.irredundant

    def close(self) -> None:
        """It will not run again. A round that is under way refers to it, and would keep it."""
        self.round = None

    def _add(self, literals: memoryview[int], start: int, end: int) -> None:
        self._end_round()
        for i in range(start, end):
            self.extension.recall(literals[i] >> 1)
        self.learner.add(literals, start, end)
        self.size += end - start
        self.due += self.added_stride * (end - start)  # the next round has these to read too

    def _end_round(self) -> None:
        """The simplifiers own the clauses during a round, so a change must cut it short."""
        if self.round is not None:
            assert self.inprocessor
            self.inprocessor.is_stopped = True
            self.run(NEVER)

    def _simplifiers(self) -> Inprocessor:
        from ballsat.learn.simplifiers.schedule import Inprocessor

        self.inprocessor = self.inprocessor or Inprocessor(self.learner, self.extension, self.seed)
        return self.inprocessor

    def _round(self) -> Iterator[None]:
        if self.options.inprocessing:
            inprocessor = self._simplifiers()
            # Elimination's proof is as long as the formula, so a large one is searched first.
            early = not self.rounds and self.size > SMALL and self.learner.state.proof.enabled
            for _ in inprocessor.steps(self.size, self.effort, early):
                self.simplifying_work = inprocessor.database.work
                yield
            if self.is_final:
                self.numbering.reserve(self.learner.state.variables)
                self.extension.rename(self.numbering.names)
                self.units = self.offer()
                inprocessor.renumber(self.numbering)
            self.simplifying_work = inprocessor.database.work
        self.rounds += 1
        self.effort = self.options.search_work(self.size, self.rounds)
        self.round, self.due = None, self.learner.state.work + self.effort


def oracle(formula: Formula, most_flips: int = 0) -> Engine:
    """An engine that never simplifies, for questions about all variables or about distances."""
    engine = Engine(normalise(formula), Proof(), most_flips=most_flips)
    engine.due = NEVER
    return engine
