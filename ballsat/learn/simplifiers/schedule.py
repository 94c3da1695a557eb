"""The order of the simplifiers in a round, and how much work each may take."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from ballsat.core.rng import Random
from ballsat.learn.learner import Learner
from ballsat.learn.simplifiers.bva import Bva
from ballsat.learn.simplifiers.circuit import Circuit
from ballsat.learn.simplifiers.congruence import Congruence
from ballsat.learn.simplifiers.database import Database
from ballsat.learn.simplifiers.elimination import Elimination
from ballsat.learn.simplifiers.equivalences import Equivalences
from ballsat.learn.simplifiers.fraig import Fraig
from ballsat.learn.simplifiers.numbering import Numbering
from ballsat.learn.simplifiers.simulation import Simulation
from ballsat.learn.simplifiers.subsumption import Subsumption
from ballsat.learn.simplifiers.sweeping import Sweeping
from ballsat.learn.simplifiers.window import Window

SLICE, ENDLESS = 10**6, 2**60
REWARD, MOST_BUDGET = (
    10**5,
    3 * 10**7,
)  # work that sweeping gains by a success, and may have in hand
FIRST_REACH, LAST_REACH = 48, 384  # variables in a window; each pass doubles them
SLACKS = (0, 0, 1, 2, 4, 8, 16)  # clauses that an elimination may add, round by round
MOST_HASHED = 10**7  # literals; the tables of a larger formula would take too much memory


class Inprocessor:
    """Simplifies in place the clauses of a learner, whose formula had `size` literals."""

    def __init__(self, learner: Learner, size: int, seed: int = 0) -> None:
        self.learner, self.size, self.random = learner, size, Random(seed)
        self.database = Database(self.learner)
        self.window, self.bva = Window(self.database, self.random), Bva(self.database)
        self.gate_reach = self.reach = FIRST_REACH
        self.is_circuit = self.saw_circuit = False  # in this round, and in any
        self.rounds = self.swept_to = 0
        self.due: dict[str, int] = {}

    def counts(self) -> dict[str, int]:
        return {
            "eliminated": self.database.eliminated,
            "merged": self.database.merged,
            "swept": self.window.swept,
            "added": self.bva.added,
        }

    def steps(self, searched: int = 0) -> Iterator[None]:
        """One round, in slices. It may take more work if the search before it has."""
        if not self.learner.settle():
            return
        equivalences = Equivalences(self.database)
        yield from self._pass(equivalences.find, ENDLESS)
        self.database.open()
        yield from self._pass(self.database.fill, ENDLESS)
        self.window.reserve(self.database.variables)
        unmerged = self.database.top
        yield from self._pass(equivalences.merge, ENDLESS)
        del equivalences
        effort = 10 * self.size + searched // 20 if self.rounds else 30 * self.size + 10**7
        if self.size <= MOST_HASHED:
            yield from self._unless_idle("gates", self._merge_gates(unmerged, effort, searched))
        self.database.readmit()
        yield from self._eliminate(effort)
        self.database.close()
        self.rounds += 1

    def renumber(self, numbering: Numbering) -> None:
        if self.database.renumber(numbering):
            self.bva.next = self.swept_to = 0

    def _merge_gates(self, unmerged: int, effort: int, searched: int) -> Iterator[None]:
        yield from self._fraig(searched)
        # On a circuit little is left for congruence, so it gets only a part of the search's work.
        congruence = Congruence(self.database)
        effort = 5 * SLICE + searched // 10 if self.is_circuit else 2 * effort
        yield from self._pass(congruence.run, effort)
        sweeping = Sweeping(self.window, self.reach, self.swept_to, unmerged)
        budget = 2 * SLICE + searched // 20
        end = self.database.work + (searched // 2 if self.rounds else 300 * SLICE)
        while budget > 0 and self.database.work < end and not self.database.refuted:
            work, swept = self.database.work, self.window.swept
            if sweeping.run(congruence, work + SLICE):
                budget //= 2
                self.reach = min(2 * self.reach, LAST_REACH)
                sweeping = Sweeping(self.window, self.reach, 0, self.database.top)
            budget += REWARD * (self.window.swept - swept) - (self.database.work - work) - 1000
            budget = min(budget, MOST_BUDGET)
            yield
        self.swept_to = sweeping.next

    def _fraig(self, searched: int) -> Iterator[None]:
        circuit = Circuit(self.database)
        yield from self._pass(circuit.run, 50 * self.size + SLICE)
        self.is_circuit = 3 * circuit.peeled > 2 * circuit.clauses
        self.saw_circuit |= self.is_circuit
        if self.is_circuit and not self.database.refuted:
            effort = 5 * self.size + searched // 10
            fraig = Fraig(Simulation(circuit, self.random), self.window, self.gate_reach, effort)
            yield from self._pass(fraig.run, 1000 * self.size + effort + 10 * SLICE)
            self.gate_reach = min(2 * self.gate_reach, LAST_REACH)

    def _eliminate(self, effort: int) -> Iterator[None]:
        slack = SLACKS[min(self.rounds, len(SLACKS) - 1)]
        subsumption, elimination = Subsumption(self.database), Elimination(self.database)
        if not self.is_circuit:  # these two would spoil its gates for elimination
            yield from self._pass(subsumption.run, effort)
            # BVA comes before elimination, which would destroy the patterns that it needs.
            yield from self._unless_idle("bva", self._pass(partial(self.bva.run, slack), effort))
        few = 0 if self.rounds else self.database.variables // 20
        for _ in range(2 if self.rounds else 4):
            eliminated = self.database.eliminated
            elimination.schedule(slack)
            yield from self._pass(elimination.run, effort)
            if self.database.eliminated - eliminated <= few:
                break
            yield from self._pass(subsumption.run, effort)

    def _unless_idle(self, name: str, steps: Iterator[None]) -> Iterator[None]:
        """A technique that finds nothing is skipped until the number of rounds has doubled."""
        if self.rounds >= self.due.get(name, 0):
            before = self.counts()
            yield from steps
            if self.counts() == before:
                self.due[name] = 2 * self.rounds + 2

    def _pass(self, run: Callable[[int], bool], effort: int) -> Iterator[None]:
        """Only a pass that is linear in the formula may be ENDLESS."""
        end = self.database.work + effort
        while not self.database.refuted and self.database.work < end:
            done = run(min(self.database.work + SLICE, end))
            yield
            if done:
                return
