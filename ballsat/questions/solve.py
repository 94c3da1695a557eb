"""`solve`: simplify, split into parts, and race the lanes on each part."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property, partial, reduce
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from ballsat.core.arrays import ints
from ballsat.core.components import Components
from ballsat.core.index import Index
from ballsat.core.lane import REFUTED, SATISFIED, Lane
from ballsat.core.normalise import compact, normalise
from ballsat.core.proof import Proof
from ballsat.core.simplify import Simplifier
from ballsat.cover.bounds import Count, asymptotic_base
from ballsat.cover.plan import Plan
from ballsat.errors import InputError
from ballsat.questions.question import Question, count_facts
from ballsat.race.lanes import COVERING_METHODS, METHODS, SOLVE_METHODS
from ballsat.race.shares import Shares, random_width
from ballsat.race.turns import Entry, Race

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula, Ints

LEARN_SETUP = 10**6  # the work that importing its kernels is worth
UNCUT_BALL, WHOLE_CODE = "uncut ball", "whole code"
SMALL = 20  # variables: the cover lane finishes such a part before any other lane starts


class Spreader(Protocol):
    """Runs a lane's work elsewhere, or records it."""

    @property
    def jobs(self) -> int: ...

    @property
    def learners(self) -> int: ...

    def portfolio(self, formula: Formula) -> Lane:
        """The learn lane, with that many learners."""

    def tree(self, formula: Formula, plan: Plan | None) -> Lane:
        """The cover lane with this plan, or with none the lookahead lane."""


class Part:
    """Clauses that share no variable with the others. Variable v is the input's `names[v]`."""

    def __init__(self, index: Index, names: Ints, solving: Solving) -> None:
        self.index, self.names = index, names
        self.method, self.radius, self.seed = solving.method, solving.radius, solving.seed
        self.proof = Proof()
        self.probed = True
        self.elsewhere: dict[str, Callable[[], Lane]] = {}  # the lanes in other processes

    def lane(self, name: str) -> Lane:
        return self.elsewhere[name]() if name in self.elsewhere else METHODS[name].build(self)

    @cached_property
    def plan(self) -> Plan:
        paper = self.method != "dantsin"
        return Plan.of(self.index.variables, self.index.width, paper, self.radius)


def check_options(method: str, radius: int | None, proving: bool) -> None:
    if method not in SOLVE_METHODS:
        raise InputError(f"there is no method {method!r}; choose from {', '.join(SOLVE_METHODS)}")
    if radius is not None and not METHODS[method].covers:
        raise InputError(f"method {method} has no radius; leave it out, or use cover or dantsin")
    if proving and not METHODS[method].refutes:
        raise InputError(
            f"method {method} never refutes a formula; for a proof use auto, cover or learn"
        )


