"""This module makes a source of each stretch of a trip. The trip is opened once for all of them."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary, ref

from jostle import _core
from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Excerpt
from jostle.engine.memory import available_memory
from jostle.errors import InputError
from jostle.readers.discover.files import Files
from jostle.signal.open_trip import OpenTrip
from jostle.signal.repair import REORDERED
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader
from jostle.trip import OWN_ENDS, Decision, Trip, as_stretch

if TYPE_CHECKING:
    from jostle.readers.lists.moments import Moment

Item = TypeVar("Item")
SampleSource = Files | Place | Trip
FAILED = "failed"  # As a stored checksum, this matches no samples.
ALWAYS_KEPT = 1 << 26  # bytes; below this, the kept trips are not checked against free memory.


def with_absolute_paths(origin: Item) -> Item | SampleSource:
    """Return an origin that a Dask worker can find, although it has another working folder."""
    if isinstance(origin, Place):
        return origin._replace(file=origin.file.absolute())
    if isinstance(origin, Files):
        return Files(tuple(path.absolute() for path in origin.paths))
    return origin


def failed_checksums(opened: OpenTrip, checksums: dict[str, str]) -> list[str]:
    """Return the names of the streams whose stored checksum is not the one in `checksums`."""
    stored = opened.stored_checksums
    return [name for name in stored if stored[name] != checksums.get(name)]


class _OpenedTrip:
    """A whole trip, with the facts about it that each of its stretches needs.

    If the trip cannot be read, `opened` is the reason.
    """

    def __init__(self, open_trip: Callable[[], OpenTrip]) -> None:
        self.opened: OpenTrip | str
        self.size = 0  # bytes in memory
        try:
            self.opened = open_trip()
            sources = self.opened.sources
            extents = {name: _core.time_extent(source) for name, source in sources.items()}
            self.checksums = {name: _core.checksum(source) for name, source in sources.items()}
        except InputError as error:
            self.opened = str(error)
            return
        self.size = sum(32 * len(source) for source in sources.values() if source.in_memory)
        self.increasing = {name: increasing for name, (_, _, increasing) in extents.items()}
        self.span = next((extent[:2] for extent in extents.values()), (0.0, 0.0))


# Each thread keeps the trip that it cut last, until the batch's reader is gone or memory is short.
_LAST_CUT: WeakKeyDictionary[ArchiveReader, dict[int, _OpenedTrip]] = WeakKeyDictionary()


class WholeTrip:
    """The trip from which several stretches are cut. They share this one object."""

    def __init__(self, origin: SampleSource) -> None:
        self.origin = origin
        self._lock = threading.Lock()
        self._opened: Callable[[], _OpenedTrip | None] = lambda: None  # It becomes a weak `ref`.

    def __reduce__(self) -> tuple[Any, ...]:
        return WholeTrip, (with_absolute_paths(self.origin),)

    def open(self, reader: ArchiveReader, open_trip: Callable[[], OpenTrip]) -> _OpenedTrip:
        """Return the trip, and call `open_trip` only if no thread still keeps it open."""
        kept = _LAST_CUT.setdefault(reader, {})
        thread = threading.get_ident()
        with self._lock:
            opened = self._opened()
            if opened is None:
                kept.pop(thread, None)
                kept_bytes = sum(trip.size for trip in list(kept.values()))
                if kept_bytes > ALWAYS_KEPT and kept_bytes > available_memory() // 2:
                    kept.clear()
                opened = _OpenedTrip(open_trip)
                self._opened = ref(opened)
            kept[thread] = opened
        return opened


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


def open_cut(cut: Cut, reader: ArchiveReader, open_whole: Callable[[], OpenTrip]) -> OpenTrip:
    """Open a stretch as a trip. It shares the samples of the trip that `open_whole` gives."""
    from jostle.readers.lists.moments import stretch_of  # Only a batch with a trip list needs it.

    known = cut.whole.open(reader, open_whole)
    opened = known.opened
    if isinstance(opened, str):
        raise InputError(opened)
    start, end, flags = stretch_of(cut.start, cut.end, opened.trip, known.span)
    sources = {
        name: _core.stretch_between(source, start, end, known.increasing[name])
        for name, source in opened.sources.items()
    }
    trip = as_stretch(opened.trip, start, end, known.span, sum(map(len, sources.values())))
    ends = max(start, known.span[0]), min(end, known.span[1])
    whole = trip.excerpt or Excerpt("", *known.span, known.checksums, known.span[0])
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
    # A stretch has no checksums of its own. It fails those that the whole trip fails.
    failed = dict.fromkeys(failed_checksums(opened, known.checksums), FAILED)
    return opened._replace(trip=trip, sources=sources, stored_checksums=failed)
