"""Runs work on threads, a limited distance ahead of the code that takes the results."""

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
    """Check a number of threads. None stands for every processor that this process may use."""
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
    wait_at_end: bool = False,
) -> Generator[Result, None, None]:
    """Yield the results of `work` in order, with up to `ahead` items in progress a thread.

    The calling thread does only the items that are `quick`, so it sees Ctrl-C however long a kernel
    runs. If `size` gives an item's bytes, no more items are in progress than the memory holds, but
    always at least one. If `work` raises MemoryError, `again` does that item once nothing else is
    running. If the caller stops early, running items are waited for only with `wait_at_end`.
    """
    pool = ThreadPoolExecutor(threads, "jostle")
    pending: deque[tuple[Item, Future[Result]]] = deque()
    sizes: deque[int] = deque()
    free_bytes = available_memory() if size else 0

    def take_oldest() -> Result:
        nonlocal free_bytes
        item, future = pending[0]
        if again and isinstance(future.exception(), MemoryError):
            del future, pending[0]  # Its traceback holds the arrays of the failed attempt.
            wait([other for _, other in pending])
            gc.collect()
            future = pool.submit(again, item)
            pending.appendleft((item, future))
        result = future.result()
        # The item is pending until it is done, or else Ctrl-C would wait for the last one.
        pending.popleft()
        free_bytes += sizes.popleft()
        return result

    try:
        for item in items:
            if quick(item):
                while pending:
                    yield take_oldest()
                yield (again or work)(item)
                continue
            needed = size(item) if size else 0
            while pending and needed > free_bytes:
                yield take_oldest()
            pending.append((item, pool.submit(work, item)))
            sizes.append(needed)
            free_bytes -= needed
            if len(pending) >= ahead * threads:
                yield take_oldest()
        while pending:
            yield take_oldest()
    finally:
        pool.shutdown(wait=wait_at_end or not pending, cancel_futures=True)


@contextmanager
def in_background(items: Iterable[Item], threads: int) -> Iterator[Iterable[Item]]:
    """Produce the items on a second thread, if there is one, while the block does other work."""
    if threads == 1:
        yield items
        return
    pool = ThreadPoolExecutor(1, "jostle")
    future = pool.submit(copy_context().run, lambda: list(items))
    try:
        # The generator waits for the thread only when the first item is asked for.
        yield (item for done in [future] for item in done.result())
    finally:
        pool.shutdown(wait=False)
