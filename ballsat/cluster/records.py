"""What format 3 stores of a part, under keys that no renaming in the code may change.

The readers raise one of MALFORMED if a record is. They check all that a kernel would trust.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ballsat.cluster.frontier import Frontier
from ballsat.cluster.units import Outcome, Task
from ballsat.core.formula import Formula
from ballsat.learn.layout import GLUE, LEARNT, USE, USES, VIVIFIED
from ballsat.learn.lemmas import Habits, Lemmas, glue
from ballsat.learn.snapshot import Milestone, Reduct, Snapshot

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints

Record = dict[str, Any]
MALFORMED = (AttributeError, IndexError, KeyError, TypeError, ValueError)
STRUCTURES = (None, "none", "parity", "symmetry")


def of_formula(formula: Formula) -> Record:
    return {"variables": formula.variables, "literals": formula.literals, "starts": formula.starts}


def to_formula(record: Record, variables: int | None = None) -> Formula:
    variables = int(record["variables"]) if variables is None else variables
    literals = below(2 * variables, record["literals"])
    starts = below(len(literals) + 1, record["starts"])
    if starts[0] or starts[-1] != len(literals) or (np.diff(starts) < 0).any():
        raise ValueError
    return Formula(variables, literals, starts)


def of_frontier(frontier: Frontier) -> Record:
    plan, ending = frontier.task.plan, frontier.ending or Outcome([])
    return {
        "code": plan and plan.key,
        "finished": frontier.finished,
        "open": list(frontier.open.values()),
        "model": ending.model,
        "uncut": ending.uncut,
    }


def to_frontier(record: Record, task: Task) -> Frontier:
    frontier = Frontier(task)
    frontier.reopen(record["open"])
    frontier.finished = int(record["finished"])
    model = None if record["model"] is None else bits(record["model"], task.formula.variables)
    frontier.note_ending(Outcome([], model, uncut=record["uncut"] is True))
    return frontier


def of_milestone(milestone: Milestone) -> Record:
    snapshot = milestone.snapshot
    reduct, (lemmas, flags), habits = snapshot.reduct, snapshot.lemmas, snapshot.habits
    return {
        "structure": milestone.structure,
        "formula": of_formula(reduct.formula),
        "names": reduct.names,
        "values": reduct.values,
        "stack": of_formula(reduct.stack),
        "lemmas": of_formula(lemmas),
        "glues": glue(flags),
        "uses": (flags & USES) // USE,
        "vivified": flags & VIVIFIED != 0,
        "queue": habits.queue,
        "activities": habits.activities,
        "schedule": habits.schedule,
        "size": snapshot.size,
        "rounds": snapshot.rounds,
        "until_round": snapshot.until_round,
        "is_circuit": snapshot.is_circuit,
    }


def to_milestone(record: Record) -> Milestone:
    formula, values = to_formula(record["formula"]), bits(record["values"], len(record["values"]))
    names = below(len(values), record["names"], formula.variables)
    reduct = Reduct(formula, names, values, to_formula(record["stack"], len(values)))
    lemmas = to_formula(record["lemmas"], len(values))
    flags = GLUE * below(2**31 // GLUE, record["glues"], len(lemmas)) | LEARNT
    flags |= USE * below(USES // USE + 1, record["uses"], len(lemmas))
    flags[bits(record["vivified"], len(lemmas))] |= VIVIFIED
    queue = below(2 * len(values), record["queue"], len(record["activities"]))
    habits = Habits(queue, record["activities"], record["schedule"])
    schedule = int(record["size"]), int(record["rounds"]), int(record["until_round"])
    snapshot = Snapshot(reduct, Lemmas(lemmas, flags), habits, *schedule, record["is_circuit"])
    if record["structure"] not in STRUCTURES:
        raise ValueError
    return Milestone(snapshot, record["structure"])


def below(end: int, array: Ints, length: int | None = None) -> Ints:
    """The array, if it has numbers from 0 up to `end`, and so many."""
    is_within = array.dtype == np.int32 and ((array >= 0) & (array < end)).all()
    if not is_within or length not in (None, len(array)):
        raise ValueError
    return array


def bits(array: Bits, length: int) -> Bits:
    if array.dtype != bool or len(array) != length:
        raise ValueError
    return array
