"""Copies clauses and habits out of a learner, and into one, without ending its search."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.arrays import as_ints
from ballsat.core.lane import NONE
from ballsat.learn.layout import COST, DEAD, FLAGS, GIVEN, GLUE, LEARNT, SHARED, VIVIFIED
from ballsat.learn.learner import Learner
from ballsat.learn.lemmas import Habits, Lemmas, cost, glue

if TYPE_CHECKING:
    from ballsat.core.formula import Formula, Ints
    from ballsat.learn.numbering import Numbering

# Of a lemma that is passed on. These limits served best for 2 learners and for 64.
LONGEST, MOST_GLUE, MOST_COST = 60, 4, 3 * COST // 2


class Exchange:
    """Precondition: the learner is not refuted, and no round of simplifiers has begun since."""

    def __init__(self, learner: Learner, numbering: Numbering) -> None:
        self.learner = learner
        self.state, self.arena = self.learner.state, self.learner.state.arena
        self.names, self.numbers = numbering.names, numbering.numbers
        self.units, self.collections = self.learner.fixed(), NONE

    def formula(self) -> Formula:
        """The clauses that are not learnt, and the fixed literals, in the learner's numbers."""
        places = self.arena.places(self.state.first_clause)
        return self._with_units(places[self.arena.flags(places) & (LEARNT | DEAD) == 0], 0)

    def lemmas(self) -> Lemmas:
        """All that are learnt, and the fixed literals."""
        places = self.arena.places(self.state.first_clause)
        places = places[self.arena.flags(places) & (LEARNT | DEAD) == LEARNT]
        return self._named(self._with_units(places, 0), self.arena.flags(places))

    def news(self) -> tuple[Lemmas, Ints]:
        """The useful lemmas that no other learner has, and the steps that delete the proof's copy.

        One is useful by its glue, or by its literals for each use. An old one may have become so.
        """
        if self.collections != self.learner.reduction.collections:
            self.collections = self.learner.reduction.collections
            self.scanned = self.state.first_clause
        places, self.scanned = self.arena.places(self.scanned), self.arena.top
        self.state.work += len(places)
        words = np.asarray(self.arena.words)
        sizes, flags = words[places], words[places + FLAGS]
        is_new = (flags & (LEARNT | DEAD | SHARED) == LEARNT) & (sizes <= LONGEST)
        is_useful = (glue(flags) <= MOST_GLUE) | (cost(sizes, flags) <= MOST_COST)
        places = places[is_new & is_useful]
        words[places + FLAGS] |= SHARED
        clauses, self.units = self._with_units(places, self.units), self.learner.fixed()
        # Only its finder vivifies a clause.
        flags = glue(words[places + FLAGS]) * GLUE | LEARNT | SHARED | VIVIFIED
        return self._named(clauses, flags), self.state.proof.lend(clauses)

    def adopt(self, lemmas: Lemmas) -> int:
        """Learn these, unless they hold or have a variable that has gone. Return how many."""
        clauses = lemmas.clauses.renamed(self.numbers, len(self.names))
        self.literals, starts = as_ints(clauses.literals), as_ints(clauses.starts)
        flags, adopted = as_ints(lemmas.flags.copy()), 0
        self.state.work += 20 * len(clauses) + 2 * len(self.literals)
        for clause in range(len(flags)):
            if self.learner.refuted or not self._is_present(starts[clause], starts[clause + 1]):
                continue
            size = self.learner.gather(self.literals, starts[clause], starts[clause + 1])
            if size > 0:
                self.state.proof.add(self.learner.analysis.clause, 0, size)
                adopted += 1
            self.learner.attach(size, flags[clause])
        self.learner.next_reduction -= adopted // 2  # they fill the arena too
        return adopted

    def discard(self) -> None:
        """Delete the learner's own clauses from the proof, as it will not run again."""
        if self.state.proof.enabled:
            places = self.arena.places(self.state.first_clause)
            places = places[self.arena.flags(places) & GIVEN == 0]
            self.state.proof.write_all(True, self.arena.formula(places, len(self.names)))

    def habits(self) -> Habits:
        learner, restarts = self.learner, self.learner.restarts
        stamps = np.asarray(learner.vmtf.stamp)
        queued = stamps.nonzero()[0]
        queued = queued[stamps[queued].argsort()]
        signs = np.asarray(learner.phases.target if restarts.stable else learner.phases.saved)
        activities = np.asarray(learner.vsids.activity)[queued] / learner.vsids.increment
        schedule = {
            "reductions": learner.earlier_reductions + learner.reductions,
            "rephasings": learner.phases.rephased,
            "until_rephasing": max(learner.phases.due - restarts.conflicts, 0),
            "turns": restarts.turns,
            "first_turn": restarts.first_turn,
            "until_turn": max(restarts.turn_ends - self.state.work, 0),
            "vsids_excess": learner.bandit.excess,
        }
        return Habits(2 * self.names[queued] + signs[queued], activities.astype("f4"), schedule)

    def take_up(self, habits: Habits) -> None:
        """Precondition: the learner is new, and has adopted its first lemmas."""
        learner, restarts, schedule = self.learner, self.learner.restarts, habits.schedule
        numbers = self.numbers[habits.queue >> 1]
        is_present = np.isin(numbers, np.asarray(learner.vmtf.stamp).nonzero()[0])
        numbers, signs = numbers[is_present], habits.queue[is_present] & 1
        np.asarray(learner.vsids.activity)[numbers] = habits.activities[is_present]
        np.asarray(learner.phases.saved)[numbers] = signs
        np.asarray(learner.phases.target)[numbers] = signs
        np.asarray(learner.phases.best)[numbers] = signs
        for variable in numbers.tolist():
            learner.vmtf.remove(variable)
            learner.vmtf.push(variable)
        learner.earlier_reductions = int(schedule["reductions"])
        learner.phases.rephased = int(schedule["rephasings"])
        learner.phases.due = int(schedule["until_rephasing"])
        restarts.turns, restarts.first_turn = int(schedule["turns"]), int(schedule["first_turn"])
        restarts.turn_ends = self.state.work + int(schedule["until_turn"])
        restarts.stable = restarts.alternates and restarts.turns % 2 == 1
        learner.bandit.excess = schedule["vsids_excess"]
        learner.bandit.by_vsids = learner.bandit.was_vsids = learner.bandit.excess < 0
        if learner.settle():
            learner.resume()
            learner.plan_reduction()

    def _is_present(self, start: int, end: int) -> bool:
        for i in range(start, end):
            literal = self.literals[i]
            if literal < 0:
                return False
            if not self.state.value[literal] and not self.learner.vmtf.stamp[literal >> 1]:
                return False
        return True

    def _with_units(self, places: Ints, first_unit: int) -> Formula:
        units = np.asarray(self.state.trail)[first_unit : self.learner.fixed()]
        return self.arena.formula(places, len(self.names)).with_units(units)

    def _named(self, clauses: Formula, flags: Ints) -> Lemmas:
        """The unit clauses at the end have no flags."""
        flags = np.concatenate([flags, np.zeros(len(clauses) - len(flags), np.int32)])
        return Lemmas(clauses.renamed(self.names, len(self.numbers)), flags)
