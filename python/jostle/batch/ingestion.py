"""`ingest`: from recordings to an archive."""

import os
from collections.abc import Iterable, Iterator, Sized
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from jostle.base.naming import label, numbered
from jostle.base.progress import progress_bar
from jostle.base.rules import checked, one_of
from jostle.base.showing import Shown
from jostle.base.tags import may_be_one_trip, spoken_tags
from jostle.batch.footprint import footprint
from jostle.batch.inputs import Inputs, list_sources
from jostle.batch.job import RUN_KEYS, PathLike, split_options, with_config
from jostle.batch.overlaps import Overlaps
from jostle.batch.sources import Needs, Source, is_quick, load, reason, uncut
from jostle.engine.parallel import ordered_map, thread_count
from jostle.errors import InputError, NothingDoneError, OutputError
from jostle.readers.files import Files
from jostle.readers.options import ReadOptions
from jostle.settings import Settings
from jostle.signal.fixes import clean_fixes
from jostle.signal.quality import quality_record, take_clean_streams
from jostle.storage import identity
from jostle.storage.archive import Place, list_trips
from jostle.storage.archive_editing import FIRST_LABEL
from jostle.storage.archive_index import entry_attributes
from jostle.storage.archive_lookup import described_trip, stored_checksums
from jostle.storage.archive_reader import ArchiveReader
from jostle.storage.archive_writer import ArchiveWriter, is_folder
from jostle.storage.hdf5 import RESULTS, is_kind
from jostle.storage.suffixes import slips
from jostle.trip import Trip


@dataclass(repr=False)
class Ingested(Shown):
    """What became of each recording, named as MODE/TRIP."""

    added: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)  # the archive had them already
    refused: list[tuple[str, str]] = field(default_factory=list)  # with the reason
    warnings: list[str] = field(default_factory=list)


class _Prepared(NamedTuple):
    trip: Trip
    record: dict[str, Any]
    checksums: dict[str, str]


class _Stored(NamedTuple):
    checksums: dict[str, str]
    tags: dict[str, str]
    attributes: dict[str, str]  # none for a trip that this run added
    located: bool


def _acceleration(checksums: dict[str, str]) -> str:
    return checksums.get("linear") or checksums.get("total", "")


def _files_of(archive: Path) -> Iterable[object]:
    if not archive.exists():
        return ()
    from jostle.readers.discovery import discover

    return discover(archive)


