"""`ballsat batch` solves many files, and scores the run."""

from __future__ import annotations

import os
import re
from contextlib import ExitStack
from pathlib import Path

import click

from ballsat.cli import options
from ballsat.cli.console import warn
from ballsat.cli.runners import Terms, run_all
from ballsat.cli.scoreboard import HEADER, Scoreboard
from ballsat.cli.session import stoppably
from ballsat.cli.signals import SIGNALS
from ballsat.core.processors import cores
from ballsat.errors import InputError, Stopped
from ballsat.formats.source import name_of
from ballsat.formats.targets import claim, streaming
from ballsat.race.lanes import SOLVE_METHODS

_FORMULA = r"(?i)[^.].*\.((cnf|dimacs)(\.txt)?|((cnf|dimacs)\.)?(gz|xz|bz2|lzma|zip))"


@click.command()
@click.argument(
    "paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(readable=False)
)
@options.method(SOLVE_METHODS, "All lanes together, one lane, or one of the paper's baselines.")
@click.option(
    "-j",
    "--jobs",
    "--threads",
    type=options.NATURAL,
    metavar="N",
    default=1,
    help="Solve N files at a time; 0 is one a core.",
)
@options.file_option("--csv", help="Write a row for each file.")
@options.time_limit("Stop each file after this much wall-clock time; 0 is no limit.")
@click.option("-q", "--quiet", is_flag=True, help="Print only the closing table.")
@options.reading
@options.cross_checking
@options.with_flags
def batch(
    paths: tuple[str, ...], method: str, jobs: int, csv: Path | None, flags: options.Flags
) -> int:
    """Solve many files, and score the run.

    Folders are searched for .cnf, .dimacs and compressed files. Exits 1 if a file was bad, 3 if a
    cross-check disagreed, and otherwise 0.

    \b
    Example:
      ballsat batch benchmarks/ -t 60 -j 4 --csv results.csv
    """
    options.check_strictness(flags.strict, flags.relaxed)
    terms = Terms(method, flags.seconds, flags.strict, flags.relaxed, options.peer(flags))
    with SIGNALS.stoppable():
        files = list(dict.fromkeys(file for path in paths for file in _files(path)))
    if csv:
        claim(csv, "table", files)
    with ExitStack() as resources:
        table = resources.enter_context(streaming(csv, "the table", HEADER)) if csv else None
        board = resources.enter_context(Scoreboard(len(files), terms, table, flags.quiet))
        try:
            for row in stoppably(run_all(files, terms, jobs or cores(), resources)):
                board.note(row)
        except Stopped as stop:
            board.reason = str(stop)
    return board.finish()


def _files(path: str) -> list[str]:
    """A folder that cannot be read is listed as a file, so that it gets its row."""
    if path in ("-", ""):
        raise click.UsageError("batch reads files and folders; name them")
    if not os.path.isdir(path):  # noqa: PTH112 - unlike pathlib's, it never raises
        return [path]
    files: list[str] = []
    faults: list[OSError] = []
    others = 0
    seen = set()
    for folder, inner, names in os.walk(path, onerror=faults.append, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            inner.clear()
            continue
        seen.add(real)
        inner[:] = sorted(name for name in inner if not name.startswith((".", "__MACOSX")))
        found = [str(Path(folder, name)) for name in names if re.fullmatch(_FORMULA, name, re.S)]
        files += found
        others += sum(not name.startswith(".") for name in names) - len(found)
    files += [fault.filename for fault in faults]
    if not files:
        raise InputError(f"{name_of(path)}: it has no .cnf or .dimacs file; name the files")
    if others:
        warn(f"{name_of(path)}: files not named like formulas are passed over ({others} in all)")
    return sorted(files)
