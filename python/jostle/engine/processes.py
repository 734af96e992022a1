"""Shares work that holds the GIL among copies of this process."""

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
Work = Callable[[Sequence[int]], Iterator[T]]  # gives an outcome for each number, in order


def _serve(work: Work[T], numbers: range, sender: Connection, others: list[Connection]) -> None:
    """It ends at its next outcome if the parent is gone, and leaves any error to the parent."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.freeze()  # a search for cycles would touch, and so copy, all of the parent's memory
    for receiver in others:
        receiver.close()
    with suppress(Exception):
        for pair in zip(numbers, work(numbers), strict=True):
            sender.send(pair)


def _can_fork() -> bool:
    """Another thread may hold a lock that the copy would wait for."""
    alone = threading.active_count() == 1 and not multiprocessing.current_process().daemon
    return sys.platform == "linux" and alone


@contextmanager
def shared_out(work: Work[T], count: int, processes: int) -> Iterator[Iterator[tuple[int, T]]]:
    """Each number below `count` with its outcome, in any order.

    What no copy delivers is done here, so a failure is raised as if there were no copies.
    """
    context, receivers, copies = multiprocessing.get_context("fork"), list[Connection](), []

    def outcomes() -> Iterator[tuple[int, T]]:
        left = set(range(count))
        while receivers:
            ready = wait(receivers)
            for receiver in [each for each in receivers if each in ready]:
                try:
                    number, outcome = receiver.recv()
                except (EOFError, OSError):
                    receivers.remove(receiver)
                    continue
                left.remove(number)
                yield number, outcome
        yield from zip(sorted(left), work(sorted(left)), strict=True)

    try:
        with suppress(OSError):  # too little memory, or too many processes
            for first in range(processes if processes > 1 and _can_fork() else 0):
                receiver, sender = context.Pipe(duplex=False)
                receivers.append(receiver)
                given = work, range(first, count, processes), sender, receivers
                with sender:
                    (copy := context.Process(target=_serve, args=given, daemon=True)).start()
                copies.append(copy)
        yield outcomes()
    finally:
        for copy in copies:
            copy.kill()
            copy.join()
