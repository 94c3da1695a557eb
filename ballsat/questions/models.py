"""`models`: which models are there, or how many? Perhaps of some variables, or within a ball."""

from __future__ import annotations

import time
from collections.abc import Generator, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.core.bitset import models_among
from ballsat.core.formula import Formula, checked, decode, require_within
from ballsat.core.index import Index
from ballsat.core.lane import TURN
from ballsat.core.normalise import compact, normalise
from ballsat.errors import WrongModel
from ballsat.repair.centre import Centre
from ballsat.repair.lister import Lister

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints
    from ballsat.learn.engine import Engine

BATCH = 2**18  # values of models in hand at a time
MANY_UNUSED = 2**18  # variables
PATIENCE = 20_000, 4  # work without a model until the lister asks the way: so much, and a literal


class Scope(NamedTuple):
    """Which models are meant. `shown` are variables in rising order, or None for all."""

    formula: Formula
    shown: Ints | None = None
    centre: Centre | None = None
    radius: int = 0

    @classmethod
    def of(
        cls,
        formula: Formula,
        assumed: Ints,
        shown: list[int] | None,
        centre: Centre | None = None,
        radius: int = 0,
    ) -> Scope:
        """Here `shown` counts from 1, in any order."""
        if shown is None:
            return cls(formula.with_units(assumed), None, centre, radius)
        literals = np.unique(checked(shown))
        require_within(literals, formula.variables, "the projection")
        return cls(formula.with_units(assumed), literals >> 1, centre, radius)