class _Contents:
    """The archive's trips by name. One is opened only when a recording has its name."""

    def __init__(self, archive: Path, reader: ArchiveReader, result: Ingested) -> None:
        self._reader = reader
        self._trips: dict[tuple[str, str], Place | _Stored] = {}
        # Each of many people's `ride-1` is compared with all the others.
        self._attributes = lru_cache(4096)(reader.attributes)
        for file in _files_of(archive):
            try:
                if isinstance(file, Path) and file.stat().st_size:
                    self._trips |= {(mode, name): place for mode, name, place in list_trips(file)}
            except InputError as error:
                if file == archive:
                    raise OutputError(f"{error}; it is left as it is") from None
                if not is_kind(RESULTS, Path(str(file))):
                    result.warnings.append(f"{error}; its trips count as missing")

    def names_for(self, source: Source) -> tuple[list[str], str]:
        """The taken names that `source` may be stored under, and the first free one."""
        taken, others, name = [], numbered(source.name), source.name
        while (source.mode, name) in self._trips:
            taken.append(name)
            name = next(others)
        return taken, name

    def name_by_stamp(self, source: Source) -> str | None:
        """Of the trip that was stored from the very same files."""
        stamp = f"{source.tagged_stamp:016x}"
        with suppress(InputError):
            for name in self.names_for(source)[0] if source.stamp else ():
                place = self._trips[source.mode, name]
                if isinstance(place, Place) and self._attributes(place).get("stamp") == stamp:
                    return name
        return None

    def described(self, mode: str, name: str) -> _Stored:
        if not isinstance(place := self._trips[mode, name], Place):
            return place
        try:
            attributes = self._attributes(place)
            checksums = stored_checksums(attributes) or self._reader.read(place).checksums
            located = self._reader.holds_location(place)
        except InputError:
            return _Stored({}, {}, {}, False)
        return _Stored(checksums, described_trip(attributes).tags, attributes, located)

    @cached_property
    def _earlier(self) -> dict[tuple[str, str], dict[str, str]]:
        """The attributes of the trips that were there before this run."""
        found = {}
        for key, at in self._trips.items():
            with suppress(InputError):
                if isinstance(at, Place):
                    found[key] = entry_attributes(at.entry) if at.entry else self._attributes(at)
        return found

    @cached_property
    def _by_samples(self) -> dict[str, list[tuple[str, str]]]:
        found: dict[str, list[tuple[str, str]]] = {}
        for key, stored in self._earlier.items():
            found.setdefault(_acceleration(stored_checksums(stored)), []).append(key)
        return found

    @cached_property
    def overlaps(self) -> Overlaps:
        return Overlaps(
            (label(*key), described_trip(stored | {"quality": "", "idle": ""}))
            for key, stored in self._earlier.items()
        )

    def elsewhere(self, mode: str, checksums: dict[str, str]) -> dict[str, _Stored]:
        """The trips of other modes that have the same acceleration."""
        keys = self._by_samples.get(_acceleration(checksums), ())
        return {label(*key): self.described(*key) for key in keys if key[0] != mode}

    def note(self, trip: Trip, checksums: dict[str, str]) -> None:
        self._by_samples.setdefault(_acceleration(checksums), []).append((trip.mode, trip.name))
        self._trips[trip.mode, trip.name] = _Stored(checksums, trip.tags, {}, bool(trip.location))


def _prepare(
    source: Source, reader: ArchiveReader, settings: Settings, options: ReadOptions, threads: int
) -> _Prepared:
    loaded = load(source, reader, options, Needs(location=bool(options.keep_location)), threads)
    loaded.require_intact()
    trip, checksums, as_read = loaded.trip, loaded.checksums, loaded.trip.streams
    if isinstance(source.origin, Place):  # no analysis needs them, so a trip is read without
        trip.quality.decisions = reader.decisions(source.origin)
    streams, measures = take_clean_streams(trip, settings)
    for name, stream in streams.items():
        setattr(trip, name, stream)
    if trip.location:
        trip.location = fixes if len((fixes := clean_fixes(trip.location)).time) else None
    checksums = {
        name: checksums[name] if stream is as_read[name] else identity.checksum(stream)
        for name, stream in streams.items()
    }
    return _Prepared(trip, quality_record(measures, trip.quality), checksums)


def _not_changed(shown: str, stored: _Stored, trip: Trip) -> Iterator[str]:
    if stored.attributes and trip.timezone not in (None, stored.attributes.get("timezone")):
        yield f"{shown} is stored already, and keeps the time zone that it has"
    if trip.location and not stored.located:
        yield f"{shown} is stored already, without its location; remove it, and ingest it again"
    if stored.tags != trip.tags:
        yield (
            f"{shown} is stored already, and keeps its tags ({spoken_tags(stored.tags)}) in place "
            f"of those given ({spoken_tags(trip.tags)}); to change them, ingest into a new archive"
        )


