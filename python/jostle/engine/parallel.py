"""Runs work on threads, a bounded distance ahead of whoever takes the results."""

import gc
import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import copy_context
from typing import TypeVar

from jostle.base.rules import checked, whole
from jostle.engine.memory import available_memory

Item = TypeVar("Item")
Result = TypeVar("Result")


def thread_count(threads: int | None) -> int:
    """None stands for every processor that this process may use."""
    if threads is not None:
        return checked("threads", whole(1, 4096), threads)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def ordered_map(
    work: Callable[[Item], Result],
    items: Iterable[Item],
    threads: int,
    ahead: int = 2,
    quick: Callable[[Item], bool] = lambda _: False,
    size: Callable[[Item], int] | None = None,
    again: Callable[[Item], Result] | None = None,
) -> Generator[Result, None, None]:
    """Like `map`, with at most `ahead` items a thread in flight.

    The calling thread does only the `quick` ones, so it sees Ctrl-C however long a kernel runs.
    Given each one's `size` in bytes, no more are in flight than the memory holds, or else one.
    If `work` raises MemoryError, `again` does that item, once nothing else is running.
    """
    pool = ThreadPoolExecutor(threads, "jostle")
    pending: deque[tuple[Item, Future[Result]]] = deque()
    sizes: deque[int] = deque()
    room = available_memory() if size else 0

    def oldest() -> Result:
        nonlocal room
        room += sizes.popleft()
        item, future = pending.popleft()
        if again and isinstance(future.exception(), MemoryError):
            del future  # its traceback holds the arrays of the failed try
            wait([other for _, other in pending])
            gc.collect()
            future = pool.submit(again, item)
        return future.result()

    try:
        for item in items:
            if quick(item):
                while pending:
                    yield oldest()
                yield (again or work)(item)
                continue
            needed = size(item) if size else 0
            while pending and needed > room:
                yield oldest()
            pending.append((item, pool.submit(work, item)))
            sizes.append(needed)
            room -= needed
            if len(pending) >= ahead * threads:
                yield oldest()
        while pending:
            yield oldest()
    finally:
        pool.shutdown(wait=not pending, cancel_futures=True)


@contextmanager
def meanwhile(items: Iterable[Item], threads: int) -> Iterator[Iterable[Item]]:
    """Given a second thread, makes the items on it while the block does other work."""
    if threads == 1:
        yield items
        return
    pool = ThreadPoolExecutor(1, "jostle")
    future = pool.submit(copy_context().run, lambda: list(items))
    try:
        yield (item for done in [future] for item in done.result())
    finally:
        pool.shutdown(wait=False)
