"""A progress bar for runs that turn out long, on a terminal only."""

import sys
import time
from typing import Any

_PATIENCE = 2.0  # seconds


class ProgressBar:
    def __init__(self, title: str) -> None:
        self._title, self._began = title, time.monotonic()
        self._bar: Any = None

    def show(self, share: float) -> None:
        if self._bar is None:
            if time.monotonic() - self._began < _PATIENCE or not (sys.stderr and sys.stderr.isatty()):
                return
            from rich.console import Console
            from rich.markup import escape
            from rich.progress import Progress

            self._bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            self._task = self._bar.add_task(escape(self._title), total=1.0)
            self._bar.start()
        self._bar.update(self._task, completed=share)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.stop()
