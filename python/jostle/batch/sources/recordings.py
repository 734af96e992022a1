"""This module lists the sources in recordings, folders and tables.

It is apart from `inputs.py` because it needs the readers, which are slow to import.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from jostle.base.naming import format_count, printable
from jostle.batch.sources.source import Source, reason, sources_in_archive
from jostle.errors import InputError
from jostle.readers.assemble.splitting import Part
from jostle.readers.discover.discovery import (
    Recording,
    apply_layout,
    discover,
    lone_recording,
    trip_name,
)
from jostle.readers.discover.files import Files
from jostle.readers.options import ReadOptions
from jostle.readers.recording import is_loggers_file, read_parts, table_parts
from jostle.storage import fingerprints
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.hdf5.opening import RESULTS, is_kind
from jostle.trip import UNKNOWN_MODE


def _source_of(recording: Recording, options: ReadOptions) -> Source:
    """Return a recording's source, with the mode, name and tags that the layout gives it."""
    try:
        mode, name, files, _, tags = apply_layout(recording, options.layout)
    except InputError as error:
        return Source(UNKNOWN_MODE, "/".join(recording.below) or recording.name, error)
    stamp = fingerprints.NO_STAMP
    with suppress(OSError):
        paths = files.contents() + (files.tracks() if options.keep_location else [])
        stamp = fingerprints.stamp(paths, options)
    return Source(mode, name, files, stamp, tags)


def _warnings_of_depth(path: Path, recordings: list[Recording]) -> Iterator[str]:
    """Yield a warning if recordings lie deeper than MODE/TRIP, as the mode may then be wrong."""
    if deep := [recording for recording in recordings if recording.deep]:
        modes = list(dict.fromkeys(recording.mode for recording in deep))
        shown = ", ".join(modes if len(modes) <= 5 else [*modes[:5], "…"])
        yield printable(
            f"{path} has recordings in deeper folders, such as {'/'.join(deep[0].below)}; the "
            f"first level was taken as the mode ({shown}). If that is wrong, give a --layout "
            "such as '{person}/{mode}/{trip}'"
        )


def _without_copies(
    sources: list[Source], beside: list[Recording], warnings: list[str]
) -> list[Source]:
    """Drop the stored trips that were ingested from the recordings `beside` their archive.

    An archive that was written among its recordings would otherwise make each trip count twice.
    """
    if not beside or len(beside) == len(sources):
        return sources
    paths = {recording.files.paths[0].resolve() for recording in beside}
    copies = Counter[Path]()

    def is_copy(place: Place) -> bool:
        with suppress(InputError):
            if recording := reader.attributes(place).get("recording"):
                return (place.file.parent / recording).resolve() in paths
        return False

    kept = []
    with ArchiveReader() as reader:
        for source in sources:
            if isinstance(source.origin, Place) and is_copy(source.origin):
                copies[source.origin.file] += 1
            else:
                kept.append(source)
    for file, count in copies.items():
        text = (
            f"{file} holds {format_count(count, 'trip')} from recordings beside it, left out here"
        )
        warnings.append(printable(text))
    return kept


def source_of_files(paths: tuple[Path, ...], options: ReadOptions) -> Source:
    """Return the source of one recording that has a file for each sensor."""
    return _source_of(lone_recording(paths), options)


def _is_output(file: Path, output: Path | None) -> bool:
    """Return whether the file is the batch's own output, or a part of it."""
    return output in (file, file.parent)


def sources_under(
    path: Path, options: ReadOptions, output: Path | None, warnings: list[str]
) -> list[Source]:
    """Return the sources in a file or a folder, leaving out the batch's own `output`."""
    sources, recordings = [], []
    for item in discover(path, options.layout):
        if isinstance(item, Recording):
            found_in = path, item.files.paths[0]
            sources.append(_source_of(item, options)._replace(found_in=found_in))
            recordings.append(item)
        elif item == path or not _is_output(item.resolve(), output):
            try:
                sources += sources_in_archive(item, options)
            except InputError as error:
                if item == path or not is_kind(RESULTS, item):
                    sources.append(Source(UNKNOWN_MODE, trip_name(item), error))
    sources = _without_copies(sources, recordings, warnings)
    if not options.layout:
        warnings += _warnings_of_depth(path, recordings)
    nothing = InputError(printable(f"{path}: it holds no recordings or trips"))
    return sources or [Source(UNKNOWN_MODE, trip_name(path), nothing)]


def split_source(source: Source, options: ReadOptions, warnings: list[str]) -> list[Source]:
    """Return a source for each trip that `label_column` or `split_by` makes of a recording.

    Only the rows show how many trips there are, so a table is read here. A logger has no columns.
    """
    if not isinstance(source.origin, Files):
        return [source]
    try:
        parts = [] if is_loggers_file(source.origin) else read_parts(source.origin, options, 1)
    except Exception as error:
        return [source._replace(origin=InputError(reason(error)), stamp=fingerprints.NO_STAMP)]
    if not (parts and parts[0].suffix):
        column = options.label_column or options.split_by
        warnings.append(f"{source.origin.paths[0]} has no column {column!r}, so it is one trip")
    return _sources_of_parts(source, parts) if parts else [source]


def _sources_of_parts(whole: Source, parts: list[Part]) -> list[Source]:
    """Return the sources of the parts, which inherit the mode, name and tags of `whole`."""
    sources = []
    for part in parts:
        mode, name = part.mode or whole.mode, part.name_after(whole.name)
        tags = {**whole.tags, **part.tags}
        sources.append(Source(mode, name, part.trip, tags=tags, found_in=whole.found_in))
    return sources


def sources_of_table(table: Any, name: str, options: ReadOptions) -> list[Source]:
    """Return the sources in a DataFrame or in a mapping of columns."""
    try:
        whole = Source(UNKNOWN_MODE, name, InputError())  # Only its mode and name are used.
        return _sources_of_parts(whole, table_parts(table, options))
    except Exception as error:
        return [Source(UNKNOWN_MODE, name, InputError(reason(error)))]
