"""An engine's state between two rounds, from which a helper or a later run can go on."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ballsat.core.proof import Proof
from ballsat.learn.engine import Engine
from ballsat.learn.exchange import Exchange
from ballsat.learn.extension import Stack
from ballsat.learn.numbering import Numbering

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula, Ints
    from ballsat.learn.lemmas import Habits, Lemmas
    from ballsat.learn.options import Options

# The literals of lemmas that a snapshot keeps: so many, and as many again as its formula has.
LEMMA_LITERALS = 2**19


class Reduct(NamedTuple):
    """What the simplifiers have left of a formula. Its variable v is the original's `names[v]`."""

    formula: Formula
    names: Ints
    values: Bits  # by name, for the variables that were fixed and have lost their number
    stack: Formula  # by name: the removed clauses, each with its witness first

    @classmethod
    def of(cls, engine: Engine) -> Reduct:
        """Precondition: the engine's formula is final, and it `is_searching`."""
        numbering = engine.numbering
        values = numbering.spread(engine.learner.model())
        formula = Exchange(engine.learner, numbering).formula()
        return cls(formula, numbering.names, values, engine.extension.stack.clauses(len(values)))

    def extend(self, model: Bits) -> Bits:
        """A model of the original, followed by the variables that the simplifiers added."""
        values, stack = self.values.copy(), Stack()
        values[self.names] = model
        stack.load(self.stack)
        stack.extend(values)
        return values


class Snapshot(NamedTuple):
    reduct: Reduct
    lemmas: Lemmas
    habits: Habits
    size: int  # literals of the original, with which the rounds scale
    rounds: int
    until_round: int  # work
    is_circuit: bool

    @classmethod
    def of(cls, engine: Engine) -> Snapshot:
        """It leaves the search as it was. Precondition: as for a reduct."""
        reduct, exchange = Reduct.of(engine), Exchange(engine.learner, engine.numbering)
        lemmas = exchange.lemmas().best(LEMMA_LITERALS + len(reduct.formula.literals))
        is_circuit = bool(engine.inprocessor and engine.inprocessor.saw_circuit)
        schedule = engine.size, engine.rounds, max(engine.due - engine.learner.work, 0)
        return cls(reduct, lemmas, exchange.habits(), *schedule, is_circuit)

    def engine(self, options: Options, seed: int) -> Engine:
        """One that goes on from here. It can write no proof."""
        engine = Engine(self.reduct.formula, Proof(), options, seed, is_final=True)
        engine.numbering = Numbering.of(self.reduct.names, self.reduct.values)
        engine.extension.load(self.reduct.stack)
        exchange = Exchange(engine.learner, engine.numbering)
        exchange.adopt(self.lemmas)
        exchange.take_up(self.habits)
        engine.size = self.size
        engine.skip_to(self.rounds, self.until_round, self.is_circuit)
        return engine


class Milestone(NamedTuple):
    """A learn lane's state. Its snapshot is of the formula that the `structure` gave, if any."""

    snapshot: Snapshot
    structure: str | None  # "parity", "symmetry" or "none"; None if it is yet to be sought
