import math
import random

import numpy as np
import pytest

from ballsat.cover.codes.binary import BinaryCode, EvenBlocks
from ballsat.cover.codes.linear import UNIT
from ballsat.cover.codes.mixes import Mix, Mixes, covering_blocks, shifted_blocks
from ballsat.cover.codes.shifted_table import SHIFTED
from ballsat.cover.codes.table import BINARY, TERNARY, TOTALS
from ballsat.cover.codes.ternary import GOLAY_CODE, LONG_CODE, TernaryCode
from ballsat.cover.plan import Plan, sphere_covering_bound
from tools import climbing, greedy


def words_of(code):
    return [[int(digit) for digit in line] for line in b"".join(code.lines()).decode().split()]


def covers(q, length, radius, words):
    reached = np.zeros((q,) * length, bool)
    reached[tuple(np.array(words).T)] = True
    for _ in range(radius):
        reached = np.logical_or.reduce([reached, *(np.roll(reached, 1, i) for i in range(length))])
    return reached.all()


def code_covers(code, wide=None):
    """With the radius around its first `wide` words, and one less around the others."""
    digits = np.frombuffer(b"".join(code.lines()), np.uint8).reshape(code.size, -1)[:, :-1] & 1
    words, wide = digits @ (1 << np.arange(code.length)), code.wide if wide is None else wide
    slack = np.full(1 << code.length, -1, np.int8)
    slack[words[wide:]], slack[words[:wide]] = code.radius - 1, code.radius
    for i in range(code.length):
        halves = slack.reshape(-1, 2, 1 << i)
        slack = np.maximum(halves, halves[:, ::-1] - 1)
    return slack.min() >= 0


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


class ShortBlocks(EvenBlocks):
    table = BINARY[:6]


@pytest.mark.parametrize("length", range(1, 15))
def test_concatenations_cover(length):
    for radius in range(length + 2):
        code = BinaryCode(length, radius, ShortBlocks(length, radius).layout())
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
            runs = EvenBlocks(length, radius).runs
            assert sum(block.length * times for block, times in runs) == length
            assert sum(block.radius * times for block, times in runs) == radius
            assert all(block.length <= 24 for block, _ in runs)
    assert EvenBlocks(10**6, 280_776).runs[0][0].length == 24


def test_sphere_covering_bound():
    assert sphere_covering_bound(2, 23, 3).exact == 4096  # Golay's code is perfect
    assert sphere_covering_bound(3, 8, 1).exact == 729
    assert sphere_covering_bound(3, 4, 2).exact == math.ceil(81 / 15)
    volume = sum(math.comb(5000, k) for k in range(1001))
    expected = 5000 * math.log10(2) - math.log10(volume)
    assert sphere_covering_bound(2, 5000, 1000).log10 == pytest.approx(expected)


def mixed_code(length, mixes, number):
    """One of the mixes, whether or not it is the smallest."""
    layout = mixes.layout(number)
    assert layout.dimension == mixes.dimensions[number]
    return BinaryCode(length, -(-layout.reach >> UNIT), layout)


@pytest.mark.parametrize("catalogue", [covering_blocks, shifted_blocks])
@pytest.mark.parametrize("length", range(2, 18))
def test_mixes_cover(length, catalogue):
    mixes = Mixes(length, catalogue())
    numbers = np.flatnonzero(mixes.dimensions < length).tolist()
    for number in random.Random(length).sample(numbers, min(len(numbers), 30)):
        assert code_covers(mixed_code(length, mixes, number))


def test_the_smallest_code_covers_at_every_radius():
    for length in range(1, 17):
        codes = [BinaryCode(length, radius) for radius in range(length + 2)]
        assert all(map(code_covers, codes))
        assert [code.size for code in codes] == sorted((code.size for code in codes), reverse=True)


def repetition_code(block, times):
    """With all shifts, and nothing else."""
    mixes = Mixes(block * times, covering_blocks())
    for number in np.flatnonzero(mixes.shifts == block - 1):
        if [(b.length, b.size, n) for b, n in mixes.layout(number).runs] == [(block, 2, times)]:
            return mixed_code(block * times, mixes, number)
    raise AssertionError


@pytest.mark.parametrize(
    ("block", "times", "radius", "sums"), [(3, 4, 3, 1), (3, 6, 4, 3), (3, 7, 5, 2), (5, 4, 6, 5)]
)
def test_shifts_pay_the_mean_distance_and_few_sums_need_all_of_it(block, times, radius, sums):
    code = repetition_code(block, times)
    assert (code.radius, code.wide) == (radius, sums << times) and code_covers(code)
    assert block > 3 or not code_covers(code, wide=0)
    assert [code.radius_of(code.wide + i) for i in (-1, 0)] == [radius, radius - 1]


