"""How many of the processes that `-j` asks for fit in the limit on memory."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.core.memory import MB, MEMORY
from ballsat.core.processors import cores
from ballsat.race.part import PROBED_RANDOM, Part
from ballsat.race.turns import LANE_BYTES

if TYPE_CHECKING:
    from ballsat.core.formula import Formula

# Without -j. The result must not depend on the cluster's size, and learners that outnumber
# the cores slow each other down.
CLUSTER_JOBS, CLUSTER_LEARNERS = 4, 2
MOST_LEARNERS = 64
# What a child takes besides its buffers. A learner's figure includes the worker beside it.
WORKER, LEARNER = 7 * MB, 20 * MB
LEARNT = 12 * MB  # the least room for learnt clauses that makes a learner worth having


class Processes(NamedTuple):
    jobs: int
    learners: int


def processes_for(jobs: int | None, on_cluster: bool, formula: Formula, method: str) -> Processes:
    """`jobs` is the value of -j. With 1 job no child is started."""
    if jobs is None:
        return Processes(CLUSTER_JOBS, CLUSTER_LEARNERS) if on_cluster else _fit(1, formula, method)
    jobs = jobs or cores()
    return Processes(jobs, min(jobs, MOST_LEARNERS)) if on_cluster else _fit(jobs, formula, method)


def _fit(jobs: int, formula: Formula, method: str) -> Processes:
    """It also gives each process its share of the memory."""
    buffers = 2 * LANE_BYTES * len(formula.literals)  # so that memory is not tight from the start
    learners = max(MEMORY.fitting(jobs, LEARNER, buffers + LEARNT), 1)
    fitting, overhead = learners, LEARNER
    if MEMORY.limit < math.inf and _needs_only_workers(formula, method):
        fitting, overhead = max(MEMORY.fitting(jobs, WORKER, buffers + MB), 1), WORKER
    if fitting < jobs:
        MEMORY.give_up(f"{jobs - fitting} of the {jobs} jobs")
    if fitting > 1:
        MEMORY.share_with(fitting, overhead)
    return Processes(fitting, min(learners, MOST_LEARNERS))


def _needs_only_workers(formula: Formula, method: str) -> bool:
    if method != "auto":
        return method != "learn"
    is_small = max(len(formula.literals), formula.variables) <= PROBED_RANDOM
    return is_small and Part(formula, np.zeros(0, np.int32)).is_random
