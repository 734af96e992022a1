"""`ingest`: from recordings to an archive."""

import os
from collections.abc import Iterator, Sized
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from jostle.batch.job import RUN_KEYS, PathLike, split_options, with_config
from jostle.batch.sources import Inputs, Source, list_sources, load, reason
from jostle.errors import InputError, NothingDoneError, OutputError
from jostle.naming import label, numbered
from jostle.parallel import ordered_map, thread_count
from jostle.progress import progress_bar
from jostle.quality import quality_record, take_clean_streams
from jostle.readers.discovery import discover
from jostle.readers.options import ReadOptions
from jostle.rules import checked, one_of
from jostle.settings import Settings
from jostle.storage import identity
from jostle.storage.archive import Place, list_trips
from jostle.storage.archive_lookup import stored_checksums
from jostle.storage.archive_reader import ArchiveReader
from jostle.storage.archive_writer import ArchiveWriter, is_folder
from jostle.storage.hdf5 import RESULTS, is_kind
from jostle.trip import Trip


@dataclass
class Ingested:
    """What became of each recording, named as MODE/TRIP."""

    added: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)  # the archive had them already
    refused: list[tuple[str, str]] = field(default_factory=list)  # with the reason
    warnings: list[str] = field(default_factory=list)


class _Prepared(NamedTuple):
    trip: Trip
    record: dict[str, Any]
    checksums: dict[str, str]


class _Contents:
    """The archive's trips by name. One is opened only when a recording has its name."""

    def __init__(self, archive: Path, reader: ArchiveReader, result: Ingested) -> None:
        self._reader = reader
        self._trips: dict[tuple[str, str], Place | dict[str, str]] = {}
        for file in discover(archive) if archive.exists() else ():
            try:
                if isinstance(file, Path) and file.stat().st_size:
                    self._trips |= {(mode, name): place for mode, name, place in list_trips(file)}
            except InputError as error:
                if file == archive:
                    raise OutputError(f"{error}; it is left as it is") from None
                if not is_kind(RESULTS, Path(str(file))):
                    result.warnings.append(f"{error}; its trips count as missing")

    def names_for(self, source: Source) -> Iterator[tuple[str, bool]]:
        """The taken names that `source` may be stored under, then the first free one."""
        for name in chain([source.name], numbered(source.name)):
            yield name, (taken := (source.mode, name) in self._trips)
            if not taken:
                return

    def has_stamp(self, source: Source) -> bool:
        taken = (self._trips[source.mode, name] for name, taken in self.names_for(source) if taken)
        try:
            stamps = [
                self._reader.attributes(place).get("stamp")
                for place in taken
                if isinstance(place, Place)
            ]
        except InputError:
            return False
        return f"{source.stamp:016x}" in stamps

    def described(self, mode: str, name: str) -> tuple[dict[str, str], dict[str, str]]:
        """A trip's checksums and attributes."""
        if not isinstance(place := self._trips[mode, name], Place):
            return place, {}
        try:
            attributes = self._reader.attributes(place)
            return stored_checksums(attributes) or self._reader.read(place).checksums, attributes
        except InputError:
            return {}, {}

    def note(self, trip: Trip, checksums: dict[str, str]) -> None:
        self._trips[trip.mode, trip.name] = checksums


def _prepare(
    source: Source, reader: ArchiveReader, settings: Settings, options: ReadOptions, threads: int
) -> _Prepared:
    loaded = load(source, reader, options, False, threads)
    loaded.require_intact()
    trip, checksums, as_read = loaded.trip, loaded.checksums, loaded.trip.streams
    streams, measures = take_clean_streams(trip, settings)
    for name, stream in streams.items():
        setattr(trip, name, stream)
    checksums = {
        name: checksums[name] if stream is as_read[name] else identity.checksum(stream)
        for name, stream in streams.items()
    }
    return _Prepared(trip, quality_record(measures, trip.quality), checksums)


def _store(
    source: Source,
    prepared: _Prepared,
    contents: _Contents,
    writer: ArchiveWriter,
    result: Ingested,
) -> None:
    trip, record, checksums = prepared
    for name, taken in contents.names_for(source):
        shown = label(source.mode, name)
        if not taken:
            trip.mode, trip.name = source.mode, name
            writer.add(
                trip,
                record,
                checksums,
                source.stamp if isinstance(source.origin, Path) else identity.NO_STAMP,
            )
            contents.note(trip, checksums)
            result.added.append(shown)
            if name != source.name:
                result.warnings.append(
                    f"another recording is called {label(source.mode, source.name)}, "
                    f"so this one is {shown}"
                )
            return
        stored, attributes = contents.described(source.mode, name)
        if stored == checksums:
            result.unchanged.append(shown)
            if attributes and trip.timezone not in (None, attributes.get("timezone")):
                result.warnings.append(
                    f"{shown} is stored already, and keeps the time zone that it has"
                )
            return


def ingest(
    sources: Inputs,
    archive: PathLike,
    *,
    mode: str | None = None,
    compress: bool | None = None,
    threads: int | None = None,
    config: PathLike | None = None,
    progress: bool = False,
    **options: Any,
) -> Ingested:
    """Adds recordings, trips or other archives to `archive`, which is made if need be.

    A path that is a folder, ends in "/" or has no extension is a folder of parts. `options` are
    those of `read`. A refused recording does not stop the others; if all are refused,
    NothingDoneError is raised.
    """
    chosen = with_config(config, {"mode": mode, "compress": compress, "threads": threads} | options)
    path = Path(archive)
    settings, reading = split_options(
        {key: value for key, value in chosen.items() if key not in RUN_KEYS}
    )
    workers = thread_count(chosen.get("threads"))
    compress = checked("compress", one_of(True, False), chosen.get("compress", False))
    listed = list_sources(sources, reading, chosen.get("mode"), path)
    result = Ingested()
    total = len(listed) if isinstance(listed, Sized) else None

    with (
        ArchiveWriter(path, is_folder(path, os.fspath(archive)), bool(compress)) as writer,
        ArchiveReader() as reader,
        progress_bar("Ingesting", total, progress) as advance,
    ):
        contents = _Contents(path, reader, result)

        def prepare(source: Source) -> tuple[Source, _Prepared | str | None]:
            try:
                if source.stamp and contents.has_stamp(source):
                    return source, None
                return source, _prepare(
                    source, reader, settings, reading, max(1, workers // (total or workers))
                )
            except Exception as error:
                return source, reason(error)

        with closing(ordered_map(prepare, listed, workers)) as done:
            for source, prepared in done:
                if prepared is None:
                    result.unchanged.append(label(source.mode, source.name))
                elif isinstance(prepared, str):
                    result.refused.append((label(source.mode, source.name), prepared))
                else:
                    _store(source, prepared, contents, writer, result)
                advance(1)
        writer.save()
    if not result.added and not result.unchanged:
        raise NothingDoneError("no recording could be read", result.refused)
    return result
