"""A method's part in a batch: its `step.py`, with the job's settings."""

from collections.abc import Callable
from typing import NamedTuple

from jostle import _core
from jostle.methods import METHODS
from jostle.settings import Settings
from jostle.signal.streams import Streams
from jostle.storage.layout import Layout, Parts
from jostle.trip import Trip


class Native(NamedTuple):
    """A step again, in the core, for trips whose recorded `linear` is plain. See `plain_trips`."""

    kernel: _core.TripKernel
    # Given a trip's quality, the settings, its duration, and these columns of the first table.
    flag: Callable[..., None]
    columns: tuple[str, ...]


class Step:
    def __init__(self, name: str, settings: Settings) -> None:
        module = METHODS[name].part("step")
        assert module
        self._run = module.run
        self.layouts: list[Layout] = module.layouts(settings)
        # It needs no other stream if `linear` was recorded, and may call `free_total`.
        self.only_linear: bool = getattr(module, "ONLY_LINEAR", False)
        self.after_total: bool = getattr(module, "AFTER_TOTAL", False)  # it can run after that
        self.location: bool = getattr(module, "LOCATION", False)  # it reads `trip.location`
        self.native: Callable[[Settings], Native] | None = getattr(module, "native", None)
        self.keeps_a_series = any(layout.row_per_sample for layout in self.layouts)

    def run(self, streams: Streams, trip: Trip) -> list[Parts]:
        """The rows of each layout. Raises InputError to refuse, or MissingStreamError to skip."""
        tables = self._run(streams, trip)
        return [layout.parts(tables.get(layout.group)) for layout in self.layouts]


def in_running_order(steps: dict[str, Step], idle: bool) -> list[tuple[str, Step]]:
    """To save memory, a series is made late, and if it can be, after `total` is freed.

    What frees it also cuts out a logger's `idle` sleep, which the other methods keep.
    """

    def turn(pair: tuple[str, Step]) -> tuple[bool, ...]:
        return pair[1].after_total and not idle, pair[1].only_linear, pair[1].keeps_a_series

    return sorted(steps.items(), key=turn)
