"""What a batch shows: a line for each file, a progress bar, the CSV file and the closing table."""

from __future__ import annotations

import os
import time
from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING

from ballsat.cli.console import ERROR, INTERRUPTED, tell, warn, write
from ballsat.cli.runners import ANSWERS, TICK, Row, Terms
from ballsat.cli.session import DISAGREEMENT
from ballsat.errors import BallsatError
from ballsat.formats.output import as_cell
from ballsat.formats.source import printable

if TYPE_CHECKING:
    from rich.progress import Progress

HEADER = ",".join(Row._fields).encode() + b"\n"


class Scoreboard:
    """`table` writes to the CSV file. `reason` is why the run was stopped, if it was."""

    def __init__(
        self, files: int, terms: Terms, table: Callable[[bytes], None] | None, quiet: bool
    ) -> None:
        self.files, self.terms, self.table, self.quiet = files, terms, table, quiet
        self.rows: list[Row] = []
        self.shown = 0
        self.reason: str | None = None
        self.bar: Progress | None = None
        self.due = time.monotonic() + TICK

    def __enter__(self) -> Scoreboard:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if self.bar:
            self.bar.stop()
        if self.table and isinstance(error, BallsatError):  # the rows go with the table
            self.shown, self.quiet = 0 if self.quiet else self.shown, False
            self._show_rows()

    def note(self, row: Row | None) -> None:
        if row:
            self.rows.append(row)
            self._record([f"{cell:.6f}" if isinstance(cell, float) else cell for cell in row])
        if time.monotonic() >= self.due:
            self.due = time.monotonic() + TICK
            self._show_rows()
            if not self.quiet and os.isatty(2):
                self._show_bar()

    def finish(self) -> int:
        self._show_rows()
        counts = Counter(row.status for row in self.rows)
        checks = Counter(row.cross_check for row in self.rows)
        table = {
            "files": f"{len(self.rows)}" + f" of {self.files}" * (len(self.rows) < self.files),
            "solved": sum(counts[status] for status in ANSWERS),
            "satisfiable": counts["SATISFIABLE"],
            "unsatisfiable": counts["UNSATISFIABLE"],
            "unknown": counts["UNKNOWN"],
            "bad files": counts["ERROR"],
            "crashes": counts["CRASH"],
        }
        if self.terms.peer:
            verdicts = ("agrees", "disagrees", "no verdict")
            table["cross-check"] = ", ".join(f"{checks[word]} {word}" for word in verdicts)
        table["PAR-2"] = self._par2()
        if self.reason:
            table["stopped"] = self.reason
        lines = "".join(f"{label:<15}{value}\n" for label, value in table.items())
        write(("\n" * (not self.quiet) + lines).encode())
        if checks["disagrees"]:
            return DISAGREEMENT
        return INTERRUPTED if self.reason else ERROR if counts["ERROR"] else 0

    def _par2(self) -> str:
        """The mean time, in which an unsolved formula counts twice the limit."""
        rows, limit = [row for row in self.rows if row.status != "ERROR"], self.terms.seconds
        if not rows:
            return "none"
        if limit is None and any(row.status not in ANSWERS for row in rows):
            return "none without -t"
        total = sum(row.seconds if row.status in ANSWERS else 2 * (limit or 0) for row in rows)
        return f"{total / len(rows):.3f} s a file, {total:.3f} s in all"

    def _record(self, cells: list[str]) -> None:
        if self.table:
            self.table(",".join(as_cell(printable(cell)) for cell in cells).encode() + b"\n")

    def _show_rows(self) -> None:
        rows, self.shown = self.rows[self.shown :], len(self.rows)
        if rows and self.bar:
            self.bar.stop()
        for row in rows:
            name = printable(row.file)
            if not self.quiet:
                write(f"{row.status:<14}{row.seconds:9.3f} s  {row.lane:<10} {name}\n".encode())
            message = row.message if row.message.startswith(name) else f"{name}: {row.message}"
            if row.status in ("ERROR", "CRASH") or row.cross_check == "disagrees":
                tell(f"error: {message}")
            elif row.message and row.status in ANSWERS:
                warn(message)

    def _show_bar(self) -> None:
        if not self.bar:
            from rich import progress
            from rich.console import Console

            columns = (
                progress.BarColumn(),
                progress.MofNCompleteColumn(),
                progress.TimeElapsedColumn(),
            )
            self.bar = progress.Progress(
                *columns, console=Console(stderr=True), transient=True,
                auto_refresh=False, redirect_stdout=False, redirect_stderr=False,
            )  # fmt: skip
            self.bar.add_task("", total=self.files)
        self.bar.update(self.bar.task_ids[0], completed=len(self.rows))
        self.bar.start()
        self.bar.refresh()
