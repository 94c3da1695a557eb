"""No search takes these codes below hundreds of digits, so short ones are forced."""

import random
from fractions import Fraction
from itertools import accumulate, islice

import numpy as np
import pytest
from test_codes import covers, words_of
from test_planted import behind_triples

from ballsat.core.formula import Formula
from ballsat.core.index import Index
from ballsat.core.lane import OPEN, REFUTED, SATISFIED
from ballsat.cover import disjoint, double_ball
from ballsat.cover.ball import BallSearch
from ballsat.cover.codes.growing import PERFECT, GrowingCode, growing_blocks, smallest_code
from ballsat.cover.codes.linear import UNIT
from ballsat.cover.plan import code_size, sphere_covering_bound


def block_of(length, information):
    return PERFECT if length == 8 else growing_blocks(length)[information - 1]


@pytest.mark.parametrize("shape", [(12, 3, 1), (11, 2, 1), (8, 4, 2), (10, 3, 1), (9, 8, 6)])
def test_short_codes_cover(shape):
    code = GrowingCode(shape[0], block_of(*shape[1:]))
    words = words_of(code)
    assert len(words) == 3**code.dimension and code.radius < code.length
    assert covers(3, code.length, code.radius, words)


@pytest.mark.parametrize("shape", [(3, 1), (4, 1), (4, 2), (4, 3), (5, 2), (8, 6)])
def test_every_point_has_at_most_the_mean_distance_over_all_seeds(shape):
    block = block_of(*shape)
    words = np.array(words_of(GrowingCode(block.length, block)), np.int8)
    words = words.reshape(3**block.seed, -1, block.length)
    for point in np.indices([3] * block.length, np.int8).reshape(block.length, -1).T:
        distances = ((point - words) % 3).sum(axis=2).min(axis=1)
        assert int(distances.sum()) << UNIT <= block.mean * len(words)


def test_the_checks_are_pairwise_independent():
    words = np.array(words_of(GrowingCode(4, block_of(4, 2)))).reshape(-1, 9, 4)
    checks = words[:, :, 2:] @ [1, 3]
    for other in range(1, 9):
        assert set(np.bincount(9 * checks[:, 0] + checks[:, other], minlength=81)) == {3}


@pytest.mark.parametrize("length", [3, 58, 444])
def test_means_round_outwards(length):
    shells = np.array([1], object)
    for _ in range(length):
        shells = np.convolve(shells, np.array([1, 1, 1], object))
    volumes = list(accumulate(shells))[:-1]
    for block in growing_blocks(length)[:: length // 9 + 1]:
        space = 3 ** (length - block.information)
        exact = Fraction(sum((space << 64) // (space + v) + 1 for v in volumes), 2**64)
        bound = Fraction(block.mean, 2**UNIT)
        assert exact <= bound and (block.information == 1 or bound < exact + Fraction(1, 1000))


def test_long_codes_come_close_to_the_sphere_covering_bound():
    """Lemma 10."""
    excess = []
    for length in 1000, 10**4, 10**5:
        code = smallest_code(length, length // 5)
        assert isinstance(code, GrowingCode) and code.radius <= length // 5
        assert len(next(code.lines())) == length + 1
        least = sphere_covering_bound(3, length, length // 5)
        excess.append((code_size(code).log10 - least.log10) / length)
    assert 0 < excess[2] < excess[1] / 2 < excess[0] / 3 < 0.025


@pytest.mark.parametrize("surplus", [0, 1])
@pytest.mark.parametrize("shape", [(6, 3, 2), (5, 2, 1), (8, 8, 6)])
def test_the_search_finds_the_one_model_on_the_edge(monkeypatch, shape, surplus):
    m, rng = shape[0], random.Random(surplus)
    code = GrowingCode(m, block_of(*shape[1:]))
    monkeypatch.setattr(double_ball, "disjoint_code", lambda *_: code)
    for _ in range(3):
        clauses, model = behind_triples(rng, m, surplus)
        for radius, expected in (m + surplus, SATISFIED), (m + surplus - 1, REFUTED):
            search = BallSearch(Index(Formula.of(clauses)), prune=False)
            search.start(np.ones(len(model), bool), radius, confined=True)
            assert search.run(10**12) == expected
            assert expected == REFUTED or search.model().tolist() == model
            each = disjoint.double_ball_leaves(code.radius, radius - m)
            assert search.leaves <= max(3**code.dimension * each, 1)


def test_a_large_ball_is_searched_from_the_words_of_a_growing_code():
    m = 3000
    code = disjoint.disjoint_code(m, 0)
    assert isinstance(code, GrowingCode) and code.block.length > 20
    clauses = [[-3 * i - 1, -3 * i - 2, -3 * i - 3] for i in range(m)] + [[3 * m + 1, 3 * m + 2]]
    clauses += [[v, -3 * m - 1, -3 * m - 2] for v in range(1, 4)]  # no exact colouring meets these
    search = BallSearch(Index(Formula.of(clauses)), prune=False)
    search.start(np.ones(3 * m + 2, bool), m, confined=True)
    while search.nodes < 2:
        assert search.run(search.work + 1) == OPEN
    zeros = np.flatnonzero(~search.model()) % 3
    assert search.double_ball.radius == code.radius
    assert zeros.tolist() == [digit - 48 for digit in next(islice(code.lines(), 1)).strip()]
