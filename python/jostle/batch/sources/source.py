"""A `Source` says where one trip of a batch comes from, and `load` reads that trip."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from jostle.base.naming import printable
from jostle.base.rules import checked
from jostle.base.tags import NO_TAGS, Tags, merge_tags, tag_rule
from jostle.batch.sources.stretches import Cut, SampleSource, checksums_of, load_cut
from jostle.errors import InputError
from jostle.readers.assemble.dating import apply_date_options
from jostle.readers.discover.files import Files
from jostle.readers.options import ReadOptions
from jostle.signal.fixes import explain_stored_absence
from jostle.signal.open_trip import OpenTrip
from jostle.storage import fingerprints
from jostle.storage.archive.listing import Place, list_trips
from jostle.storage.archive.reader import ArchiveReader, StoredTrip
from jostle.storage.fingerprints import NO_STAMP
from jostle.trip import Decision, Trip

QUICK_SAMPLES = 1 << 16
QUICK_BYTES = 1 << 22


class Source(NamedTuple):
    """One input of a batch. Its samples are not read until `load` is called.

    Attributes
    ----------
    mode, name
        The two parts of the trip's label.
    origin
        A recording's files, a place in an archive, a trip in memory, or a stretch of one of these.
        It is an error if the source could not even be listed.
    stamp
        A hash that changes when the files change. `tagged_stamp` covers the tags too.
    tags
        Tags that overrule those of the trip. An empty text removes a tag.
    archive_bytes
        The size of the archive's file, divided by the number of trips in it.
    found_in
        For a recording that was found in a folder, that folder and the recording's path.
    unnumbered
        The trip's own name, if `name` may have the number of a namesake.
    """

    mode: str
    name: str
    origin: SampleSource | Cut | InputError
    stamp: int = NO_STAMP
    tags: Tags = NO_TAGS
    archive_bytes: int = 0
    found_in: tuple[Path, ...] = ()
    unnumbered: str = ""

    @property
    def own_name(self) -> str:
        """The name without the number of a namesake."""
        return self.unnumbered or self.name

    @property
    def tagged_stamp(self) -> int:
        """The stamp to store and compare, which changes with the files and with `tags`."""
        if not (self.stamp and self.tags):
            return self.stamp
        return fingerprints.fingerprint((self.stamp, sorted(self.tags.items())))


Task = list[tuple[int, Source]]  # Each source comes with its position among the inputs.


def sources_in_archive(path: Path, options: ReadOptions) -> list[Source]:
    """Return a source for each trip in one file of an archive."""
    file_stamp = fingerprints.stamp([path], options)
    trips = list_trips(path)
    share = path.stat().st_size // max(len(trips), 1)
    sources = []
    with ArchiveReader() as reader:
        for mode, name, place in trips:
            stamp = fingerprints.stamp_of_trip(file_stamp, place.group) if file_stamp else NO_STAMP
            own_name = reader.own_name(name, place)
            sources.append(Source(mode, name, place, stamp, NO_TAGS, share, (), own_name))
    return sources


def is_quick(source: Source, threads: int) -> bool:
    """Return whether handing the source to another thread would cost more time than it saves."""
    origin = source.origin
    if isinstance(origin, Trip):
        return all(len(time) < QUICK_SAMPLES for time, _ in origin.streams.values())
    if isinstance(origin, Files):
        with suppress(OSError):
            return threads == 1 and sum(f.stat().st_size for f in origin.contents()) < QUICK_BYTES
    return isinstance(origin, Place)  # h5py runs only one call at a time.


class Needs(NamedTuple):
    """The parts of a trip that a batch has to read.

    With `only_linear`, no other stream is needed if `linear` was recorded. With `location`, the
    location is kept. Reading it from a recording also takes the option `keep_location`.
    """

    only_linear: bool = False
    location: bool = False


def _load_whole(cut: Cut, options: ReadOptions, needs: Needs, threads: int) -> StoredTrip:
    """Load the whole trip from which a stretch is cut."""
    origin = cut.whole.origin
    with ArchiveReader() as reader:  # The batch's own reader would reuse the arrays.
        whole = load(Source("", "", origin), reader, options, needs, threads)
        if isinstance(origin, Place):
            whole.trip.quality.decisions = reader.decisions(origin)
    return whole


def load(
    source: Source, reader: ArchiveReader, options: ReadOptions, needs: Needs, threads: int
) -> StoredTrip:
    """Read the trip of a source. The caller may change the trip, but not its arrays.

    `threads` is the number of threads that may parse a recording.
    """
    origin = source.origin
    if isinstance(origin, InputError):
        raise origin
    if isinstance(origin, Place):
        loaded = reader.read(origin, needs.only_linear)
        loaded = reader.with_location(loaded, origin) if needs.location else loaded
    elif isinstance(origin, Cut):
        loaded = load_cut(origin, reader, partial(_load_whole, origin, options, needs, threads))
    else:
        if isinstance(origin, Files):
            from jostle.readers.recording import read_recording

            reading = options if needs.location else replace(options, keep_location=None)
            trip = read_recording(origin, reading, needs.only_linear, threads)
        else:
            location = origin.location if needs.location else None
            trip = replace(origin, quality=origin.quality.copy(), location=location)
        loaded = StoredTrip(trip, checksums_of(trip), [], True)
    if options.keep_location and needs.location and isinstance(origin, Place | Trip):
        explain_stored_absence(loaded.trip)
    apply_options(loaded.trip, source, options)
    return loaded


def open_source(
    source: Source, reader: ArchiveReader, options: ReadOptions, needs: Needs, threads: int
) -> OpenTrip:
    """Open the trip of a source, so that the core can read its samples in blocks."""
    loaded = load(source, reader, options, needs, threads)
    stored = dict.fromkeys(loaded.damaged, "damaged")
    opened = OpenTrip.of(loaded.trip)
    return opened._replace(stored_checksums=stored, self_contained=loaded.self_contained)


def apply_options(trip: Trip, source: Source, options: ReadOptions) -> None:
    """Give the trip the date and time zone of the reading options, and the source's tags."""

    def decisions() -> list[Decision]:
        if not isinstance(source.origin, Place):
            return trip.quality.decisions
        with ArchiveReader() as reader:
            return reader.decisions(source.origin)

    if not isinstance(source.origin, Cut):  # A stretch has the date of its whole trip already.
        apply_date_options(trip, options, decisions)
    if trip.tags or source.tags:
        trip.tags = merge_tags(trip.tags, checked("tags", tag_rule, source.tags))


def whole_origin(origin: SampleSource | Cut | InputError) -> SampleSource | InputError:
    """Return the origin itself or, for a stretch, the origin of its whole trip."""
    return origin.whole.origin if isinstance(origin, Cut) else origin


def tags_of(source: Source, reader: ArchiveReader) -> dict[str, str]:
    """Return the tags that `load` would give, as far as they are known without loading the trip."""
    origin = whole_origin(source.origin)
    own, given = {}, {}
    with suppress(ValueError):
        if isinstance(origin, Place):
            own = reader.tags(origin)
        elif isinstance(origin, Trip):
            own = tag_rule(origin.tags)
    with suppress(ValueError):
        given = tag_rule(source.tags)
    return merge_tags(own, given)


def reason(error: Exception) -> str:
    """Return the reason why an error refuses a trip. Even a bug must not stop the other trips."""
    if isinstance(error, InputError):
        return printable(str(error))
    if isinstance(error, MemoryError):
        return "there is not enough memory for it"
    return printable(f"jostle failed on it ({type(error).__name__}: {error})")
