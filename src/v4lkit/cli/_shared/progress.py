"""Progress on standard error: a live bar on a terminal, and now and then a line elsewhere."""

import sys
import threading
from collections.abc import Callable
from typing import NamedTuple

from ..._text import printable

_FIRST_DELAY = 0.3
_BAR_INTERVAL = 0.1
_LINE_INTERVAL = 2.0


class Status(NamedTuple):
    text: str
    done: float
    total: float | None


class Progress:
    """Asks `status` from a thread of its own. A job that ends soon never pays for loading rich."""

    def __init__(self, status: Callable[[], Status], quiet: bool) -> None:
        self._status, self._quiet = status, quiet
        self._ended = threading.Event()
        show = self._show_bar if sys.stderr.isatty() else self._show_lines
        self._thread = threading.Thread(target=show, name="v4lkit progress", daemon=True)

    def __enter__(self) -> None:
        if not self._quiet:
            self._thread.start()

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        if not self._quiet:
            self._thread.join()

    def _show_lines(self) -> None:
        while not self._ended.wait(_LINE_INTERVAL):
            say(self._status().text)

    def _show_bar(self) -> None:
        if self._ended.wait(_FIRST_DELAY):
            return
        from rich import progress
        from rich.console import Console

        with progress.Progress(
            progress.BarColumn(bar_width=20),
            progress.TextColumn("{task.description}", markup=False),
            progress.TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
        ) as bar:
            task = bar.add_task("", total=None)
            while not self._ended.wait(_BAR_INTERVAL):
                text, done, total = self._status()
                bar.update(task, description=printable(text), completed=done, total=total)
                bar.refresh()


def say(text: str) -> None:
    sys.stderr.write(printable(text) + "\n")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
