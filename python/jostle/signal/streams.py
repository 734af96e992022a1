"""`Streams` gives a trip's clean streams to a method that is written in Python."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar, cast

from jostle import _core
from jostle.base.flags.catalogue import GravitySource
from jostle.base.flags.records import Origin
from jostle.base.types import Floats
from jostle.engine import load_core, uses_twins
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


class _Recorded(Mapping[str, Stream]):
    """The recorded streams by name. Each is read only when it is asked for."""

    def __init__(self, signals: _core.Signals) -> None:
        self._signals, self._names = signals, signals.names

    def __getitem__(self, name: str) -> Stream:
        if name not in self._names:
            raise KeyError(name)
        return Stream(*self._signals.recorded(name))

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


class Streams:
    """A trip's clean streams, which are read-only, as one method sees them.

    `quality` collects the method's flags, and `derived` records how each missing stream was made.
    `idle` holds the trip's idle sleep. The core pairs and derives the streams, or else its twin.
    """

    def __init__(
        self, signals: _core.Signals, settings: Settings, quality: Quality, idle: Floats | None
    ) -> None:
        if uses_twins() and isinstance(signals, _core.Signals):
            from jostle.signal.twin.signals import TwinSignals

            signals = cast(_core.Signals, TwinSignals(dict(_Recorded(signals)), settings, idle))
        self.signals, self.settings, self.quality, self.idle = signals, settings, quality, idle
        self.derived: dict[str, Origin] = {}
        self._results: dict[object, Any] = {}

    @classmethod
    def of(cls, recorded: Mapping[str, Stream], settings: Settings) -> "Streams":
        """Return the streams of a function on arrays, which has checked them."""
        return cls(signals_of(recorded, settings, Trip()), settings, Quality(), None)

    @property
    def recorded(self) -> Mapping[str, Stream]:
        """The streams that the trip has, by name."""
        return _Recorded(self.signals)

    def _noting(self, work: Callable[..., T], *arguments: Any) -> T:
        """Call a function of the signals, and keep its notes even if it fails."""
        notes: Notes = []
        try:
            return work(*arguments, notes)
        finally:
            add_notes(notes, self.quality, self.derived)

    def linear(self) -> Stream:
        """Return the acceleration without gravity in m/s², as recorded or else derived."""
        return Stream(*self._noting(self.signals.linear))

    def total(self) -> Stream:
        """Return the acceleration with gravity in m/s², as recorded or else derived."""
        return Stream(*self._noting(self.signals.total))

    def paired(self, base: Stream, name: str) -> tuple[Stream, Floats] | None:
        """Return the part of `base` that the stream `name` overlaps, and its values there.

        Return None if the trip has no such stream, or if the two share no time.
        """
        found = self._noting(self.signals.paired, *base, name)
        return found and (Stream(*found[:2]), found[2])

    def covers(self, part: Floats, base: Stream) -> bool:
        """Return whether `part`, a subset of the times of `base`, lacks little but the ends."""
        return self.signals.covers(part, *base)

    def up_at(
        self, base: Stream, best: GravitySource = GravitySource.STREAM
    ) -> tuple[Stream, Floats]:
        """Return the part of `base` where the up direction is known, and that direction.

        `best` is the source of gravity that is tried first.
        """
        time, values, up = self._noting(self.signals.up_at, *base, best)
        return Stream(time, values), up

    def up_by_tilt(self, total: Stream, gyro: Floats) -> Floats:
        """Return the up direction from the tilt filter, whatever else the trip has recorded."""
        return self._noting(self.signals.up_by_tilt, *total, gyro)

    def leave_out_idle(self) -> None:
        """Replace each idle sleep by a gap, for this method only."""
        self.signals, self.idle, self._results = self.signals.without_idle(), None, {}

    def once(self, work: Callable[["Streams"], T]) -> T:
        """Return `work(streams)`, which is computed only the first time that this method asks."""
        if work not in self._results:
            self._results[work] = work(self)
        return cast(T, self._results[work])

    def free_total(self) -> None:
        """Do nothing. A method from outside jostle may call this, but the core frees memory."""
