"""A progress bar on standard error, shown only on a terminal and only once a run proves long."""

import sys
from time import monotonic
from typing import Any

_PATIENCE = 1.0  # seconds


class Progress:
    def __init__(self, total: int, unit: str) -> None:
        self.total = total
        self.unit = unit
        self.done = 0
        self.start = monotonic()
        self.live: Any = None

    def tick(self) -> None:
        seconds = monotonic() - self.start
        if seconds < _PATIENCE or not sys.stderr.isatty():
            return
        from rich.console import Console
        from rich.live import Live
        from rich.progress_bar import ProgressBar
        from rich.table import Table

        row = Table.grid(padding=(0, 1))
        row.add_row(
            ProgressBar(self.total, self.done, width=30),
            f"{self.done}/{self.total} {self.unit}, {seconds:.0f} s",
        )
        if self.live is None:
            # No refresh thread and no redirection, since workers are forked while the bar is up.
            self.live = Live(
                console=Console(stderr=True),
                transient=True,
                auto_refresh=False,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self.live.start()
        self.live.update(row, refresh=True)

    def advance(self) -> None:
        """Count one more as done, and clear the line for its report."""
        self.done += 1
        self.close()

    def close(self) -> None:
        if self.live is not None:
            self.live.stop()
            self.live = None
