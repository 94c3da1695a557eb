"""Seeded random numbers that are the same on every machine, compiled or not."""

from __future__ import annotations

# Knuth's linear congruential generator from MMIX. Only its high bits are used.
MULTIPLIER = 6364136223846793005
INCREMENT = 1442695040888963407
WORD = 2**64 - 1


class Random:
    def __init__(self, seed: int) -> None:
        self.state = (seed * 0x9E3779B97F4A7C15 + 1) % 2**64

    def below(self, bound: int) -> int:
        """A number from 0 to bound - 1. Precondition: bound <= 2^32."""
        self.state = (self.state * MULTIPLIER + INCREMENT) & WORD
        return (self.state >> 32) * bound >> 32
