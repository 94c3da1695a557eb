"""Saves a run's state now and then, and gives it back to the next run.

The state is the values of the variables that are settled, and the parts that are not. With each
part go its open units, and what clause learning has made of it.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ballsat.cluster import records
from ballsat.cluster.checkpoint_file import VERSION, CheckpointFile
from ballsat.cluster.frontier import Frontier
from ballsat.cluster.logs import DamagedLine, Log
from ballsat.core.lane import TURN
from ballsat.cover.former import format_1, format_2
from ballsat.errors import BallsatError, InputError

if TYPE_CHECKING:
    from ballsat.cluster.units import Task
    from ballsat.core.formula import Bits, Formula, Ints
    from ballsat.cover.plan import Plan
    from ballsat.learn.snapshot import Milestone
    from ballsat.race.part import Part

# The work between two saves. It is a part of the run so far, from a quarter of a second to a
# minute, unless the file is so large that writing it would take over a hundredth of that.
RUN_PART, SHORTEST, LONGEST = 50, 2**26, 2**34
BYTE_WORK = 60


@dataclass
class Progress:
    """Of one part. `learnt` asks its learn lane for a milestone, which is None during a round."""

    frontier: Frontier | None = None
    learnt: Callable[[], Milestone | None] | None = None
    has_moved: bool = False  # since its last milestone


class Checkpoint:
    """A run gives every part to `resume`, and only then calls `begin`. Nothing is saved before."""

    def __init__(self, file: CheckpointFile, formula: Formula) -> None:
        self.file = file
        self.log: Log | None = None
        self.values: Bits | None = None  # the run's own, which it fills in as parts are solved
        self.saved_values: Bits | None = None
        self.pieces: list[tuple[Formula, Ints]] = []  # of the run that is resumed
        self.saved: dict[Formula, tuple[records.Record | None, Milestone | None]] = {}
        self.parts: dict[Part, Progress] = {}
        self.finished = self.lemmas = 0  # that the file held
        self.work, self.due = 0, max(SHORTEST, BYTE_WORK * formula.literals.nbytes)
        self.written = 0  # the `_tally` at the last save
        self.solved = 0
        version, content = file.read()
        with self._reading():
            if version == VERSION:
                self._load(file.decode(content), formula.variables)
            elif version:
                self.log = Log(content)
                self.finished = self.log.finished

    def resume(self, part: Part, task: Task | None) -> Progress:
        """Give the part its milestone. `task` is its tree search, whose plan may be replaced."""
        tree, part.milestone = self.saved.pop(part.formula, (None, None))
        progress = self.parts[part] = Progress()
        if task:
            with self._reading():
                progress.frontier = self._frontier(part, task, tree)
        return progress

    def begin(self, values: Bits) -> None:
        self.written, self.log, self.saved_values = self._tally(), None, None
        self.values = values

    def note_turn(self, part: Part, work: int) -> None:
        self.parts[part].has_moved = True
        self.work += work
        if self.work >= self.due:
            self.due = self.work + TURN  # if nothing is new, as during a round, it soon tries again
            if self._take_milestones() or self._tally() > self.written:
                self._save()

    def note_solved(self, part: Part) -> None:
        """The last part stays, so that the same command gives the same lane's answer again."""
        if len(self.parts) > 1:
            progress = self.parts.pop(part)
            self.solved += 1 + (progress.frontier.finished if progress.frontier else 0)
            progress.learnt = part.milestone = None  # to free their memory

    def close(self, warn: Callable[[str], None]) -> None:
        """A stop may have left a learn lane's step half done, so its last milestone stands."""
        if self.values is not None and self._tally() > self.written:
            try:
                self._save()
            except BallsatError as error:  # the run's answer must still be given
                warn(str(error))

    def _take_milestones(self) -> bool:
        """Whether there is a new one."""
        is_new = False
        for part, progress in self.parts.items():
            if progress.has_moved and progress.learnt and (milestone := progress.learnt()):
                part.milestone, progress.has_moved, is_new = milestone, False, True
        return is_new

    def _tally(self) -> int:
        """The units and parts that are finished."""
        frontiers = (progress.frontier for progress in self.parts.values())
        return self.solved + sum(frontier.finished for frontier in frontiers if frontier)

    def _save(self) -> None:
        parts = [
            {
                "formula": records.of_formula(part.formula),
                "names": part.names,
                "tree": progress.frontier and records.of_frontier(progress.frontier),
                "learn": part.milestone and records.of_milestone(part.milestone),
            }
            for part, progress in self.parts.items()
        ]
        self.file.replace({"values": self.values, "parts": parts})
        self.written = self._tally()
        gap = min(max(self.work // RUN_PART, SHORTEST), LONGEST)
        self.due = self.work + max(gap, BYTE_WORK * self.file.size)

    def _load(self, state: records.Record, variables: int) -> None:
        self.saved_values = records.bits(state["values"], variables)
        for part in state["parts"]:
            formula = records.to_formula(part["formula"])
            names = records.below(variables, part["names"], formula.variables)
            self.pieces.append((formula, names))
            milestone = part["learn"] and records.to_milestone(part["learn"])
            self.saved[formula] = part["tree"], milestone
            self.finished += part["tree"]["finished"] if part["tree"] else 0
            self.lemmas += len(milestone.snapshot.lemmas.clauses) if milestone else 0

    def _frontier(self, part: Part, task: Task, tree: records.Record | None) -> Frontier:
        """A search that an earlier release began goes on with that release's code."""
        if not tree and not self.finished:
            return Frontier(task)
        for plan in _plans(part) if task.plan else [None]:
            former = task._replace(plan=plan)
            if tree and tree["code"] == json.loads(json.dumps(plan and plan.key)):
                return records.to_frontier(tree, former)
            if self.log and (frontier := self.log.frontier(former)).finished:
                return frontier
        if tree:
            raise self.file.refusal("its code is unknown, so a newer ballsat may be needed")
        return Frontier(task)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except DamagedLine as line:
            raise self.file.refusal(f"it is damaged at line {line}") from None
        except records.MALFORMED:
            raise self.file.refusal("it holds a record that does not fit the formula") from None


def _plans(part: Part) -> Iterator[Plan]:
    yield part.plan
    for former in format_2, format_1:
        yield former(part.formula.variables, part.formula.width, part.paper, part.radius)
