"""The pieces of a proof that work units write, and how they are joined in depth-first order."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ballsat.core.proof import step_ends

if TYPE_CHECKING:
    from ballsat.core.formula import Ints
    from ballsat.core.proof import Proof


class Piece(NamedTuple):
    """The search of one cube, in the input's numbering.

    Its `conclusion` is the cube's negation, and is part of each of its lemmas. That follows from
    the `steps`, and from the conclusions of the `children` that the rest of the cube was cut into.
    """

    steps: Ints
    conclusion: list[int]
    deletions: Ints  # of the lemmas that the steps leave
    children: int

    @classmethod
    def of(cls, steps: memoryview[int], conclusion: list[int], children: int = 0) -> Piece:
        """From the steps of a search that assumed the cube."""
        words = np.array(steps, np.int32)
        if not conclusion or not len(words):
            return cls(words, conclusion, words[:0], children)
        ends = step_ends(words)
        starts = np.append(0, ends[:-1] + 1)
        hashes = np.abs(words).astype(np.uint64) * np.uint64(2) + (words < 0)
        hashes = (hashes * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(20)) ** 2
        hashes[starts] = 0
        _, firsts, kinds = np.unique(np.add.reduceat(hashes, starts), True, True)
        left = firsts[np.bincount(kinds, 1 - 2 * words[starts]) > 0]
        deletions = [[1, *words[starts[i] + 1 : ends[i]].tolist(), *conclusion, 0] for i in left]
        words = np.insert(words, ends.repeat(len(conclusion)), np.tile(conclusion, len(ends)))
        return cls(words, conclusion, _flat(deletions), children)


class Joiner:
    """Writes each piece as it comes, and its conclusion after that of its last child."""

    def __init__(self, proof: Proof) -> None:
        self.proof = proof
        self.open: list[tuple[Piece, list[list[int]]]] = []  # with its children's conclusions

    def add(self, piece: Piece) -> None:
        self.proof.extend(piece.steps)
        self.open.append((piece._replace(steps=_flat([])), []))
        # The first piece's conclusion is the empty clause, which the question writes.
        while len(self.open) > 1 and len(self.open[-1][1]) == self.open[-1][0].children:
            piece, conclusions = self.open.pop()
            self.proof.extend(_flat([[0, *piece.conclusion, 0]]))
            self.proof.extend(piece.deletions)
            self.proof.extend(_flat([[1, *conclusion, 0] for conclusion in conclusions]))
            self.open[-1][1].append(piece.conclusion)


def _flat(steps: list[list[int]]) -> Ints:
    return np.array([word for step in steps for word in step], np.int32)
