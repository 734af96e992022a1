"""`ingest`: from recordings to an archive."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sized
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from jostle.arguments.public import public
from jostle.arguments.settings import (
    GivenSettings,
    warn_of_unused,
    with_settings,
)
from jostle.base.identity import tag_values
from jostle.base.naming import label
from jostle.base.progress import progress_bar
from jostle.base.rules import checked, one_of
from jostle.base.showing import Shown
from jostle.base.tags import spoken_tags
from jostle.batch.ingest.archive_contents import Contents, Stored
from jostle.batch.job import RUN_KEYS, PathLike, split_options, with_config
from jostle.batch.sources.footprint import footprint
from jostle.batch.sources.inputs import Inputs, list_sources
from jostle.batch.sources.source import Needs, Source, is_quick, load, reason, uncut
from jostle.engine.parallel import ordered_map, thread_count
from jostle.errors import InputError, NothingDoneError
from jostle.readers.discover.files import Files
from jostle.readers.options import ReadOptions
from jostle.settings import Settings, implausible
from jostle.signal.fixes import clean_fixes
from jostle.signal.quality import quality_record, take_clean_streams
from jostle.storage import fingerprints
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.archive.writer import ArchiveWriter, is_folder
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
        name: checksums[name] if stream is as_read[name] else fingerprints.checksum(stream)
        for name, stream in streams.items()
    }
    return _Prepared(trip, quality_record(measures, trip.quality), checksums)


def _not_changed(stored: Stored, trip: Trip, located: bool) -> Iterator[str]:
    if stored.attributes and trip.timezone not in (None, stored.attributes.get("timezone")):
        yield f"{stored.label} is stored already, and keeps the time zone that it has"
    if stored.attributes and trip.start is not None and not stored.attributes.get("start"):
        yield f"{stored.label} is stored already, without a date; remove it, and ingest it again"
    if trip.location and not located:
        yield (
            f"{stored.label} is stored already, without its location; "
            "remove it, and ingest it again"
        )
    if tag_values(stored.tags) != tag_values(trip.tags):
        yield (
            f"{stored.label} is stored already, and keeps its tags ({spoken_tags(stored.tags)}) in "
            f"place of those given ({spoken_tags(trip.tags)}); to change them, ingest into a new "
            "archive"
        )


def _doubts(source: Source, prepared: _Prepared, contents: Contents) -> Iterator[str]:
    """What speaks against storing a trip, with the gravest first."""
    trip, _, checksums = prepared
    shown = label(trip.mode, trip.name)
    for other in contents.in_other_modes(source.mode, checksums):
        yield (
            f"{shown} has the same samples as {other.label}, which is stored already under another "
            "mode, so they now count twice; jostle remove takes one out"
        )
    for twin in contents.namesakes(source).with_samples(source.own_name, checksums).agreeing({}):
        yield (
            f"{shown} ({spoken_tags(trip.tags)}) has the very samples of {twin.label} "
            f"({spoken_tags(twin.tags)}); as their tags differ, both are kept"
        )
    earlier = contents.overlaps.first_with(trip)
    if earlier:
        yield (
            f"{shown} shares time with {earlier}, which is stored from the same recording, so "
            "those samples count twice; jostle remove takes one out"
        )
    # It is no surprise that each person has a `ride-1`.
    if trip.name != source.name and not contents.namesakes(source).are_others(trip.tags):
        wanted = label(source.mode, source.name)
        yield f"another recording is called {wanted}, so this one is {shown}"


def _store(
    source: Source,
    prepared: _Prepared,
    contents: Contents,
    writer: ArchiveWriter,
    result: Ingested,
) -> None:
    trip, record, checksums = prepared
    copies = contents.namesakes(source).with_samples(source.own_name, checksums).alike(trip.tags)
    if copies:
        stored = min(copies, key=lambda each: each.tags != trip.tags)
        result.unchanged.append(stored.label)
        result.warnings += _not_changed(stored, trip, contents.holds_location(stored))
        return
    relabelled = contents.relabelled(source, trip.tags, checksums)
    if relabelled:
        result.unchanged.append(relabelled.label)
        result.warnings.append(
            f"{label(source.mode, source.name)} is stored already, relabelled as {relabelled.label}"
        )
        return

    trip.mode, trip.name = source.mode, contents.free_name(source)
    stamp = (
        source.tagged_stamp if isinstance(uncut(source.origin), Files) else fingerprints.NO_STAMP
    )
    try:
        writer.add(trip, record, checksums, stamp, source.found_in, source.own_name)
    except InputError as error:
        result.refused.append((label(source.mode, source.name), reason(error)))
        return
    result.added.append(label(trip.mode, trip.name))
    result.warnings += islice(_doubts(source, prepared, contents), 1)
    contents.add(source, trip, checksums)


@public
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
    settings: GivenSettings = None,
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
    chosen = with_config(config, given, with_settings(settings, options), result.warnings)
    warn_of_unused("ingest", [name for name, value in options.items() if value is not None])
    result.warnings += implausible(chosen)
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
        contents = Contents(path, reader, result.warnings)

        def prepare(source: Source, alone: bool = False) -> tuple[Source, _Prepared | str | None]:
            parsers = 1 if alone else max(1, workers // (total or workers))
            try:
                if name := contents.name_by_stamp(source):
                    return source._replace(name=name), None
                return source, _prepare(source, reader, settings, reading, parsers)
            except Exception as error:
                if isinstance(error, MemoryError) and workers > 1 and not alone:
                    raise  # It is tried again when no other trip is in work.
                return source, reason(error)

        quick, size = partial(is_quick, threads=workers), partial(footprint, reader=reader)
        again = partial(prepare, alone=True)
        prepared_all = ordered_map(prepare, listed, workers, quick=quick, size=size, again=again)
        with closing(prepared_all) as done:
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