def _store(
    source: Source,
    prepared: _Prepared,
    contents: _Contents,
    writer: ArchiveWriter,
    result: Ingested,
) -> None:
    trip, record, checksums = prepared
    taken, free = contents.names_for(source)
    namesakes = {label(source.mode, name): contents.described(source.mode, name) for name in taken}
    twins = {shown: each for shown, each in namesakes.items() if each.checksums == checksums}
    for shown, stored in sorted(twins.items(), key=lambda pair: pair[1].tags != trip.tags):
        if may_be_one_trip(stored.tags, trip.tags):
            result.unchanged.append(shown)
            result.warnings += _not_changed(shown, stored, trip)
            return

    others = contents.elsewhere(source.mode, checksums)
    for shown, stored in others.items():
        if stored.attributes.get(FIRST_LABEL, "").startswith(label(source.mode, source.name)):
            result.unchanged.append(shown)
            result.warnings.append(
                f"{label(source.mode, source.name)} is stored already, relabelled as {shown}"
            )
            return

    trip.mode, trip.name = source.mode, free
    stamp = source.tagged_stamp if isinstance(uncut(source.origin), Files) else identity.NO_STAMP
    try:
        writer.add(trip, record, checksums, stamp, source.found_in)
    except InputError as error:
        result.refused.append((label(source.mode, source.name), reason(error)))
        return
    contents.note(trip, checksums)
    result.added.append(shown := label(source.mode, free))
    if other := next(iter(others), None):
        result.warnings.append(
            f"{shown} has the same samples as {other}, which is stored already under another mode, "
            "so they now count twice; jostle remove takes one out"
        )
    elif twin := next(iter(twins), None):
        result.warnings.append(
            f"{shown} ({spoken_tags(trip.tags)}) has the very samples of {twin} "
            f"({spoken_tags(twins[twin].tags)}); as their tags differ, both are kept"
        )
    elif earlier := contents.overlaps.first_with(trip):
        result.warnings.append(
            f"{shown} shares time with {earlier}, which is stored from the same recording, so "
            "those samples count twice; jostle remove takes one out"
        )
    # It is no surprise that each person has a `ride-1`.
    elif any(may_be_one_trip(each.tags, trip.tags) for each in namesakes.values()):
        result.warnings.append(
            f"another recording is called {label(source.mode, source.name)}, so this one is {shown}"
        )


def ingest(
    sources: Inputs,
    archive: PathLike,
    *,
    mode: str | None = None,
    trip_list: Any = None,
    compress: bool | None = None,
    threads: int | None = None,
    config: PathLike | None = None,
    progress: bool = False,
    **options: Any,
) -> Ingested:
    """Adds recordings, trips or other archives to `archive`, which is made if need be.

    A path that is a folder, ends in "/" or has no extension is a folder of parts. `options` are
    those of `read`. `trip_list`, a file or a table, relabels, tags and cuts the trips that it
    names. A refused recording does not stop the others; if all are refused, NothingDoneError
    is raised.
    """
    result = Ingested()
    given = {"mode": mode, "trip_list": trip_list, "compress": compress, "threads": threads}
    chosen = with_config(config, given, options, result.warnings)
    result.warnings += [] if (path := Path(archive)).is_dir() else slips(path, "HDF5")
    settings, reading = split_options(
        {key: value for key, value in chosen.items() if key not in RUN_KEYS}
    )
    workers = thread_count(chosen.get("threads"))
    compress = checked("compress", one_of(True, False), chosen.get("compress", False))
    listed = list_sources(
        sources, reading, chosen.get("mode"), path, result.warnings, chosen.get("trip_list")
    )
    total = len(listed) if isinstance(listed, Sized) else None

    with (
        ArchiveWriter(path, is_folder(path, os.fspath(archive)), bool(compress)) as writer,
        ArchiveReader() as reader,
        progress_bar("Ingesting", total, progress) as advance,
    ):
        contents = _Contents(path, reader, result)

        def prepare(source: Source) -> tuple[Source, _Prepared | str | None]:
            try:
                if name := contents.name_by_stamp(source):
                    return source._replace(name=name), None
                return source, _prepare(
                    source, reader, settings, reading, max(1, workers // (total or workers))
                )
            except Exception as error:
                return source, reason(error)

        quick, size = partial(is_quick, threads=workers), partial(footprint, reader=reader)
        with closing(ordered_map(prepare, listed, workers, quick=quick, size=size)) as done:
            for source, prepared in done:
                if prepared is None:
                    result.unchanged.append(label(source.mode, source.name))
                elif isinstance(prepared, str):
                    result.refused.append((label(source.mode, source.name), prepared))
                else:
                    _store(source, prepared, contents, writer, result)
                del prepared  # the next trip may need its room
                advance(1)
        writer.save()
    if not result.added and not result.unchanged:
        raise NothingDoneError("no recording could be read", result.refused)
    return result
