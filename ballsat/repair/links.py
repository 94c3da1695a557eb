"""Reads off the clauses how options are linked, looking through an exporter's helper variables."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ballsat.core.index import Index

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Formula
    from ballsat.learn.engine import Engine

NEARBY = 1000  # literals to read for one question about an option's neighbours


class Links:
    """The literals `given` hold whatever is chosen. `work` counts the literals read.

    Precondition: no clause holds a variable twice.
    """

    def __init__(
        self, formula: Formula, model: Bits, is_helper: Callable[[int], bool], given: set[int]
    ) -> None:
        self.index, self.literals, self.starts = Index(formula), formula.literals, formula.starts
        self.holds: list[bool] = np.column_stack([model, ~model]).ravel().tolist()
        self.is_helper, self.given, self.work = is_helper, given, 0
        self.mentioned, self.partners = cache(self._mentioned), cache(self._partners)

    def clauses(self, literal: int) -> Iterator[list[int]]:
        """The other literals of each clause that has this one."""
        for place in range(self.index.first[literal], self.index.first[literal + 1]):
            clause = self.index.occurs[place]
            others = self.literals[self.starts[clause] : self.starts[clause + 1]].tolist()
            self.work += len(others)
            others.remove(literal)
            yield others

    def occurrences(self, literal: int) -> int:
        """Of its variable, with either sign."""
        return int(self.index.first[(literal | 1) + 1] - self.index.first[literal & ~1])

    def can_hold(self, literals: list[int], engine: Engine) -> bool:
        """Whether unit propagation from these meets no conflict."""
        is_consistent, implied = engine.propagate(literals)
        self.work += len(implied)
        return is_consistent

    def gate_output(self, source: int, others: list[int]) -> int | None:
        """The literal that this clause defines as the AND of `source` and the rest negated."""
        causes = self.partners(source) if len(others) > 1 else ()
        outputs = [x for x in others if x ^ 1 in causes]
        if len(outputs) != 1:
            return None
        inputs = self.partners(outputs[0] ^ 1)
        return outputs[0] if all(x ^ 1 in inputs for x in others if x != outputs[0]) else None

    def implied(self, literal: int, is_wanted: Callable[[int], bool]) -> list[int]:
        """It, and the wanted literals that it implies by binary clauses, through each other."""
        queue, seen, end = [literal], {literal}, self.work + NEARBY
        for source in queue:
            if self.work <= end:
                new = sorted(filter(is_wanted, self.partners(source ^ 1) - seen))
                seen.update(new)
                queue += new
        return queue

    def rivals(self, literal: int) -> set[int]:
        """The options that it seems to exclude, and that could take its place in a clause.

        Precondition: it is an option that is on.
        """
        mentioned = self.mentioned(literal)
        rivals: set[int] = set()
        for others in self.clauses(literal):
            if not (self.holds[literal] and any(self.holds[x] for x in others)):
                # The members of a choice share what it depends on.
                guards = {x ^ 1 for x in others if x & 1 and not self.is_helper(x)}
                shared = guards & mentioned
                # What closes a gate that it sets is no alternative to it, but rules it out.
                offers = [x for x in others if not (x & 1 and x ^ 1 in self.partners(literal ^ 1))]
                excluded = (x for x in self._offered(offers) if x ^ 1 in mentioned)
                rivals.update(x for x in excluded if shared == guards & self.mentioned(x))
        return rivals

    def _partners(self, literal: int) -> set[int]:
        """The literals that share a binary clause with it."""
        first = self.index.first
        clauses = np.asarray(self.index.occurs)[first[literal] : first[literal + 1]]
        starts = self.starts[clauses]
        starts = starts[self.starts[clauses + 1] - starts == 2]
        self.work += len(starts)
        return set((self.literals[starts] ^ self.literals[starts + 1] ^ literal).tolist())

    def _mentioned(self, literal: int) -> set[int]:
        """The literals of its own rules: those that it depends on, selects or excludes."""
        queue, seen, end = [literal], {literal}, self.work + NEARBY
        for source in queue:
            for others in self.clauses(source ^ 1):
                if source == literal or seen.isdisjoint(others):  # else a gate that leads back
                    found = [x for x in self._results(source, others) if x not in seen]
                    seen.update(found)
                    queue += filter(self.is_helper, found)
                if self.work > end:
                    return seen | self.partners(literal ^ 1)
        return seen

    def _results(self, source: int, others: list[int]) -> list[int]:
        """What a clause ties to `source` alone. In "B selects C if A", A does not lead to C."""
        output = self.gate_output(source, others)
        if output is not None and self.is_helper(output):
            return []
        conditions = [x for x in others if x & 1 and not self.is_helper(x)]
        if any(self.holds[x] for x in others if not x & 1):  # then it rules none of them out
            others = [x for x in others if x not in conditions]
        is_alone = all(x ^ 1 in self.given for x in conditions)
        return others if is_alone else [x for x in others if x in conditions]

    def _offered(self, clause: list[int]) -> list[int]:
        """The options that would each satisfy it, directly or as inputs of an OR gate."""
        queue, seen, end = list(clause), set(clause), self.work + NEARBY
        for literal in queue:
            if self.is_helper(literal) and self.work < end:
                inputs = {x ^ 1 for x in self.partners(literal)} - seen
                self.work += len(inputs)
                seen |= inputs
                queue += sorted(inputs)
        return [x for x in queue if not x & 1 and not self.is_helper(x)]
