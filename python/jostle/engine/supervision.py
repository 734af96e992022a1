"""A `Supervision` lets a batch follow the core's work on its threads, and stop it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from jostle import _core


class Stopped(BaseException):
    """The batch has ended. It is no Exception, so that it is not taken for one trip's failure."""


class Supervision:
    """While the `with` block of this object lasts, threads may work under `watching`.

    `folder` takes the temporary files of long trips. `advance` moves the progress bar by a number
    of trips, which may be a fraction.
    """

    def __init__(self, folder: Path, advance: Callable[[float], None]) -> None:
        self._folder, self._advance = folder, advance
        self.stopped = False

    def __enter__(self) -> "Supervision":
        return self

    def __exit__(self, *_: object) -> None:
        self.stopped = True

    @contextmanager
    def watching(self, first: float = 0, last: float = 1) -> Iterator[None]:
        """Show the progress within one trip, and raise `Stopped` once the batch has ended.

        The work of the block lies between the shares `first` and `last` of the trip.
        The core reports about ten times a second. In the main thread, Python then sees Ctrl-C too.
        """
        shown = 0.0

        def report(share: float) -> None:
            nonlocal shown
            if self.stopped:
                raise Stopped
            reached = first + share * (last - first)
            self._advance(reached - shown)
            shown = reached

        try:
            with _core.Supervisor(report, self._folder):
                yield
        finally:
            if shown:
                self._advance(-shown)  # The caller counts the finished trip.
