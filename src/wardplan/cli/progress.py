"""Progress on standard error: a bar in a terminal, and a line for each long stage elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

_QUIET_SECONDS = 3.0


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    console = Console(stderr=True)
    if not console.is_terminal:
        yield _lines()
        return
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Starting", total=1.0)
        # Short of 1, since a finished task stops its clock.
        yield lambda stage, done: bar.update(task, description=stage, completed=min(done, 0.999))


def _lines() -> Callable[[str, float], None]:
    said, last = "", time.monotonic()

    def progress(stage: str, done: float) -> None:
        nonlocal said, last
        if time.monotonic() - last > _QUIET_SECONDS * (1 if stage != said else 5):
            said, last = stage, time.monotonic()
            print(f"{stage}: {done:.0%}", file=sys.stderr, flush=True)

    return progress
