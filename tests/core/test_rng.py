from collections import Counter

import pytest
from oracles import source

Random = source("rng").Random


@pytest.mark.parametrize("seed", [0, 1, 2**70])
def test_it_is_knuths_generator(seed):
    generator, state = Random(seed), seed * 0x9E3779B97F4A7C15 + 1
    for bound in [1, 2, 1000, 2**32] * 20:
        state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
        assert generator.below(bound) == state // 2**32 * bound // 2**32 < bound


def test_neighbouring_draws_are_even_and_independent():
    generator = Random(0)
    pairs = Counter((generator.below(4), generator.below(3)) for _ in range(12_000))
    assert len(pairs) == 12 and all(880 < count < 1120 for count in pairs.values())