@pytest.mark.parametrize("row", SHIFTED, ids=lambda row: f"{row[0]},{len(row[1])}")
def test_the_stored_totals_of_a_shifted_block(row):
    """The generator folds its tables, and this does not. Long blocks are only sampled."""
    length, generators, shifts, totals = row
    checks = length - len(generators)
    assert [generator >> checks for generator in generators] == [
        1 << i for i in range(len(generators))
    ]
    cosets, rng = np.arange(1 << min(checks, 17)), np.random.default_rng(length)
    if checks > 17:
        points = rng.integers(0, 1 << length, 4)
        for step in *generators, *shifts:
            points = np.concatenate([points, points ^ step])
        ones = np.unpackbits(np.arange(256, dtype=np.uint8)).reshape(-1, 8).sum(axis=1)
        weights = sum(ones[points >> i & 255] for i in range(0, length, 8))
        distances = weights.reshape(1 << len(shifts), -1, 4).min(axis=1)
        for s, total in enumerate(totals):
            assert distances.reshape(-1, 1 << s, 4).sum(axis=1).max() <= total
        return
    sums = climbing.coset_distances(length, generators).astype(int)
    assert sums.sum() == greedy.total_distance(length, generators) and sums.max() == totals[0]
    for shift, total in zip(shifts, totals[1:], strict=True):
        sums = sums + sums[cosets ^ shift]
        assert sums.max() == total


def test_the_shifted_table_has_the_shapes_and_totals_that_the_script_builds():
    assert [(row[0], len(row[1])) for row in SHIFTED] == list(climbing.shapes())
    for length, generators, _, totals in SHIFTED[:20]:
        assert climbing.climb(length, len(generators)) == generators
        found = climbing.choose_shifts(climbing.coset_distances(length, generators))[1]
        assert found[0] == totals[0] and found[-1] == pytest.approx(totals[-1], rel=0.02)


def distance(code, point):
    """To the nearest word, counting one more to a word of the smaller radius."""
    own = code.dimension - code.layout.shifts
    firsts = range(0, code.size, 1 << own)
    moved = point ^ np.array([code.word(first) for first in firsts])
    total, start = np.array([code.radius - code.radius_of(first) for first in firsts]), 0
    for block, times in code.layout.runs:
        words = np.array(words_of(BinaryCode(block.length, 0, Mix([(block, 1)], 0, 0))), np.uint8)
        pieces = moved[:, start : start + block.length * times].reshape(len(moved), times, 1, -1)
        total += (pieces ^ words).sum(axis=3, dtype=int).min(axis=2).sum(axis=1)
        start += block.length * times
    return int(total.min())


@pytest.mark.parametrize("length", [50, 77, 100, 131, 200])
def test_the_plans_codes_cover_points_that_climb_away(length):
    code, rng = Plan.of(length, 3, True).code, np.random.default_rng(length)
    point = rng.integers(0, 2, length, np.uint8)
    reached = distance(code, point)
    for variable in rng.integers(0, length, 100):
        point[variable] ^= 1
        if (further := distance(code, point)) >= reached:
            reached = further
        else:
            point[variable] ^= 1
    assert code.radius - 6 <= reached <= code.radius


def test_the_mean_distances_are_what_the_script_builds():
    for length, row in enumerate(BINARY):
        for generators, total in zip(row, TOTALS[length], strict=True):
            if length - len(generators) <= 18:
                assert greedy.total_distance(length, generators) == total
    for length in range(1, 25):  # a repetition code's is known in closed form
        distances = (math.comb(length, w) * min(w, length - w) for w in range(length + 1))
        assert sum(distances) == 2 * TOTALS[length][length // 2]


@pytest.mark.parametrize("code", [GOLAY_CODE, LONG_CODE])
def test_a_step_has_a_word_within_its_radius_of_every_point(code):
    """A coset is a remainder modulo the polynomial, and each has an error of few digits."""
    degree = len(code.polynomial) - 1
    powers = [np.eye(degree, dtype=int)[0]]
    while len(powers) < code.length:
        powers.append((np.append(0, powers[-1]) - powers[-1][-1] * np.array(code.polynomial))[:-1])
    reached = np.zeros((3,) * degree, bool)
    reached.flat[0] = True
    for _ in range(code.radius):
        assert not reached.all()
        errors = np.argwhere(reached)
        for move in (sign * power for power in powers for sign in (1, 2)):
            reached[tuple(((errors + move) % 3).T)] = True
    assert reached.all() and code.size * 3**degree == 3**code.length
    numbers = random.Random(0).sample(range(code.size), 729)
    words = np.array([code.word(number) for number in numbers])
    assert len(np.unique(words, axis=0)) == 729 and not (words @ powers % 3).any()
