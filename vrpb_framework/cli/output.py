"""Messages, progress and exit statuses. Only results go to standard output."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console

from ..policies.registry import installed
from ..reporting.terminal.console import literal

POLICY_FAILED = 1
BAD_INPUT = 2

_QUIET_SECONDS = 10

Report = Callable[[str, int, int | None], None]
"""Told what is being done, how much is done, and of how much."""


def say(message: str, style: str = "") -> None:
    console = Console(stderr=True)
    console.print(literal(console, message, style), soft_wrap=True)


def show_warning(message: Warning | str, *_: object, **__: object) -> None:
    """Stand in for `warnings.showwarning`: the line of code means nothing to a command's user."""
    say(f"warning: {message}", "yellow")


def load_plugins() -> None:
    """Load the plugins, and report those that are broken."""
    with stdout_guarded():
        problems = installed().problems
    for problem in problems:
        show_warning(problem)


def debug_workers(debug: bool) -> None:
    """Have worker processes print where they were if they crash."""
    if debug:
        os.environ["PYTHONFAULTHANDLER"] = "1"


@contextmanager
def stdout_guarded() -> Iterator[None]:
    """Send to standard error whatever a plugin prints, from Python or from C."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(saved, 1)
        os.close(saved)


@contextmanager
def progress() -> Iterator[Report]:
    """Show a live bar in a terminal, and elsewhere a line now and then."""
    console = Console(stderr=True)
    pace, last = _Pace(), time.monotonic()

    def now_and_then(text: str, done: int, total: int | None) -> None:
        nonlocal last
        line = text + pace.of(done, total)
        if time.monotonic() - last > _QUIET_SECONDS:
            last = time.monotonic()
            say(line)

    if not console.is_terminal:
        yield now_and_then
        return
    from rich import progress as bars

    columns = (
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(bar_width=20),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as shown:
        task = shown.add_task("", total=None)

        def report(text: str, done: int, total: int | None) -> None:
            text = literal(console, text + pace.of(done, total)).plain
            shown.update(task, description=text, completed=done, total=total)

        yield report


class _Pace:
    """Tells the time left from the work done since the first report."""

    _first: tuple[float, int] | None = None

    def of(self, done: int, total: int | None) -> str:
        if total is None:
            return ""
        self._first = self._first or (time.monotonic(), done)
        since, before = self._first
        if done == before:
            return f" {done}/{total}"
        left = round((time.monotonic() - since) / (done - before) * (total - done))
        return f" {done}/{total}, {left // 3600}:{left // 60 % 60:02}:{left % 60:02} left"
