"""Runs one search command: reads the formula, searches, and prints the answer."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from ballsat.cli import options
from ballsat.cli.console import tell, warn, write
from ballsat.cli.report import describe, write_stats
from ballsat.cli.signals import SIGNALS
from ballsat.cli.status import StatusLines
from ballsat.cli.usage import Usage
from ballsat.core.memory import MB, MEMORY, MemoryLimit
from ballsat.errors import MEMORY_LIMIT, OUT_OF_MEMORY, Stopped
from ballsat.formats import scanner
from ballsat.formats.output import comment, value_lines
from ballsat.formats.source import name_of
from ballsat.result import Result
from ballsat.version import VERSION

if TYPE_CHECKING:
    from ballsat.cli.crosscheck import CrossCheck
    from ballsat.core.formula import Formula
    from ballsat.formats.names import NamedFormula
    from ballsat.questions.question import Question

EXIT_CODES = {"UNKNOWN": 0, "SATISFIABLE": 10, "UNSATISFIABLE": 20, "OPTIMUM FOUND": 30}
DISAGREEMENT = 3
T = TypeVar("T")


class Session:
    """`paths` are the other files that the run uses. `peer` is the solver that cross-checks."""

    def __init__(self, file: str, paths: list[str | Path | None], flags: options.Flags) -> None:
        self.reader = options.reader(file, flags.strict, flags.relaxed)
        self.flags, self.peer = flags, options.peer(flags)
        if flags.stats:
            from ballsat.formats.targets import claim

            claim(flags.stats, "statistics", [file, *paths])
        if flags.seconds is not None:
            SIGNALS.limit(flags.seconds)
        self.resources, self.checking = ExitStack(), ExitStack()
        self.usage = Usage()
        # Status lines are left out where the terminal that shows the output has the bar.
        is_log = not (flags.quiet or (os.isatty(1) and os.isatty(2)))
        self.status = StatusLines(self.comment) if is_log else None
        self.question: Question | None = None
        self.check: CrossCheck | None = None
        if scanner.__file__.endswith(".py"):
            warn("running slowly, without compiled kernels; install a C compiler and reinstall")

    def read(self) -> Formula:
        return self._announce(self.reader.read())

    def read_named(self) -> NamedFormula:
        formula = self.reader.read_named()
        self._announce(formula)
        return formula

    def _announce(self, formula: Formula) -> Formula:
        self.comment(
            f"ballsat {VERSION} read {name_of(self.reader.path)}: "
            f"{formula.variables} variables, {len(formula)} clauses"
        )
        return formula

    def comment(self, text: str) -> None:
        if not self.flags.quiet:
            write(comment(text))

    def cross_check(self, name: str, opinion: Callable[[], tuple[str, int | None]]) -> None:
        from ballsat.cli.crosscheck import CrossCheck

        self.check = CrossCheck(name, opinion, self.checking)

    def run(
        self,
        prepare: Callable[[], Question],
        epilogue: Callable[[Result], Iterator[str]] = lambda _: iter(()),
        deliver: Callable[[Result], None] = lambda _: None,
    ) -> int:
        """`prepare` reads the input and sets up the question. `epilogue` follows the model.

        `deliver` writes files. It comes before the answer, which is not given if it fails.
        """
        with self.checking:
            with self.resources:
                result = self._search(prepare)
            verdict = self._compare(result)
        MEMORY.limit = math.inf  # to let it report
        if verdict == "disagrees":  # one of the two is wrong, so neither answer is printed
            result = Result("UNKNOWN", None, result.stats | {"status": "UNKNOWN"})
        deliver(result)
        self._print(result, epilogue)
        self._close(result, verdict)
        return DISAGREEMENT if verdict == "disagrees" else EXIT_CODES[result.status]

    def _print(self, result: Result, epilogue: Callable[[Result], Iterator[str]]) -> None:
        for line in describe(result.stats):
            self.comment(line)
        if MEMORY.given_up:
            self.comment(f"given up to save memory: {', '.join(MEMORY.given_up)}")
        if result.conflict:
            self.comment(f"conflict: {' '.join(map(_choice, result.conflict))}")
        elif result.conflict is not None:
            self.comment("the formula has no model, whatever is assumed")
        write(f"s {result.status}\n".encode())
        if result.values is not None:
            for lines in () if self.flags.no_model else value_lines(result.values):
                write(lines)
            if not self.flags.quiet:
                write(b"".join(map(comment, epilogue(result))))

    def _close(self, result: Result, verdict: str | None) -> None:
        """The profile, the closing line and the file of statistics."""
        totals = self.usage.totals()
        if self.flags.statistics or self.flags.stats:
            from ballsat.cli.statistics import as_json, as_lines

            profile = self.question.profile() if self.question else {}
            for line in as_lines(profile, totals.seconds) if self.flags.statistics else ():
                self.comment(line)
            if self.flags.stats:
                more = {**totals._asdict(), "cross_check": verdict, "profile": as_json(profile)}
                write_stats(self.flags.stats, result.stats | more)
        self.comment(str(totals))

    def _search(self, prepare: Callable[[], Question]) -> Result:
        reason = None
        try:
            with ExitStack() as held, SIGNALS.stoppable():
                # Address space that is given back afterwards, to report with if memory runs out.
                held.callback([np.empty(2**23, np.uint8)].clear)
                show = self._progress(held)
                self._watch(held)
                self.question = prepare()
                for _ in self.question.steps():
                    MEMORY.watch()
                    show(self.question)
                    if self.status:
                        self.status.show(self.question)
        except Stopped as stop:
            reason = str(stop)
        except MemoryLimit:
            reason = MEMORY_LIMIT
        except MemoryError:
            reason = OUT_OF_MEMORY
        except ImportError as error:  # how a kernel fails to load when address space runs out
            if "map" not in str(error) and "memory" not in str(error):
                raise
            reason = OUT_OF_MEMORY
        if reason in (OUT_OF_MEMORY, MEMORY_LIMIT) and self.flags.quiet:
            warn(reason)
        if self.question:
            return self.question.result(reason)
        unread = dict.fromkeys(["answered_by", "variables", "clauses"])
        return Result("UNKNOWN", None, {"status": "UNKNOWN", **unread, "reason": reason})

    def _watch(self, held: ExitStack) -> None:
        """A timer looks into long steps."""
        if self.flags.megabytes:
            MEMORY.limit = MB * self.flags.megabytes
            MEMORY.measure()  # loads psutil, which a signal's handler should not have to
        if self.flags.megabytes or self.status:
            gap = MEMORY.gap if self.flags.megabytes else None
            held.enter_context(SIGNALS.watching(self._look, gap))

    def _look(self) -> str | None:
        if self.status and not self.question:
            self.status.show_phase("reading")
        return MEMORY_LIMIT if self.flags.megabytes and MEMORY.is_past_limit() else None

    def _progress(self, held: ExitStack) -> Callable[[Question], None]:
        if self.flags.quiet or not os.isatty(2):
            return lambda _: None
        from ballsat.cli.progress import Progress

        progress = Progress()
        held.callback(progress.close)
        return progress.show

    def _await_check(self) -> None:
        MEMORY.watch()
        if self.status:
            self.status.show_phase("cross-check")

    def _compare(self, result: Result) -> str | None:
        if not self.peer:
            return None
        verdict, sentence = "no verdict", "no verdict, as it was stopped"
        try:
            with ExitStack() as held, SIGNALS.stoppable():
                self._watch(held)
                if self.check:
                    verdict, sentence = self.check.compare(result, self._await_check)
        except Stopped:
            pass
        self.comment(f"cross-check: {sentence}")
        if verdict == "disagrees":
            tell(f"error: {sentence}; please report this with the formula")
        elif verdict == "no verdict" and self.flags.quiet:
            warn(f"cross-check: {sentence}")
        return verdict


def stoppably(steps: Iterator[T]) -> Iterator[T]:
    """A signal ends the search for an item, but never the caller's writing of one."""
    while True:
        with SIGNALS.stoppable():
            items = list(islice(steps, 1))
        if not items:
            return
        yield items[0]


def _choice(label: str | int) -> str:
    text = str(label)
    return f'"{text}"' if " " in text and '"' not in text else text
