import itertools
import math
import random

import numpy as np
import pytest

from ballsat.cover.codes import greedy
from ballsat.cover.codes.binary import BinaryCode
from ballsat.cover.codes.mixes import mixes
from ballsat.cover.codes.table import BINARY, TERNARY, TOTALS
from ballsat.cover.codes.ternary import TernaryCode, golay_words
from ballsat.cover.plan import Plan, sphere_covering_bound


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
        code = ShortBlocks(length, radius, mixed=False)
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
            runs = BinaryCode(length, radius, mixed=False).runs
            assert sum(block.length * times for block, times in runs) == length
            assert sum(block.radius * times for block, times in runs) == radius
            assert all(block.length <= 24 for block, _ in runs)
    assert BinaryCode(10**6, 280_776, mixed=False).runs[0][0].length == 24


def test_sphere_covering_bound():
    assert sphere_covering_bound(2, 23, 3).exact == 4096  # Golay's code is perfect
    assert sphere_covering_bound(3, 8, 1).exact == 729
    assert sphere_covering_bound(3, 4, 2).exact == math.ceil(81 / 15)
    volume = sum(math.comb(5000, k) for k in range(1001))
    expected = 5000 * math.log10(2) - math.log10(volume)
    assert sphere_covering_bound(2, 5000, 1000).log10 == pytest.approx(expected)


def mixed_code(length, number):
    """One of the mixes, whether or not it is the smallest."""
    code, all_mixes = BinaryCode(length, int(mixes(length).radii[number])), mixes(length)
    code.runs, code.shifts = all_mixes.runs(number), int(all_mixes.shifts[number])
    assert code.dimension == all_mixes.dimensions[number]
    return code


@pytest.mark.parametrize("length", range(1, 16))
def test_mixes_cover(length):
    count = len(mixes(length).radii)
    for number in random.Random(length).sample(range(count), min(count, 60)):
        code = mixed_code(length, number)
        words = words_of(code)
        assert len(set(map(tuple, words))) == code.size
        assert covers(2, length, code.radius, words)


def repetition_code(block, times):
    """With shifts, and nothing else."""
    all_mixes = mixes(block * times)
    for number in np.flatnonzero(all_mixes.shifts == block - 1):
        if [(b.length, b.size, count) for b, count in all_mixes.runs(number)] == [
            (block, 2, times)
        ]:
            return mixed_code(block * times, number)
    raise AssertionError


@pytest.mark.parametrize(("block", "times", "radius"), [(3, 4, 3), (3, 7, 5), (5, 4, 6)])
def test_shifts_pay_the_mean_distance_and_none_is_idle(block, times, radius):
    code = repetition_code(block, times)
    words = words_of(code)
    assert code.radius == radius and covers(2, code.length, radius, words)
    for generator in range(code.dimension):
        fewer = [word for index, word in enumerate(words) if not index >> generator & 1]
        assert not covers(2, code.length, radius, fewer)


def distance(code, point):
    """To the nearest word: over all shifts, each block's own distance."""
    own = code.dimension - code.shifts
    moved = point ^ np.array([code.word(shift << own) for shift in range(1 << code.shifts)])
    total, start = 0, 0
    for block, times in code.runs:
        words = np.array(words_of(mixed_block(block)), np.uint8)
        pieces = moved[:, start : start + block.length * times].reshape(len(moved), times, 1, -1)
        total += (pieces ^ words).sum(axis=3, dtype=int).min(axis=2).sum(axis=1)
        start += block.length * times
    return int(total.min())


def mixed_block(block):
    code = BinaryCode(block.length, block.radius, mixed=False)
    code.runs = [(block, 1)]
    return code


@pytest.mark.parametrize("length", [50, 77, 100, 131, 200])
def test_the_plans_codes_cover_points_that_climb_away(length):
    code, rng = Plan.of(length, 3, True).code, np.random.default_rng(length)
    point = rng.integers(0, 2, length, np.uint8)
    reached = distance(code, point)
    for variable in rng.integers(0, length, 250):
        point[variable] ^= 1
        if (further := distance(code, point)) >= reached:
            reached = further
        else:
            point[variable] ^= 1
    assert code.radius - 4 <= reached <= code.radius


def test_the_mean_distances_are_what_the_script_builds():
    for length, row in enumerate(BINARY):
        for generators, total in zip(row, TOTALS[length], strict=True):
            if length - len(generators) <= 18:
                assert greedy.total_distance(length, generators) == total
    for length in range(1, 25):  # a repetition code's is known in closed form
        distances = (math.comb(length, w) * min(w, length - w) for w in range(length + 1))
        assert sum(distances) == 2 * TOTALS[length][length // 2]


def test_golays_code_is_perfect_so_no_word_can_go():
    words, places = np.array(golay_words()), 3 ** np.arange(11)
    errors = [e for e in itertools.product(range(3), repeat=11) if e.count(0) >= 9]
    points = (words[:, None] + np.array(errors)) % 3 @ places
    assert sorted(points.ravel().tolist()) == list(range(3**11))
