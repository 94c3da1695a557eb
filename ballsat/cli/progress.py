"""A bar and a line of counts on a terminal, for runs that take more than a second."""

from __future__ import annotations

import math
import time
from collections import deque
from typing import TYPE_CHECKING

from ballsat.cli import console
from ballsat.cli.report import headline
from ballsat.cli.signals import SIGNALS

if TYPE_CHECKING:
    from rich.live import Live

    from ballsat.questions.question import Question

BAR = 20  # columns
SPANS = {"years": 31_557_600, "days": 86_400, "h": 3600, "min": 60, "s": 1}


class Progress:
    def __init__(self) -> None:
        self.live: Live | None = None
        self.due = SIGNALS.started + 1
        self.samples = deque([(SIGNALS.started, 0.0)], 600)  # the time and the estimate

    def show(self, question: Question) -> None:
        now = time.monotonic()
        if now < self.due:
            return
        self.due = now + 0.2
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        pieces = [f"{now - SIGNALS.started:.0f} s"]
        if (done := question.progress()) is not None:
            pieces[0] += f" {self._bar(now, min(done, 1))}"
        for lane, counts in question.lane_counts().items():
            count, noun = headline(counts)
            pieces.append(f"{lane} {count:,} {noun}")
        if not self.live:
            self.live = Live(
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            console.before_writing.append(self.close)
            self.live.start()
        self.live.update(Text(" | ".join(pieces), no_wrap=True, overflow="ellipsis"), refresh=True)

    def _bar(self, now: float, done: float) -> str:
        """The time left is at the recent pace. A model may end the run much sooner."""
        self.samples.append((now, done))
        then, before = self.samples[0]
        bar = f"[{'#' * round(BAR * done):{BAR}}] {done:.0%}"
        left = (1 - done) * (now - then) / (done - before) if done > before else math.inf
        if left > 100 * SPANS["years"]:
            return f"{bar}, no end in sight"
        unit = next((unit for unit, seconds in SPANS.items() if left >= 2 * seconds), "s")
        return f"{bar}, {left / SPANS[unit]:.0f} {unit} left"

    def close(self) -> None:
        """Erase the line, so that other output starts on a clean one."""
        if self.live:
            console.before_writing.clear()
            self.live.stop()
            self.live = None
