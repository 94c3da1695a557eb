"""The conflict-driven search loop, with assumptions and an optional ball."""

from __future__ import annotations

from math import isqrt
from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.core.arrays import as_ints, chars, grown, ints, keep, longs
from ballsat.core.formula import Formula
from ballsat.core.lane import NEVER, NONE, OPEN, REFUTED, SATISFIED
from ballsat.core.memory import MEMORY
from ballsat.core.profile import Profile
from ballsat.core.proof import Proof
from ballsat.core.rng import Random
from ballsat.errors import poll
from ballsat.learn.analysis import Analysis
from ballsat.learn.bandit import Bandit
from ballsat.learn.layout import GIVEN, GLUE, HEADER, LEARNT
from ballsat.learn.options import DEFAULTS, Options
from ballsat.learn.phases import Phases
from ballsat.learn.propagator import Propagator
from ballsat.learn.reduction import Reduction
from ballsat.learn.restarts import Restarts
from ballsat.learn.vivification import Vivification
from ballsat.learn.vmtf import Vmtf
from ballsat.learn.vsids import Vsids

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints

SHUFFLED = 32  # variables
MOST_WORDS = 2**30  # that the arena starts with
FEW_WORDS = 2**18  # an arena may grow to this, however tight memory is
CRAMPED = 25  # percent of the learnt clauses that are kept if it may not


