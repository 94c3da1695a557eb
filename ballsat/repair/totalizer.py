"""Counts true literals in unary, with clauses made only as far as asked (Martins et al. 2014)."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ballsat.learn.engine import Engine


class Totalizer:
    """`outputs[k - 1]` holds whenever at least k of the inputs do."""

    def __init__(self, engine: Engine, inputs: list[int]) -> None:
        self.engine = engine
        self.size = len(inputs)
        self.outputs = inputs[:] if self.size == 1 else []
        if self.size > 1:
            self.left = Totalizer(engine, inputs[: self.size // 2])
            self.right = Totalizer(engine, inputs[self.size // 2 :])

    def at_least(self, count: int) -> int:
        """Precondition: 1 <= count <= size."""
        while len(self.outputs) < count:
            total = len(self.outputs) + 1
            output = 2 * self.engine.add_variables(1)
            for left in range(max(0, total - self.right.size), min(total, self.left.size) + 1):
                sides = ((self.left, left), (self.right, total - left))
                self.engine.add_clause([output, *(side.at_least(k) ^ 1 for side, k in sides if k)])
            self.outputs.append(output)
        return self.outputs[count - 1]
