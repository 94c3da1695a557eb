"""PPSZ (Paturi, Pudlák, Saks and Zane 1998): bounded resolution, then PPZ on the larger formula.

The published bound lets the width grow with n, and takes every resolvent. This does neither.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ballsat.core.formula import Formula
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, Lane
from ballsat.walk.baselines import Baseline

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

# The most resolvents, for each clause and in all, and the most pairs tried for each of them.
RESOLVENTS_A_CLAUSE, MOST_RESOLVENTS, PAIRS_A_RESOLVENT = 4, 100_000, 50
PAIR_WORK = 100


def resolve(clauses: list[list[int]], width: int, most: int) -> Iterator[int]:
    """Append resolvents of up to `width` literals, from the shortest clauses first.

    Yield the work of each step. The empty clause is left out, since PPSZ never refutes.
    """
    known = {frozenset(clause) for clause in clauses}
    waiting = sorted((len(clause), number) for number, clause in enumerate(clauses))
    holding: defaultdict[int, list[frozenset[int]]] = defaultdict(list)
    end, pairs = len(clauses) + most, PAIRS_A_RESOLVENT * most
    while waiting and len(clauses) < end and pairs > 0:
        clause = clauses[heapq.heappop(waiting)[1]]
        for pivot in clause:
            rest = frozenset(clause) - {pivot}
            opposite = {-literal for literal in rest}
            for other in holding[-pivot]:
                resolvent = rest | other
                fits = 0 < len(resolvent) <= width and opposite.isdisjoint(other)
                if fits and resolvent not in known and len(clauses) < end:
                    known.add(resolvent)
                    heapq.heappush(waiting, (len(resolvent), len(clauses)))
                    clauses.append(sorted(resolvent))
            if len(rest) <= width:
                holding[pivot].append(rest)
            pairs -= len(holding[-pivot]) + len(rest)
            yield PAIR_WORK * (len(holding[-pivot]) + len(clause))


class PPSZ(Lane):
    """With `walks` it is Iwama and Tamaki's algorithm. Resolvents are one literal wider than F."""

    def __init__(self, index: Index, walks: bool, seed: int) -> None:
        self.index, self.walks, self.seed = index, walks, seed
        self.clauses = list(index.formula)
        most = min(RESOLVENTS_A_CLAUSE * index.clauses, MOST_RESOLVENTS)
        self.resolving = resolve(self.clauses, index.width + 1, most)
        self.spent = 0
        self.tries: Baseline | None = None

    @property
    def work(self) -> int:
        return self.spent + (self.tries.work if self.tries else 0)

    def run(self, limit: int) -> int:
        for work in self.resolving:
            self.spent += work
            if self.spent >= limit:
                return OPEN
        if not self.tries:
            implied = Index(Formula.of(self.clauses, self.index.variables))
            self.tries = Baseline(self.index, implied, self.walks, self.seed)
        return self.tries.run(limit - self.spent)

    def model(self) -> Bits:
        assert self.tries
        return self.tries.model()

    def counts(self) -> dict[str, Any]:
        resolvents = len(self.clauses) - self.index.clauses
        return {"resolvents": resolvents, **(self.tries.counts() if self.tries else {})}
