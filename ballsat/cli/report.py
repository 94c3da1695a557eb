"""Turns a run's statistics into `c` lines, and into the JSON of `--stats`."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ballsat.cover.bounds import Count, rounded_up
from ballsat.race.lanes import COVERING_METHODS

HEADLINES = ("flips", "nodes", "cores", "conflicts", "guesses", "work")
UNSHOWN = ("rules", "uncut_balls")
REFUTATIONS = {
    "uncut ball": "refuted by one uncut ball: its search never needed the radius",
    "whole code": "refuted by the whole code: no ball holds a model",
}


def headline(counts: dict[str, Any]) -> tuple[int, str]:
    """The count that best shows a lane's advance, and what it counts."""
    key = next(key for key in HEADLINES if key in counts)
    return counts[key], key


def describe(stats: dict[str, Any]) -> Iterator[str]:
    """The outcome, the lanes with the winner or the busiest first, and its code if it has one."""
    winner = stats["answered_by"]
    yield f"answered by {winner}" if winner else f"stopped: {stats['reason']}"
    if stats.get("refutation"):
        yield REFUTATIONS[stats["refutation"]]
    if stats.get("proof") is False and stats.get("refutation"):
        yield "there is no proof: the covering argument has no DRAT form; use --method auto for one"
    lanes = {
        lane: each
        for lane, each in stats.get("lanes", {}).items()
        if each["work"] or lane == winner
    }
    order = sorted(lanes, key=lambda lane: (lane != winner, -lanes[lane]["work"]))
    for lane in order:
        counts = ((n, key) for key, n in lanes[lane].items() if n and key not in UNSHOWN)
        yield f"{lane}: {', '.join(f'{n:,} ' + key.replace('_', ' ') for n, key in counts)}"
    if order and order[0] in COVERING_METHODS:
        yield from _describe_code(stats)
    if stats.get("distance") is not None:
        yield f"distance {stats['distance']}"
    if stats.get("lower_bound") is not None:
        yield f"lower bound {stats['lower_bound']}"


def _describe_code(stats: dict[str, Any]) -> Iterator[str]:
    if "parts" in stats:
        parts = f" in the largest of {stats['parts']} parts" if stats["parts"] > 1 else ""
        yield f"code: {_count(stats, 'code_size')} words, radius {stats['radius']}{parts}"
        if stats["width"] > 3 and _is_bounded(stats):
            yield (
                f"clauses of width {stats['width']} need k-way branching: the asymptotic bound is "
                f"{rounded_up(stats['asymptotic_base'])}^n"
            )
    bound = f", certified bound {_count(stats, 'leaf_bound')}" if _is_bounded(stats) else ""
    yield f"leaves: {stats.get('leaves', 0):,} visited{bound}"


def _is_bounded(stats: dict[str, Any]) -> bool:
    """A bound above 2^n, as a poor radius gives, is worth no claim."""
    log10 = stats["leaf_bound_log10"]
    return log10 is not None and log10 <= stats["variables"] * math.log10(2) * (1 + 1e-12) + 1e-8


def _count(stats: dict[str, Any], name: str) -> str:
    value = stats[name]
    return str(Count.of(value)) if isinstance(value, int) else str(value).lower()


def write_stats(path: Path, stats: dict[str, Any]) -> None:
    import json

    from ballsat.formats.targets import overwrite

    # JSON's numbers have no limit but json's floats do, so Decimals pass through as marked text.
    text = json.dumps(stats, indent=2, default=lambda number: f"\0{number}")
    text = re.sub(r'"\\u0000([0-9.E+]+)"', r"\1", text)
    overwrite(path, f"{text}\n".encode(), "the statistics")
