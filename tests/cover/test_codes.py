import math

import numpy as np
import pytest

from ballsat.cover.bounds import sphere_covering_bound
from ballsat.cover.codes import greedy
from ballsat.cover.codes.binary import BinaryCode
from ballsat.cover.codes.table import BINARY, TERNARY
from ballsat.cover.codes.ternary import TernaryCode


def words_of(code):
    return [[int(digit) for digit in line] for line in b"".join(code.lines()).decode().split()]


def covers(q, length, radius, words):
    reached = np.zeros((q,) * length, bool)
    reached[tuple(np.array(words).T)] = True
    for _ in range(radius):
        reached = np.logical_or.reduce([reached, *(np.roll(reached, 1, i) for i in range(length))])
    return reached.all()


@pytest.mark.parametrize("length", range(1, len(BINARY)))
def test_every_binary_block_covers(length):
    """Sets of points are the bits of one integer, which makes 2^24 of them affordable."""
    lows = []
    for i in range(length):
        mask, period = (1 << (1 << i)) - 1, 2 << i
        while period < 1 << length:
            mask, period = mask | mask << period, 2 * period
        lows.append(mask)

    def flipped(points, i):
        return (points & lows[i]) << (1 << i) | (points >> (1 << i)) & lows[i]

    everything = (1 << (1 << length)) - 1
    ball = 1
    for radius, generators in enumerate(BINARY[length]):
        points = ball
        for generator in generators:
            moved = points
            for i in range(length):
                moved = flipped(moved, i) if generator >> i & 1 else moved
            points |= moved
        assert points == everything, radius
        inner = ball
        for i in range(length):
            ball |= flipped(inner, i)


@pytest.mark.parametrize("length", range(1, 12))
def test_ternary_codes_cover_under_the_directed_distance(length):
    for radius in range(0 if length < 10 else 2, 2 * length + 1):
        code = TernaryCode(length, radius)
        words = words_of(code)
        assert len(words) == code.size >= sphere_covering_bound(3, length, radius).exact
        assert covers(3, length, radius, words)


class ShortBlocks(BinaryCode):
    table = BINARY[:6]


@pytest.mark.parametrize("length", range(1, 15))
def test_concatenations_cover(length):
    for radius in range(length + 2):
        code = ShortBlocks(length, radius)
        words = words_of(code)
        assert len(set(map(tuple, words))) == code.size
        assert words[-1] == code.word(code.size - 1).tolist()
        assert covers(2, length, radius, words)


def test_the_table_is_what_the_script_builds():
    for length in range(15):
        assert tuple(greedy.binary_blocks(length)) == BINARY[length]
    for length in range(6):
        assert tuple(greedy.ternary_blocks(length)) == TERNARY[length]


def test_blocks_grow_to_the_cap_and_account_for_everything():
    for length in [*range(200), 10**6]:
        for radius in {0, length // 7, round(length / 3.562), length}:
            runs = BinaryCode(length, radius).runs
            assert sum(block.length * times for block, times in runs) == length
            assert sum(block.radius * times for block, times in runs) == radius
            assert all(block.length <= 24 for block, _ in runs)
    assert BinaryCode(10**6, 280_776).runs[0][0].length == 24


def test_sphere_covering_bound():
    assert sphere_covering_bound(2, 23, 3).exact == 4096  # Golay's code is perfect
    assert sphere_covering_bound(3, 8, 1).exact == 729
    assert sphere_covering_bound(3, 4, 2).exact == math.ceil(81 / 15)
    volume = sum(math.comb(5000, k) for k in range(1001))
    expected = 5000 * math.log10(2) - math.log10(volume)
    assert sphere_covering_bound(2, 5000, 1000).log10 == pytest.approx(expected)
