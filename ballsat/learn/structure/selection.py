"""Proves in DRAT that rows may be taken to be in lexicographic order, by a selection sort.

A pass defines the greatest of the rows that are left, column by column, and for each row whether
it has been level with the greatest so far. Some row is level to the end, and is swapped to the
front. The definitions are symmetric too, so the swaps carry them along.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.learn.structure.orbit import CALL

if TYPE_CHECKING:
    from ballsat.core.formula import Bits
    from ballsat.learn.structure.orbit import Orbit
    from ballsat.learn.structure.swaps import Swaps


class Standing(NamedTuple):
    """Of one row in one pass. `level[c]` says that it is level before column c."""

    level: list[int]
    clauses: list[list[int]]


class Selection:
    """A row only competes with those that it is tied with. `untied` has the ties' negations."""

    def __init__(
        self,
        swaps: Swaps,
        orbit: Orbit,
        rows: list[list[int]],
        untied: list[list[int]],
        free: Bits,
    ) -> None:
        self.swaps, self.orbit, self.rows, self.untied, self.free = (
            swaps,
            orbit,
            rows,
            untied,
            free,
        )
        self.standings: dict[int, Standing] = {}
        self.earlier: dict[int, Standing] = {}  # those of the pass before
        self.front = 0

    def select(self, front: int) -> Iterator[int]:
        """The pass that settles this row. Yield the work of each step."""
        self._forget(self.earlier)
        self.front, self.earlier = front, self.standings
        self.standings = self._entries()
        someone = [self.standings[front].level[0]]
        for column in range(len(self.rows[0])):
            someone = self._compare(column, someone)
            yield self.swaps.report() + CALL * len(self.standings)
        lemmas = [someone]
        for other in range(front + 1, len(self.rows)):
            moved, images = self.orbit.moves(front, other, self.free)
            carried = list(lemmas)
            for standings in filter(None, (self.standings, self.earlier)):
                one, two = standings[front], standings[other]
                moved = np.concatenate([moved, one.level[1:], two.level[1:]])
                images = np.concatenate([images, two.level[1:], one.level[1:]])
                carried += one.clauses + two.clauses
            lemmas.append([someone[0], someone[other - front] ^ 1])
            yield self.swaps.apply(moved, images, lemmas[-1], carried) + self.orbit.counter.read()
        self.swaps.add([someone[:1]])
        self.swaps.delete(lemmas)

    def conclude(self, column: int, untied: list[int], clauses: list[list[int]]) -> None:
        """Write what a column says of the last two rows that were settled, given their tie."""
        standing = self.earlier[self.front]
        link = [*untied, standing.level[column]]
        self.swaps.add([link, *clauses])
        standing.clauses.append(link)

    def close(self) -> None:
        self._forget(self.earlier)
        self._forget(self.standings)

    def _entries(self) -> dict[int, Standing]:
        """A row starts level if the ties reach from the front to it."""
        level = self.swaps.fresh()
        self.swaps.add([[level]])
        standings = {self.front: Standing([level], [])}
        for row in range(self.front + 1, len(self.rows)):
            for untied in self.untied[row - 1]:
                before, level = level, self.swaps.fresh()
                self.swaps.add([[level ^ 1, before], [level ^ 1, untied ^ 1]])
                self.swaps.add([[level, before ^ 1, untied]])
            standings[row] = Standing([level], [])
        return standings

    def _compare(self, column: int, someone: list[int]) -> list[int]:
        """From the clause that some row is level before the column, to the same after it."""
        entries = [(s, s.level[column], self.rows[i][column]) for i, s in self.standings.items()]
        top, leads = self.swaps.fresh(), [self.swaps.fresh() for _ in entries]
        helpers = []  # a row leads if it is level and has a 1, and the top is 1 if any row leads
        for lead, (_, level, literal) in zip(leads, entries, strict=True):
            helpers += [[lead ^ 1, level], [lead ^ 1, literal], [lead, level ^ 1, literal ^ 1]]
        helpers += [[top, lead ^ 1] for lead in leads] + [[top ^ 1, *leads]]
        self.swaps.add(helpers)
        for lead, (standing, level, literal) in zip(leads, entries, strict=True):
            still = self.swaps.fresh()
            clauses = [
                [top, level ^ 1, literal ^ 1],
                [still ^ 1, level],
                [still ^ 1, literal, top ^ 1],
                [still, level ^ 1, literal ^ 1],
                [still, level ^ 1, top],
            ]
            helpers.append([still, lead ^ 1])
            self.swaps.add([*clauses, helpers[-1]])
            standing.level.append(still)
            standing.clauses.extend(clauses)
        after = [standing.level[-1] for standing in self.standings.values()]
        self.swaps.add([[top ^ 1, *after], after])
        self.swaps.delete([*helpers, [top ^ 1, *after], someone])
        return after

    def _forget(self, standings: dict[int, Standing]) -> None:
        for standing in standings.values():
            self.swaps.delete(standing.clauses)
