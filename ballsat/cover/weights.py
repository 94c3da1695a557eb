"""Which variables are worth probing: the recursive weights of Mijnders, de Wilde and Heule (2010).

A literal's `harm` estimates how much making it false constrains the rest. It is the sum, over its
clauses, of the product of the other literals' `risk`: their negations' harm, scaled to mean 1.
"""

from __future__ import annotations

from ballsat.core.arrays import floats, grown, ints
from ballsat.cover.residual import Residual

# Tuned on generated random 3-, 5- and 7-SAT near the threshold.
CANDIDATES = 32  # two probes each fill a 64-bit word
PAIR = 6.0  # a binary clause's weight, against a ternary one's
WIDER = 0.25  # the factor for each literal beyond three
FLOOR, CEILING = 0.05, 4.5  # the range of a risk
SHELTER = 0.13  # a literal whose own falsity is harmful is less likely to end up false
LOPSIDED = 0.25  # the weight of one harmful side alone, since its probe may fail
RANKS, RANKS_A_UNIT = 128, 8.0


class Weights:
    def __init__(self, residual: Residual, variables: int, width: int) -> None:
        self.residual = residual
        self.has_wide = width > 3
        self.risk = floats(2 * variables, 1.0)
        self.kept = floats(2 * variables, 1.0)  # the risks of each frame's variables
        self.harm = floats(2 * variables)
        self.shortening = floats(2 * variables)  # the part of the harm that is not an implication
        self.wide = floats(2 * variables)  # the part that comes from wide clauses
        self.candidates, self.ranks = ints(CANDIDATES + 1), ints(variables)
        self.places = ints(RANKS + 1)
        self.scale = 1.0
        self.size = self.work = 0

    def select(self) -> None:
        """Weigh the literals, and put the best variables in `candidates[:size]`, best first.

        The order comes from counting coarse ranks: comparing would mispredict.
        """
        if self.has_wide:
            self._weigh_wide()
        self.refine()
        first = self.residual.variables_start
        count = self.residual.variables_end - first
        for rank in range(RANKS + 1):
            self.places[rank] = 0
        for i in range(count):
            literal = 2 * self.residual.variables[first + i]
            one, other = self.scale * self.harm[literal], self.scale * self.harm[literal + 1]
            merit = RANKS_A_UNIT * (one * other + LOPSIDED * (one + other) * (one + other))
            rank = int(min(merit + (one + other > 0), RANKS + 0.5))
            self.ranks[i] = rank
            self.places[rank] += 1
        above = 0
        for rank in range(RANKS, -1, -1):
            self.places[rank], above = above, above + self.places[rank]
        self.size = min(self.places[0], CANDIDATES)  # rank 0 is in no clause
        for i in range(count):
            place = self.places[self.ranks[i]]
            self.places[self.ranks[i]] = place + 1
            self.candidates[min(place, CANDIDATES)] = self.residual.variables[first + i]
        self.work += 100 + 2 * count

    def refine(self) -> None:
        """One more round of the recursion. The first starts from the parent's weights."""
        self._weigh()
        self._rescale()

    def keep(self) -> None:
        if 2 * self.residual.variables_end > len(self.kept):
            self.kept = grown(self.kept, 2 * self.residual.variables_end)
        for i in range(self.residual.variables_start, self.residual.variables_end):
            literal = 2 * self.residual.variables[i]
            self.kept[2 * i], self.kept[2 * i + 1] = self.risk[literal], self.risk[literal + 1]

    def restore(self) -> None:
        """Go back to the weights that the top frame had when it was kept."""
        for i in range(self.residual.variables_start, self.residual.variables_end):
            literal = 2 * self.residual.variables[i]
            self.risk[literal], self.risk[literal + 1] = self.kept[2 * i], self.kept[2 * i + 1]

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
        scale = self.scale = 2 * count * (1 - FLOOR) / total
        for i in range(self.residual.variables_start, self.residual.variables_end):
            literal = 2 * self.residual.variables[i]
            one, other = scale * self.harm[literal], scale * self.harm[literal + 1]
            self.risk[literal] = min((FLOOR + other) / (1 - SHELTER + SHELTER * one), CEILING)
            self.risk[literal + 1] = min((FLOOR + one) / (1 - SHELTER + SHELTER * other), CEILING)
        self.work += 3 * count
