"""The look-ahead search: probe, fix what fails, and branch on what shortens the most clauses.

Only a first branch is a decision. Once it is refuted its negation is a lemma of the parent, like
that of a failed probe, and the parent carries on as the second branch.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ballsat.core.arrays import chars, grown, ints
from ballsat.core.formula import Formula
from ballsat.core.lane import NONE, OPEN, REFUTED, SATISFIED
from ballsat.core.proof import Proof
from ballsat.cover.probes import Probes
from ballsat.cover.residual import Residual
from ballsat.cover.weights import Weights
from ballsat.errors import poll

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

SWEEPS = 14  # probing ends after this many without a conflict
AGAIN = 8  # a node that fixes this many variables looks again before it branches
MOST_KEPT = 1 << 24  # words of frames; deeper nodes reduce an ancestor's frame again instead
EVEN = 0x5555555555555555
ONE = 1
# Why a variable is assigned. A branch is a lemma that a cube must name.
IMPLIED, LEMMA, BRANCH = range(3)
# A level is its decision's place on the trail, its frame, and where its saved literals start.
LEVEL = 3


class Lookahead:
    def __init__(self, formula: Formula, proof: Proof) -> None:
        self.proof = proof
        self.residual = Residual(formula)
        self.weights = Weights(self.residual, formula.variables, formula.width)
        self.probes = Probes(self.residual, self.weights, formula.variables)
        self.why = chars(formula.variables)
        self.levels = ints(LEVEL * (formula.variables + 1))
        self.saved = ints(0)  # for each level, what its second branch is known to imply
        self.facts = ints(2 * formula.variables)
        self.depth = self.saved_size = self.facts_size = self.exported = 0
        self.nodes = self.failed = 0
        self.begin(())

    def begin(self, cube: Sequence[int]) -> None:
        """Start afresh, assuming these literals. Precondition: no variable comes twice."""
        self._undo(0, NONE)
        self.residual.pop_to(1)
        self.depth = self.saved_size = 0
        self.in_place = False
        for literal in cube:
            self.residual.assign(literal)
            self.why[literal >> 1] = BRANCH

    @property
    def work(self) -> int:
        return self._work()

    def run(self, limit: int) -> int:
        while self._work() < limit:
            status = self._step()
            if status == SATISFIED or (status == REFUTED and not self._backtrack()):
                return status
        return OPEN

    def model(self) -> Bits:
        return self.residual.model()

    def counts(self) -> dict[str, Any]:
        return {"nodes": self.nodes, "failed_literals": self.failed}

    def open_cubes(self) -> list[list[int]]:
        """Cubes that hold every model not yet ruled out, in the order of the search."""
        cubes = []
        path: list[int] = []
        level = 0
        for i in range(self.residual.assigned):
            literal = self.residual.trail[i]
            if level < self.depth and i == self.levels[LEVEL * level]:
                cubes.append([*path, literal ^ 1])
                path.append(literal)
                level += 1
            elif self.why[literal >> 1] == BRANCH:
                path.append(literal)
        return [path, *reversed(cubes)]

    def offer(self) -> list[int]:
        """The literals newly known to hold in every model."""
        first = self.exported
        self.exported = self.levels[0] if self.depth else self.residual.assigned
        return [self.residual.trail[i] for i in range(first, self.exported)]

    def accept(self, units: list[int]) -> None:
        for literal in units:
            self.facts[self.facts_size] = literal
            self.facts_size += 1

    def _step(self) -> int:
        for i in range(self.facts_size):
            if not self.residual.assign(self.facts[i]):
                return REFUTED
        assigned = self.residual.assigned
        if not self.residual.reduce(self.in_place):
            return REFUTED
        self.in_place = True
        if self.residual.assigned > assigned:
            return OPEN
        if self.residual.is_empty():
            return SATISFIED
        poll()
        self.weights.select()
        if not (self._fix_failed() and self._fix_implied()):
            return REFUTED
        best = self._best_probe() if self.residual.assigned - assigned < AGAIN else NONE
        if best != NONE:
            self._branch(best)
        return OPEN

    def _fix_failed(self) -> bool:
        """Probe, and fix the negation of each probe that conflicts."""
        self.probes.start()
        patience = SWEEPS
        while patience:
            poll()
            conflicts = self.probes.sweep()
            patience = patience - 1 if self.probes.moved else 0
            if conflicts:
                patience = SWEEPS
                self.probes.fail(conflicts)
            while conflicts:
                self.failed += 1
                if not self._learn(self.probes.literal(self.probes.lowest(conflicts)) ^ 1):
                    return False
                conflicts &= conflicts - 1
        return True

    def _fix_implied(self) -> bool:
        """Fix what follows from a probe whose opposite failed, or from both sides of a variable."""
        lone = self.probes.alive & ~(3 * (self.probes.alive & self.probes.alive >> 1 & EVEN))
        for i in range(self.residual.variables_start, self.residual.variables_end):
            positive = 2 * self.residual.variables[i]
            for literal in range(positive, positive + 2):
                mask = self.probes.false[literal ^ 1] & self.probes.alive
                if mask & lone:
                    if not self.residual.assign(literal):
                        return False
                elif mask & mask >> 1 & EVEN:
                    side = self.probes.literal(self.probes.lowest(mask & mask >> 1 & EVEN))
                    self._log(False, literal, side)
                    alive = self._learn(literal)
                    self._log(True, literal, side)
                    if not alive:
                        return False
        return True

    def _best_probe(self) -> int:
        self.probes.score()
        best, most = NONE, -1.0
        for probe in range(0, 2 * self.weights.size, 2):
            one, other = self.probes.scores[probe], self.probes.scores[probe + 1]
            merit = 1024 * one * other + one + other
            if merit > most and not self.residual.state[self.probes.literal(probe)]:
                # The side that constrains less is the likelier to hold a model.
                best, most = probe if one <= other else probe + 1, merit
        return best

    def _branch(self, best: int) -> None:
        self.nodes += 1
        self.in_place = self.residual.footprint() > MOST_KEPT
        frame = self._kept() if self.in_place else self.residual.top
        level = LEVEL * self.depth
        self.levels[level], self.levels[level + 1] = self.residual.assigned, frame
        self.levels[level + 2] = self.saved_size
        self.depth += 1
        self.residual.assign(self.probes.literal(best))
        count = self.residual.variables_end - self.residual.variables_start
        if self.saved_size + 2 * count > len(self.saved):
            self.saved = grown(self.saved, self.saved_size + 2 * count)
        for i in range(self.residual.variables_start, self.residual.variables_end):
            positive = 2 * self.residual.variables[i]
            for literal in range(positive, positive + 2):
                if self.probes.false[literal ^ 1] >> best & ONE:
                    self.residual.assign(literal)
                self.saved[self.saved_size] = literal
                self.saved_size += self.probes.false[literal ^ 1] >> (best ^ 1) & ONE

    def _backtrack(self) -> bool:
        """Move to the deepest second branch, if there is one."""
        if not self.depth:
            return False
        self.depth -= 1
        level = LEVEL * self.depth
        decision = self.residual.trail[self.levels[level]]
        self._log(False, decision ^ 1, NONE)
        self._undo(self.levels[level], decision)
        self.residual.assign(decision ^ 1)
        self.why[decision >> 1] = BRANCH
        for i in range(self.levels[level + 2], self.saved_size):
            self.residual.assign(self.saved[i])
        self.saved_size = self.levels[level + 2]
        self.residual.pop_to(self.levels[level + 1])
        self.in_place = self.residual.top > self._kept()
        return True

    def _kept(self) -> int:
        """The topmost frame that a second branch still needs."""
        return self.levels[LEVEL * self.depth - 2] if self.depth else 1

    def _undo(self, assigned: int, decision: int) -> None:
        for i in range(assigned, self.residual.assigned):
            literal = self.residual.trail[i]
            if self.why[literal >> 1] != IMPLIED:
                self.why[literal >> 1] = IMPLIED
                self._log(True, literal, decision ^ 1)
        self.residual.backtrack(assigned)

    def _learn(self, literal: int) -> bool:
        if not self.residual.holds(literal):
            self._log(False, literal, NONE)
        if not self.residual.state[literal]:
            self.why[literal >> 1] = LEMMA
        return self.residual.assign(literal)

    def _log(self, deletion: bool, literal: int, other: int) -> None:
        """The lemma that the decisions imply one of two literals."""
        if self.proof.enabled:
            self.proof.begin(deletion, self.depth + 2)
            self.proof.put(literal)
            if other >= 0:
                self.proof.put(other)
            for level in range(self.depth):
                self.proof.put(self.residual.trail[self.levels[LEVEL * level]] ^ 1)
            self.proof.end()

    def _work(self) -> int:
        return self.residual.work + self.weights.work + self.probes.work
