"""A method's part in a batch: its `step.py`, with the job's settings."""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

from jostle import _core
from jostle.methods import METHODS
from jostle.settings import Settings
from jostle.signal.streams import Streams, read_only, read_only_views
from jostle.storage.layout import Layout, Parts
from jostle.trip import Quality, Trip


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
        # It needs no other stream if `linear` was recorded.
        self.only_linear: bool = getattr(module, "ONLY_LINEAR", False)
        # It needs neither `total` nor the gyroscope once `linear` is made, except in `check`.
        self.after_total: bool = getattr(module, "AFTER_TOTAL", False)
        self.check: Callable[[Streams], None] | None = getattr(module, "check", None)
        # It wants a gap where the logger was in idle sleep.
        self.without_idle: bool = getattr(module, "WITHOUT_IDLE", False)
        self.location: bool = getattr(module, "LOCATION", False)  # it reads `trip.location`
        self.native: Callable[[Settings], Native] | None = getattr(module, "native", None)
        self.keeps_a_series = any(layout.row_per_sample for layout in self.layouts)

    def run(self, streams: Streams, trip: Trip) -> list[Parts]:
        """The rows of each layout. Raises InputError to refuse, or MissingStreamError to skip."""
        own = copy(trip)
        own.quality, own.tags = streams.quality, dict(trip.tags)
        if trip.idle is not None:
            own.idle = read_only(trip.idle.view())
        if trip.location:
            own.location = read_only_views({"location": trip.location})["location"]
        tables = self._run(streams, own)
        return [layout.parts(tables.get(layout.group)) for layout in self.layouts]


class Supply:
    """Gives each step the streams that it declares, and frees what no later step needs."""

    def __init__(self, streams: Streams) -> None:
        self._streams = streams
        self._has_idle = streams.idle is not None

    def cuts_idle(self, step: Step) -> bool:
        return step.without_idle and self._has_idle

    def streams_for(self, step: Step, later: list[Step], notes: Streams) -> Streams:
        """The step's flags and derivations go to those of `notes`."""
        streams = self._streams
        if self.cuts_idle(step):
            streams = streams.without_idle()
        streams = streams.apart(notes.quality)
        streams.derived = notes.derived
        if all(self.cuts_idle(other) == self.cuts_idle(step) for other in later):
            self._streams = streams.apart(Quality())
        if step.check:
            step.check(streams)
        if step.after_total:
            streams = streams.without_total()
            if all(self._can_share(step, other) for other in later):
                self._streams = streams.apart(Quality())
        return streams

    def _can_share(self, step: Step, other: Step) -> bool:
        same_samples = self.cuts_idle(other) == self.cuts_idle(step)
        return same_samples and other.after_total and not other.check

    def in_order(self, steps: dict[str, Step]) -> list[str]:
        """The order that takes least memory, which is also that of the stored flags.

        Any other order gives the same results.
        """

        def turn(name: str) -> tuple[bool, ...]:
            step = steps[name]
            return self.cuts_idle(step), step.after_total, step.keeps_a_series

        return sorted(steps, key=turn)
