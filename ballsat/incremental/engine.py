"""Answers one query after another about clauses that keep growing: for `Solver` and for iCNF."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.index import Index
from ballsat.core.lane import OPEN, SATISFIED, add_counts
from ballsat.core.normalise import normalise
from ballsat.core.profile import Profile
from ballsat.core.proof import Proof
from ballsat.core.store import Store
from ballsat.errors import BallsatError
from ballsat.incremental.mender import Mender
from ballsat.repair.oracle import TURN, Oracle

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

SETTLED = 4  # searches on the same clauses, after which a mender is worth building
UNLIMITED = 2**62


class Incremental:
    """Callers add clauses to `store`. The learner takes them up when it is next needed.

    An exception, such as that of Ctrl-C, leaves it usable. Literals are in the inner numbering.
    """

    def __init__(self, proving: bool = False, seed: int = 0) -> None:
        self.store, self._seed = Store(), seed
        self.proof = Proof(np.zeros(0, np.int32) if proving else None)
        self.limits: dict[str, int] = {}  # on the counts of conflicts and propagations
        self.model: Bits | None = None  # after True
        self.core: list[int] = []  # after False
        self.profile = Profile()
        self._oracle: Oracle | None = None
        self._is_sound = False  # false while the oracle is being changed, in case of an exception
        self._past: dict[str, Any] = {}  # the counts of earlier oracles
        self._loaded = self._declared = 0  # the clauses and variables that the oracle has
        self._room = 0  # for variables in the oracle
        self._mender: Mender | None = None
        self._known: Bits | None = None  # a model that the mender has yet to see
        self._searches = 0  # that found a model since the clauses last changed
        self._phases: dict[int, int] = {}
        self._new_phases: list[int] = []

    def solve(self, assumed: list[int], stop: Callable[[], bool]) -> bool | None:
        """Whether a model holds these distinct literals. None at a limit, or if `stop` says so."""
        self.model, self.core = None, []
        if (model := self._mended(assumed)) is None:
            oracle = self._prepared(assumed)
            while (status := self._turn(oracle, TURN)) == OPEN:
                if stop() or self.is_at_limit():
                    return None
            if status != SATISFIED:
                self.core = oracle.learner.core()
                return False
            model = self._known = oracle.learner.model()[: self._declared]
            self._searches += 1
        if not self.store.holds(model, assumed):
            raise BallsatError(
                "the search returned an assignment that is no model; "
                "this is a fault in ballsat, so please report it with the formula"
            )
        self.model = model
        return True

    def propagate(self, assumed: list[int], save_phases: bool) -> tuple[bool, list[int]]:
        """Whether unit propagation from these literals meets no conflict, and what it sets."""
        learner = self._prepared([]).learner
        self._is_sound = False
        outcome = learner.propagate(assumed, save_phases)
        self._is_sound = True
        return outcome

    def is_possible(self) -> bool:
        """False if a very short search refutes the clauses."""
        return self._turn(self._prepared([]), 10_000) in (OPEN, SATISFIED)

    def insist(self, literals: list[int]) -> None:
        """From now on, decide these variables with these signs only."""
        self._new_phases += literals
        self._phases |= {literal >> 1: literal for literal in literals}

    def phases(self) -> list[int]:
        return list(self._phases.values())

    def resume(self, counts: dict[str, int], limits: dict[str, int]) -> None:
        """Go on from another engine's counts and limits. Precondition: it has not searched."""
        self._past, self.limits = dict(counts), dict(limits)

    def counts(self) -> dict[str, Any]:
        total = dict(self._past)
        if self._oracle:
            learner = self._oracle.learner
            add_counts(total, {"work": learner.work, **learner.counts()})
        return total

    def is_at_limit(self) -> bool:
        return any(self.counts().get(key, 0) >= most for key, most in self.limits.items())

    def _mended(self, assumed: list[int]) -> Bits | None:
        """A model near the last that a search found, once the clauses have stopped changing."""
        store, mender, self._mender = self.store, self._mender, None
        if self._phases or (store.clauses, store.variables) != (self._loaded, self._declared):
            self._searches = 0
        if self._searches < SETTLED or (mender is None and self._known is None):
            return None
        mender = mender or Mender(Index(normalise(store.formula())))
        if self._known is not None:
            mender.start_from(self._known)
        found = mender.mend(assumed)
        self._mender, self._known = mender, None
        return mender.model() if found else None

    def _prepared(self, assumed: list[int]) -> Oracle:
        """The oracle, up to date. If this is interrupted, the next call starts with a new one."""
        store, oracle = self.store, self._oracle if self._is_sound else None
        self._is_sound = False
        pending = store.clauses - self._loaded
        # Many new clauses load faster into a new learner, unless the old one has learnt much.
        if oracle is None or (
            pending > 1000 + self._loaded and oracle.learner.work < 100 * pending
        ):
            self._past, self._oracle, oracle = self.counts(), None, None
            self._room, self._new_phases = store.variables, self.phases()
            self._oracle = oracle = Oracle(store.formula(), proof=self.proof)
            oracle.learner.profile = self.profile
            if self._seed:
                oracle.learner.shuffle(self._seed)
        else:
            self._update(oracle)
        self.proof.reserve(self._room)
        if self._new_phases:
            oracle.learner.insist(np.array(self._new_phases, np.int32))
            self._new_phases = []
        oracle.assume(assumed)
        if (store.clauses, store.variables) != (self._loaded, self._declared):
            self._searches = 0
        self._loaded, self._declared, self._is_sound = store.clauses, store.variables, True
        return oracle

    def _update(self, oracle: Oracle) -> None:
        store, learner = self.store, oracle.learner
        if store.variables > self._room:  # with some to spare, as many callers add one a call
            more = store.variables + store.variables // 8 + 16 - self._room
            self._room = learner.add_variables(more) + more
        for clause in map(store.clause, range(self._loaded, store.clauses)):
            if clause is not None:
                learner.add_clause(clause)

    def _turn(self, oracle: Oracle, work: int) -> int:
        learner = oracle.learner
        learner.most_conflicts = self._left("conflicts")
        learner.most_propagations = self._left("propagations")
        try:
            return learner.run(learner.work + work)
        except BaseException as error:
            # Ctrl-C is usually raised in this frame, after the turn. From a deeper frame, it may
            # have left a step half done.
            if error.__traceback__ and error.__traceback__.tb_next:
                self._is_sound = False
            raise

    def _left(self, key: str) -> int:
        """How far the present learner's count may go."""
        return int(min(self.limits.get(key, UNLIMITED), UNLIMITED) - self._past.get(key, 0))
