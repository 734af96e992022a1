"""`Streams` gives a trip's clean streams to a method that is written in Python."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

from jostle import _core
from jostle.base.flags.records import Origin
from jostle.base.types import Floats
from jostle.engine import load_core
from jostle.settings import Settings
from jostle.trip import Quality, Stream, Trip

T = TypeVar("T")
Notes = list[str | Origin]  # These are flags and origins, in the order in which they arose.


def add_notes(notes: Notes, quality: Quality, derived: dict[str, Origin]) -> None:
    """Add flags to `quality`, and origins to `derived`. The first origin of a stream is kept."""
    for note in notes:
        if isinstance(note, Origin):
            derived.setdefault(note.stream, note)
        elif note not in quality.flags:
            quality.flags.append(note)


def signals_of(recorded: Mapping[str, Stream], settings: Settings, trip: Trip) -> _core.Signals:
    """Return the core's `Signals` for clean streams in memory. `trip` has the other facts."""
    load_core()
    sources = {name: _core.array_source(*stream) for name, stream in recorded.items()}
    return _core.Signals(sources, settings, trip)


class Streams:
    """A trip's clean streams, which are read-only, as one method sees them.

    `quality` collects the method's flags, and `derived` records how each missing stream was made.
    `idle` holds the trip's idle sleep. The core pairs and derives the streams.
    """

    def __init__(self, signals: _core.Signals, settings: Settings, trip: Trip) -> None:
        self._signals, self.settings = signals, settings
        self.quality, self.idle = trip.quality, trip.idle
        self.derived: dict[str, Origin] = {}
        self._results: dict[object, Any] = {}

    @property
    def recorded(self) -> dict[str, Stream]:
        """The streams that the trip has, by name. This reads all of them into memory."""
        return {name: Stream(*self._signals.recorded(name)) for name in self._signals.names}

    def _noting(self, work: Callable[..., T], *arguments: Any) -> T:
        """Call a function of the signals, and keep its notes even if it fails."""
        notes: Notes = []
        try:
            return work(*arguments, notes)
        finally:
            add_notes(notes, self.quality, self.derived)

    def linear(self) -> Stream:
        """Return the acceleration without gravity in m/s², as recorded or else derived."""
        return Stream(*self._noting(self._signals.linear))

    def total(self) -> Stream:
        """Return the acceleration with gravity in m/s², as recorded or else derived."""
        return Stream(*self._noting(self._signals.total))

    def paired(self, base: Stream, name: str) -> tuple[Stream, Floats] | None:
        """Return the part of `base` that the stream `name` overlaps, and its values there.

        Return None if the trip has no such stream, or if the two share no time.
        """
        found = self._noting(self._signals.paired, *base, name)
        return found and (Stream(*found[:2]), found[2])

    def up_at(self, base: Stream) -> tuple[Stream, Floats]:
        """Return the part of `base` where the up direction is known, and that direction."""
        time, values, up = self._noting(self._signals.up_at, *base)
        return Stream(time, values), up

    def leave_out_idle(self) -> None:
        """Replace each idle sleep by a gap, for this method only."""
        self._signals, self.idle, self._results = self._signals.without_idle(), None, {}

    def once(self, work: Callable[["Streams"], T]) -> T:
        """Return `work(streams)`, which is computed only the first time that this method asks."""
        if work not in self._results:
            self._results[work] = work(self)
        return cast(T, self._results[work])

    def free_total(self) -> None:
        """Do nothing. A method from outside jostle may call this, but the core frees memory."""
