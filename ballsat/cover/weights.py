"""Which variables are worth probing: the recursive weights of Mijnders, de Wilde and Heule (2010).

A literal's `harm` estimates how much making it false constrains the rest. It is the sum, over its
clauses, of the product of the other literals' `risk`: their negations' harm, scaled to mean 1.
"""

from __future__ import annotations

from ballsat.core.arrays import floats, ints
from ballsat.cover.residual import Residual

# Tuned on generated random 3-, 5- and 7-SAT near the threshold.
CANDIDATES = 32  # two probes each fill a 64-bit word
ROUNDS = 2  # a node, starting from the last node's weights
PAIR = 4.5  # a binary clause's weight, against a ternary one's
WIDER = 0.25  # the factor for each literal beyond three
FLOOR, CEILING = 0.02, 5.0  # the range of a risk


class Weights:
    def __init__(self, residual: Residual, variables: int, width: int) -> None:
        self.residual = residual
        self.has_wide = width > 3
        self.risk = floats(2 * variables, 1.0)
        self.harm = floats(2 * variables)
        self.shortening = floats(2 * variables)  # the part of the harm that is not an implication
        self.wide = floats(2 * variables)  # the part that comes from wide clauses
        self.candidates = ints(variables + 1)
        self.ranks = floats(variables)
        self.size = 0
        self.work = 0

    def select(self) -> None:
        """Weigh the literals, and put the best variables in `candidates[:size]`."""
        if self.has_wide:
            self._weigh_wide()
        for _ in range(ROUNDS):
            self._weigh()
            self._rescale()
        first = self.residual.variables_start
        count = self.residual.variables_end - first
        highest = 0.0
        for i in range(count):
            literal = 2 * self.residual.variables[first + i]
            positive, negative = self.harm[literal], self.harm[literal + 1]
            self.ranks[i] = 1024 * positive * negative + positive + negative
            highest = max(highest, self.ranks[i])
        threshold = self._threshold(count, highest)
        self.size = 0
        for i in range(count):
            self.candidates[self.size] = self.residual.variables[first + i]
            self.size += self.ranks[i] > threshold
        self.size = min(self.size, CANDIDATES)

    def _threshold(self, count: int, highest: float) -> float:
        """A rank that about CANDIDATES variables exceed. Sorting would mispredict more."""
        low, high = 0.0, highest
        for _ in range(12 if count > CANDIDATES else 0):
            middle = 0.7 * low + 0.3 * high
            above = 0
            for i in range(count):
                above += self.ranks[i] > middle
            if above > CANDIDATES:
                low = middle
            elif above < CANDIDATES - 1:
                high = middle
            else:
                return middle
        return low

    def _weigh(self) -> None:
        for i in range(self.residual.variables_start, self.residual.variables_end):
            literal = 2 * self.residual.variables[i]
            self.harm[literal] = self.harm[literal + 1] = 0.0
            self.shortening[literal] = self.wide[literal]
            self.shortening[literal + 1] = self.wide[literal + 1]
        for i in range(self.residual.pairs_start, self.residual.pairs_end, 2):
            a, b = self.residual.pairs[i], self.residual.pairs[i + 1]
            self.harm[a] += self.risk[b]
            self.harm[b] += self.risk[a]
        for i in range(self.residual.triples_start, self.residual.triples_end, 3):
            a, b = self.residual.triples[i], self.residual.triples[i + 1]
            c = self.residual.triples[i + 2]
            risk_a, risk_b, risk_c = self.risk[a], self.risk[b], self.risk[c]
            self.shortening[a] += risk_b * risk_c
            self.shortening[b] += risk_a * risk_c
            self.shortening[c] += risk_a * risk_b
        short = self.residual.pairs_end - self.residual.pairs_start
        self.work += (short + self.residual.triples_end - self.residual.triples_start) // 3

    def _weigh_wide(self) -> None:
        """Wide clauses are many and matter little, so they are weighed once a node."""
        for i in range(self.residual.variables_start, self.residual.variables_end):
            literal = 2 * self.residual.variables[i]
            self.wide[literal] = self.wide[literal + 1] = 0.0
        start = self.residual.wide_start
        while start < self.residual.wide_end:
            end = start + 1 + self.residual.wide[start]
            product = WIDER
            for i in range(start + 1, start + 5):
                product *= self.risk[self.residual.wide[i]]
            for i in range(start + 5, min(end, start + 17)):  # so that it stays in range
                product *= WIDER * self.risk[self.residual.wide[i]]
            for i in range(start + 1, end):
                self.wide[self.residual.wide[i]] += product
            start = end
        for i in range(self.residual.variables_start, self.residual.variables_end):
            literal = 2 * self.residual.variables[i]
            self.wide[literal] /= self.risk[literal]  # its own risk was in each product
            self.wide[literal + 1] /= self.risk[literal + 1]
        self.work += self.residual.wide_end - self.residual.wide_start

    def _rescale(self) -> None:
        total = 1e-300
        for i in range(self.residual.variables_start, self.residual.variables_end):
            literal = 2 * self.residual.variables[i]
            self.harm[literal] = PAIR * self.harm[literal] + self.shortening[literal]
            self.harm[literal + 1] = PAIR * self.harm[literal + 1] + self.shortening[literal + 1]
            total += self.harm[literal] + self.harm[literal + 1]
        count = self.residual.variables_end - self.residual.variables_start
        scale = 2 * count * (1 - FLOOR) / total
        for i in range(self.residual.variables_start, self.residual.variables_end):
            literal = 2 * self.residual.variables[i]
            self.risk[literal] = min(FLOOR + scale * self.harm[literal + 1], CEILING)
            self.risk[literal + 1] = min(FLOOR + scale * self.harm[literal], CEILING)
        self.work += 3 * count