class Learner:
    """Precondition: no clause holds a variable twice."""

    def __init__(
        self, formula: Formula, proof: Proof, options: Options = DEFAULTS, most_flips: int = 0
    ) -> None:
        self.options, self.profile = options, Profile()
        room = len(formula.literals) + HEADER * len(formula)
        # Spare room costs no memory until it is used.
        self.state = Propagator(min(2 * room + 1024, MOST_WORDS), most_flips, proof)
        self.analysis = Analysis(self.state, options)
        self.vsids, self.vmtf = Vsids(options.decay), Vmtf()
        self.bandit = Bandit(options)
        self.phases = Phases(self.state, options.interval)
        self.restarts = Restarts(options)
        self.reduction = Reduction(self.state, options)
        self.vivification = Vivification(self.state, self.analysis, options)
        self.assumptions, self.cursors, self.assumed = ints(0), ints(0), chars(0)
        self.last_conflicts = longs(0)  # under assumptions: the last whose clause had each variable
        self.assumptions_size = self.cursor = self.assumed_depth = 0
        self.interval = self.next_reduction = options.interval
        self.bumps_reasons, self.rephases = options.bump_reasons, options.rephase
        self.learnt_literals = self.learnt_glue = 0
        self.earlier_reductions = 0  # of the learner whose work it has taken over
        self.reductions = self.reduced_at = self.decisions = self.exported = self.restarted = 0
        self.most_conflicts = self.most_propagations = NEVER  # at which `run` pauses
        self.refuted = False
        self.stable = False  # the mode that the trail was built in
        self.by_vsids = False  # or else VMTF decides
        self.add_variables(formula.variables)
        self.literals, self.starts = as_ints(formula.literals), as_ints(formula.starts)
        self._load()

    def _load(self) -> None:
        for clause in range(len(self.starts) - 1):
            start, end = self.starts[clause], self.starts[clause + 1]
            if end - start >= 2:
                self.state.arena.add(self.literals, start, end - start, GIVEN)
            elif end == start:
                self.refuted = True
            else:
                self._add_unit(self.literals[start])
            for i in range(start, end):  # at first, variables of short clauses are the most active
                self.vsids.activity[self.literals[i] >> 1] += 1e-6 / (end - start) / (end - start)
            if clause & 0xFFFF == 0:
                poll()
        activity = np.asarray(self.vsids.activity)
        used = activity.nonzero()[0]
        self.literals = as_ints(used[activity[used].argsort(kind="stable")])
        self.vmtf.refill(self.literals)
        self.reduction.rewatch()
        self.literals = self.starts = ints(0)

    def add_variables(self, count: int) -> int:
        """Return the first new variable."""
        first = self.state.variables
        variables = first + count
        self.state.reserve(variables)
        self.analysis.reserve(variables)
        self.vsids.reserve(variables)
        self.vmtf.reserve(variables)
        self.phases.reserve(variables)
        self.assumed = grown(self.assumed, 2 * variables)
        self.last_conflicts = grown(self.last_conflicts, variables)
        self.cursors = grown(self.cursors, variables + 1)
        for variable in range(first, variables):
            self.phases.prefer(2 * variable + 1)
        return first

    def add(self, literals: memoryview[int], start: int, end: int) -> None:
        """Add a clause, which may hold a variable twice. As much of the trail stays as can."""
        self.attach(self.gather(literals, start, end), GIVEN)

    def attach(self, size: int, flags: int) -> None:
        """Add the clause that has been gathered."""
        if size == NONE or self.refuted:
            return
        if size == 0:
            self.refuted = True
            return
        if size == 1:
            self._backtrack(0)
            self._add_unit(self.analysis.clause[0])
            return
        first, second = self._best_watch(0, size), self._best_watch(1, size)
        clause = self.state.arena.add(self.analysis.clause, 0, size, flags)
        self.state.watch(clause)
        if self.state.value[second] >= 0:
            return
        depth = self.state.level[second >> 1]
        if self.state.value[first] < 0 and self.state.level[first >> 1] == depth:
            self._backtrack(depth - 1)
        elif self.state.value[first] <= 0 or self.state.level[first >> 1] > depth:
            self._backtrack(depth)
            self.state.assign(first, clause)

    def gather(self, literals: memoryview[int], start: int, end: int) -> int:
        """Put its literals that are not fixed into `analysis.clause`, each once.

        Return their number, or NONE if the clause always holds.
        """
        size, holds = 0, False
        for i in range(start, end):
            literal = literals[i]
            variable, mark = literal >> 1, 1 + (literal & 1)
            if self.state.value[literal] and not self.state.level[variable]:
                holds |= self.state.value[literal] > 0
            elif self.analysis.mark[variable]:
                holds |= self.analysis.mark[variable] != mark
            else:
                self.analysis.mark[variable], self.analysis.clause[size] = mark, literal
                size += 1
        for i in range(size):
            self.analysis.mark[self.analysis.clause[i] >> 1] = 0
            if not holds:
                self.enlist(self.analysis.clause[i] >> 1)
        return NONE if holds else size

    def _best_watch(self, place: int, size: int) -> int:
        """Bring to this place a literal that is not false, or else the latest to become so."""
        best = place
        for i in range(place, size):
            literal = self.analysis.clause[i]
            if self.state.value[literal] >= 0:
                best = i
                break
            if self.state.level[literal >> 1] > self.state.level[self.analysis.clause[best] >> 1]:
                best = i
        literal = self.analysis.clause[best]
        self.analysis.clause[best] = self.analysis.clause[place]
        self.analysis.clause[place] = literal
        return literal

    def enlist(self, variable: int) -> None:
        """Only the variables that clauses mention are decided."""
        if not self.vmtf.stamp[variable]:
            self.vmtf.push(variable)
            self.vsids.insert(variable)

    def settle(self) -> bool:
        """Go to the root and propagate. False refutes."""
        self._backtrack(0)
        self.refuted = self.refuted or self.state.propagate() != NONE
        if self.vivification.is_running and not self.refuted:  # the caller may move the clauses
            self._collect()
        return not self.refuted

    def resume(self) -> None:
        """Take up the arena again, after simplifiers have changed it."""
        self.reduction.collect()
        self._reorder()

    def renumber(self, kept: Ints) -> None:
        """Call these variables 0, 1, ... Precondition: it has resumed, and no other is used."""
        numbers = np.zeros(self.state.variables, np.int32)
        numbers[kept] = np.arange(len(kept))
        self.state.renumber(numbers.data, len(kept))
        self.state.proof.keep(kept)
        self.phases.keep(kept)
        self.vsids.clear()
        keep(self.vsids.activity, kept)
        self.literals = as_ints(np.asarray(self.vmtf.stamp)[kept].argsort(kind="stable"))
        self.vmtf.refill(self.literals)
        self.exported = self.reduction.units_logged = 0
        self.resume()

    def reset_queue(self) -> None:
        """Let VMTF start over from the last variable. VSIDS stays where the conflicts were."""
        self._backtrack(0)
        self.literals = as_ints(np.asarray(self.vmtf.stamp).nonzero()[0])
        self.vmtf.refill(self.literals)

    def shuffle(self, seed: int) -> None:
        """Begin with a few random decisions, which send the search another way."""
        random = Random(seed)
        for _ in range(SHUFFLED if self.state.variables else 0):
            variable = random.below(self.state.variables)
            self.phases.prefer(2 * variable + random.below(2))
            if self.vmtf.stamp[variable]:
                self.vmtf.remove(variable)
                self.vmtf.push(variable)

    def prefer(self, literals: Ints) -> None:
        """Decide these literals true, until phase saving or rephasing changes their signs."""
        self.literals = as_ints(literals)
        for i in range(len(self.literals)):
            self.phases.prefer(self.literals[i])

    def force_phases(self, literals: list[int]) -> None:
        """Whenever one of these variables is decided, let it be with this sign."""
        self._backtrack(0)
        for literal in literals:
            self.phases.prefer(literal)
            self.phases.forced[literal >> 1] = 1

    def confine(self, flippable: Ints, radius: int) -> None:
        """From now on at most `radius` of these literals may hold. The radius may only shrink."""
        self._backtrack(0)
        if radius < len(flippable) and self.settle():
            self.refuted = not self.state.confine(as_ints(flippable), radius)

    def assume(self, literals: list[int]) -> None:
        """Decide these literals first, until they are retracted."""
        if self.assumptions_size + len(literals) > len(self.assumptions):
            self.assumptions = grown(self.assumptions, self.assumptions_size + len(literals))
        for literal in literals:
            if not self.assumed[literal]:
                self._backtrack(self.assumed_depth)
                self.assumed[literal] = 1
                self.assumptions[self.assumptions_size] = literal
                self.assumptions_size += 1

    def assume_only(self, literals: list[int]) -> None:
        """These and no others. What they begin with in common with the last stays decided."""
        common, most = 0, min(self.assumptions_size, len(literals))
        while common < most and self.assumptions[common] == literals[common]:
            common += 1
        self.retract([self.assumptions[i] for i in range(common, self.assumptions_size)])
        self.assume(literals)

    def retract(self, literals: list[int]) -> None:
        """Stop assuming these. The trail below them is kept, to save propagating it again."""
        for literal in literals:
            self.assumed[literal] = 0
            variable = literal >> 1
            if self.state.value[literal] > 0 and self.state.level[variable]:
                self._backtrack(self.state.level[variable] - 1)
        size = self.assumptions_size
        while size and not self.assumed[self.assumptions[size - 1]]:
            size -= 1
        self.assumptions_size, self.cursor = size, min(self.cursor, size)

    def propagate(self, literals: list[int], save: bool) -> tuple[bool, list[int]]:
        """Whether deciding these meets no conflict, and what it sets. `save` keeps the signs."""
        if not self.settle():
            return False, []
        root, consistent = self.state.size, True
        for literal in literals:
            if consistent and not self.state.value[literal]:
                self.state.decide(literal)
                consistent = self.state.propagate() == NONE
            consistent = consistent and self.state.value[literal] > 0
        implied = [self.state.trail[i] for i in range(root, self.state.size)]
        if save:
            self._backtrack(0)
        self.state.backtrack(0)
        return consistent, implied

    def core(self) -> list[int]:
        """After REFUTED: assumptions that cannot all hold. None are needed if it is empty."""
        if self.refuted:
            return []
        return [self.analysis.clause[i] ^ 1 for i in range(self.analysis.size)]

    def offer(self) -> list[int]:
        first, self.exported = self.exported, self.fixed()
        return [self.state.trail[i] for i in range(first, self.exported)]

    def accept(self, units: list[int]) -> None:
        for literal in units:
            self._backtrack(0)
            self._add_unit(literal)

    def follow(self, assignment: Bits) -> None:
        """Use a walk's best assignment at the next rephasing."""
        self.phases.walked = (~assignment).astype(np.int8).data

    @property
    def work(self) -> int:
        return self.state.work

    def model(self) -> Bits:
        truth = bytearray(self.state.variables)
        for variable in range(self.state.variables):
            value = self.state.value[2 * variable]
            truth[variable] = value > 0 if value else not self.phases.original[variable]
        return np.frombuffer(truth, np.bool_)

    def counts(self) -> dict[str, Any]:
        return {
            "conflicts": self.restarts.conflicts,
            "decisions": self.decisions,
            "propagations": self.state.propagations,
            "restarts": self.restarted,
            "reductions": self.reductions,
        }

    def finds(self) -> dict[str, int]:
        """The counts, and those that only the profile shows."""
        return self.counts() | {
            "learnt_literals": self.learnt_literals,
            "learnt_glue": self.learnt_glue,
            "forgotten": self.reduction.forgotten,
            "shortened": self.vivification.shortened,
            "subsumed": self.vivification.subsumed,
        }

    def fixed(self) -> int:
        """How many literals of the trail are at the root."""
        return self.state.levels[0] if self.state.depth else self.state.size

    def run(self, limit: int) -> int:
        while not self.refuted:
            if (
                self.state.work >= limit
                or self.restarts.conflicts >= self.most_conflicts
                or self.state.propagations >= self.most_propagations
            ):
                return OPEN
            conflict = self.state.propagate()
            if conflict != NONE:
                self._learn(conflict)
            elif self.vivification.is_running:
                self._vivify()
            elif self.restarts.conflicts >= self.next_reduction:
                self._reduce()
            elif self.restarts.is_due(self.state.work):
                self._restart()
            elif self.cursor < self.assumptions_size:
                if not self._assume_next():
                    return REFUTED
            elif not self._decide():
                return SATISFIED
        return REFUTED

    def _learn(self, conflict: int) -> None:
        if not self.state.depth:
            self.refuted = True
            return
        if self.restarts.stable:
            self.phases.on_conflict()
        depth = self.analysis.learn(conflict)
        if not self.restarts.stable:
            self.bandit.on_conflict(self.analysis.glue)
        self._bump()
        self.restarts.on_conflict(self.analysis.glue)
        if self.assumed_depth:
            for i in range(self.analysis.size):
                self.last_conflicts[self.analysis.clause[i] >> 1] = self.restarts.conflicts
        self.learnt_literals += self.analysis.size
        self.learnt_glue += self.analysis.glue
        self._backtrack(depth)
        self.state.proof.add(self.analysis.clause, 0, self.analysis.size)
        reason = NONE
        if self.analysis.size > 1:
            flags = min(self.analysis.glue, 1000) * GLUE | LEARNT
            reason = self.state.arena.add(self.analysis.clause, 0, self.analysis.size, flags)
            self.state.watch(reason)
        self.state.assign(self.analysis.clause[0], reason)
        if self._is_cramped():
            self.next_reduction = 0

    def _is_cramped(self) -> bool:
        """Whether the arena is nearly full, and there is too little memory for a larger one."""
        room, top = len(self.state.arena.words), self.state.arena.top
        if room < FEW_WORDS or 8 * top < 7 * room:
            return False
        # If little is new, a reduction would free little, and be due again at once.
        return 16 * (top - self.reduction.collected) > room and MEMORY.is_tight()

    def _bump(self) -> None:
        # Bumping reasons hurts where conflicts are rare.
        if self.bumps_reasons and self.decisions < 10 * self.restarts.conflicts:
            self.analysis.involve_reasons()
        self.state.work += 4 * self.analysis.involved
        if self.by_vsids:
            self.vsids.bump(self.analysis.marked, self.analysis.involved, self.analysis.glue)
        else:
            self.vmtf.bump(self.analysis.marked, self.analysis.involved)

    def _assume_next(self) -> bool:
        literal = self.assumptions[self.cursor]
        self.state.work += 2
        if self.assumed[literal] and self.state.value[literal] < 0:
            self.analysis.analyse_final(NONE, literal ^ 1)
            self.analysis.clause[self.analysis.size] = literal ^ 1
            self.analysis.size += 1
            return False
        if self.assumed[literal] and self.state.value[literal] == 0:
            self.cursors[self.state.depth] = self.cursor
            self.state.decide(literal)
            self.assumed_depth = self.state.depth
        self.cursor += 1
        return True

    def _decide(self) -> bool:
        variable = self._next_variable()
        if variable == NONE:
            return False
        self.decisions += 1
        self.state.decide(self.phases.literal(variable, self.restarts.stable))
        return True

    def _next_variable(self) -> int:
        if self.by_vsids:
            variable = self.vsids.first_free(self.state.value)
            self.state.work += 10 * self.vsids.steps
        else:
            variable = self.vmtf.first_free(self.state.value)
            self.state.work += self.vmtf.steps
        return variable

    def _precedes(self, variable: int, other: int) -> bool:
        if self.by_vsids:
            return self.vsids.activity[variable] > self.vsids.activity[other]
        return self.vmtf.stamp[variable] > self.vmtf.stamp[other]

    def _reorder(self) -> None:
        """Bring the chosen order up to date. The other is not kept meanwhile."""
        self.stable = self.restarts.stable
        self.by_vsids = self.stable or self.bandit.by_vsids
        self.vsids.clear()
        variable = self.vmtf.cursor = self.vmtf.newest
        while self.by_vsids and variable != NONE:
            self.vsids.insert(variable)
            variable = self.vmtf.older[variable]

    def _restart(self) -> None:
        self.restarted += 1
        self.bandit.on_restart()
        by_vsids = self.restarts.stable or self.bandit.by_vsids
        if self.stable != self.restarts.stable or self.by_vsids != by_vsids:
            self._backtrack(self.assumed_depth)
            self._reorder()
        if self.rephases and self.restarts.stable and self.restarts.conflicts >= self.phases.due:
            self._backtrack(self.assumed_depth)
            self.phases.rephase(self.restarts.conflicts)
            return
        # Keep the decisions that would be made again at once (van der Tak et al. 2011).
        variable = self._next_variable()
        depth = self.assumed_depth
        while variable != NONE and depth < self.state.depth:
            decided = self.state.trail[self.state.levels[depth]] >> 1
            if self._precedes(variable, decided):
                break
            depth += 1
        self._backtrack(depth)

    def _reduce(self) -> None:
        self._backtrack(0)
        with self.profile.section("reduction", self):
            if self._is_cramped():
                MEMORY.give_up("learnt clauses")
                self.reduction.forget(CRAMPED, False)
            else:  # the limit lets memory level off
                keeps_core = self.reduction.learnt <= self.options.most_protected
                self.reduction.forget(self.options.spared, keeps_core)
        self.reductions += 1
        if self.options.vivification:
            with self.profile.section("vivification", self):
                effort = (self.state.work - self.reduced_at) // self.options.vivify_part
                self.vivification.begin(effort)
        else:
            self._collect()

    def _vivify(self) -> None:
        with self.profile.section("vivification", self):
            self.refuted = not self.vivification.step()
        if not self.refuted and not self.vivification.is_running:
            self._collect()

    def _collect(self) -> None:
        """End a reduction."""
        self.vivification.is_running = False
        with self.profile.section("reduction", self):
            self.reduction.collect()
        self.reduced_at = self.state.work
        self.plan_reduction()

    def plan_reduction(self) -> None:
        """A reduction reads every clause, so a large formula waits longer for it."""
        first = max(self.options.reduction * self.interval // 1000, 1)
        growth = isqrt(first * first * min(self.earlier_reductions + self.reductions + 1, 200))
        self.next_reduction = self.restarts.conflicts + growth + self.state.arena.top // 4000

    def _backtrack(self, depth: int) -> None:
        if depth >= self.state.depth:
            return
        start, end = self.state.levels[depth], self.state.size
        self.phases.save(self.state.trail, start, end, self.phases.saved)
        if self.by_vsids:
            self.vsids.release(self.state.trail, start, end)
        else:
            self.vmtf.release(self.state.trail, start, end)
        self.state.backtrack(depth)
        if depth < self.assumed_depth:
            self.assumed_depth = depth
            self.cursor = self.cursors[depth]

    def _add_unit(self, literal: int) -> None:
        if self.state.value[literal] < 0:
            self.refuted = True
        elif self.state.value[literal] == 0:
            self.state.assign(literal, NONE)
