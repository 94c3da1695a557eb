"""The learn lane of `solve`: the engine, after lucky phases and beside a search for structure."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from functools import partial
from itertools import repeat
from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.lane import NEVER, OPEN, Lane, Traits, add_counts
from ballsat.core.memory import MEMORY
from ballsat.core.profile import Accounts, Profile
from ballsat.core.proof import Proof
from ballsat.learn.engine import SMALL, Engine
from ballsat.learn.lucky import Lucky
from ballsat.learn.options import DEFAULTS, Options
from ballsat.learn.structure.examination import Examination, Finding, restore_parity

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula
    from ballsat.learn.snapshot import Milestone

STRUCTURE_BYTES, MILESTONE_BYTES = 30, 20  # about what each takes for a literal


class LearnLane(Lane):
    """`keeps_models` says that all it learns of the formula's variables holds in every model.

    With `alone`, no other lane writes to the proof, so the formula's clauses may be deleted there.
    It goes on from an earlier run's `milestone`, if it has one and writes no proof.
    """

    def __init__(
        self,
        formula: Formula,
        proof: Proof,
        seed: int = 0,
        alone: bool = False,
        *,
        options: Options = DEFAULTS,
        milestone: Milestone | None = None,
    ) -> None:
        self.formula, self.proof, self.seed, self.alone = formula, proof, seed, alone
        self.options, self.profile = options, Profile()
        self.examination: Examination | None = None  # while it is under way
        self.structure: str | None = None  # what that has found, as a milestone names it
        # It turns a model of the engine's formula into one of the lane's.
        self.restore: Callable[[Bits], Bits] = lambda model: model[: formula.variables]
        self.keeps_models = True
        self.accepted: list[int] = []  # units, which wait until a search is under way
        self.found: list[int] = []
        self.other_counts: dict[str, int] = {}
        self.limit = self.other_work = self.examined = 0
        if milestone:
            self._resume(milestone)
        else:
            self._start(self._engine(formula, proof))
        self.stages = self._stages()

    def _engine(self, formula: Formula, proof: Proof) -> Engine:
        view = proof.renamed(np.arange(formula.variables, dtype=np.int32))
        return Engine(formula, view, self.options, self.seed, is_final=True)

    def _resume(self, milestone: Milestone) -> None:
        self._start(milestone.snapshot.engine(self.options, self.seed))
        self.structure = milestone.structure
        self.keeps_models = self.structure != "symmetry"
        self.other_counts["resumed_lemmas"] = len(milestone.snapshot.lemmas.clauses)
        if self.structure == "parity":
            self.restore = partial(restore_parity, self.formula)

    def _start(self, engine: Engine) -> None:
        self.engine = engine
        self.learner = self.engine.learner
        self.learner.profile = self.profile
        self.taken = 0

    @property
    def work(self) -> int:
        return self.engine.work + self.other_work + self.examined

    @property
    def traits(self) -> Traits:
        is_circuit = self.engine.inprocessor is not None and self.engine.inprocessor.saw_circuit
        finds = self.learner.finds()
        return Traits(is_circuit, finds["learnt_glue"] / max(finds["conflicts"], 1))

    def run(self, limit: int) -> int:
        self.limit = limit
        return next(self.stages)

    def model(self) -> Bits:
        return self.restore(self.engine.model())

    def counts(self) -> dict[str, Any]:
        counts = self.engine.counts()
        add_counts(counts, self.other_counts)
        return counts

    def accounts(self) -> Accounts:
        return self.profile.accounts

    def remaining(self) -> tuple[int, int]:
        return self.engine.remaining()

    def offer(self) -> list[int]:
        units, self.found = self.found, []
        return [unit for unit in units if unit >> 1 < self.formula.variables]

    def accept(self, units: list[int]) -> None:
        self.accepted += units

    def follow(self, assignment: Bits) -> None:
        if self.keeps_models:
            self.learner.follow(assignment.take(self.engine.numbering.names, mode="clip"))

    def milestone(self) -> Milestone | None:
        """There is none before the first round, during a round, or if memory is short."""
        from ballsat.learn.snapshot import Milestone, Snapshot

        if not self.engine.rounds or not self.engine.is_searching:
            return None
        if MEMORY.lacks(MILESTONE_BYTES * len(self.formula.literals), "saving learnt clauses"):
            return None
        return Milestone(Snapshot.of(self.engine), self.structure)

    def close(self) -> None:
        self.stages.close()  # it refers to this lane
        self.engine.close()

    def _stages(self) -> Generator[int, None, None]:
        size, options = len(self.formula.literals), self.options
        if not self.engine.rounds:
            # Lucky phases ignore the seed, so with one a search goes first on a small formula.
            stages = [self._try_luck, self._search]
            for stage in stages[::-1] if self.seed and size < SMALL else stages:
                yield from stage()
            self.learner.reset_queue()  # the first search may have opened on the hardest region
        self.learner.reduction.deletes_given = self.alone
        seeks_structure = (options.parity or options.symmetry) and size <= options.structure_size
        if seeks_structure and not self.structure:
            self.examination = Examination(self.formula, self.proof, options)
            self.learner.reduction.postponed = Proof()  # the examination needs those clauses
        while True:
            yield from self._examine()
            while self.engine.is_simplifying:
                self._run_until(self.limit)
                yield from self._pause()
            yield from self._search()

    def _try_luck(self) -> Iterator[int]:
        start = self.learner.work
        if self.options.lucky and self.learner.settle():
            lucky = Lucky(self.learner.state, self.engine.effort // 2)
            while not lucky.failed:
                with self.profile.section("lucky", self.learner):
                    status = lucky.run(self.limit)
                yield from self._report(status)
        self.engine.due += self.learner.work - start

    def _search(self) -> Iterator[int]:
        """Until the next round, which is at once if the lane starts over."""
        while not self.engine.is_simplifying:
            if self.keeps_models:
                self.engine.accept(self.accepted[self.taken :])
            self.taken = len(self.accepted)
            with self.profile.section("search", self.learner):
                status = self._run_until(min(self.limit, self._due()))
            if self.keeps_models:
                self.found += self.engine.offer()
            yield from self._report(status)
            yield from self._examine()

    def _run_until(self, limit: int) -> int:
        return self.engine.run(limit - self.other_work - self.examined)

    def _due(self) -> int:
        """The work at which the search has paid for the examination's next step."""
        return self.examination.due + self.examined if self.examination else NEVER

    def _examine(self) -> Iterator[int]:
        """Structure is read from the input, whose variables the simplifiers may have removed."""
        while self.examination and self.work >= self._due():
            size = STRUCTURE_BYTES * len(self.formula.literals)
            if not self.examined and MEMORY.lacks(size, "parity and symmetry"):
                self._take(None)
                return
            with self.profile.section("parity", self.examination) as section:
                done = self.examination.step()
                section.name = self.examination.technique
            self.examined = self.examination.work
            if done:
                self._take(self.examination.finding)
            yield from self._pause()

    def _take(self, finding: Finding | None) -> None:
        self.examination = None
        self.structure = finding.structure if finding else "none"
        if finding:
            self.restore = finding.restore
            self.other_work = self.work - self.examined
            self.other_counts = self.counts() | finding.counts
            self._start(self._engine(finding.formula, finding.proof))
            self.engine.due = 0
            self.keeps_models = finding.keeps_models
        elif postponed := self.learner.reduction.postponed:
            self.proof.extend(postponed.take())
            self.learner.reduction.postponed = None

    def _report(self, status: int) -> Iterator[int]:
        """Pause if the limit is reached. An answer is repeated on every later call."""
        return self._pause() if status == OPEN else repeat(status)

    def _pause(self) -> Iterator[int]:
        while self.work >= self.limit:
            yield OPEN
