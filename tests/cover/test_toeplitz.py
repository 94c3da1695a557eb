"""No plan takes these codes below thousands of bits, so short ones are forced."""

import math
import random
from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
from test_codes import code_covers, words_of

from ballsat.cover.codes.binary import BinaryCode
from ballsat.cover.codes.linear import UNIT
from ballsat.cover.codes.toeplitz import Toeplitz, Toeplitzes, mean_distances
from ballsat.cover.plan import Plan


def forced(length, blocks, information):
    family = Toeplitzes(length, blocks)
    layout = family.layout(information - 1)
    assert layout.dimension == family.dimensions[information - 1]
    return BinaryCode(length, layout.reach >> UNIT, layout)


@pytest.mark.parametrize("shape", [(15, 3, 2), (17, 4, 2), (19, 4, 2), (20, 4, 2), (20, 5, 2)])
def test_short_codes_cover(shape):
    code = forced(*shape)
    assert code.size < 2**code.length and code.radius < code.length / 2 and code_covers(code)
    words = words_of(code)
    for index in random.Random(0).sample(range(code.size), 50):
        assert words[index] == code.word(index).tolist()


@pytest.mark.parametrize(("length", "information"), [(4, 1), (5, 2), (6, 2), (6, 4), (7, 2)])
def test_every_point_has_at_most_the_mean_distance_over_all_seeds(length, information):
    words = np.array(words_of(forced(length, 1, information))).reshape(-1, 2**information, length)
    bound = mean_distances(length, np.array([information]))[0]
    for point in np.arange(2**length)[:, None] >> np.arange(length) & 1:
        assert int((words != point).sum(axis=2).min(axis=1).sum()) << UNIT <= bound * len(words)
    checks = words[:, :, information:] @ (1 << np.arange(length - information))
    for other in range(1, 2**information):  # pairwise independent, as Cantelli's inequality needs
        pairs = np.bincount(checks[:, 0] << length - information | checks[:, other])
        assert len(pairs) == 4 ** (length - information) and pairs.min() == pairs.max()


@pytest.mark.parametrize("length", [3, 60, 447, 1415])
def test_means_round_outwards(length):
    volumes = list(accumulate(math.comb(length, p) for p in range(length)))
    for information in {1, length // 7 + 1, length // 2, length - 1}:
        space = 2 ** (length - information)
        exact = Fraction(sum((space << 64) // (space + v) + 1 for v in volumes), 2**64)
        bound = Fraction(int(mean_distances(length, np.array([information]))[0]), 2**UNIT)
        assert exact <= bound and (information == 1 or bound < exact + Fraction(1, 1000))


def test_a_long_plan_has_the_words_of_the_definition():
    code = Plan.of(20_011, 3, True).code
    layout, index = code.layout, random.Random(1).getrandbits(code.dimension)
    assert isinstance(layout, Toeplitz) and code.wide == code.size
    d, b = layout.information, layout.block_length
    bits = np.array([index >> i & 1 for i in range(code.dimension)])
    u, s, diagonals = np.split(bits, [layout.blocks * d, layout.blocks * d + b - d])
    matrix = diagonals[np.arange(b - d)[:, None] - np.arange(d) + d - 1]
    blocks = [[*row, *(matrix @ row + s) % 2] for row in u.reshape(-1, d)]
    for block in blocks[code.length - layout.blocks * (b - 1) :]:
        block.pop()
    assert code.word(index).tolist() == [bit for block in blocks for bit in block]
