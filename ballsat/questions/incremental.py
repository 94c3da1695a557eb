"""Answers one call after another about clauses that keep growing: for `Solver` and for iCNF."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.checker import Checker
from ballsat.core.formula import true_literals
from ballsat.core.lane import NEVER, OPEN, REFUTED, SATISFIED, TURN, add_counts
from ballsat.core.normalise import normalise
from ballsat.core.proof import Proof
from ballsat.core.store import Store
from ballsat.errors import WrongModel
from ballsat.learn.engine import Engine
from ballsat.learn.options import DEFAULTS
from ballsat.questions.rival import Rival

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

GLANCE = 10_000  # the work of a very short search


class Incremental:
    """Callers add clauses to `store`, and pass the literals that its `declare` gives.

    An exception, such as that of Ctrl-C, may leave a step half done. The next call then starts a
    new engine.
    """

    def __init__(self, proving: bool = False, seed: int = 0) -> None:
        self.store, self.options, self.seed = Store(), DEFAULTS, seed
        self.proof = Proof(np.zeros(0, np.int32) if proving else None)
        self.limits: dict[str, int] = {}  # on the counts of conflicts and propagations
        self.past: dict[str, Any] = {}  # the counts of earlier engines
        self.phases: dict[int, int] = {}  # the literal that each of these variables is decided as
        self.model: Bits | None = None  # after True
        self.core: list[int] = []  # after False
        self.engine: Engine | None = None
        self.answered_by = "learn"  # the lane that found the last answer
        self.is_sound = False
        self.loaded = 0  # the clauses that the engine has
        self.new_phases: list[int] = []
        self.rival: Rival | None = None  # on the call that is under way, if it is hard
        self.refuter: Rival | None = None  # of the last call, until it has shrunk the core
        self.record = 0  # about the most work that the engine has needed for a call

    def solve(self, assumed: list[int], stop: Callable[[], bool]) -> bool | None:
        """Whether a model holds these literals. None at a limit, or if `stop` says so."""
        self.model, self.core, self.refuter = None, [], None
        engine = self._prepared()
        status = self._search(engine, assumed, stop)
        if status != SATISFIED:
            self.core = engine.core() if status == REFUTED else []
            self.is_sound = True
            return False if status == REFUTED else None
        model = engine.model()[: self.store.variables]
        if not self.checker.holds(model, assumed):
            raise WrongModel
        self.model, self.is_sound = model, True
        return True

    def small_core(self) -> list[int]:
        """Shrinking a rival's core can take longer than finding it, so it waits until asked."""
        refuter, self.refuter = self.refuter, None
        if refuter and self.core:
            self.core = refuter.shrink(self.core)
        return self.core

    def propagate(self, assumed: list[int], save_phases: bool) -> tuple[bool, list[int]]:
        """Whether unit propagation from these literals meets no conflict, and what it sets."""
        outcome = self._prepared().propagate(assumed, save_phases)
        self.is_sound = True
        return outcome

    def is_possible(self) -> bool:
        """False if a very short search refutes the clauses."""
        engine = self._prepared()
        engine.assume([])
        engine.postpone(GLANCE)
        self.rival, status = None, self._run(engine, GLANCE)
        self.is_sound = True
        return status != REFUTED

    def force_phases(self, literals: list[int]) -> None:
        """From now on, decide these variables with these signs only."""
        self.new_phases += literals
        self.phases.update({literal >> 1: literal for literal in literals})

    def counts(self) -> dict[str, Any]:
        total = dict(self.past)
        if self.engine is not None:
            add_counts(total, {"work": self.engine.work, **self.engine.counts()})
        return total

    def is_at_limit(self) -> bool:
        return any(self.counts().get(key, 0) >= most for key, most in self.limits.items())

    def _search(self, engine: Engine, assumed: list[int], stop: Callable[[], bool]) -> int:
        """The engine has the first turn alone. A call that was stopped goes on where it was."""
        self.answered_by = "learn"
        if self.rival is None or self.rival.assumed != assumed:
            self.rival = None
            engine.assume(assumed)
            start = engine.learner.work
            status = self._run(engine, TURN)
            if status != OPEN:  # simplifying would cost easy calls more than it saves them
                engine.postpone(engine.learner.work - start)
                return status
            self.rival = Rival(engine, self.store.formula(), assumed, start, self.record)
            if stop() or self.is_at_limit():
                return OPEN
        rival = self.rival
        while (status := self._turn(engine, rival)) == OPEN:
            if stop() or self.is_at_limit():
                return OPEN
        if rival.status == OPEN or (rival.status == REFUTED and self.proof.enabled):
            self.record = max(self.record, rival.spent)
        else:
            self.record, self.answered_by = self.record // 2, rival.answered_by
            self.refuter = rival if status == REFUTED else None
        self.rival = None
        return status

    def _turn(self, engine: Engine, rival: Rival) -> int:
        """The rival only advises, so every answer is the engine's, and agrees with its phases."""
        # A budget counts the engine's steps alone, so under one the rival must not take over.
        if not rival.is_due(may_lead=not self.limits):
            return self._run(engine, TURN)
        rival.step()
        if rival.model is not None:  # these last until the next call, and freeze nothing
            literals = true_literals(rival.model).tolist()
            engine.learner.assume([x for x in literals if x >> 1 not in self.phases])
        elif rival.status == REFUTED and not self.proof.enabled:  # its steps are no DRUP
            engine.add_clause([literal ^ 1 for literal in rival.core])
        return OPEN

    def _run(self, engine: Engine, work: int) -> int:
        engine.learner.most_conflicts = self._most("conflicts") if self.limits else NEVER
        engine.learner.most_propagations = self._most("propagations") if self.limits else NEVER
        return engine.run(engine.work + work)

    def _most(self, key: str) -> int:
        """How far the present engine's count may go."""
        return int(min(self.limits.get(key, NEVER), NEVER) - self.past.get(key, 0))

    def _prepared(self) -> Engine:
        """The engine, up to date. It counts as unsound until the caller is done with it."""
        store, engine = self.store, self.engine if self.is_sound else None
        self.is_sound = False
        if engine is None:
            self.past, self.engine, self.rival = self.counts(), None, None
            engine = Engine(normalise(store.formula()), self.proof, self.options, self.seed)
            self.engine, self.checker = engine, Checker(store)
            self.loaded, self.new_phases = store.clauses, list(self.phases.values())
        if engine.catch_up(store, self.loaded):
            self.loaded, self.rival = store.clauses, None
        if self.new_phases:
            engine.force_phases(self.new_phases)
            self.new_phases = []
        return engine
