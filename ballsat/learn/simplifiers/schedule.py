"""The order of the simplifiers in a round, and how much work each may take."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from ballsat.core.memory import MEMORY
from ballsat.core.rng import Random
from ballsat.learn.extension import Extension
from ballsat.learn.learner import Learner
from ballsat.learn.numbering import Numbering
from ballsat.learn.simplifiers.bva import Bva
from ballsat.learn.simplifiers.circuit import Circuit
from ballsat.learn.simplifiers.congruence import Congruence
from ballsat.learn.simplifiers.database import Database
from ballsat.learn.simplifiers.elimination import Elimination
from ballsat.learn.simplifiers.equivalences import Equivalences
from ballsat.learn.simplifiers.fraig import Fraig
from ballsat.learn.simplifiers.simulation import Simulation
from ballsat.learn.simplifiers.subsumption import Subsumption
from ballsat.learn.simplifiers.sweeping import Sweeping
from ballsat.learn.simplifiers.window import Window

SLICE, ENDLESS = 10**6, 2**60
GATE_BYTES = 16  # about what the tables of gates take for each literal
# The work that a success adds to the budget of sweeping, and the most that this holds.
REWARD, MOST_BUDGET = 10**5, 3 * 10**7


class Inprocessor:
    """Simplifies a learner's clauses in place. Setting `is_stopped` cuts a round short."""

    def __init__(self, learner: Learner, extension: Extension, seed: int = 0) -> None:
        self.learner, self.random = learner, Random(seed)
        self.options, self.database = learner.options, Database(learner, extension)
        self.window, self.bva = Window(self.database, self.random), Bva(self.database)
        self.gate_reach = self.reach = self.options.first_reach
        self.is_circuit = self.saw_circuit = False  # in this round, and in any
        self.is_stopped = False
        self.size = self.rounds = self.swept_to = 0
        self.due: dict[str, int] = {}

    @property
    def work(self) -> int:
        """With the learner's, which has the work of taking the clauses back."""
        return self.database.work + self.learner.work

    def counts(self) -> dict[str, int]:
        return {
            "eliminated": self.database.eliminated,
            "merged": self.database.merged,
            "swept": self.window.swept,
            "added": self.bva.added,
        }

    def finds(self) -> dict[str, int]:
        """The counts, and those that only the profile shows."""
        subsumed, strengthened = self.database.subsumed, self.database.strengthened
        return self.counts() | {"subsumed": subsumed, "strengthened": strengthened}

    def steps(self, size: int, searched: int = 0, early: bool = False) -> Iterator[None]:
        """One round, in slices. Its work follows the formula's literals and the search before it.

        An `early` round only merges variables, except in a circuit, whose search needs elimination.
        """
        self.size, self.is_stopped = size, False
        return self.learner.profile.steps("database", self, self._round(searched, early))

    def renumber(self, numbering: Numbering) -> None:
        if self.options.renumbering:
            with self.learner.profile.section("renumbering", self):
                if self.database.renumber(numbering):
                    self.bva.next = self.swept_to = 0

    def _round(self, searched: int, early: bool) -> Iterator[None]:
        if not self.learner.settle():
            return
        equivalences = Equivalences(self.database)
        yield from self._technique("equivalences", self._pass(equivalences.find, ENDLESS))
        self.database.open()
        yield from self._pass(self.database.fill, ENDLESS)
        self.window.reserve(self.database.variables)
        unmerged = self.database.top
        yield from self._technique("equivalences", self._pass(equivalences.merge, ENDLESS))
        del equivalences
        effort = self.options.pass_work * self.size
        if self.rounds:
            effort += searched // self.options.pass_part
        else:
            effort = 3 * effort + 10 * SLICE
        fits = self.size <= self.options.gates_size
        if fits and not MEMORY.lacks(GATE_BYTES * self.size, "gates"):
            yield from self._unless_idle("gates", self._merge_gates(unmerged, effort, searched))
        self.database.readmit()
        if self.is_circuit or not early:
            yield from self._remove_variables(effort)
            self.rounds += 1
        self.database.close()

    def _merge_gates(self, unmerged: int, effort: int, searched: int) -> Iterator[None]:
        yield from self._technique("circuit", self._find_circuit(searched))
        congruence = Congruence(self.database) if self.options.congruence else None
        if congruence:
            # On a circuit little is left for it, so it gets only a part of the search's work.
            effort = 5 * SLICE + searched // 10 if self.is_circuit else 2 * effort
            yield from self._technique("congruence", self._pass(congruence.run, effort))
        yield from self._technique("sweeping", self._sweep(congruence, unmerged, searched))

    def _find_circuit(self, searched: int) -> Iterator[None]:
        circuit = Circuit(self.database)
        yield from self._pass(circuit.run, 50 * self.size + SLICE)
        self.is_circuit = 3 * circuit.peeled > 2 * circuit.clauses
        self.saw_circuit |= self.is_circuit
        if self.is_circuit and not self.database.refuted:
            yield from self._technique("fraig", self._fraig(circuit, searched))

    def _fraig(self, circuit: Circuit, searched: int) -> Iterator[None]:
        effort = 5 * self.size + searched // 10
        fraig = Fraig(Simulation(circuit, self.random), self.window, self.gate_reach, effort)
        yield from self._pass(fraig.run, 1000 * self.size + effort + 10 * SLICE)
        self.gate_reach = min(2 * self.gate_reach, self.options.last_reach)

    def _sweep(self, congruence: Congruence | None, unmerged: int, searched: int) -> Iterator[None]:
        sweeping = Sweeping(self.window, self.reach, self.swept_to, unmerged)
        budget = 2 * SLICE + searched // 20
        end = self.database.work + (searched // 2 if self.rounds else 300 * SLICE)
        while budget > 0 and self.database.work < end:
            if self.database.refuted or self.is_stopped:
                break
            work, swept = self.database.work, self.window.swept
            if sweeping.run(congruence, work + SLICE):
                budget //= 2
                self.reach = min(2 * self.reach, self.options.last_reach)
                sweeping = Sweeping(self.window, self.reach, 0, self.database.top)
            budget += REWARD * (self.window.swept - swept) - (self.database.work - work) - 1000
            budget = min(budget, MOST_BUDGET)
            yield
        self.swept_to = sweeping.next

    def _remove_variables(self, effort: int) -> Iterator[None]:
        # The clauses that an elimination may add, round by round: 0, 0, 1, 2, 4 and so on.
        slack = min((1 << self.rounds) // 4, self.options.most_slack)
        subsumption, elimination = Subsumption(self.database), Elimination(self.database)
        if not self.is_circuit:  # these two would spoil its gates for elimination
            yield from self._technique("subsumption", self._pass(subsumption.run, effort))
            # BVA comes before elimination, which would destroy the patterns that it needs.
            # A caller who may yet name new variables needs their numbers.
            if not self.database.extension.is_reversible:
                adding = self._technique("bva", self._pass(partial(self.bva.run, slack), effort))
                yield from self._unless_idle("bva", adding)
        few = 0 if self.rounds else self.database.variables // 20
        for _ in range(2 if self.rounds else 4):
            eliminated = self.database.eliminated
            yield from self._technique("elimination", self._eliminate(elimination, slack, effort))
            if self.database.eliminated - eliminated <= few:
                break
            yield from self._technique("subsumption", self._pass(subsumption.run, effort))

    def _eliminate(self, elimination: Elimination, slack: int, effort: int) -> Iterator[None]:
        elimination.schedule(slack)
        yield from self._pass(elimination.run, effort)

    def _technique(self, name: str, steps: Iterator[None]) -> Iterator[None]:
        """Take the steps if the option of that name is on, and profile them under it."""
        if getattr(self.options, name):
            yield from self.learner.profile.steps(name, self, steps)

    def _unless_idle(self, name: str, steps: Iterator[None]) -> Iterator[None]:
        """A technique that finds nothing is skipped until the number of rounds has doubled."""
        if self.rounds >= self.due.get(name, 0):
            before = self.counts()
            yield from steps
            if self.counts() == before:
                self.due[name] = 2 * self.rounds + 2

    def _pass(self, run: Callable[[int], bool], effort: int) -> Iterator[None]:
        """Only a pass that is linear in the formula may be ENDLESS. Any other may be cut short."""
        end = self.database.work + effort
        while not self.database.refuted and self.database.work < end:
            if effort < ENDLESS and self._must_stop():
                return
            done = run(min(self.database.work + SLICE, end))
            yield
            if done:
                return

    def _must_stop(self) -> bool:
        return self.is_stopped or MEMORY.lacks(self.database.next_growth(), "some simplification")
