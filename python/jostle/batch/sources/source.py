"""Where a batch's trip comes from, and loading it."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from jostle.base.naming import printable
from jostle.base.rules import checked
from jostle.base.tags import NO_TAGS, Tags, laid_over, tag_rule
from jostle.batch.sources.stretches import Cut, load_cut
from jostle.errors import InputError
from jostle.readers.assemble.dating import apply_date_options
from jostle.readers.discover.files import Files
from jostle.readers.options import ReadOptions
from jostle.signal.fixes import explain_stored_absence
from jostle.storage import fingerprints
from jostle.storage.archive.listing import Place, list_trips
from jostle.storage.archive.reader import ArchiveReader, StoredTrip
from jostle.trip import Decision, Trip

QUICK_SAMPLES, QUICK_BYTES = 1 << 16, 1 << 22


class Source(NamedTuple):
    mode: str
    name: str
    origin: Files | Place | Trip | Cut | InputError  # an error: it could not even be listed
    stamp: int = fingerprints.NO_STAMP  # of the files alone; see `tagged_stamp`
    tags: Tags = NO_TAGS  # laid over the trip's own; an empty text takes one away
    share: int = 0  # bytes: the size of its archive over the number of trips there
    found_in: tuple[Path, ...] = ()  # of a recording in a folder: that folder, and the recording
    unnumbered: str = ""  # its own name, if `name` may have the number of a namesake

    @property
    def own_name(self) -> str:
        return self.unnumbered or self.name

    @property
    def tagged_stamp(self) -> int:
        """Changes with the files and with `tags`, so it is the one to store and compare."""
        if not (self.stamp and self.tags):
            return self.stamp
        return fingerprints.fingerprint((self.stamp, sorted(self.tags.items())))


Task = list[tuple[int, Source]]  # each source with its place among the inputs


def in_archive(path: Path, options: ReadOptions) -> list[Source]:
    whole, trips = fingerprints.stamp([path], options), list_trips(path)
    share = path.stat().st_size // max(len(trips), 1)
    sources = []
    with ArchiveReader() as reader:
        for mode, name, place in trips:
            stamp = whole and fingerprints.of_part(whole, place.group)
            own_name = reader.own_name(name, place)
            sources.append(Source(mode, name, place, stamp, NO_TAGS, share, (), own_name))
    return sources


def is_quick(source: Source, threads: int) -> bool:
    """Whether handing it to another thread would cost more than it gains."""
    origin = source.origin
    if isinstance(origin, Trip):
        return all(len(time) < QUICK_SAMPLES for time, _ in origin.streams.values())
    if isinstance(origin, Files):
        with suppress(OSError):
            return threads == 1 and sum(f.stat().st_size for f in origin.contents()) < QUICK_BYTES
    return isinstance(origin, Place)  # h5py runs one call at a time


class Needs(NamedTuple):
    only_linear: bool = False  # no other stream, if that one was recorded
    location: bool = False  # where it is stored or in memory; of files it also takes the option


def _load_whole(cut: Cut, options: ReadOptions, needs: Needs, threads: int) -> StoredTrip:
    with ArchiveReader() as reader:  # the batch's own reuses its arrays
        whole = load(Source("", "", origin := cut.whole.origin), reader, options, needs, threads)
        if isinstance(origin, Place):
            whole.trip.quality.decisions = reader.decisions(origin)
    return whole


def load(
    source: Source, reader: ArchiveReader, options: ReadOptions, needs: Needs, threads: int
) -> StoredTrip:
    """The trip is the caller's to change, though its arrays are not."""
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
        checksums = {name: fingerprints.checksum(stream) for name, stream in trip.streams.items()}
        loaded = StoredTrip(trip, checksums, [], True)
    if options.keep_location and needs.location and isinstance(origin, Place | Trip):
        explain_stored_absence(loaded.trip)
    with_options(loaded.trip, source, options)
    return loaded


def with_options(trip: Trip, source: Source, options: ReadOptions) -> None:
    def decisions() -> list[Decision]:
        if not isinstance(source.origin, Place):
            return trip.quality.decisions
        with ArchiveReader() as reader:
            return reader.decisions(source.origin)

    if not isinstance(source.origin, Cut):  # a stretch has the date of the trip that it is cut from
        apply_date_options(trip, options, decisions)
    if trip.tags or source.tags:
        trip.tags = laid_over(trip.tags, checked("tags", tag_rule, source.tags))


def uncut(origin: Files | Place | Trip | Cut | InputError) -> Files | Place | Trip | InputError:
    return origin.whole.origin if isinstance(origin, Cut) else origin


def tags_of(source: Source, reader: ArchiveReader) -> dict[str, str]:
    """Those that `load` would give, as far as they can be had from a trip that it refuses."""
    origin, own, given = uncut(source.origin), {}, {}
    with suppress(ValueError):
        if isinstance(origin, Place):
            own = reader.tags(origin)
        elif isinstance(origin, Trip):
            own = tag_rule(origin.tags)
    with suppress(ValueError):
        given = tag_rule(source.tags)
    return laid_over(own, given)


def reason(error: Exception) -> str:
    """Why a trip is refused. Even a fault of ours must not stop the other trips."""
    if isinstance(error, InputError):
        return printable(str(error))
    if isinstance(error, MemoryError):
        return "there is not enough memory for it"
    return printable(f"jostle failed on it ({type(error).__name__}: {error})")
