"""The sources in recordings and folders. Only this needs the readers, which are slow to import."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from jostle.base.naming import counted, printable
from jostle.batch.sources.source import Source, in_archive, reason
from jostle.errors import InputError
from jostle.readers.assemble.splitting import Part
from jostle.readers.discover.discovery import (
    Recording,
    discover,
    laid_out,
    lone_recording,
    trip_name,
)
from jostle.readers.discover.files import Files
from jostle.readers.options import ReadOptions
from jostle.readers.recording import read_parts, table_parts
from jostle.storage import fingerprints
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.hdf5.opening import RESULTS, is_kind
from jostle.trip import UNKNOWN_MODE


def _source_of(recording: Recording, options: ReadOptions) -> Source:
    try:
        mode, name, files, _, tags = laid_out(recording, options.layout)
    except InputError as error:
        return Source(UNKNOWN_MODE, "/".join(recording.below) or recording.name, error)
    try:
        read = files.contents() + (files.tracks() if options.keep_location else [])
        return Source(mode, name, files, fingerprints.stamp(read, options), tags)
    except OSError:
        return Source(mode, name, files, fingerprints.NO_STAMP, tags)


def _deeper_folders(path: Path, recordings: list[Recording]) -> Iterator[str]:
    if deep := [recording for recording in recordings if recording.deep]:
        modes = list(dict.fromkeys(recording.mode for recording in deep))
        yield (
            f"{path} has recordings in deeper folders, such as {'/'.join(deep[0].below)}; the "
            f"first level was taken as the mode ({', '.join(modes[:5])}{', …' * (len(modes) > 5)})"
            ". If that is wrong, give a --layout such as '{person}/{mode}/{trip}'"
        )


def _without_copies(
    sources: list[Source], beside: list[Recording], notes: list[str]
) -> list[Source]:
    """An archive that was written among its recordings holds them again."""
    if not beside or len(beside) == len(sources):
        return sources
    paths, copies = {each.files.paths[0].resolve() for each in beside}, Counter[Path]()

    def is_copy(place: object) -> bool:
        with suppress(InputError):
            if isinstance(place, Place) and (own := reader.attributes(place).get("recording")):
                copies[place.file] += (found := (place.file.parent / own).resolve() in paths)
                return found
        return False

    with ArchiveReader() as reader:
        kept = [source for source in sources if not is_copy(source.origin)]
    notes += (
        printable(f"{file} holds {counted(count, 'trip')} from recordings beside it, left out here")
        for file, count in (+copies).items()
    )
    return kept


def of_files(paths: tuple[Path, ...], options: ReadOptions) -> Source:
    return _source_of(lone_recording(paths), options)


def under(path: Path, options: ReadOptions, output: Path | None, notes: list[str]) -> list[Source]:
    sources, recordings = [], []
    for found in discover(path, options.layout):
        if isinstance(found, Recording):
            sources.append(
                _source_of(found, options)._replace(found_in=(path, found.files.paths[0]))
            )
            recordings.append(found)
        elif found == path or output not in (real := found.resolve(), real.parent):
            try:
                sources += in_archive(found, options)
            except InputError as error:
                if found == path or not is_kind(RESULTS, found):
                    sources.append(Source(UNKNOWN_MODE, trip_name(found), error))
    sources = _without_copies(sources, recordings, notes)
    notes += () if options.layout else map(printable, _deeper_folders(path, recordings))
    nothing = InputError(printable(f"{path}: it holds no recordings or trips"))
    return sources or [Source(UNKNOWN_MODE, trip_name(path), nothing)]


def split(source: Source, options: ReadOptions, warnings: list[str]) -> list[Source]:
    """How many trips a recording makes shows only in its rows, so it is read here."""
    if not isinstance(source.origin, Files):
        return [source]
    try:
        parts = read_parts(source.origin, options, 1)
    except Exception as error:
        return [source._replace(origin=InputError(reason(error)), stamp=fingerprints.NO_STAMP)]
    if not parts[0].suffix:
        column = options.label_column or options.split_by
        warnings.append(f"{source.origin.paths[0]} has no column {column!r}, so it is one trip")
    return _of_parts(source, parts)


def _of_parts(whole: Source, parts: list[Part]) -> list[Source]:
    return [
        Source(
            part.mode or whole.mode,
            part.name_after(whole.name),
            part.trip,
            tags={**whole.tags, **part.tags},
            found_in=whole.found_in,
        )
        for part in parts
    ]


def of_table(table: Any, name: str, options: ReadOptions) -> list[Source]:
    try:
        return _of_parts(Source(UNKNOWN_MODE, name, InputError()), table_parts(table, options))
    except Exception as error:
        return [Source(UNKNOWN_MODE, name, InputError(reason(error)))]
