"""Start-up time, and the parser."""

from __future__ import annotations

import sys
from pathlib import Path

from benchmarks.formulas import uniform
from benchmarks.harness import BALLSAT, Command, header, medians, row


def startup(_files: Path) -> None:
    baseline = [sys.executable, "-c", "import numpy, click"]
    ours, imports = medians([[*BALLSAT, "solve", uniform(20, 3, 4.26)], baseline], 41)
    header("Solving 20 variables, s", "Importing numpy and click, s", "Ratio")
    row(ours.seconds, imports.seconds, ours.seconds / imports.seconds)


def only_parse(path: Path) -> Command:
    return [sys.executable, "-c", "import sys, ballsat; ballsat.read_dimacs(sys.argv[1])", path]


def parsing(_files: Path) -> None:
    script = "import sys, pysat.formula; pysat.formula.CNF(from_file=sys.argv[1])"
    [idle] = medians([only_parse(uniform(20, 3, 4.26))], 9)
    header("Clauses", "MB", "s", "Past start-up, ns a byte", "Speed over PySAT's", "Peak over size")
    for variables in (10**5, 10**6):
        path = uniform(variables, 3, 4.0)
        size = path.stat().st_size / 1e6
        ours, theirs = medians([only_parse(path), [sys.executable, "-c", script, path]], 9)
        pace = (ours.seconds - idle.seconds) * 1000 / size
        speed = theirs.seconds / ours.seconds
        row(f"{4 * variables:,}", size, ours.seconds, pace, speed, ours.megabytes / size)