class Solving(Question):
    def __init__(
        self,
        formula: Formula,
        method: str = "auto",
        radius: int | None = None,
        seed: int = 0,
        write_proof: Callable[[memoryview], None] | None = None,
        spreader: Spreader | None = None,
    ) -> None:
        check_options(method, radius, write_proof is not None)
        super().__init__(formula)
        self.method, self.radius, self.seed = method, radius, seed
        self.write_proof, self.spreader = write_proof, spreader
        self.plans: list[Plan] = []
        self.refutation: str | None = None

    def steps(self) -> Iterator[None]:
        model = np.zeros(self.formula.variables, bool)
        parts = self._parts(model)
        if parts is None:
            if METHODS[self.method].refutes or METHODS[self.method].simplifies:
                self._refuted("simplify")
            return
        if self.write_proof:
            shared = Proof(variables=self.formula.variables)
            for part in parts:
                part.proof = shared.view(part.names)
        self.races = [self._race(part, part is parts[-1]) for part in parts]
        # Parts take turns, so that a hard one cannot hide another's easy refutation.
        running = {part: race.turns() for part, race in zip(parts, self.races, strict=True)}
        winner = "simplify"
        while running:
            for part, turns in list(running.items()):
                yield
                entry, status = next(turns, (None, REFUTED))
                if entry is None:
                    return
                self._flush(part.proof)
                if status == REFUTED:
                    if self._concludes(entry):
                        return
                    entry.retired = True
                if status == SATISFIED:
                    model[part.names] = entry.model()
                    winner = entry.name
                    del running[part]
        self.check(model)
        self.model, self.answered_by = model, winner

    def facts(self) -> dict[str, Any]:
        if not self.plans:
            return {}
        largest = max(self.plans, key=lambda plan: plan.code.length)
        # With a proof, `auto` may not end on the covering argument, which is what bounds a run.
        bounded = self.method != "auto" or not self.write_proof
        leaf_bound = reduce(Count.plus, (plan.leaf_bound for plan in self.plans))
        return {
            "refutation": self.refutation,
            **({"proof": False} if self.write_proof and self.refutation == WHOLE_CODE else {}),
            "parts": len(self.plans),
            "width": largest.width,
            "radius": largest.code.radius,
            "asymptotic_base": asymptotic_base(largest.width, largest.paper),
            **count_facts("code_size", reduce(Count.plus, (plan.code_size for plan in self.plans))),
            **count_facts("leaf_bound", leaf_bound if bounded else None),
        }

    def _parts(self, model: Bits) -> list[Part] | None:
        """None if the formula is plainly unsatisfiable. Forced values go into the model."""
        formula, names = compact(self.formula)
        index = Index(normalise(formula))
        if not METHODS[self.method].simplifies:
            return [Part(index, names, self)] if np.diff(index.formula.starts).all() else None
        proof = Proof(names if self.write_proof else None)
        simplifier = Simplifier(index, proof)
        consistent = simplifier.run()
        self._flush(proof)
        if not consistent:
            return None
        model[names] = simplifier.model()
        pieces = Components(index, simplifier).parts()
        if len(pieces) == 1 and pieces[0][0] is index.formula:
            parts = [Part(index, names, self)]
        else:
            del index, simplifier
            parts = [Part(Index(piece), names[variables], self) for piece, variables in pieces]
        return parts

    def _race(self, part: Part, largest: bool) -> Race:
        if METHODS[self.method].covers:
            self.plans.append(part.plan)
        if self.spreader:
            self._spread(self.spreader, part, largest)
        if self.method != "auto":
            return Race([Entry(self.method, partial(part.lane, self.method))])
        shares = Shares(part.index, self.spreader.jobs if self.spreader else None)
        part.probed = shares.probes
        size = len(part.index.formula.literals)
        setups = {"cover": 0, "walk": size, "lookahead": size, "learn": 3 * size + LEARN_SETUP}
        entries = [
            Entry(name, partial(part.lane, name), setup=work) for name, work in setups.items()
        ]
        if part.index.variables <= SMALL:
            entries[0].head_start = 10**9
        return Race(entries, shares)

    def _spread(self, spreader: Spreader, part: Part, largest: bool) -> None:
        formula, method = part.index.formula, self.method
        if method != "learn":  # the tree is made at once, as it may have saved work
            plan = part.plan if method in COVERING_METHODS else None
            tree = spreader.tree(formula, plan)
            part.elsewhere[method if plan else "lookahead"] = lambda: tree
        if (
            spreader.learners > 1
            and largest
            and (method == "learn" or not random_width(part.index))
        ):
            part.elsewhere["learn"] = partial(spreader.portfolio, formula)

    def _flush(self, proof: Proof) -> None:
        if self.write_proof:
            self.write_proof(proof.take())

    def _concludes(self, entry: Entry) -> bool:
        """Take a lane's refutation, unless it only gave up, or others can yet write a proof."""
        assert entry.lane
        refutation = None
        if entry.name in COVERING_METHODS:
            refutation = UNCUT_BALL if entry.lane.counts().get("uncut_balls") else WHOLE_CODE
        unproved = refutation == WHOLE_CODE and self.write_proof and self.method == "auto"
        if unproved or not METHODS[entry.name].refutes:
            return False
        self.refutation = refutation
        self._refuted(entry.name)
        return True

    def _refuted(self, lane: str) -> None:
        if self.write_proof and self.refutation != WHOLE_CODE:
            self.write_proof(ints(2))  # the empty clause
        self.answered_by = lane
