"""The sources in recordings and folders. Only this needs the readers, which are slow to import."""

from collections.abc import Iterator
from pathlib import Path

from jostle.base.naming import printable
from jostle.batch.sources import Source, in_archive, reason
from jostle.errors import InputError
from jostle.readers.discovery import Recording, discover, laid_out, lone_recording, trip_name
from jostle.readers.files import Files
from jostle.readers.options import ReadOptions
from jostle.readers.recording import read_parts
from jostle.storage import identity
from jostle.storage.hdf5 import RESULTS, is_kind
from jostle.trip import UNKNOWN_MODE


def _source_of(recording: Recording, options: ReadOptions) -> Source:
    try:
        mode, name, files, _, tags = laid_out(recording, options.layout)
    except InputError as error:
        return Source(UNKNOWN_MODE, "/".join(recording.below) or recording.name, error)
    try:
        read = files.contents() + (files.tracks() if options.keep_location else [])
        return Source(mode, name, files, identity.stamp(read, options), tags)
    except OSError:
        return Source(mode, name, files, identity.NO_STAMP, tags)


def _deeper_folders(path: Path, recordings: list[Recording]) -> Iterator[str]:
    if deep := [recording for recording in recordings if recording.deep]:
        modes = list(dict.fromkeys(recording.mode for recording in deep))
        yield (
            f"{path} has recordings in deeper folders, such as {'/'.join(deep[0].below)}; the "
            f"first level was taken as the mode ({', '.join(modes[:5])}{', …' * (len(modes) > 5)})"
            ". If that is wrong, give a --layout such as '{person}/{mode}/{trip}'"
        )


def of_files(paths: tuple[Path, ...], options: ReadOptions) -> Source:
    return _source_of(lone_recording(paths), options)


def under(path: Path, options: ReadOptions, output: Path | None, notes: list[str]) -> list[Source]:
    sources, recordings = [], []
    for found in discover(path, options.layout):
        if isinstance(found, Recording):
            sources.append(_source_of(found, options))
            recordings.append(found)
        elif found == path or output not in (real := found.resolve(), real.parent):
            try:
                sources += in_archive(found, options)
            except InputError as error:
                if found == path or not is_kind(RESULTS, found):
                    sources.append(Source(UNKNOWN_MODE, trip_name(found), error))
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
        return [source._replace(origin=InputError(reason(error)), stamp=identity.NO_STAMP)]
    if not parts[0].suffix:
        column = options.label_column or options.split_by
        warnings.append(f"{source.origin.paths[0]} has no column {column!r}, so it is one trip")
    return [
        Source(
            part.mode or source.mode,
            part.name_after(source.name),
            part.trip,
            tags={**source.tags, **part.tags},
        )
        for part in parts
    ]
