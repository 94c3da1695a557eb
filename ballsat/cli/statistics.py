"""The profile of `--statistics` and `--stats`: each lane's and technique's time, work and finds."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ballsat.core.profile import Account, LaneProfile

RATES = "conflicts", "propagations"
MEANS = {"learnt_literals": "mean size", "learnt_glue": "mean glue"}  # of the learnt clauses
ROW, WIDTH, INDENT = "{:<20} {:>10} {:>7} {:>20}", 78, "      "


def as_json(profile: dict[str, LaneProfile]) -> dict[str, Any]:
    return {
        lane: _figures(total) | {"techniques": {n: _figures(a) for n, a in techniques.items()}}
        for lane, (total, techniques) in profile.items()
    }


def as_lines(profile: dict[str, LaneProfile], seconds: float) -> Iterator[str]:
    """The slowest first. `seconds` is the whole run's."""
    yield ROW.format("profile", "seconds", "share", "work")
    for lane, (total, techniques) in sorted(profile.items(), key=lambda x: -x[1].total.seconds):
        yield from _rows(lane, total, seconds)
        for name, account in sorted(techniques.items(), key=lambda x: -x[1].seconds):
            yield from _rows(f"  {name}", account, seconds)
    rest = seconds - sum(each.total.seconds for each in profile.values())
    yield ROW.format("outside the lanes", f"{rest:.3f}", f"{rest / seconds:.1%}", "").rstrip()


def _figures(account: Account) -> dict[str, Any]:
    finds = {name: count for name, count in account.finds.items() if count}
    rates = {
        f"{name}_per_second": round(finds[name] / account.seconds)
        for name in RATES
        if name in finds and account.seconds > 0
    }
    return {"seconds": round(account.seconds, 6), "work": account.work, **finds, **rates}


def _rows(name: str, account: Account, seconds: float) -> Iterator[str]:
    share = f"{account.seconds / seconds:.1%}"
    yield ROW.format(name, f"{account.seconds:.3f}", share, f"{account.work:,}")
    line = ""
    for phrase in _phrases(account):
        if len(f"{INDENT}{line}, {phrase},") > WIDTH:
            yield f"{INDENT}{line},"
            line = ""
        line += f", {phrase}" if line else phrase
    if line:
        yield INDENT + line


def _phrases(account: Account) -> Iterator[str]:
    figures = _figures(account)
    for name in account.finds:
        if name not in figures:
            continue
        if name in MEANS:
            yield f"{MEANS[name]} {figures[name] / figures['conflicts']:.1f}"
        elif rate := figures.get(f"{name}_per_second"):
            yield f"{figures[name]:,} {name} ({rate:,} a second)"
        else:
            yield f"{figures[name]:,} {name.replace('_', ' ')}"
