"""A run's statistics, as `c` lines and as JSON."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ballsat.cover.bounds import Count
from ballsat.formats.source import write_error


def describe(stats: dict[str, Any]) -> Iterator[str]:
    if "parts" in stats:
        parts = f" in the largest of {stats['parts']} parts" if stats["parts"] > 1 else ""
        yield f"code: {_count(stats, 'code_size')} words, radius {stats['radius']}{parts}"
        if stats["width"] > 3:
            yield (
                f"clauses of width {stats['width']} need k-way branching: the asymptotic bound is "
                f"{stats['asymptotic_base']:.3f}^n"
            )
    if "leaf_bound" in stats:
        bound = _count(stats, "leaf_bound")
        yield f"leaves: {stats.get('leaves', 0):,} visited, certified bound {bound}"
    for lane, counts in stats.get("lanes", {}).items():
        shown = (f"{n:,} {key.replace('_', ' ')}" for key, n in counts.items() if key != "rules")
        yield f"{lane}: {', '.join(shown)}"
    if stats["answered_by"]:
        yield f"answered by {stats['answered_by']}"
    else:
        yield f"stopped: {stats['reason']}"
    if stats.get("distance") is not None:
        yield f"distance {stats['distance']}"
    if stats.get("lower_bound") is not None:
        yield f"lower bound {stats['lower_bound']}"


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
