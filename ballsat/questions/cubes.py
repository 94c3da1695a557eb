"""The queries of an iCNF file, asked in order until one is satisfiable, as CaDiCaL does."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from time import perf_counter
from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.formula import Formula
from ballsat.core.normalise import compact
from ballsat.errors import CONFLICT_LIMIT, Stopped
from ballsat.incremental.engine import Incremental
from ballsat.questions.question import Question

if TYPE_CHECKING:
    from ballsat.core.profile import Accounts
    from ballsat.formats.icnf import Queries


class Cubes(Question):
    """One learner answers them all. `tell` gets a sentence on each answer."""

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
        self.engine = Incremental(seed=seed)
        self.engine.limits = {} if conflicts is None else {"conflicts": conflicts}

    def search(self) -> Iterator[None]:
        (cubes, ends), engine = self.queries, self.engine
        # Memory must follow the variables in use, not the largest index.
        dense, names = compact(self.clauses.with_units(cubes.literals))
        assumptions = dense.literals[len(self.clauses.literals) :]
        engine.store.variables = dense.variables
        for number, end in enumerate(ends.tolist()):
            if end > engine.store.clauses:
                engine.store.extend(dense.section(engine.store.clauses, end))
            span = slice(cubes.starts[number], cubes.starts[number + 1])
            assumed = list(dict.fromkeys(assumptions[span].tolist()))
            while (found := self._turn(assumed)) is None:
                if engine.is_at_limit():
                    raise Stopped(CONFLICT_LIMIT)
                yield
            if engine.model is not None:
                model = np.zeros(self.clauses.variables, bool)
                model[names] = engine.model
                self.formula, self.assumed = self.clauses.section(0, end), cubes.literals[span]
                self.adopt(model)
            self.answered += 1
            if found or self.answered == len(ends):
                self.answered_by = "learn"
            self.tell(f"query {self.answered} of {len(ends)}: {'' if found else 'un'}satisfiable")
            if found:
                return
            yield

    def facts(self) -> dict[str, Any]:
        total = len(self.queries.ends)
        return {"clauses": len(self.clauses), "queries": total, "queries_answered": self.answered}

    def remaining(self) -> tuple[int, int]:
        return self.engine.store.variables, self.engine.store.clauses

    def timings(self, lane: str) -> tuple[float, Accounts]:
        return self.seconds, self.engine.profile.accounts

    def _turn(self, assumed: list[int]) -> bool | None:
        started = perf_counter()
        try:
            return self.engine.solve(assumed, stop=lambda: True)
        finally:
            self.seconds += perf_counter() - started

    def progress(self, lane: str | None = None) -> float:
        return self.answered / len(self.queries.ends)

    def lane_counts(self) -> dict[str, Any]:
        counts = self.engine.counts()
        return {"learn": counts} if counts else {}
