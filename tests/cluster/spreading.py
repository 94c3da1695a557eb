"""What the tests of work units share."""

import json
import random
from contextlib import ExitStack

from support import k_sat

from ballsat.cluster.coordinator import Coordinator
from ballsat.cluster.fitting import Processes
from ballsat.core.formula import Formula
from ballsat.formats.numerals import Numerals
from ballsat.questions.solve import Solve

HARD = k_sat(random.Random(3), 300, 4.4)
OFTEN = "import ballsat.cluster.checkpoint as c; c.SHORTEST, c.BYTE_WORK = 2**20, 0"


def solve(clauses, method="lookahead", jobs=1, checkpoint=None, workers=None, radius=2, proof=None):
    """Balls are kept small, or the first would refute the formula alone."""
    radius = radius if method in ("cover", "dantsin") else None
    formula = Formula.of(clauses)
    write = None if proof is None else lambda steps: proof.append(Numerals().text_drat(steps))
    with ExitStack() as resources:
        coordinator = Coordinator(resources, Processes(jobs, jobs), None, print)
        coordinator.workers = workers or coordinator.workers
        if checkpoint:
            coordinator.record_in(checkpoint, formula, method, radius)
        return Solve(formula, method, radius, write_proof=write, spreader=coordinator).answer()


def records(path):
    """The units that a checkpoint accounts for."""
    rows = path.read_bytes().split(b"\n")[:-1] if path.exists() else []
    if rows and rows[0].startswith(b"ballsat checkpoint 3"):
        return sum(part["tree"]["finished"] for part in state(path)["parts"])
    return sum(json.loads(row[9:]).get("finished", 1) for row in rows[1:])


def state(path):
    """The JSON of a checkpoint of format 3."""
    return json.loads(path.read_bytes().split(b"\n")[1])
