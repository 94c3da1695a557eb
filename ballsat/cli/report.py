"""A run's statistics, as `c` lines and as JSON."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ballsat.cover.bounds import Count
from ballsat.formats.source import write_error

UNSHOWN = ("rules", "uncut_balls")
REFUTATIONS = {
    "uncut ball": "refuted by one uncut ball: its search never needed the radius",
    "whole code": "refuted by the whole code: no ball holds a model",
}


def describe(stats: dict[str, Any]) -> Iterator[str]:
    if "parts" in stats:
        parts = f" in the largest of {stats['parts']} parts" if stats["parts"] > 1 else ""
        yield f"code: {_count(stats, 'code_size')} words, radius {stats['radius']}{parts}"
        if stats["width"] > 3 and _is_bounded(stats):
            yield (
                f"clauses of width {stats['width']} need k-way branching: the asymptotic bound is "
                f"{stats['asymptotic_base']:.3f}^n"
            )
    if "leaf_bound" in stats:
        bound = f", certified bound {_count(stats, 'leaf_bound')}" if _is_bounded(stats) else ""
        yield f"leaves: {stats.get('leaves', 0):,} visited{bound}"
    for lane, counts in stats.get("lanes", {}).items():
        shown = (
            f"{n:,} {key.replace('_', ' ')}"
            for key, n in counts.items()
            if n and key not in UNSHOWN
        )
        yield f"{lane}: {', '.join(shown)}"
    if stats.get("refutation"):
        yield REFUTATIONS[stats["refutation"]]
    if stats.get("proof") is False:
        yield "there is no proof: the covering argument has no DRAT form; use --method auto for one"
    if stats["answered_by"]:
        yield f"answered by {stats['answered_by']}"
    else:
        yield f"stopped: {stats['reason']}"
    if stats.get("distance") is not None:
        yield f"distance {stats['distance']}"
    if stats.get("lower_bound") is not None:
        yield f"lower bound {stats['lower_bound']}"


def _is_bounded(stats: dict[str, Any]) -> bool:
    """A bound above 2^n, as a poor radius gives, is worth no claim."""
    log10 = stats["leaf_bound_log10"]
    return log10 is not None and log10 <= stats["variables"] * math.log10(2) * (1 + 1e-12) + 1e-8


def _count(stats: dict[str, Any], name: str) -> str:
    value = stats[name]
    return str(Count.of(value)) if isinstance(value, int) else str(value).lower()


def write_stats(path: Path, stats: dict[str, Any]) -> None:
    import json

    # JSON's numbers have no limit but json's floats do, so Decimals pass through as marked text.
    text = json.dumps(stats, indent=2, default=lambda number: f"\0{number}")
    write_file(path, re.sub(r'"\\u0000([0-9.E+]+)"', r"\1", text) + "\n")


def write_file(path: Path, text: str) -> None:
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise write_error(path, "it", error) from None
