"""`nearest` and `ball`: which model is nearest to a centre, and is there one within a radius?"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from ballsat.core.formula import decode
from ballsat.core.lane import REFUTED, SATISFIED, Lane
from ballsat.core.pins import Pin, pinned
from ballsat.errors import MEMORY_LIMIT, OUT_OF_MEMORY
from ballsat.questions.question import Question, count_facts
from ballsat.questions.solve import AnyModel
from ballsat.race import lanes, near_shares
from ballsat.race.turns import Entry, Race
from ballsat.repair.centre import Centre
from ballsat.repair.completion import Completion, frozen_refusal
from ballsat.repair.goal import Goal

if TYPE_CHECKING:
    from pathlib import Path

    from ballsat.configurations.configuration import Configuration
    from ballsat.core.formula import Bits, Formula
    from ballsat.result import Result, Status

LAST_TURNS = 50  # for turning off what is not needed, once the search has been stopped


class Nearest(Question):
    """With a radius any model within it ends the search. Without, the nearest must be proved."""

    def __init__(
        self,
        formula: Formula,
        centre: Centre,
        radius: int | None = None,
        method: str = "auto",
        on_better: Callable[[int], None] = lambda _: None,
        pins: Sequence[Pin] = (),
    ) -> None:
        """Precondition: the centre assumes the literals of the `pins`."""
        lanes.require(method, lanes.NEAREST_METHODS if radius is None else lanes.BALL_METHODS)
        super().__init__(formula, pins)
        self.assumed = centre.assumed
        self.centre, self.radius, self.method, self.on_better = centre, radius, method, on_better
        farthest = formula.variables if radius is None else min(radius, formula.variables)
        self.goal = Goal(formula, centre, farthest + 1)

    @property
    def status(self) -> Status:
        proved = self.radius is None and self.model is not None and self.answered_by
        return "OPTIMUM FOUND" if proved else super().status

    def search(self) -> Iterator[None]:
        if self.method == "auto":
            race = near_shares.race(self.formula, self.goal, self._builder, self.radius is not None)
        else:
            race = Race([Entry(self.method, self._builder(self.method))])
        self.races = [race]
        for entry, status in race.turns():
            if status == SATISFIED:
                self._improve(entry.model())
            found = self.radius is not None and self.model is not None
            if found or status == REFUTED or self.goal.lower >= self.goal.upper:
                self.answered_by = entry.name
                return
            if isinstance(entry.lane, AnyModel) and (status == SATISFIED or self.model is not None):
                entry.retired = True
            yield

    def facts(self) -> dict[str, Any]:
        distance = None if self.model is None else len(self.centre.changes(self.model))
        if self.radius is not None:
            return {"distance": distance, "radius": self.radius, **self._paper_facts()}
        return {
            "distance": distance,
            "lower_bound": distance if self.answered_by else self.goal.lower,
        }

    def _paper_facts(self) -> dict[str, Any]:
        for race in self.races:
            for entry in race.entries:
                if entry.lane and entry.name in lanes.COVERING_METHODS:
                    from ballsat.repair.balls import leaf_bound

                    bound = leaf_bound(self.goal, self.radius or 0, entry.name == "cover")
                    return {
                        "code_size": 1,
                        **count_facts("leaf_bound", bound if self.is_bounded else None),
                    }
        return {}

    def _improve(self, found: Bits) -> None:
        model = self.goal.expand(found)
        distance = len(self.centre.changes(model))
        if distance < self.goal.upper:
            self.adopt(model)
            self.goal.upper = distance
            self.on_better(distance)

    def _builder(self, name: str) -> Callable[[], Lane]:
        return (
            partial(AnyModel, self.goal.formula)
            if name == "solve"
            else lanes.nearing(name, self.goal)
        )


class Repair(Nearest):
    """Searches near a user's configuration, and reports the answer as changes to its options.

    With an `output`, it also works out which unlisted options the repaired file must gain.
    """

    def __init__(
        self,
        configuration: Configuration,
        pins: list[Pin],
        radius: int | None,
        method: str,
        output: Path | None,
        on_better: Callable[[int], None] = lambda _: None,
    ) -> None:
        if output:
            from ballsat.configurations.replaceable import check_replaceable

            check_replaceable(output, configuration)
        formula = configuration.catalogue.formula
        configuration.pin(pins)
        self.frozen = _frozen(configuration, pins)
        centre = Centre(formula.variables, configuration.literals, pinned([*pins, *self.frozen]))
        super().__init__(formula, centre, radius, method, on_better, pins)
        self.configuration, self.output = configuration, output
        self.completion = Completion(configuration, bool(output), pinned(self.frozen).tolist())

    def steps(self) -> Iterator[None]:
        yield from super().steps()
        if self.frozen and self.status == "UNSATISFIABLE" and self.conflict is None:
            yield from self._blame_frozen()
        yield from self._complete()

    def facts(self) -> dict[str, Any]:
        return {"clauses": len(self.configuration.names.formula), **super().facts()}

    def result(self, reason: str | None) -> Result:
        turns = 0 if reason in (MEMORY_LIMIT, OUT_OF_MEMORY) else LAST_TURNS
        with suppress(MemoryError):
            for _ in islice(self._complete(), turns):
                pass
        if self.model is not None and self.completion.lacks_needs:
            self.model = self.answered_by = None  # Kconfig might undo such a repair
        result = super().result(reason)
        if self.model is None:
            return result
        self.added = self.completion.added(self.model)
        self.changes = list(self.configuration.changes(self.model, self.added))
        return replace(result, changes={c.name or c.variable or 0: c[2:] for c in self.changes})

    def deliver(self, warn: Callable[[str], None]) -> None:
        """Write the repaired file, if there is one. Precondition: `result` has been called."""
        if self.model is None:
            return
        if self.output:
            from ballsat.formats import targets

            text = self.configuration.repaired(self.model, self.added)
            targets.replace(self.output, text, "the configuration")
        for message in self.completion.warnings(self.changes):
            warn(message)

    def _blame_frozen(self) -> Iterator[None]:
        """The pins can hold. Refuse if it is only the frozen options that keep them from it."""
        from ballsat.questions.conflict import minimal_conflict

        conflict = yield from minimal_conflict(self.formula, [*self.pins, *self.frozen])
        if blamed := [pin for pin in conflict or () if pin in self.frozen]:
            raise frozen_refusal(pinned(blamed).tolist(), self.configuration.names)

    def _complete(self) -> Iterator[None]:
        if self.model is not None:
            if self.completion.lacks_needs:  # tracing them takes as much memory as the search
                for race in self.races:
                    race.release()
            yield from self.completion.steps(self.model, self.centre, self.adopt)


def _frozen(configuration: Configuration, pins: list[Pin]) -> list[Pin]:
    """The options that a Kconfig file's repair may not change, pinned to their present values."""
    if not (configuration.has_defaults and configuration.names.hidden):
        return []
    from ballsat.repair.hidden import frozen_literals

    literals = decode(frozen_literals(configuration, pinned(pins).tolist())).tolist()
    return [Pin(configuration.names.of[abs(literal)], [literal]) for literal in literals]
