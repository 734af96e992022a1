"""`ingest` reads recordings, repairs them, and stores them in an archive."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sized
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from jostle.arguments.public import public
from jostle.arguments.settings import GivenSettings, obeys, warn_of_ignored, with_settings
from jostle.base.identity import tag_values
from jostle.base.naming import label
from jostle.base.progress import progress_bar
from jostle.base.rules import checked, one_of
from jostle.base.showing import Displayable
from jostle.base.tags import format_tags
from jostle.batch.ingest.archive_contents import ArchiveContents, KnownTrip
from jostle.batch.ingest.preparation import CleanTrip, prepare_trip
from jostle.batch.job import RUN_KEYS, PathLike, split_options, with_config
from jostle.batch.sources.footprint import footprint
from jostle.batch.sources.inputs import Inputs, list_sources
from jostle.batch.sources.source import Source, is_quick, reason, whole_origin
from jostle.engine.parallel import ordered_map, thread_count
from jostle.engine.supervision import Supervision
from jostle.errors import InputError, NothingDoneError, OutputError
from jostle.readers.discover.files import Files
from jostle.settings import warnings_of_implausible
from jostle.storage import fingerprints
from jostle.storage.archive.lookup import trip_from_attributes
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.archive.writer import PREPARED_SHARE, ArchiveWriter, is_folder
from jostle.storage.suffixes import suffix_warnings
from jostle.trip import Trip


@dataclass(repr=False)
class Ingested(Displayable):
    """The report of `ingest`, which says what became of each trip.

    Attributes
    ----------
    added : list of str
        The labels, "MODE/TRIP", of the trips that were stored.
    unchanged : list of str
        The labels of the trips that the archive had already.
    refused : list of (str, str)
        The label of each trip that could not be stored, with the reason.
    warnings : list of str
        Anything else that you should check, such as samples that are now stored twice.

    Examples
    --------
    A second call with the same trip adds nothing.

    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = {"Bus/ride": synthetic_trip("Bus", 30, seed=0)}
    >>> first = jostle.ingest(trips, "archive.h5")
    >>> second = jostle.ingest(trips, "archive.h5")
    >>> first.added, second.added, second.unchanged
    (['Bus/ride'], [], ['Bus/ride'])
    """

    added: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    refused: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _warnings_of_unchanged(stored: KnownTrip, trip: Trip, has_location: bool) -> Iterator[str]:
    """Yield a warning for each thing that `trip` has and its stored copy will not get."""
    already = f"{stored.label} is stored already"
    old = trip_from_attributes(stored.attributes) if stored.attributes else trip
    if trip.start is not None and old.start is None:
        yield f"{already}, without a date; remove it, and ingest it again"
    elif trip.timezone not in (None, old.timezone):
        yield f"{already}, and keeps the time zone that it has"
    elif trip.start not in (None, old.start):
        yield f"{already}, with another date; to change it, remove the trip and ingest it again"
    if trip.location and not has_location:
        yield f"{already}, without its location; remove it, and ingest it again"
    if tag_values(stored.tags) != tag_values(trip.tags):
        yield (
            f"{already}, and keeps its tags ({format_tags(stored.tags)}) in place of those given "
            f"({format_tags(trip.tags)}); to change them, ingest into a new archive"
        )


def _warnings_of_added(source: Source, clean: CleanTrip, known: ArchiveContents) -> Iterator[str]:
    """Yield the reasons to doubt that a trip should have been added, the most serious first."""
    trip, checksums = clean.trip, clean.checksums
    added = label(trip.mode, trip.name)
    for other in known.in_other_modes(source.mode, checksums):
        yield (
            f"{added} has the same samples as {other.label}, which is stored already under another "
            "mode, so they now count twice; jostle remove takes one out"
        )
    namesakes = known.namesakes(source)
    for copy in namesakes.with_samples(source.own_name, checksums).agreeing({}):
        yield (
            f"{added} ({format_tags(trip.tags)}) has the very samples of {copy.label} "
            f"({format_tags(copy.tags)}); as their tags differ, both are kept"
        )
    for earlier in known.overlapping(trip, checksums):
        yield (
            f"{added} shares time with {earlier}, which is stored from the same recording, so "
            "those samples count twice; jostle remove takes one out"
        )
    if trip.tags and source.name == source.own_name and namesakes.has_gap_at(trip.name):
        yield (
            f"{added} is now the trip with {format_tags(trip.tags)}; a list that names a trip by "
            "that label alone may mean one that was removed or relabelled"
        )
    # A namesake with other tags needs no warning, since each person may well have a `ride-1`.
    if trip.name != source.name and not namesakes.all_differ_from(trip.tags):
        wanted = label(source.mode, source.name)
        yield f"another recording is called {wanted}, so this one is {added}"


def _store(
    source: Source, clean: CleanTrip, known: ArchiveContents, writer: ArchiveWriter, done: Ingested
) -> None:
    """Write a trip unless the archive has it already, and note the outcome in `done`."""
    trip, streams, record, checksums = clean
    copies = known.namesakes(source).with_samples(source.own_name, checksums).alike(trip.tags)
    if copies:
        stored = min(copies, key=lambda copy: copy.tags != trip.tags)
        done.unchanged.append(stored.label)
        done.warnings += _warnings_of_unchanged(stored, trip, known.holds_location(stored))
        return
    if relabelled := known.find_relabelled(source, trip.tags, checksums):
        given = label(source.mode, source.name)
        done.unchanged.append(relabelled.label)
        done.warnings.append(f"{given} is stored already, relabelled as {relabelled.label}")
        return

    trip.mode, trip.name = source.mode, known.free_name(source)
    from_files = isinstance(whole_origin(source.origin), Files)
    stamp = source.tagged_stamp if from_files else fingerprints.NO_STAMP
    try:
        writer.add(trip, streams, record, checksums, stamp, source.found_in, source.own_name)
    except InputError as error:
        done.refused.append((label(source.mode, source.name), reason(error)))
        return
    done.added.append(label(trip.mode, trip.name))
    done.warnings += islice(_warnings_of_added(source, clean, known), 1)
    known.add(source, trip, checksums, {name: each.checksum for name, each in streams.items()})


@public
@obeys("gap gap_steps rate_window rate_tolerance stuck spike")
def ingest(
    sources: Inputs,
    archive: PathLike,
    *,
    mode: str | None = None,
    trip_list: Any = None,
    compress: bool | None = None,
    compact: bool | None = None,
    threads: int | None = None,
    config: PathLike | None = None,
    progress: bool = False,
    settings: GivenSettings = None,
    **options: Any,
) -> Ingested:
    """Add recordings, trips or other archives to an archive.

    Each trip is read, repaired and stored in SI units, so that `analyze` can read it quickly. A
    trip that the archive has already is not stored again. A refused recording does not stop the
    others.

    Parameters
    ----------
    sources : path, Trip, DataFrame, Archive, or an iterable or dict of these
        The trips to store. A path is a recording, an archive, or a folder of either. The keys of
        a dict name its trips or DataFrames as "MODE/TRIP".
    archive : str or path-like
        The archive, which is created if it does not exist. If the path is a folder, ends in "/"
        or has no extension, the archive is a folder that grows by parts.
    mode : str, optional
        The mode of every trip. By default a recording has the name of its folder as its mode.
    trip_list : path or table, optional
        A list that relabels, tags and cuts the trips that it names.
    compress : bool, optional
        Whether to compress the samples with gzip, which is lossless but slower to read. By
        default they are not compressed.
    compact : bool, optional
        Whether to write format version 2, which is less than half as large and faster to read. A
        logger's samples keep every bit. Other values are rounded to float32, and their times move
        by less than a nanosecond. By default all are stored as float64, in version 1.
    threads : int, optional
        The number of threads. By default there is one for each processor.
    config : str or path-like, optional
        A TOML file of settings and options. The keywords of the call overrule it.
    progress : bool, default False
        Whether to show a progress bar.
    settings : Settings or mapping, optional
        Several settings at once. They overrule `config`, and `options` overrule them.
    **options
        The reading options of `read`, such as ``units`` or ``rate``, and single settings. The
        stored quality record obeys ``gap``, ``gap_steps``, ``rate_window``, ``rate_tolerance``,
        ``stuck`` and ``spike``. `Settings` describes them all.

    Returns
    -------
    Ingested
        The labels of the trips that were added, unchanged or refused, and the warnings.

    Raises
    ------
    NothingDoneError
        If every source was refused.
    SettingError
        If a setting or an option is unknown or has a wrong value.
    OutputError
        If the archive cannot be written.

    Warns
    -----
    InputWarning
        If a keyword is the setting of a method, since no method runs here.

    References
    ----------
    .. [1] docs/commands.md, "Ingest and analyze", and docs/scaling.md, "Growing an archive".
    .. [2] docs/studies.md, "Trip lists".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = {f"Bus/ride-{n}": synthetic_trip("Bus", 30, seed=n) for n in (1, 2)}
    >>> jostle.ingest(trips, "archive.h5").added
    ['Bus/ride-1', 'Bus/ride-2']
    """
    result = Ingested()
    given = {"mode": mode, "trip_list": trip_list, "threads": threads}
    given |= {"compress": compress, "compact": compact}
    chosen = with_config(config, given, with_settings(settings, options), result.warnings)
    warn_of_ignored(ingest, [name for name, value in options.items() if value is not None])
    result.warnings += warnings_of_implausible(chosen)
    path = Path(archive)
    if not path.is_dir():
        result.warnings += suffix_warnings(path, "HDF5")
    values = {key: value for key, value in chosen.items() if key not in RUN_KEYS}
    repair_settings, reading = split_options(values)
    workers = thread_count(chosen.get("threads"))
    compress, compact = (
        bool(checked(key, one_of(True, False), chosen.get(key, False)))
        for key in ("compress", "compact")
    )
    mode, trip_list = chosen.get("mode"), chosen.get("trip_list")
    listed = list_sources(sources, reading, mode, path, result.warnings, trip_list)
    total = len(listed) if isinstance(listed, Sized) else None

    with (
        ArchiveWriter(path, is_folder(path, os.fspath(archive)), compress, compact) as writer,
        ArchiveReader() as reader,
        progress_bar("Ingesting", total, progress) as advance,
        Supervision(
            writer.temporary_folder, lambda share: advance(PREPARED_SHARE * share)
        ) as preparing,
        Supervision(writer.temporary_folder, advance) as storing,
    ):
        contents = ArchiveContents(path, reader, result.warnings)

        def prepare(source: Source, alone: bool = False) -> tuple[Source, CleanTrip | str | None]:
            """Return the source with its repaired trip, or with the reason for refusing it.

            The second value is None if the archive has a trip from these same files.
            """
            parsers = 1 if alone else max(1, workers // (total or workers))
            try:
                if name := contents.name_by_stamp(source):
                    return source._replace(name=name), None
                with preparing.watching(0, 0.6):
                    return source, prepare_trip(
                        source, reader, repair_settings, reading, parsers, bool(compact)
                    )
            except OutputError:  # The disk has no room for a temporary file.
                raise
            except Exception as error:
                if isinstance(error, MemoryError) and workers > 1 and not alone:
                    raise  # It is tried again when no other trip is in progress.
                return source, reason(error)

        quick = partial(is_quick, threads=workers)
        size = partial(footprint, reader=reader, streamed=True)
        again = partial(prepare, alone=True)
        prepared_all = ordered_map(prepare, listed, workers, quick=quick, size=size, again=again)
        with closing(prepared_all):
            for source, prepared in prepared_all:
                if prepared is None:
                    result.unchanged.append(label(source.mode, source.name))
                elif isinstance(prepared, str):
                    result.refused.append((label(source.mode, source.name), prepared))
                else:
                    with storing.watching(0.6, 1):
                        _store(source, prepared, contents, writer, result)
                del prepared  # The next trip may need this memory.
                advance(1)
        writer.save()
    if not result.added and not result.unchanged:
        raise NothingDoneError("no recording could be read", result.refused)
    return result
