"""A `Source` says where one trip of a batch comes from, and `open_source` opens that trip."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from jostle.base.naming import printable
from jostle.base.rules import checked
from jostle.base.tags import NO_TAGS, Tags, merge_tags, tag_rule
from jostle.batch.sources.stretches import FAILED, Cut, SampleSource, open_cut
from jostle.errors import InputError, OutputError
from jostle.readers.assemble.dating import Sources, apply_date_options
from jostle.readers.discover.files import Files
from jostle.readers.options import ReadOptions
from jostle.signal.fixes import explain_stored_absence
from jostle.signal.open_trip import OpenTrip
from jostle.storage import fingerprints
from jostle.storage.archive.listing import Place, list_trips
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.fingerprints import NO_STAMP
from jostle.trip import Decision, Trip

QUICK_SAMPLES = 1 << 16
QUICK_BYTES = 1 << 22


class Source(NamedTuple):
    """One input of a batch. Its samples are not read until `open_source` is called.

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


def _open_stored(place: Place, reader: ArchiveReader, needs: Needs) -> OpenTrip:
    """Open a stored trip. A damaged location counts as a stream that fails its checksum."""
    opened = reader.open(place, needs.only_linear)
    if not needs.location:
        return opened
    opened.trip.location, intact, self_contained = reader.location(place)
    if not intact:
        opened = opened._replace(stored_checksums={**opened.stored_checksums, "location": FAILED})
    return opened._replace(self_contained=opened.self_contained and self_contained)


def _open_whole(
    cut: Cut, reader: ArchiveReader, options: ReadOptions, needs: Needs, threads: int
) -> OpenTrip:
    """Open the whole trip from which a stretch is cut."""
    origin = cut.whole.origin
    whole = open_source(Source("", "", origin), reader, options, needs, threads)
    if isinstance(origin, Place):
        whole.trip.quality.decisions = reader.decisions(origin)
    return whole


def open_source(
    source: Source, reader: ArchiveReader, options: ReadOptions, needs: Needs, threads: int
) -> OpenTrip:
    """Open the trip of a source. The caller may change its facts.

    The samples of a stored trip or a logger's file do not come into memory. `threads` is the number
    of threads that may parse a recording.
    """
    origin = source.origin
    if isinstance(origin, InputError):
        raise origin
    if isinstance(origin, Place):
        opened = _open_stored(origin, reader, needs)
    elif isinstance(origin, Cut):
        open_whole = partial(_open_whole, origin, reader, options, needs, threads)
        opened = open_cut(origin, reader, open_whole)
    elif isinstance(origin, Files):
        from jostle.readers.recording import read_recording

        reading = options if needs.location else replace(options, keep_location=None)
        opened = read_recording(origin, reading, needs.only_linear, threads)
    else:
        location = origin.location if needs.location else None
        opened = OpenTrip.of(replace(origin, quality=origin.quality.copy(), location=location))
    if options.keep_location and needs.location and isinstance(origin, Place | Trip):
        explain_stored_absence(opened.trip)
    apply_options(opened.trip, source, options, opened.sources)
    return opened


def apply_options(
    trip: Trip, source: Source, options: ReadOptions, streams: Sources | None = None
) -> None:
    """Give the trip the date and time zone of the reading options, and the source's tags.

    Its `streams` are needed only if --start has to date it.
    """

    def decisions() -> list[Decision]:
        if not isinstance(source.origin, Place):
            return trip.quality.decisions
        with ArchiveReader() as reader:
            return reader.decisions(source.origin)

    if not isinstance(source.origin, Cut):  # A stretch has the date of its whole trip already.
        apply_date_options(trip, streams or {}, options, decisions)
    if trip.tags or source.tags:
        trip.tags = merge_tags(trip.tags, checked("tags", tag_rule, source.tags))


def whole_origin(origin: SampleSource | Cut | InputError) -> SampleSource | InputError:
    """Return the origin itself or, for a stretch, the origin of its whole trip."""
    return origin.whole.origin if isinstance(origin, Cut) else origin


def tags_of(source: Source, reader: ArchiveReader) -> dict[str, str]:
    """Return the tags that `open_source` would give, as far as they are known without it."""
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
    if isinstance(error, InputError | OutputError):
        return printable(str(error))
    if isinstance(error, MemoryError):
        return "there is not enough memory for it"
    return printable(f"jostle failed on it ({type(error).__name__}: {error})")
