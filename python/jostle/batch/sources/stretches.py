"""Stretches of a trip as sources of their own. The trip is read once for all of them."""

import threading
import weakref
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Excerpt
from jostle.engine import kernels
from jostle.engine.memory import available_memory
from jostle.errors import InputError
from jostle.readers.discover.files import Files
from jostle.readers.lists.moments import Moment, stretch_of
from jostle.signal.repair import REORDERED
from jostle.storage import fingerprints
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader, StoredTrip
from jostle.trip import OWN_ENDS, Decision, Trip, stretch_between, time_span

Item = TypeVar("Item")
Origin = Files | Place | Trip
LARGE = 1 << 26  # bytes


class _Loaded:
    """A trip, or why it cannot be read, with what each of its stretches would look up again."""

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


# Each thread keeps the trip that it cut last, while the batch's reader and the memory last.
_KEPT: "weakref.WeakKeyDictionary[ArchiveReader, dict[int, _Loaded]]" = weakref.WeakKeyDictionary()


class Whole:
    """What the stretches of one trip share."""

    def __init__(self, origin: Origin) -> None:
        self.origin, self._lock = origin, threading.Lock()
        self._loaded: Callable[[], _Loaded | None] = lambda: None

    def __reduce__(self) -> tuple[Any, ...]:
        """A Dask worker has a working folder of its own."""
        origin = self.origin
        if isinstance(origin, Place):
            origin = origin._replace(file=origin.file.absolute())
        elif isinstance(origin, Files):
            origin = Files(tuple(path.absolute() for path in origin.paths))
        return Whole, (origin,)

    def loaded(self, reader: ArchiveReader, read: Callable[[], StoredTrip]) -> _Loaded:
        kept, thread = _KEPT.setdefault(reader, {}), threading.get_ident()
        with self._lock:
            if (found := self._loaded()) is None:
                kept.pop(thread, None)
                held = sum(each.size for each in list(kept.values()))
                if held > LARGE and held > available_memory() // 2:
                    kept.clear()
                self._loaded = weakref.ref(found := _Loaded(read))
            kept[thread] = found
        return found


class Cut(NamedTuple):
    whole: Whole
    start: Moment
    end: Moment
    confidence: str  # of a model that chose the mode


def with_cuts_together(
    tasks: Iterator[list[Item]], cut_of: Callable[[Item], object]
) -> Iterator[list[Item]]:
    """Workers share no memory, so each task gets all the stretches of its trips."""

    def whole(item: Item) -> Whole | None:
        return cut.whole if isinstance(cut := cut_of(item), Cut) else None

    held: list[Item] = []
    for task in tasks:
        while held and task and whole(task[0]) is whole(held[-1]):
            held.append(task.pop(0))
        if task:
            yield from [held] if held else ()
            held = task if whole(task[-1]) else []
            yield from () if held else [task]
    yield from [held] if held else ()


def load_cut(cut: Cut, reader: ArchiveReader, read: Callable[[], StoredTrip]) -> StoredTrip:
    """`read` gives the whole trip, in arrays that no later read reuses."""
    loaded = cut.whole.loaded(reader, read)
    if isinstance(stored := loaded.stored, str):
        raise InputError(stored)
    start, end, flags = stretch_of(cut.start, cut.end, stored.trip, loaded.span)
    trip = stretch_between(stored.trip, start, end, loaded.span, loaded.in_order)
    ends = max(start, loaded.span[0]), min(end, loaded.span[1])
    excerpt = Excerpt(trip.source, *(round(float(time), 1) for time in ends))
    if trip.source:
        trip.source, trip.excerpt = str(excerpt), excerpt
    trip.quality.decisions.append(Decision("trip", "stretch", excerpt.ends, "the trip list"))
    trip.quality.extend(flags)
    for name, causes in trip.quality.repairs.items():
        if dropped := sum(rows for cause, rows in causes.items() if cause != REORDERED):
            trip.quality.add(Finding.RECORDING_REPAIRED, stream=name, count=dropped)
    trip.quality.repairs = {}
    if cut.confidence:
        trip.set_recording_span(OWN_ENDS)  # The ends of a model's leg are uncertain, so they go.
        trip.quality.add(Finding.MODEL_LABELLED, confidence=cut.confidence)
    checksums = {name: fingerprints.checksum(stream) for name, stream in trip.streams.items()}
    return stored._replace(trip=trip, checksums=checksums)
