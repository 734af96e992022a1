"""A `Step` is a method's part in a batch. It joins the method's `step.py` to the settings."""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

from jostle import _core
from jostle.methods import METHODS
from jostle.settings import Settings
from jostle.signal.streams import Streams, read_only, read_only_views
from jostle.storage.layout import Layout, Parts
from jostle.trip import Quality, Trip


class NativeStep(NamedTuple):
    """A step that the core can run by itself on plain trips. See `analyze/plain_trips.py`.

    `flag` adds the step's flags to a trip. It takes the trip's quality, the settings, the trip's
    duration, and the values of `columns`, which are columns of the step's first table.
    """

    kernel: _core.TripKernel
    flag: Callable[..., None]
    columns: tuple[str, ...]


class Step:
    """What a method's `step.py` does and declares. docs/architecture.md describes that file.

    Attributes
    ----------
    layouts
        The tables that the step fills.
    only_linear
        The step needs no other stream if `linear` was recorded.
    after_total
        Once `linear` is made, the step needs neither `total` nor the gyroscope, except in `check`.
    check
        A function that sees all the streams before the step runs, or None.
    without_idle
        The step wants a gap where the logger was in idle sleep.
    location
        The step reads `trip.location`.
    native
        A function that returns the same step in the core, or None.
    keeps_a_series
        One of the tables has a row for each sample.
    """

    def __init__(self, name: str, settings: Settings) -> None:
        module = METHODS[name].part("step")
        assert module
        self._run = module.run
        self.layouts: list[Layout] = module.layouts(settings)
        self.only_linear: bool = getattr(module, "ONLY_LINEAR", False)
        self.after_total: bool = getattr(module, "AFTER_TOTAL", False)
        self.check: Callable[[Streams], None] | None = getattr(module, "check", None)
        self.without_idle: bool = getattr(module, "WITHOUT_IDLE", False)
        self.location: bool = getattr(module, "LOCATION", False)
        self.native: Callable[[Settings], NativeStep] | None = getattr(module, "native", None)
        self.keeps_a_series = any(layout.row_per_sample for layout in self.layouts)

    def run(self, streams: Streams, trip: Trip) -> list[Parts]:
        """Run the method on a private copy of the trip, and return the rows of each layout.

        The method raises InputError to refuse the trip, or MissingStreamError to skip it.
        """
        private = copy(trip)
        private.quality, private.tags = streams.quality, dict(trip.tags)
        if trip.idle is not None:
            private.idle = read_only(trip.idle.view())
        if trip.location:
            private.location = read_only_views({"location": trip.location})["location"]
        tables = self._run(streams, private)
        return [layout.parts(tables.get(layout.group)) for layout in self.layouts]


class StreamSupply:
    """Gives each step the streams that it declares, and frees what no later step needs."""

    def __init__(self, streams: Streams) -> None:
        self._streams = streams
        self._has_idle = streams.idle is not None

    def cuts_idle(self, step: Step) -> bool:
        """Return whether idle sleep is cut out of this trip for the step."""
        return step.without_idle and self._has_idle

    def streams_for(self, step: Step, later: list[Step], notes: Streams) -> Streams:
        """Return the streams for `step`, and free those that the `later` steps do not need.

        The step's flags, and the origins of the streams that it derives, are recorded in `notes`.
        """
        streams = self._streams
        if self.cuts_idle(step):
            streams = streams.without_idle()
        streams = streams.with_own_flags(notes.quality)
        streams.derived = notes.derived
        if all(self.cuts_idle(other) == self.cuts_idle(step) for other in later):
            self._streams = streams.with_own_flags(Quality())
        if step.check:
            step.check(streams)
        if step.after_total:
            streams = streams.without_total()
            if all(self._can_share(step, other) for other in later):
                self._streams = streams.with_own_flags(Quality())
        return streams

    def _can_share(self, step: Step, other: Step) -> bool:
        """Return whether `other` can run on the streams of `step`, which lack `total`."""
        same_samples = self.cuts_idle(other) == self.cuts_idle(step)
        return same_samples and other.after_total and not other.check

    def in_order(self, steps: dict[str, Step]) -> list[str]:
        """Return the names of the steps in the order that takes the least memory.

        The flags are stored in this order. Running the steps in another order gives the same
        results.
        """

        def sort_key(name: str) -> tuple[bool, ...]:
            step = steps[name]
            return self.cuts_idle(step), step.after_total, step.keeps_a_series

        return sorted(steps, key=sort_key)


Native = NativeStep  # Methods from outside jostle import it under this name.
