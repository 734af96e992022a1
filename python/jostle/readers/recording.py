"""Reads one recording, from a file or from memory."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from jostle.arguments.public import public
from jostle.base.flags.catalogue import Finding
from jostle.base.naming import printable
from jostle.engine.parallel import thread_count
from jostle.errors import InputError
from jostle.readers.assemble.assembly import Assembly
from jostle.readers.assemble.splitting import Part, parts_of
from jostle.readers.devices.finding import read_device
from jostle.readers.discover.discovery import Recording, laid_out, lone_recording
from jostle.readers.discover.files import Files
from jostle.readers.location.gpx import add_track
from jostle.readers.options import ReadOptions
from jostle.readers.parse.containers import DAMAGE, Opened
from jostle.readers.parse.frames import frame_table
from jostle.readers.parse.table import Table
from jostle.readers.second_look import further_advice
from jostle.trip import UNKNOWN_MODE, Trip


@contextmanager
def _naming(files: Files) -> Iterator[None]:
    """Names the file in errors."""
    try:
        yield
        return
    except (ValueError, OverflowError) as error:
        cause = str(error)
    except DAMAGE as error:
        cause = f"damaged, cut short or locked with a password ({error})"
    except OSError as error:
        cause = f"cannot be read ({error.strerror or error})"
    raise InputError(printable(f"{files.paths[0]}: {cause}"))


@contextmanager
def _opened(files: Files, options: ReadOptions) -> Iterator[Opened]:
    with _naming(files), ExitStack() as resources:
        opened = Opened(files, resources, bool(options.keep_location))
        try:
            yield opened
        except InputError as error:
            more = further_advice(opened.tables, options) if files.paths[0].is_file() else ""
            raise InputError(f"{error}{more}") from None


def _from(trip: Trip, files: Files, options: ReadOptions, opened: Opened | None = None) -> Trip:
    trip.source = printable(", ".join(path.absolute().name for path in files.paths))
    trip.quality.unread += opened.unread if opened else []
    if options.keep_location and not trip.location:
        add_track(trip, files)
    return trip


def _from_logger(files: Files, options: ReadOptions) -> Trip | None:
    with _naming(files):
        trip = read_device(files, options)
        return trip and _from(trip, files, options)


def read_recording(files: Files, options: ReadOptions, only_linear: bool, threads: int) -> Trip:
    if trip := _from_logger(files, options):
        return trip
    with _opened(files, options) as opened:
        trip = Assembly(opened.tables, options, only_linear, threads).trip()
        return _from(trip, files, options, opened)


def _parts(tables: list[Table], options: ReadOptions, threads: int) -> list[Part]:
    if parts := parts_of(tables, options, threads):
        return parts
    trip = Assembly(tables, options, False, threads).trip()
    for flag, column in (
        ("--label-column", options.label_column),
        ("--split-by", options.split_by),
    ):
        if column:
            trip.quality.add(Finding.NO_SUCH_COLUMN, option=flag, column=column)
    return [Part("", None, {}, trip)]


def read_parts(files: Files, options: ReadOptions, threads: int) -> list[Part]:
    """The trips that `label_column` and `split_by` make of a recording."""
    if trip := _from_logger(files, options):
        return [Part("", None, {}, trip)]
    with _opened(files, options) as opened:
        return [
            part._replace(
                trip=_from(part.trip, files, options, opened)
                if isinstance(part.trip, Trip)
                else InputError(printable(f"{files.paths[0]}: {part.trip}"))
            )
            for part in _parts(opened.tables, options, threads)
        ]


def _named(parts: list[Part], like: Recording) -> list[Trip]:
    trips = []
    for part in parts:
        if isinstance(part.trip, InputError):
            raise part.trip
        name, mode = part.name_after(like.name), part.mode or like.mode
        trips.append(replace(part.trip, name=name, mode=mode, tags=like.tags | part.tags))
    return trips


def _only(trips: list[Trip], name: str | None, mode: str) -> Trip:
    if len(trips) > 1:
        source = f"{trips[0].source}: " if trips[0].source else ""
        raise InputError(f"{source}it holds {len(trips)} trips; read_trips gives them all")
    (trip,) = trips
    return replace(trip, name=name or trip.name, mode=trip.mode if mode == UNKNOWN_MODE else mode)


@public
def read_trips(
    path: str | os.PathLike[str], *, threads: int | None = None, **options: Any
) -> list[Trip]:
    """As `read`, for a table that `label_column` or `split_by` cuts into several trips."""
    chosen = ReadOptions.of(**options)
    recording = laid_out(lone_recording((Path(path),)), chosen.layout)
    return _named(read_parts(recording.files, chosen, thread_count(threads)), recording)


@public
def read(
    path: str | os.PathLike[str],
    *,
    rate: float | None = None,
    units: str | None = None,
    name: str | None = None,
    mode: str = UNKNOWN_MODE,
    threads: int | None = None,
    **options: Any,
) -> Trip:
    """Reads a recording in any known format, in SI units and with Android's signs.

    Streams that were not recorded are None; a batch derives them. `options` are those of
    `jostle ingest`, with underscores. `.quality` holds the flags, and each decision with its
    evidence. Raises ValueError naming the file and the cause.
    """
    if hasattr(path, "columns"):
        return read_table(path, name=name or "trip", mode=mode, rate=rate, units=units, **options)
    return _only(read_trips(path, threads=threads, rate=rate, units=units, **options), name, mode)


def table_parts(table: Any, options: ReadOptions) -> list[Part]:
    columns, timezone = frame_table(table)
    try:
        return _parts([columns], replace(options, timezone=options.timezone or timezone), 1)
    except InputError:
        index = getattr(table, "index", None)
        if index is None or index.dtype.kind != "f" or index.name or "time" in table:
            raise
    return table_parts(table.rename_axis("time"), options)  # the only clock that is left


@public
def read_table(table: Any, *, name: str = "trip", mode: str = UNKNOWN_MODE, **options: Any) -> Trip:
    """Makes a trip from a DataFrame or a mapping of columns, as `read` would from its CSV."""
    like = Recording(UNKNOWN_MODE, name, Files(()), ())
    return _only(_named(table_parts(table, ReadOptions.of(**options)), like), name, mode)
