"""The learn lane of `solve`: searches that grow longer, with a round of simplifiers between."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from itertools import count, repeat
from typing import TYPE_CHECKING, Any

from ballsat.core.lane import OPEN, Lane, add_counts
from ballsat.core.memory import MEMORY
from ballsat.core.profile import Accounts, Profile
from ballsat.core.proof import Proof
from ballsat.learn.learner import Learner
from ballsat.learn.lucky import Lucky
from ballsat.learn.options import DEFAULTS, Options
from ballsat.learn.simplifiers.numbering import Numbering
from ballsat.learn.structure.examination import Examination, Finding

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula
    from ballsat.learn.simplifiers.schedule import Inprocessor

SMALL = 10**5  # literals
STRUCTURE_BYTES = 30  # about what the examination takes for each literal
NEVER = 2**62


class LearnLane(Lane):
    """`keeps_models` says that all it learns of the formula's variables holds in every model.

    With `alone`, no other lane writes to the proof, so the formula's clauses may be deleted there.
    """

    def __init__(
        self,
        formula: Formula,
        proof: Proof,
        seed: int = 0,
        alone: bool = False,
        *,
        options: Options = DEFAULTS,
    ) -> None:
        self.formula, self.proof, self.seed, self.alone = formula, proof, seed, alone
        self.options, self.profile = options, Profile()
        self.examination: Examination | None = None  # while it is under way
        self.finding: Finding | None = None
        self.keeps_models = True
        self.accepted: list[int] = []  # units, which wait until a search is under way
        self.found: list[int] = []
        self.other_counts: dict[str, int] = {}
        self.limit = self.other_work = self.examined = 0
        self._start(formula, proof)
        self.stages = self._stages()

    def _start(self, formula: Formula, proof: Proof) -> None:
        self.numbering = Numbering(formula.variables)
        self.learner = Learner(formula, proof.renamed(self.numbering.names), self.options)
        self.learner.profile = self.profile
        self.inprocessor: Inprocessor | None = None
        self.taken = 0
        if self.seed:
            self.learner.shuffle(self.seed)

    @property
    def work(self) -> int:
        simplifying = self.inprocessor.database.work if self.inprocessor else 0
        return self.learner.work + simplifying + self.other_work + self.examined

    @property
    def sees_circuit(self) -> bool:
        return self.inprocessor is not None and self.inprocessor.saw_circuit

    @property
    def mean_glue(self) -> float:
        finds = self.learner.finds()
        return finds["learnt_glue"] / max(finds["conflicts"], 1)

    def run(self, limit: int) -> int:
        self.limit = limit
        return next(self.stages)

    def model(self) -> Bits:
        model = self.learner.model()
        if self.inprocessor:
            model = self.numbering.restore(self.inprocessor.database.extension.extend(model))
        if self.finding:
            model = self.finding.restore(model[: self.finding.formula.variables])
        return model[: self.formula.variables]

    def counts(self) -> dict[str, Any]:
        counts = self.learner.counts() | (self.inprocessor.counts() if self.inprocessor else {})
        add_counts(counts, self.other_counts)
        return counts

    def accounts(self) -> Accounts:
        return self.profile.accounts

    def remaining(self) -> tuple[int, int]:
        variables, clauses = self.learner.remaining()
        return variables - (self.inprocessor.database.gone if self.inprocessor else 0), clauses

    def offer(self) -> list[int]:
        units, self.found = self.found, []
        return [unit for unit in units if unit >> 1 < self.formula.variables]

    def accept(self, units: list[int]) -> None:
        self.accepted += units

    def follow(self, assignment: Bits) -> None:
        if self.keeps_models:
            self.learner.follow(assignment.take(self.numbering.names, mode="clip"))

    def close(self) -> None:
        self.stages.close()  # it refers to this lane

    def _stages(self) -> Generator[int, None, None]:
        size, options = len(self.formula.literals), self.options
        effort = (options.trial + 5 * size) * options.interval**2 // 1000**2 + 1
        # Lucky phases ignore the seed, so with one a search goes first on a small formula.
        stages = [self._try_luck, self._search]
        for stage in stages[::-1] if self.seed and size < SMALL else stages:
            yield from stage(effort)
        self.learner.turn_away()  # the first search may have opened on a formula's hardest region
        self.learner.reduction.deletes_given = self.alone
        if (options.parity or options.symmetry) and size <= options.structure_size:
            self.examination = Examination(self.formula, self.proof, options)
            self.learner.reduction.postponed = Proof()  # the examination needs those clauses
        for number in count(1):
            yield from self._examine()
            if options.inprocessing:
                # Elimination's proof is as long as the formula, so a large one is searched first.
                early = number == 1 and size > SMALL and self.proof.enabled
                yield from self._simplify(effort, early)
            effort = number * (options.stride + 100 * size) * options.interval // 1000
            yield from self._search(effort)

    def _simplify(self, searched: int, early: bool) -> Iterator[int]:
        from ballsat.learn.simplifiers.schedule import Inprocessor

        size = len(self.formula.literals)
        self.inprocessor = self.inprocessor or Inprocessor(self.learner, size, self.seed)
        for _ in self.inprocessor.steps(searched, early):
            yield from self._pause()
        self.numbering.reserve(self.inprocessor.database.variables)
        self._note_units()
        self.inprocessor.renumber(self.numbering)

    def _try_luck(self, effort: int) -> Iterator[int]:
        if self.options.lucky and self.learner.settle():
            lucky = Lucky(self.learner.state, effort // 2)
            while not lucky.failed:
                with self.profile.section("lucky", self.learner):
                    status = lucky.run(self.limit)
                yield from self._report(status)

    def _search(self, effort: int) -> Iterator[int]:
        """It ends early if the lane starts over."""
        learner, end = self.learner, self.learner.work + effort
        while learner is self.learner and learner.work < end:
            if self.keeps_models:
                self.learner.accept(self.numbering.inward(self.accepted[self.taken :]))
            self.taken = len(self.accepted)
            pause = min(self.limit, self._due())
            with self.profile.section("search", learner):
                status = learner.run(min(learner.work + pause - self.work, end))
            self._note_units()
            yield from self._report(status)
            yield from self._examine()

    def _note_units(self) -> None:
        if self.keeps_models:
            self.found += self.numbering.outward(self.learner.offer())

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
        self.examination, self.finding = None, finding
        if finding:
            self.other_work = self.work - self.examined
            self.other_counts = self.counts() | finding.counts
            self._start(finding.formula, finding.proof)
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
