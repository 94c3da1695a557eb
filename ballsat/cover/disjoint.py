"""The disjoint case's choice of a ternary code, and the leaves that it then has: Lemma 4."""

from __future__ import annotations

from functools import cache, lru_cache
from typing import TYPE_CHECKING

from ballsat.cover.codes.ternary import TernaryCode

if TYPE_CHECKING:
    from ballsat.cover.codes.growing import GrowingCode

EXACT_RADIUS = 24  # up to here every radius s of the code is tried
LISTED_RADIUS = 240  # up to here the code is the table's; there the majorants meet its bound


@lru_cache(maxsize=1024)
def disjoint_code(m: int, t: int) -> TernaryCode | GrowingCode:
    """The code for m triples and surplus t."""
    if m + t <= LISTED_RADIUS:
        return TernaryCode(m, _best_radius(m, t))
    from ballsat.cover.codes.growing import smallest_code
    from ballsat.cover.majorants import cheapest

    return smallest_code(m, cheapest(m, t)[1])


@cache
def disjoint_leaves(m: int, t: int) -> int:
    """Precondition: m + t <= LISTED_RADIUS."""
    return _leaves(m, _best_radius(m, t), t)


@cache
def double_ball_leaves(s: int, t: int) -> int:
    """L(s, t), the paper's recurrence for double-ball search."""
    if s < 0 or t < 0:
        return 0
    not_y = double_ball_leaves(s - 1, t) + double_ball_leaves(s, t - 2)
    not_z = double_ball_leaves(s - 2, t) + double_ball_leaves(s, t - 1)
    return max(1, double_ball_leaves(s - 1, t) + 2 * max(not_y, not_z))


def _best_radius(m: int, t: int) -> int:
    """A tie goes to the larger s, since a search can fail early and an enumeration cannot."""
    # Past s = m one search already costs more than the 3^m searches of s = 0.
    radii = list(range(m, -1, -1))
    if m + t > EXACT_RADIUS:  # the best blocks have 8 digits, and radius 1 or 2
        radii = [m // 4 + 1, m // 4, m // 8 + 1, m // 8, 0]
    return min(radii, key=lambda s: _leaves(m, s, t))


def _leaves(m: int, s: int, t: int) -> int:
    return _size(m, s) * double_ball_leaves(s, t)


@cache
def _size(m: int, s: int) -> int:
    return TernaryCode(m, s).size
