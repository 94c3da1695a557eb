"""`solve`: is there a model? Each independent part of the formula has a race of its own."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from ballsat.core.lane import OPEN, REFUTED, SATISFIED, Lane
from ballsat.core.proof import EMPTY_CLAUSE, Proof
from ballsat.cover.bounds import Count, asymptotic_base
from ballsat.cover.cases import RULES
from ballsat.errors import CONFLICT_LIMIT, InputError, Stopped
from ballsat.questions.question import Question, count_facts
from ballsat.race import lanes, shares
from ballsat.race.part import Part, is_vast, split, whole
from ballsat.race.rota import rota
from ballsat.race.turns import Entry, Race

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula, Ints
    from ballsat.core.pins import Pin
    from ballsat.cover.plan import Plan

UNCUT_BALL, WHOLE_CODE = "uncut ball", "whole code"
LARGE_CODE = 1000  # balls
IDLE = {
    "cover": ("balls", "nodes", "leaves", "failed_literals", "cut_balls", "uncut_balls"),
    "walk": ("flips", "tries"),
    "learn": ("conflicts", "decisions", "reductions"),
}


class Spreader(Protocol):
    """Runs lanes in other processes, or records their work."""

    @property
    def jobs(self) -> int: ...

    @property
    def resumed(self) -> dict[tuple[Part, str], Lane]:
        """The lanes that have work from an earlier run, by part and name."""

    def lanes(self, part: Part, method: str, largest: bool) -> dict[str, Callable[[], Lane]]:
        """Builders of the lanes that it takes over."""

    @property
    def needs_split(self) -> bool:
        """Whether saved units belong to the parts that `split` makes, however large the formula."""

    def saved_pieces(self, values: Bits) -> list[tuple[Formula, Ints]]:
        """The parts that an earlier run left unsolved, if any. It fills in the other `values`."""

    def begin(self, values: Bits) -> None:
        """Every part has its lanes. `values` will have those of all but the unsolved parts."""

    def note_turn(self, part: Part, lane: Lane | None, work: int) -> None:
        """The lane has done so much more work, and none is running."""

    def note_solved(self, part: Part) -> None: ...


def check_options(method: str, radius: int | None, proving: bool) -> lanes.Method:
    can = lanes.require(method, lanes.SOLVE_METHODS)
    if radius is not None and not can.covers:
        raise InputError(f"method {method} has no radius; leave it out, or use cover or dantsin")
    if proving and not can.refutes:
        raise InputError(
            f"method {method} never refutes a formula; for a proof use auto, cover or learn"
        )
    return can


class Solve(Question):
    def __init__(
        self,
        formula: Formula,
        method: str = "auto",
        radius: int | None = None,
        seed: int = 0,
        *,
        pins: Sequence[Pin] = (),
        write_proof: Callable[[memoryview], None] | None = None,
        spreader: Spreader | None = None,
        tell: Callable[[str], None] | None = None,
    ) -> None:
        self.can = check_options(method, radius, write_proof is not None)
        super().__init__(formula, pins)
        self.method, self.radius, self.seed = method, radius, seed
        self.write_proof, self.spreader = write_proof, spreader
        self.tell = tell if method in lanes.COVERING_METHODS else None
        self.plans: list[Plan] = []
        self.unsolved: dict[Part, Race] = {}
        self.refutation: str | None = None
        self.most_conflicts: int | None = None
        self.part: Part | None = None  # that had the last turn
        self.work = 0

    def search(self) -> Iterator[None]:
        model = self.values = np.zeros(self.formula.variables, bool)  # of what is fixed or solved
        parts = self._parts(model)
        if parts is None:
            if self.can.refutes or self.can.simplifies:
                self._refuted("simplify")
            return
        self.races = [self._race(part, part is parts[-1]) for part in parts]
        self.plans = [part.plan for part in parts] if self.can.covers else []
        if self.spreader and parts:
            self.spreader.begin(model)
            # A unit says nothing until its ball is finished.
            self._tell_of_code("if the first ball is cut,", parts[-1])
        self.unsolved = dict(zip(parts, self.races, strict=True))
        turns = {part: race.turns() for part, race in self.unsolved.items()}
        winner = "simplify"
        for part in rota(self.unsolved):
            self._heed_conflicts()
            yield
            self.part, race = part, self.unsolved[part]
            before = race.work
            entry, status = next(turns[part], (None, REFUTED))
            self.work += race.work - before
            if entry is None:
                return
            if self.write_proof:
                self.write_proof(part.proof.take())
            if self.spreader:
                self.spreader.note_turn(part, entry.lane, race.work - before)
            if status == REFUTED:
                if self._concludes(entry):
                    return
                entry.retired = True
            if status == SATISFIED:
                model[part.names] = entry.model()
                winner = entry.name
                self.unsolved.pop(part).release()
                part.release()
                if self.spreader:
                    self.spreader.note_solved(part)
            elif self.tell and entry.lane and entry.lane.is_cut:
                self._tell_of_code("the first ball was cut, so", part)
        if self.seed:
            from ballsat.walk.wander import wander

            model = model.copy()  # a checkpoint's values must go on fitting any model of a part
            wander(self.formula.with_units(self.assumed), model, self.seed)
        self.adopt(model)
        self.answered_by = winner

    def facts(self) -> dict[str, Any]:
        if not self.plans:
            return {}
        largest = max(self.plans, key=lambda plan: plan.code.length)
        leaf_bound = reduce(Count.plus, (plan.leaf_bound for plan in self.plans))
        is_bounded = self.is_bounded and not self._insists_on_proof
        return {
            "refutation": self.refutation,
            **({"proof": False} if self.write_proof and self.refutation == WHOLE_CODE else {}),
            "parts": len(self.plans),
            "width": largest.width,
            "radius": largest.code.radius,
            "asymptotic_base": asymptotic_base(largest.width, largest.paper),
            **count_facts("code_size", reduce(Count.plus, (plan.code_size for plan in self.plans))),
            **count_facts("leaf_bound", leaf_bound if is_bounded else None),
        }

    def remaining(self) -> tuple[int, int]:
        variables = clauses = 0
        for part, race in self.unsolved.items():
            sizes = filter(None, (entry.lane.remaining() for entry in race.entries if entry.lane))
            left = next(sizes, (part.formula.variables, len(part.formula)))
            variables, clauses = variables + left[0], clauses + left[1]
        return variables, clauses

    def lane_counts(self) -> dict[str, Any]:
        """Lanes start late or never, but a reader of the statistics always finds their keys."""
        counts = super().lane_counts()
        for lane, keys in IDLE.items() if self.method == "auto" and self.plans else ():
            rules = {"rules": dict.fromkeys(RULES, 0)} if "nodes" in keys else {}
            counts.setdefault(lane, dict.fromkeys(["work", *keys], 0) | rules)
        return counts

    @property
    def _insists_on_proof(self) -> bool:
        """Then the run may not end on the covering argument, which is what bounds it."""
        return self.method == "auto" and self.write_proof is not None

    def _heed_conflicts(self) -> None:
        """A leaf of a tree search is its kind of conflict."""
        if self.most_conflicts is not None:
            counts = self.lane_counts().values()
            met = sum(lane.get("conflicts", 0) + lane.get("leaves", 0) for lane in counts)
            if met >= self.most_conflicts:
                raise Stopped(CONFLICT_LIMIT)

    def _parts(self, model: Bits) -> list[Part] | None:
        """None if the formula is plainly unsatisfiable."""
        pieces = self._pieces(model)
        if pieces is None:
            return None
        paper, alone = self.method != "dantsin", self.method != "auto"
        parts = [Part(*piece, self.seed, self.radius, paper, alone) for piece in pieces]
        shared = Proof(variables=self.formula.variables)
        for part in parts if self.write_proof else []:
            part.proof = shared.view(part.names)
        return parts

    def _pieces(self, model: Bits) -> list[tuple[Formula, Ints]] | None:
        if self.spreader and (saved := self.spreader.saved_pieces(model)):
            return saved
        formula = self.formula.with_units(self.assumed)
        if not self.can.simplifies:
            return whole(formula)
        needs_split = self.spreader and self.spreader.needs_split
        if self.method in ("auto", "learn") and not needs_split and is_vast(formula):
            return whole(formula, dense=False)  # clause learning simplifies in its own memory
        return split(formula, model, self.write_proof)

    def _race(self, part: Part, largest: bool) -> Race:
        elsewhere = self.spreader.lanes(part, self.method, largest) if self.spreader else {}

        def builder(name: str) -> Callable[[], Lane]:
            return elsewhere.get(name) or lanes.solving(name, part)

        if self.method == "auto":
            race = shares.race(part, builder, self.spreader.jobs if self.spreader else None)
        else:
            race = Race([Entry(self.method, builder(self.method))])
        if self.spreader:  # saved work counts, even if the part never gets a turn
            for entry in race.entries:
                entry.lane = self.spreader.resumed.get((part, entry.name))
        return race

    def _tell_of_code(self, cause: str, part: Part) -> None:
        if self.tell and part.plan.code.size >= LARGE_CODE:
            self.tell(
                f"{cause} the search may go through all {part.plan.code_size} balls of the code; "
                "--method auto is nearly always faster"
            )
            self.tell = None

    def _concludes(self, entry: Entry) -> bool:
        """Take a lane's refutation, unless it only gave up, or others can yet write a proof."""
        assert entry.lane
        can = lanes.METHODS[entry.name]
        if not can.refutes or (entry.lane.is_cut and self._insists_on_proof):
            return False
        if can.covers:
            self.refutation = WHOLE_CODE if entry.lane.is_cut else UNCUT_BALL
        self._refuted(entry.name)
        return True

    def _refuted(self, lane: str) -> None:
        if self.write_proof and self.refutation != WHOLE_CODE:
            self.write_proof(EMPTY_CLAUSE)
        self.answered_by = lane


class AnyModel(Lane):
    """All of `solve` as a lane, for formulas on which any model, or the lack of one, is hard."""

    def __init__(self, formula: Formula, seed: int = 0) -> None:
        self.solving = Solve(formula, seed=seed)
        self.steps = self.solving.steps()

    @property
    def work(self) -> int:
        return self.solving.work

    def run(self, limit: int) -> int:
        while self.work < limit:
            if next(self.steps, True):
                return REFUTED if self.solving.model is None else SATISFIED
        return OPEN

    def model(self) -> Bits:
        assert self.solving.model is not None
        return self.solving.model

    def counts(self) -> dict[str, Any]:
        return {}

    def close(self) -> None:
        for race in self.solving.races:
            race.release()
