"""The queries of an iCNF file, asked in order until one is satisfiable, as CaDiCaL does."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from time import perf_counter
from typing import TYPE_CHECKING, Any

from ballsat.core.formula import Formula, decode
from ballsat.errors import CONFLICT_LIMIT, Stopped
from ballsat.questions.incremental import Incremental
from ballsat.questions.question import Question

if TYPE_CHECKING:
    from ballsat.core.profile import Accounts
    from ballsat.formats.icnf import Queries


class Cubes(Question):
    """One engine answers them all. `tell` gets a sentence on each answer."""

    def __init__(
        self,
        formula: Formula,
        queries: Queries,
        conflicts: int | None,
        tell: Callable[[str], None],
        seed: int = 0,
    ) -> None:
        super().__init__(formula)
        self.clauses, self.queries, self.tell = formula, queries, tell
        self.answered, self.seconds = 0, 0.0
        self.calls = Incremental(seed=seed)
        self.calls.limits = {} if conflicts is None else {"conflicts": conflicts}

    def search(self) -> Iterator[None]:
        (cubes, ends), calls, store = self.queries, self.calls, self.calls.store
        for number, end in enumerate(ends.tolist()):
            if end > store.clauses:
                store.extend(self.clauses.section(store.clauses, end))
            cube = cubes.literals[cubes.starts[number] : cubes.starts[number + 1]]
            assumed = store.declare(decode(cube).tolist()) or []
            while (found := self._turn(assumed)) is None:
                if calls.is_at_limit():
                    raise Stopped(CONFLICT_LIMIT)
                yield
            if calls.model is not None:
                self.formula, self.assumed = self.clauses.section(0, end), cube
                self.adopt(store.values(calls.model, self.clauses.variables))
            self.answered += 1
            if found or self.answered == len(ends):
                self.answered_by = calls.answered_by
            self.tell(f"query {self.answered} of {len(ends)}: {'' if found else 'un'}satisfiable")
            if found:
                return
            yield

    def facts(self) -> dict[str, Any]:
        total = len(self.queries.ends)
        return {"clauses": len(self.clauses), "queries": total, "queries_answered": self.answered}

    def remaining(self) -> tuple[int, int]:
        return self.calls.store.variables, self.calls.store.clauses

    def timings(self, lane: str) -> tuple[float, Accounts]:
        engine = self.calls.engine
        return self.seconds, engine.learner.profile.accounts if engine else {}

    def _turn(self, assumed: list[int]) -> bool | None:
        started = perf_counter()
        try:
            return self.calls.solve(assumed, stop=lambda: True)
        finally:
            self.seconds += perf_counter() - started

    def progress(self, lane: str | None = None) -> float:
        return self.answered / len(self.queries.ends)

    def lane_counts(self) -> dict[str, Any]:
        counts = self.calls.counts()
        return {"learn": counts} if counts else {}
