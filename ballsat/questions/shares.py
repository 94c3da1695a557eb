"""How `auto` shares its work, from a few cheap features of the formula."""

from __future__ import annotations

import math

import numpy as np

from ballsat.core.index import Index

COVER = 1  # of 64, whatever the formula: this keeps the paper's bound, times a constant
# Every node of the lookahead lane reads the whole formula, so it sits out past these sizes.
LOOKAHEAD_LITERALS = {"random": 10**6, "structured": 50_000}


def shares(index: Index) -> dict[str, int]:
    """Each lane's share of 64."""
    width = random_width(index)
    if not width:
        walk, lookahead, learn = 3, 3, 57
    elif index.variables * (width - 1.8) <= 500:  # small enough to refute at the threshold
        walk, lookahead, learn = 3, 59, 1
    elif index.clauses > index.variables * 2**width * math.log(2):  # too dense for a chance model
        walk, lookahead, learn = 16, 39, 8
    else:
        walk, lookahead, learn = 57, 4, 2
    if len(index.formula.literals) > LOOKAHEAD_LITERALS["random" if width else "structured"]:
        lookahead = 0
    return {"cover": COVER, "walk": walk, "lookahead": lookahead, "learn": learn}


def random_width(index: Index) -> int:
    """The clause width if the formula looks like uniform random k-SAT, or else 0.

    There nearly all clauses are equally long, and each literal's count is about Poisson: its
    variance, and that of its difference from its negation's, follow from its mean.
    """
    widths = np.bincount(np.minimum(np.diff(index.formula.starts), 32))
    width = int(widths.argmax())
    if not 3 <= width < 32 or widths[width] < 0.9 * index.clauses:
        return 0
    uses = np.diff(index.first).astype(np.int64)
    positive, negative = uses[::2], uses[1::2]
    total, n = int(uses.sum()), index.variables
    spread = int(((positive + negative) ** 2).sum()) / total - total / n
    imbalance = int(((positive - negative) ** 2).sum()) / total
    return width if 0.4 < spread < 2 and 0.4 < imbalance < 2 else 0
