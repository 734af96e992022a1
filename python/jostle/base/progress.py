"""Shows a progress bar on standard error, if that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock


@contextmanager
def progress_bar(title: str, total: int | None, wanted: bool) -> Iterator[Callable[[float], None]]:
    """Yield a function that advances the bar by a number of items, or a fraction of one."""
    if not (wanted and sys.stderr.isatty()):
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=total)
        lock, done, furthest = Lock(), 0.0, 0.0

        def advance(items: float) -> None:
            nonlocal done, furthest
            with lock:  # A fraction is taken back before its item counts, which must not show.
                done += items
                furthest = max(furthest, round(done, 6))
                bar.update(task, completed=furthest)

        yield advance