class Listing:
    """Over the variables `kept`, which include all that are in a clause."""

    def __init__(self, scope: Scope, formula: Formula, kept: Ints) -> None:
        self.formula, self.kept = formula, kept
        self.shown = np.ones(len(kept), bool) if scope.shown is None else np.isin(kept, scope.shown)
        self.centre = Centre(len(kept), kept[:0], kept[:0])
        if scope.centre:
            self.centre.values, self.centre.given = (
                scope.centre.values[kept],
                scope.centre.given[kept],
            )
        self.radius = min(scope.radius, _ones(self.centre.given))
        self.index = Index(normalise(formula))

    def turns(self, room: int) -> Iterator[Lister]:
        """The lister after each turn. The last is `done`."""
        lister = self._lister(room)
        raced = False
        while True:
            lister.run(lister.work + TURN)
            yield lister
            if lister.done:
                return
            if lister.stuck and not lister.found and not raced:
                raced, search = True, self._first_model(lister := self._lister(room))
            elif lister.stuck:
                search = self._ask_the_way(lister)
            else:
                continue
            for _ in search:
                yield lister

    def _lister(self, room: int) -> Lister:
        patience = PATIENCE[0] + PATIENCE[1] * len(self.formula.literals)
        return Lister(self.index, self.shown, self.centre, self.radius, room, patience)

    def _first_model(self, lister: Lister) -> Iterator[None]:
        """It may be hard in any way, so all lanes race for it."""
        from ballsat.questions.nearest import Nearest
        from ballsat.questions.solve import Solve

        in_ball = self.centre.given.any()
        race = Nearest(self.formula, self.centre, self.radius) if in_ball else Solve(self.formula)
        yield from race.steps()
        if race.model is None:
            lister.abandon(0)
        else:
            lister.follow(race.model)

    def _ask_the_way(self, lister: Lister) -> Iterator[None]:
        branch = lister.branch()
        self._engine.assume(branch)
        if (yield from self._engine.search()):
            lister.follow(self._engine.model())
        else:
            core = set(self._engine.core())
            lister.abandon(max((i for i, x in enumerate(branch, 1) if x in core), default=0))

    @cached_property
    def _engine(self) -> Engine:
        from ballsat.learn.engine import oracle

        flips = self.centre.flips()
        engine = oracle(self.index.formula, len(flips))
        engine.learner.confine(flips, self.radius)
        return engine

    def check(self, rows: Bits) -> None:
        """Against the clauses as they were given, 64 models at a time."""
        padded = np.zeros((-len(rows) // 64 * -64, len(self.kept)), np.uint8)
        padded[: len(rows)], padded[len(rows) :] = rows, rows[:1]
        octets = sum(padded[bit::8] << bit for bit in range(8))
        words = np.ascontiguousarray(np.transpose(octets)).view(np.uint64)
        flips = (rows != self.centre.values) & self.centre.given
        if any(models_among(self.formula, slices) != 2**64 - 1 for slices in words.T) or (
            flips.any() and flips.sum(axis=1).max() > self.radius
        ):
            raise WrongModel


class Models:
    """`variables` are those of a row, counted from 1. `complete` is set with the last rows."""

    def __init__(self, scope: Scope) -> None:
        formula = scope.formula
        searched = _spare_variables(scope) if scope.shown is None else scope.shown
        if searched is None:
            kept = np.arange(formula.variables, dtype=np.int32)
        else:
            both, kept = compact(formula.with_units(2 * searched))
            formula = Formula(
                both.variables, both.literals[: len(formula.literals)], formula.starts
            )
        self.scope, self.listing = scope, Listing(scope, formula, kept)
        if scope.shown is None:
            self.variables = np.arange(1, scope.formula.variables + 1, dtype=np.int32)
        else:
            self.variables = decode(2 * kept[self.listing.shown])
        self.complete = False

    def batches(self) -> Iterator[Bits]:
        """Checked models, a row each. While none is found, an empty batch comes now and then."""
        listing = self.listing
        width = max(len(listing.kept), 1)
        room = max(min(64, 2**26 // width), min(BATCH // width, 4096) // 64 * 64, 1)
        is_widened = len(self.variables) > len(listing.kept)
        for lister in listing.turns(1 if is_widened else room):
            if len(rows := lister.take()):
                listing.check(rows)
            self.complete = lister.done
            if is_widened:
                yield self._widened(rows)
            else:
                yield rows if len(self.variables) == width else rows[:, listing.shown]

    def _widened(self, rows: Bits) -> Bits:
        """With the variables that are not searched, which keep the centre's values."""
        whole = np.zeros((len(rows), len(self.variables)), bool)
        if self.scope.centre:
            whole[:] = self.scope.centre.values
        whole[:, self.listing.kept] = rows
        return whole

    def lists(self, deadline: float) -> Iterator[list[int]]:
        for rows in self.batches():
            yield from as_lists(rows, self.variables)
            if not self.complete and time.monotonic() >= deadline:
                raise TimeoutError("the time limit was reached before the last model")


def _spare_variables(scope: Scope) -> Ints | None:
    """If very many variables are in no clause and cost no flip, the last 64 of them.

    The search needs no arrays for the others: these give 2^64 models, more than any run can list.
    """
    formula, given = scope.formula, scope.centre.given if scope.centre else None
    bound = len(formula.literals) + (0 if given is None else _ones(given))
    if formula.variables < bound + MANY_UNUSED:
        return None
    last = np.arange(formula.variables - bound - 64, formula.variables, dtype=np.int32)
    spare: Ints = np.setdiff1d(last if given is None else last[~given[last]], formula.literals >> 1)
    return spare[-64:]


def as_lists(rows: Bits, variables: Ints) -> list[list[int]]:
    """Models as signed ints. Many share the int objects, since making those takes most time."""
    if len(rows) < 4:
        signed = np.where(rows, variables, -variables)
    else:
        table = np.stack([-variables, variables], axis=1).ravel().astype(object)
        signed = table[rows + np.arange(0, len(table), 2)]
    lists: list[list[int]] = signed.tolist()
    return lists


class Count:
    """There are at least `number * 2**doublings` models, and just so many after its `steps`.

    Variables in no clause are not searched. Each doubles the count, or in a ball may spend a flip.
    """

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        used, outer = compact(scope.formula)
        self.formula, inner = compact(normalise(used))
        self.kept = outer[inner]
        given = scope.centre.given if scope.centre else None
        if scope.shown is None:
            loose = scope.formula.variables - len(self.kept)
            self.costly = 0 if given is None else _ones(given) - _ones(given[self.kept])
        else:
            loose = len(unused := np.setdiff1d(scope.shown, self.kept))
            self.costly = 0 if given is None else _ones(given[unused])
        self.doublings = loose - self.costly
        self.number = 0

    def steps(self) -> Iterator[None]:
        scope = self.scope
        most = _ones(scope.centre.given[self.kept]) if scope.centre else 0
        if scope.radius >= most + self.costly:
            self.doublings, self.costly = self.doublings + self.costly, 0
        ways = 1  # to spend so many flips on the variables in no clause
        counts: dict[int, int] = {}
        for spent in range(min(scope.radius, self.costly) + 1):
            radius = min(scope.radius - spent, most)
            if radius in counts:
                self.number += ways * counts[radius]
                yield
            else:
                counts[radius] = yield from self._count(radius, ways)
            if not counts[radius]:
                break
            ways = ways * (self.costly - spent) // (spent + 1)

    def _count(self, radius: int, ways: int) -> Generator[None, None, int]:
        before = self.number
        for lister in Listing(self.scope._replace(radius=radius), self.formula, self.kept).turns(0):
            self.number = before + ways * lister.found
            yield
        return lister.found

    def reaches(self, limit: int) -> bool:
        return self.number << min(self.doublings, limit.bit_length()) >= limit

    def __str__(self) -> str:
        """Python's own ints print slowly, and only up to 4,300 digits."""
        from decimal import MAX_EMAX, MAX_PREC, Context

        exact = Context(prec=MAX_PREC, Emax=MAX_EMAX)
        return str(exact.multiply(self.number, exact.power(2, self.doublings * (self.number > 0))))


def _ones(bits: Bits) -> int:
    return int(np.count_nonzero(bits))
