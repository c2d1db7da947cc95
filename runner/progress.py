"""A bar with the time left on a terminal, and an occasional line in a log file."""

import contextlib
import logging
import time
from collections.abc import Callable, Iterator

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

log = logging.getLogger(__name__)

_SECONDS_BETWEEN_LINES = 20


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


@contextlib.contextmanager
def showing_progress(title: str, total: float) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the amount of work just done."""
    console = Console(stderr=True)
    columns = (TextColumn(title, markup=False), BarColumn(), TaskProgressColumn())
    # No redirection of stdout: it would take the prompt of a debugger too.
    bar = Progress(
        *columns,
        TimeRemainingColumn(elapsed_when_finished=True),
        console=console,
        redirect_stdout=False,
        speed_estimate_period=300,
        auto_refresh=False,
    )
    task = bar.add_task(title, total=total)
    shown = time.monotonic()

    def advance(amount: float) -> None:
        nonlocal shown
        bar.advance(task, amount)
        if time.monotonic() - shown < (0.2 if console.is_terminal else _SECONDS_BETWEEN_LINES):
            return
        shown, state = time.monotonic(), bar.tasks[0]
        if console.is_terminal:
            bar.refresh()
        elif state.time_remaining is not None:
            log.info(f"{title}: {state.percentage:.0f}%, {duration(state.time_remaining)} left")

    if not console.is_terminal:
        log.info(title)
    with bar if console.is_terminal else contextlib.nullcontext():
        yield advance
        bar.update(task, completed=total)
