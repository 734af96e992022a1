"""Shares work that holds the GIL among forked copies of this process."""

import gc
import multiprocessing
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from typing import TypeVar

T = TypeVar("T")
Work = Callable[[Sequence[int]], Iterator[T]]  # It yields an outcome for each number, in order.


def _serve(work: Work[T], numbers: range, sender: Connection, others: list[Connection]) -> None:
    """Send each number with its outcome to the parent process.

    The child ends at its next outcome if the parent is gone. After an error it ends silently, and
    the parent repeats the work.
    """
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.freeze()  # A search for cycles would touch, and so copy, all of the parent's memory.
    for receiver in others:
        receiver.close()
    with suppress(Exception):
        for pair in zip(numbers, work(numbers), strict=True):
            sender.send(pair)


def _can_fork() -> bool:
    """Return whether forking is safe. Another thread may hold a lock that a child would need."""
    alone = threading.active_count() == 1 and not multiprocessing.current_process().daemon
    return sys.platform == "linux" and alone


@contextmanager
def map_on_processes(
    work: Work[T], count: int, processes: int
) -> Iterator[Iterator[tuple[int, T]]]:
    """Give an iterator of each number below `count` with its outcome, in any order.

    This process does the work that no child delivers, so an error is raised as if there were no
    children.
    """
    context = multiprocessing.get_context("fork")
    receivers: list[Connection] = []
    children = []

    def outcomes() -> Iterator[tuple[int, T]]:
        remaining = set(range(count))
        while receivers:
            ready = wait(receivers)
            for receiver in [pipe for pipe in receivers if pipe in ready]:
                try:
                    number, outcome = receiver.recv()
                except (EOFError, OSError):
                    receivers.remove(receiver)
                    continue
                remaining.remove(number)
                yield number, outcome
        yield from zip(sorted(remaining), work(sorted(remaining)), strict=True)

    try:
        with suppress(OSError):  # There is too little memory, or there are too many processes.
            for first in range(processes if processes > 1 and _can_fork() else 0):
                receiver, sender = context.Pipe(duplex=False)
                receivers.append(receiver)
                arguments = work, range(first, count, processes), sender, receivers
                child = context.Process(target=_serve, args=arguments, daemon=True)
                with sender:
                    child.start()
                children.append(child)
        yield outcomes()
    finally:
        for child in children:
            child.kill()
            child.join()
