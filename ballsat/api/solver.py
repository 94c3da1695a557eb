"""The incremental solver, with the names and meanings of PySAT's class."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from ballsat.api import arguments
from ballsat.core.formula import MAX_VARIABLE, Formula, checked, decode, encode, is_integer
from ballsat.errors import InputError
from ballsat.formats.names import NamedFormula
from ballsat.questions.incremental import Incremental

if TYPE_CHECKING:
    from ballsat.api.functions import Center, Choices, Clauses
    from ballsat.core.formula import Ints
    from ballsat.core.store import Store
    from ballsat.result import Result

FEW = 32  # models; a longer enumeration is worth a lister
HINTS = {"incr", "warm_start", "native_card", "sync_with"}  # keywords for PySAT's own engines
STATISTICS = "restarts", "conflicts", "decisions", "propagations"
STATE_FORMAT = 1  # of a pickle


class Unsupported(InputError, NotImplementedError):
    """A feature of only some PySAT solvers. Programs for PySAT catch `NotImplementedError`."""


def _lacking(what: str) -> Any:
    def refuse(*_: Any, **__: Any) -> NoReturn:
        raise Unsupported(f"ballsat has no {what}")

    return refuse


class Solver:
    """Keeps what it has learnt from call to call.

    `name`, `incr`, `warm_start`, `native_card` and `sync_with` are for PySAT's engines, and are
    ignored.

    >>> with Solver(bootstrap_with=[[-1, 2], [-2, 3]]) as solver:
    ...     solver.solve(assumptions=[1, -3]), sorted(solver.get_core())
    (False, [-3, 1])
    """

    def __init__(
        self,
        name: str | Clauses | None = None,
        bootstrap_with: Clauses | None = None,
        use_timer: bool = False,
        *,
        with_proof: bool = False,
        **hints: Any,
    ) -> None:
        if unknown := hints.keys() - HINTS:
            raise TypeError(f"Solver() got an unexpected keyword argument {min(unknown)!r}")
        if name is not None and not isinstance(name, str):  # as in Glucose3(clauses)
            if bootstrap_with is not None:
                raise arguments.refusal("name", "a string", name)
            bootstrap_with = name
        self._state: Incremental | None = Incremental(bool(with_proof))
        self._comments = b""
        self._lemmas: list[str] = []
        self._status: bool | None = None
        self._clauses = self._variables = 0  # how many there were when the status was set
        self._interrupted = False
        self._clock = time.process_time if use_timer else lambda: 0.0
        self._seconds = self._total_seconds = 0.0
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def __getstate__(self) -> dict[str, Any]:
        """For copies and pickles: all that a caller can see, but no learnt clause.

        Users store pickles, so the state is plain data in the caller's numbering.
        """
        own = {name: value for name, value in vars(self).items() if name not in _FIELDS}
        if self._state is None:
            return {"format": STATE_FORMAT, "subclass": own}
        calls, store = self._calls, self._store
        formula = store.given()
        self.get_proof()
        true = [] if calls.model is None else (2 * np.flatnonzero(calls.model)).tolist()
        return {
            "format": STATE_FORMAT,
            "subclass": own,
            "variables": formula.variables,
            "literals": decode(formula.literals).astype("<i4").tobytes(),
            "starts": formula.starts.astype("<i4").tobytes(),
            "comments": self._comments,
            "phases": store.written(list(calls.phases.values())),
            "status": self._status,
            "asked": (self._clauses, self._variables),
            "true": store.written(true),
            "core": store.written(calls.small_core()),
            "lemmas": list(self._lemmas) if calls.proof.enabled else None,
            "counts": self.accum_stats(),
            "limits": dict(calls.limits),
            "interrupted": self._interrupted,
            "use_timer": self._clock is time.process_time,
            "seconds": (self._seconds, self._total_seconds),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] != STATE_FORMAT:
            raise InputError("a later ballsat pickled this solver; upgrade to load it")
        proving = state.get("lemmas") is not None
        Solver.__init__(self, use_timer=state.get("use_timer", False), with_proof=proving)
        vars(self).update(state["subclass"])
        if "literals" not in state:
            Solver.delete(self)
            return
        calls = self._calls
        signed, starts = (np.frombuffer(state[key], "<i4") for key in ("literals", "starts"))
        calls.store.extend(Formula(state["variables"], encode(signed), starts))
        phases, true, calls.core = (
            self._declared(state[key]) for key in ("phases", "true", "core")
        )
        calls.force_phases(phases)
        calls.past, calls.limits = dict(state["counts"]), dict(state["limits"])
        self._status, (self._clauses, self._variables) = state["status"], state["asked"]
        if self._status:
            calls.model = np.zeros(calls.store.variables, bool)
            calls.model[[literal >> 1 for literal in true]] = True
        self._comments, self._interrupted = state["comments"], state["interrupted"]
        self._lemmas = list(state["lemmas"] or ())
        self._seconds, self._total_seconds = state["seconds"]

    def delete(self) -> None:
        """Free its memory. It cannot be used afterwards."""
        self._state, self._status, self._lemmas = None, None, []

    def new(self, *given: Any, **keywords: Any) -> None:
        """After `delete`, start afresh with the constructor's arguments."""
        if self._state is None:
            Solver.__init__(self, *given, **keywords)

    def nof_vars(self) -> int:
        """The largest variable seen so far."""
        return self._store.largest

    def nof_clauses(self) -> int:
        """How many clauses were added."""
        return self._store.clauses

    def add_clause(self, clause: Iterable[int], no_return: bool = True) -> bool | None:
        """Without `no_return`, return False if there is plainly no model any more."""
        if type(clause) is not list or not self._store.add(clause):
            self._store.add(_plain(clause))
        return None if no_return else self._is_possible()

    def append_formula(self, formula: Clauses, no_return: bool = True) -> bool | None:
        """Add all of these clauses, or on an error none."""
        if getattr(formula, "atmosts", None):
            self.add_atmost()
        # PySAT's solvers know only the variables that occur, and `CNF.nv` may be far larger.
        rows: Any = getattr(formula, "clauses", formula) if hasattr(formula, "nv") else formula
        if type(rows) is not list or not self._store.add_all(rows):
            self._store.extend(Formula.of(rows))
        if isinstance(formula, NamedFormula):
            self._comments += formula.comments
        return None if no_return else self._is_possible()

    def set_phases(self, literals: Iterable[int] = (), hard: bool = False) -> None:
        """Try these literals first, in every later search. They always count as `hard`."""
        self._calls.force_phases(self._declared(literals))

    def solve(
        self, assumptions: Iterable[int] = (), *, time_limit: float | None = None
    ) -> bool | None:
        """Whether some model holds all of the assumptions. None if the time limit came first."""
        seconds = arguments.seconds(time_limit)
        deadline = math.inf if seconds is None else time.monotonic() + seconds
        assumed = self._declared(assumptions)
        self._calls.limits.clear()
        return self._search(assumed, lambda: time.monotonic() >= deadline)

    def solve_limited(
        self, assumptions: Iterable[int] = (), expect_interrupt: bool = False
    ) -> bool | None:
        """As `solve`, but None once a budget is spent or `interrupt` has been called."""
        assumed = self._declared(assumptions)
        if self._interrupted:
            self._status = None
            return None
        return self._search(assumed, lambda: self._interrupted)

    def conf_budget(self, budget: int = -1) -> None:
        """Allow `solve_limited` so many more conflicts in all. 0, -1 or a `solve` lifts it."""
        self._budget("conflicts", budget)

    def prop_budget(self, budget: int = -1) -> None:
        """As `conf_budget`, for propagated literals."""
        self._budget("propagations", budget)

    def interrupt(self) -> None:
        """Stop `solve_limited`, from any thread, now and until `clear_interrupt`."""
        self._interrupted = True

    def clear_interrupt(self) -> None:
        self._interrupted = False

    def propagate(
        self, assumptions: Iterable[int] = (), phase_saving: int = 0
    ) -> tuple[bool, list[int]]:
        """Whether unit propagation meets no conflict, and the literals that it newly sets."""
        assumed, started = self._declared(assumptions), self._clock()
        consistent, implied = self._calls.propagate(assumed, bool(phase_saving))
        self._note_time(started)
        return consistent, self._store.written(implied)

    def get_status(self) -> bool | None:
        """What the last search returned, or None once a clause has been added."""
        is_current = self._status is not None and self._clauses == self._store.clauses
        return self._status if is_current else None

    def get_model(self) -> list[int] | None:
        """After True: a signed int for each variable. None once a clause has been added."""
        if not self._status:
            return None
        store, model = self._store, self._calls.model
        if model is None or self._clauses != store.clauses:
            return None
        return store.listed(store.values(model, self._variables))

    def get_core(self) -> list[int] | None:
        """After False: assumptions that cannot all hold, or None if it takes none."""
        if self._status is not False:
            return None
        return self._store.written(self._calls.small_core()) or None

    def get_proof(self) -> list[str] | None:
        """With `with_proof`, DRUP lines. After False they refute the clauses and the core."""
        from ballsat.formats.numerals import Numerals

        proof = self._calls.proof
        if not proof.enabled:
            return None
        steps = self._store.written_steps(proof.take())
        self._lemmas += Numerals().text_drat(steps.data).decode().splitlines()
        return self._lemmas + ["0"] * (self._status is False)

    def time(self) -> float:
        """With `use_timer`, the processor seconds of the last search or propagation."""
        return self._seconds

    def time_accum(self) -> float:
        """With `use_timer`, those of all."""
        return self._total_seconds

    def accum_stats(self) -> dict[str, int]:
        """The restarts, conflicts, decisions and propagations so far."""
        counts = self._calls.counts()
        return {key: counts.get(key, 0) for key in STATISTICS}

    def enum_models(
        self, assumptions: Iterable[int] = (), projection: Iterable[int] = ()
    ) -> Iterator[list[int]]:
        """Each model, or its part on `projection`. As in PySAT, a permanent clause blocks it."""
        assumed, shown = self._store.written(self._declared(assumptions)), _plain(projection)
        if min(shown, default=1) < 0 or len(set(shown)) < len(shown):
            raise InputError("a projection lists distinct positive variables")
        return self._enumerate(assumed, np.array(self._declared(shown), np.int32))

    def nearest(self, center: Center, assumptions: Choices = (), **options: Any) -> Result:
        """`ballsat.nearest` on the clauses so far, with its keywords."""
        from ballsat.api.functions import nearest

        formula = NamedFormula(self._store.given(), self._comments)
        if "assume" not in options:
            options["assume"] = assumptions
        elif list(assumptions):
            raise InputError("assume and assumptions mean the same; give one")
        return nearest(formula, center, **options)

    def supports_atmost(self) -> bool:
        return False

    def start_mode(self, warm: bool = False) -> None:
        """Ignored: a search always keeps what it can of the last one's assignment."""

    def configure(self, parameters: Any) -> None:
        """Ignored, as by most of PySAT's engines."""

    add_atmost = activate_atmost = _lacking("cardinality constraints; encode them with pysat.card")
    add_xor_clause = _lacking("XOR clauses; encode them as plain clauses")
    dec_budget = _lacking("budget of decisions; use conf_budget or prop_budget")
    connect_propagator = disconnect_propagator = _lacking("external propagators")
    enable_propagator = disable_propagator = propagator_active = connect_propagator
    observe = ignore = reset_observed = is_decision = connect_propagator
    set_activities = get_activities = apply_jw = _lacking("access to activities")
    attach_vpool = sync_vars = sync_vpool = _lacking("link to an IDPool, as it adds no variables")
    flip_bits = _lacking("flip_bits; use nearest")

    @property
    def _calls(self) -> Incremental:
        if self._state is None:
            raise InputError("this solver has been deleted; make a new one")
        return self._state

    @property
    def _store(self) -> Store:
        return (self._state or self._calls).store

    def _declared(self, literals: Any) -> list[int]:
        """A caller's literals in the search's numbers. Their variables now exist."""
        inner = self._store.declare(literals) if type(literals) is list else None
        if inner is None:
            inner = self._store.declare(_plain(literals))
        return inner or []

    def _budget(self, key: str, budget: int) -> None:
        if not is_integer(budget):
            raise arguments.refusal("budget", "a whole number", budget)
        self._calls.limits.pop(key, None)
        if budget > 0:
            self._calls.limits[key] = self.accum_stats()[key] + int(budget)

    def _search(self, assumed: list[int], stop: Callable[[], bool]) -> bool | None:
        self._status, started, store = None, self._clock(), self._store
        self._clauses, self._variables = store.clauses, store.largest
        try:
            self._status = self._calls.solve(assumed, stop)
        finally:
            self._note_time(started)
        return self._status

    def _note_time(self, started: float) -> None:
        self._seconds = self._clock() - started
        self._total_seconds += self._seconds

    def _is_possible(self) -> bool:
        self._declared([])
        if not (possible := self._calls.is_possible()):
            self._status, self._calls.core, self._clauses = False, [], self._store.clauses
        return possible

    def _enumerate(self, assumed: list[int], shown: Ints) -> Iterator[list[int]]:
        undisturbed = 0  # models in a row between which the caller added nothing
        while self.solve(assumed):
            calls = self._calls
            if len(shown) and calls.model is not None:
                model = calls.store.written((shown + ~calls.model[shown >> 1]).tolist())
            else:
                model = self.get_model() or []
            undisturbed = undisturbed + 1 if (yield from self._blocked(model)) else 0
            needs_engine = (
                len(shown)
                or calls.store.variables < calls.store.largest
                or calls.store.names
                or calls.proof.enabled
            )
            if undisturbed == FEW and not needs_engine:
                yield from self._list(assumed)
                undisturbed = 0

    def _list(self, assumed: list[int]) -> Iterator[list[int]]:
        """The other models, without a search for each, until the caller changes the clauses."""
        from ballsat.questions.models import Models, Scope, as_lists

        models = Models(Scope(self._store.given().with_units(checked(assumed))))
        for rows in models.batches():
            for row, model in zip(rows, as_lists(rows, models.variables), strict=True):
                self._status, self._calls.model = True, row
                if not (yield from self._blocked(model)):
                    return
        self._store.add(assumed, True)  # this clause is implied now; adding it saves a search

    def _blocked(self, model: list[int]) -> Generator[list[int], None, bool]:
        """Block a model and hand it out. Return whether the caller left the formula as it was."""
        store = self._store
        store.add(model, True)
        before = store.clauses, store.largest
        self._clauses = store.clauses  # `get_model` gives this model until the caller adds a clause
        yield model
        return before == (self._store.clauses, store.largest)


_FIELDS = frozenset(vars(Solver()))  # any other attribute is a subclass's


def _plain(literals: Any) -> list[int]:
    """Any collection of literals as a list of plain ints, or an error that says what is wrong."""
    if type(literals) in (list, tuple, set, frozenset, range) and all(
        type(x) is int and 0 < abs(x) <= MAX_VARIABLE for x in literals
    ):
        return list(literals)  # numpy is slow on a few
    return decode(checked(literals)).tolist()  # type: ignore[no-any-return]
