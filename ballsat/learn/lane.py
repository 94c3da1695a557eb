"""The learn lane of `solve`: a short search, then preprocessing, then the search proper."""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator
from typing import TYPE_CHECKING, Any

from ballsat.core.lane import OPEN, REFUTED, Lane
from ballsat.learn.learner import Learner

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula
    from ballsat.core.proof import Proof
    from ballsat.learn.simplifiers.extension import Extension

TRIAL = 5000  # work for each conflict of the interval: easy formulas end before preprocessing
LARGEST = 10**7  # literals; a second copy of a larger formula would double the memory


class LearnLane(Lane):
    work = 0

    def __init__(self, formula: Formula, proof: Proof, interval: int = 1000) -> None:
        self.formula, self.proof, self.interval = formula, proof, interval
        self.learner = Learner(formula, proof, interval)
        self.extension: Extension | None = None
        self.units: list[int] = []
        self.earlier: Counter[str] = Counter()
        self.limit = 0
        self.stages = self._stages()

    def run(self, limit: int) -> int:
        self.limit = limit
        return next(self.stages)

    def model(self) -> Bits:
        model = self.learner.model()
        return self.extension.extend(model)[: self.formula.variables] if self.extension else model

    def counts(self) -> dict[str, Any]:
        return {key: value + self.earlier[key] for key, value in self.learner.counts().items()}

    def offer(self) -> list[int]:
        """Preprocessing adds only what follows, or what defines a new variable, so these hold."""
        units = [unit for unit in self.learner.offer() if unit >> 1 < self.formula.variables]
        self.units += units
        return units

    def accept(self, units: list[int]) -> None:
        self.units += units
        self.learner.accept(units)

    def follow(self, assignment: Bits) -> None:
        self.learner.follow(assignment)

    def _stages(self) -> Generator[int, None, None]:
        size = len(self.formula.literals)
        if size <= LARGEST:
            yield from self._search((TRIAL + size // 20) * self.interval**2 // 1000)
            from ballsat.learn.simplifiers.schedule import Preprocessor

            self.units += self.learner.offer()
            preprocessor = Preprocessor(self.formula.with_units(self.units), self.proof)
            start = self.work
            for work in preprocessor.steps():
                self.work = start + work
                while self.work >= self.limit:
                    yield OPEN
            while preprocessor.refuted:
                yield REFUTED
            self.earlier.update(self.learner.counts())
            self.learner = Learner(preprocessor.result(), self.proof, self.interval)
            self.learner.accept(self.units)
            self.extension = preprocessor.extension
            del preprocessor
        yield from self._search(2**62)

    def _search(self, budget: int) -> Generator[int, None, None]:
        start = self.work
        while self.learner.work < budget:
            status = self.learner.run(min(self.limit - start, budget))
            self.work = start + self.learner.work
            if status != OPEN or self.work >= self.limit:
                yield status
