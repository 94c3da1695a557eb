"""A line of progress on a terminal, for runs that take more than a second."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from ballsat.cli import console
from ballsat.cli.signals import SIGNALS

if TYPE_CHECKING:
    from rich.live import Live

    from ballsat.questions.question import Question

HEADLINES = ("balls", "flips", "nodes", "conflicts", "cores", "guesses")


class Progress:
    def __init__(self) -> None:
        self.live: Live | None = None
        self.due = SIGNALS.started + 1

    def show(self, question: Question) -> None:
        now = time.monotonic()
        if now < self.due:
            return
        self.due = now + 0.2
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        pieces = [f"{now - SIGNALS.started:.0f} s"]
        for lane, counts in question.lane_counts().items():
            key = next(key for key in (*HEADLINES, "work") if key in counts)
            pieces.append(f"{lane} {counts[key]:,} {key}")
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

    def close(self) -> None:
        """Erase the line, so that other output starts on a clean one."""
        if self.live:
            console.before_writing.clear()
            self.live.stop()
            self.live = None
