"""The incremental solver, with the names and meanings of PySAT's class."""

from __future__ import annotations

import math
import time
from collections.abc import Generator, Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.api import arguments
from ballsat.core.formula import MAX_VARIABLE, Formula, checked, decode, true_literals
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, SATISFIED
from ballsat.core.normalise import normalise
from ballsat.core.store import Store
from ballsat.errors import BallsatError, InputError
from ballsat.formats.names import NamedFormula
from ballsat.repair.mender import Mender
from ballsat.repair.oracle import TURN, Oracle

if TYPE_CHECKING:
    from ballsat.api.functions import Center, Choices, Clauses
    from ballsat.core.formula import Bits, Ints
    from ballsat.result import Result

SETTLED = 4  # searches on the same clauses, after which a mender is worth building
FEW = 32  # models; a longer enumeration is worth a lister


class Solver:
    """Keeps what it has learnt from call to call.

    `name`, `use_timer`, `incr` and `warm_start` configure PySAT's engines, and are ignored.

    >>> with Solver(bootstrap_with=[[-1, 2], [-2, 3]]) as solver:
    ...     solver.solve(assumptions=[1, -3]), sorted(solver.get_core())
    (False, [-3, 1])
    """

    def __init__(
        self,
        name: str | Clauses | None = None,
        bootstrap_with: Clauses | None = None,
        *,
        use_timer: bool = False,
        incr: bool = False,
        warm_start: bool = False,
    ) -> None:
        if name is not None and not isinstance(name, str):  # as in Glucose3(clauses)
            if bootstrap_with is not None:
                raise arguments.refusal("name", "a string", name)
            bootstrap_with = name
        self._clauses: Store | None = Store()
        self._comments = b""
        self._oracle: Oracle | None = None
        self._loaded = self._declared = 0  # the clauses and variables that the oracle has
        self._room = 0  # for variables in the oracle
        self._mender: Mender | None = None
        self._known: Bits | None = None  # a model that the mender has yet to see
        self._searches = 0  # that found a model since the clauses last changed
        self._phases: dict[int, int] = {}
        self._model: Bits | None = None
        self._core: list[int] | None = None
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Free its memory. It cannot be used afterwards."""
        self._clauses = self._oracle = self._mender = self._model = self._core = None

    def nof_vars(self) -> int:
        """The largest variable seen so far."""
        return self._store.variables

    def nof_clauses(self) -> int:
        """How many clauses were added."""
        return self._store.clauses

    def add_clause(self, clause: Iterable[int], no_return: bool = True) -> bool | None:
        """Without `no_return`, return False if there is plainly no model any more."""
        if type(clause) is not list or not self._store.add(clause):
            self._store.add(decode(checked(clause)).tolist())
        return None if no_return else self._is_possible()

    def append_formula(self, formula: Clauses, no_return: bool = True) -> bool | None:
        """Add all of these clauses, or on an error none."""
        self._store.extend(Formula.of(formula))
        if isinstance(formula, NamedFormula):
            self._comments += formula.comments
        return None if no_return else self._is_possible()

    def set_phases(self, literals: Iterable[int] = ()) -> None:
        """Try these literals first, in every later search."""
        self._phases |= {literal >> 1: literal for literal in self._seen(literals)}

    def solve(
        self, assumptions: Iterable[int] = (), *, time_limit: float | None = None
    ) -> bool | None:
        """Whether some model holds all of the assumptions. None if the time limit came first."""
        seconds = arguments.seconds(time_limit)
        deadline = math.inf if seconds is None else time.monotonic() + seconds
        assumed = self._seen(assumptions)
        self._model = self._core = None
        if (model := self._mended(assumed)) is None:
            oracle = self._prepared(assumed)
            while (status := self._turn(oracle, TURN)) == OPEN:
                if time.monotonic() >= deadline:
                    return None
            if status != SATISFIED:
                self._core = oracle.learner.core()
                return False
            model = self._known = oracle.learner.model()[: self._declared]
            self._searches += 1
        if not self._store.holds(model) or any(model[x >> 1] == x & 1 for x in assumed):
            raise BallsatError(
                "the search returned an assignment that is no model; "
                "this is a fault in ballsat, so please report it with the formula"
            )
        self._model = model
        return True

    def get_model(self) -> list[int] | None:
        """After True: a signed int for each variable."""
        return None if self._model is None else decode(true_literals(self._model)).tolist()

    def get_core(self) -> list[int] | None:
        """After False: assumptions that cannot all hold, or None if it takes none."""
        return decode(self._core).tolist() if self._core else None

    def enum_models(
        self, assumptions: Iterable[int] = (), projection: Iterable[int] = ()
    ) -> Iterator[list[int]]:
        """Each model, or its part on `projection`. As in PySAT, a clause blocks it for good."""
        assumed, shown = decode(self._seen(assumptions)).tolist(), checked(projection)
        if (shown & 1).any() or len(set(shown.tolist())) < len(shown):
            raise InputError("a projection lists distinct positive variables")
        self._seen(decode(shown))
        return self._enumerate(assumed, shown >> 1)

    def nearest(self, center: Center, assumptions: Choices = (), **options: Any) -> Result:
        """`ballsat.nearest` on the clauses so far, with its keywords."""
        from ballsat.api.functions import nearest

        formula = NamedFormula(self._store.formula(), self._comments)
        if "assume" not in options:
            options["assume"] = assumptions
        elif list(assumptions):
            raise InputError("assume and assumptions mean the same; give one")
        return nearest(formula, center, **options)

    def _enumerate(self, assumed: list[int], shown: Ints) -> Iterator[list[int]]:
        undisturbed = 0  # models in a row between which the caller added nothing
        while self.solve(assumed):
            assert self._model is not None
            literals = true_literals(self._model)
            model = decode(literals[shown] if len(shown) else literals).tolist()
            undisturbed = undisturbed + 1 if (yield from self._blocked(model)) else 0
            if undisturbed == FEW and not len(shown):
                yield from self._list(assumed)
                undisturbed = 0

    def _list(self, assumed: list[int]) -> Iterator[list[int]]:
        """The other models, without a search for each, until the caller changes the clauses."""
        from ballsat.questions.models import Models, Scope, as_lists

        models = Models(Scope(self._store.formula().with_units(checked(assumed))))
        for rows in models.batches():
            for row, model in zip(rows, as_lists(rows, models.variables), strict=True):
                self._model, self._core = row, None
                if not (yield from self._blocked(model)):
                    return
        self._store.add(assumed, True)  # it follows now, but would take a search to prove

    def _blocked(self, model: list[int]) -> Generator[list[int], None, bool]:
        """Block a model and hand it out. Return whether the caller left the formula as it was."""
        store = self._store
        store.add(model, True)
        before = store.clauses, store.variables
        yield model
        return before == (self._store.clauses, store.variables)

    @property
    def _store(self) -> Store:
        if self._clauses is None:
            raise InputError("this solver has been deleted; make a new one")
        return self._clauses

    def _seen(self, literals: Any) -> list[int]:
        """A caller's literals in the inner numbering, each once. Their variables now exist."""
        store = self._store
        if type(literals) is list and all(
            type(x) is int and 0 < abs(x) <= MAX_VARIABLE for x in literals
        ):
            inner = [2 * x - 2 if x > 0 else -2 * x - 1 for x in literals]  # numpy is slow on a few
        else:
            inner = checked(literals).tolist()
        store.variables = max(store.variables, (max(inner, default=-1) >> 1) + 1)
        return list(dict.fromkeys(inner))

    def _mended(self, assumed: list[int]) -> Bits | None:
        """A model near the last that a search found, once the clauses have stopped changing."""
        store, mender, self._mender = self._store, self._mender, None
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
        store, oracle, self._oracle = self._store, self._oracle, None
        pending = store.clauses - self._loaded
        # Loading anew is faster for many clauses, unless it would forget much.
        if oracle is None or (
            pending > 1000 + self._loaded and oracle.learner.work < 100 * pending
        ):
            oracle, self._room = Oracle(store.formula()), store.variables
        else:
            if store.variables > self._room:  # with some to spare, as many callers add one a call
                more = store.variables + store.variables // 8 - self._room
                self._room = oracle.learner.add_variables(more) + more
            for index in range(self._loaded, store.clauses):
                clause = dict.fromkeys(store.clause(index))
                if not any(literal ^ 1 in clause for literal in clause):
                    oracle.learner.add_clause(list(clause))
        if self._phases:
            oracle.assume([])  # undoing the last model would save its phases over these
            oracle.learner.prefer(np.fromiter(self._phases.values(), np.int32))
        oracle.assume(assumed)
        if (store.clauses, store.variables) != (self._loaded, self._declared):
            self._searches = 0
        self._loaded, self._declared, self._oracle = store.clauses, store.variables, oracle
        return oracle

    def _turn(self, oracle: Oracle, work: int) -> int:
        try:
            return oracle.learner.run(oracle.learner.work + work)
        except BaseException as error:
            # Ctrl-C is mostly heard here, after the turn. Any deeper, a step may be half done.
            if error.__traceback__ and error.__traceback__.tb_next:
                self._oracle = None
            raise

    def _is_possible(self) -> bool:
        oracle = self._prepared([])
        return self._turn(oracle, 10_000) in (OPEN, SATISFIED)
