"""This module makes a source of each stretch of a trip. The trip is read once for all of them."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary, ref

from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Excerpt
from jostle.engine import kernels
from jostle.engine.memory import available_memory
from jostle.errors import InputError
from jostle.readers.discover.files import Files
from jostle.signal.repair import REORDERED
from jostle.storage import fingerprints
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader, StoredTrip
from jostle.trip import OWN_ENDS, Decision, Trip, stretch_between, time_span

if TYPE_CHECKING:
    from jostle.readers.lists.moments import Moment

Item = TypeVar("Item")
SampleSource = Files | Place | Trip
ALWAYS_KEPT = 1 << 26  # bytes; below this, the kept trips are not checked against free memory.


def with_absolute_paths(origin: Item) -> Item | SampleSource:
    """Return an origin that a Dask worker can find, although it has another working folder."""
    if isinstance(origin, Place):
        return origin._replace(file=origin.file.absolute())
    if isinstance(origin, Files):
        return Files(tuple(path.absolute() for path in origin.paths))
    return origin


def checksums_of(trip: Trip) -> dict[str, str]:
    """Return the checksum of each stream of a trip."""
    return {name: fingerprints.checksum(stream) for name, stream in trip.streams.items()}


class _LoadedTrip:
    """A whole trip in memory, with the facts about it that each of its stretches needs.

    If the trip cannot be read, `stored` is the reason.
    """

    def __init__(self, read: Callable[[], StoredTrip]) -> None:
        self.stored: StoredTrip | str
        self.size = 0  # bytes
        try:
            self.stored = read()
        except InputError as error:
            self.stored = str(error)
            return
        times = {name: time for name, (time, _) in self.stored.trip.streams.items()}
        self.size = sum(4 * time.nbytes for time in times.values())
        self.in_order = [name for name, time in times.items() if kernels.increasing(time)]
        self.span = time_span(self.stored.trip)


# Each thread keeps the trip that it cut last, until the batch's reader is gone or memory is short.
_LAST_CUT: WeakKeyDictionary[ArchiveReader, dict[int, _LoadedTrip]] = WeakKeyDictionary()


class WholeTrip:
    """The trip from which several stretches are cut. They share this one object."""

    def __init__(self, origin: SampleSource) -> None:
        self.origin = origin
        self._lock = threading.Lock()
        self._loaded: Callable[[], _LoadedTrip | None] = lambda: None  # It becomes a weak `ref`.

    def __reduce__(self) -> tuple[Any, ...]:
        return WholeTrip, (with_absolute_paths(self.origin),)

    def load(self, reader: ArchiveReader, read: Callable[[], StoredTrip]) -> _LoadedTrip:
        """Return the trip, and call `read` only if no thread still keeps it in memory."""
        kept = _LAST_CUT.setdefault(reader, {})
        thread = threading.get_ident()
        with self._lock:
            loaded = self._loaded()
            if loaded is None:
                kept.pop(thread, None)
                kept_bytes = sum(trip.size for trip in list(kept.values()))
                if kept_bytes > ALWAYS_KEPT and kept_bytes > available_memory() // 2:
                    kept.clear()
                loaded = _LoadedTrip(read)
                self._loaded = ref(loaded)
            kept[thread] = loaded
        return loaded


class Cut(NamedTuple):
    """The origin of a stretch. If a model chose its mode, `confidence` is that model's."""

    whole: WholeTrip
    start: Moment
    end: Moment
    confidence: str


def with_cuts_together(
    tasks: Iterator[list[Item]], origin_of: Callable[[Item], object]
) -> Iterator[list[Item]]:
    """Regroup the tasks so that all the stretches of one trip are in the same task.

    Dask's workers share no memory, so otherwise each of them would read the whole trip.
    """

    def whole(item: Item) -> WholeTrip | None:
        origin = origin_of(item)
        return origin.whole if isinstance(origin, Cut) else None

    waiting: list[Item] = []  # This task ends in a stretch, so more of that trip may follow.
    for task in tasks:
        while waiting and task and whole(task[0]) is whole(waiting[-1]):
            waiting.append(task.pop(0))
        if task:
            if waiting:
                yield waiting
            waiting = task if whole(task[-1]) else []
            if not waiting:
                yield task
    if waiting:
        yield waiting


def load_cut(cut: Cut, reader: ArchiveReader, read: Callable[[], StoredTrip]) -> StoredTrip:
    """Return a stretch as a trip. `read` gives the whole trip, in arrays that are not reused."""
    from jostle.readers.lists.moments import stretch_of  # Only a batch with a trip list needs it.

    loaded = cut.whole.load(reader, read)
    stored = loaded.stored
    if isinstance(stored, str):
        raise InputError(stored)
    start, end, flags = stretch_of(cut.start, cut.end, stored.trip, loaded.span)
    trip = stretch_between(stored.trip, start, end, loaded.span, loaded.in_order)
    ends = max(start, loaded.span[0]), min(end, loaded.span[1])
    whole = trip.excerpt or Excerpt("", *loaded.span, stored.checksums, loaded.span[0])
    start, end = (round(float(time), 1) for time in ends)
    excerpt = whole._replace(recording=trip.source, start=start, end=end)
    trip.excerpt = excerpt
    if trip.source:
        trip.source = str(excerpt)
    trip.quality.decisions.append(Decision("trip", "stretch", excerpt.ends, "the trip list"))
    trip.quality.extend(flags)
    for name, causes in trip.quality.repairs.items():
        if dropped := sum(rows for cause, rows in causes.items() if cause != REORDERED):
            trip.quality.add(Finding.RECORDING_REPAIRED, stream=name, count=dropped)
    trip.quality.repairs = {}
    if cut.confidence:
        trip.set_recording_span(OWN_ENDS)  # A model's leg has uncertain ends, so clip drops them.
        trip.quality.add(Finding.MODEL_LABELLED, confidence=cut.confidence)
    return stored._replace(trip=trip, checksums=checksums_of(trip))
