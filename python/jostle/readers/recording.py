"""This module reads one recording, from a file or from memory. It holds `jostle.read`."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

from jostle.arguments.public import public
from jostle.base.flags.catalogue import Finding
from jostle.base.naming import printable
from jostle.engine.parallel import thread_count
from jostle.errors import InputError
from jostle.readers.assemble.assembly import Assembly
from jostle.readers.assemble.splitting import Part, split_tables
from jostle.readers.devices.finding import find_logger
from jostle.readers.devices.trips import device_trip
from jostle.readers.discover.discovery import Recording, apply_layout, lone_recording
from jostle.readers.discover.files import Files
from jostle.readers.location.gpx import Ends, add_track
from jostle.readers.options import ReadOptions
from jostle.readers.parse.containers import DAMAGE_ERRORS, OpenedRecording
from jostle.readers.parse.frames import frame_table
from jostle.readers.parse.table import Table
from jostle.readers.second_look import further_advice
from jostle.signal.open_trip import OpenTrip
from jostle.trip import MOST_SAMPLES, MOST_STREAMED_SAMPLES, UNKNOWN_MODE, Stream, Trip


class DataFrame(Protocol):
    """The type of a pandas DataFrame. It needs no import of pandas, which is optional."""

    @property
    def columns(self) -> Any: ...


def _refusal(files: Files, cause: object) -> InputError:
    return InputError(printable(f"{files.paths[0]}: {cause}"))


@contextmanager
def _naming_errors(files: Files) -> Iterator[None]:
    """Turn each error of reading into an InputError that names the file."""
    try:
        yield
    except (ValueError, OverflowError) as error:
        raise _refusal(files, error) from None
    except DAMAGE_ERRORS as error:
        raise _refusal(files, f"damaged, cut short or locked with a password ({error})") from None
    except OSError as error:
        raise _refusal(files, f"cannot be read ({error.strerror or error})") from None


@contextmanager
def _open_tables(files: Files, options: ReadOptions) -> Iterator[OpenedRecording]:
    """Open the recording's tables. A refusal within the block gains the file's name and advice."""
    with _naming_errors(files), ExitStack() as resources:
        opened = OpenedRecording(files, resources, bool(options.keep_location))
        try:
            yield opened
        except InputError as error:
            advice = further_advice(opened.tables, options) if files.paths[0].is_file() else ""
            raise InputError(f"{error}{advice}") from None


def _finish(
    trip: Trip, files: Files, options: ReadOptions, unread: list[str], ends: Ends | None = None
) -> Trip:
    """Add the names of the files, the list of those left `unread`, and any GPX track to a trip."""
    trip.source = printable(", ".join(path.absolute().name for path in files.paths))
    trip.quality.unread += unread
    if options.keep_location and not trip.location:
        add_track(trip, files, ends)
    return trip


def is_loggers_file(files: Files) -> bool:
    """Return whether a logger wrote the recording, without decoding it."""
    with _naming_errors(files):
        return find_logger(files) is not None


def _open_logger(files: Files, options: ReadOptions, most_samples: int) -> OpenTrip | None:
    """Decode a logger's file. Return None if the recording is of any other kind."""
    with _naming_errors(files):
        logger = find_logger(files)
        if not logger:
            return None
        opened = device_trip(logger.device, logger.file, options, most_samples)
        total = opened.sources["total"]
        first, last = (float(total.read(row, row + 1)[0][0]) for row in (0, len(total) - 1))
        _finish(opened.trip, files, options, logger.unread, (first, last))
        return opened


def read_recording(files: Files, options: ReadOptions, only_linear: bool, threads: int) -> OpenTrip:
    """Read a recording as one trip. With `only_linear`, a recorded `linear` is all that is kept.

    A table is read into memory, but a logger's samples are not.
    """
    if logger := _open_logger(files, options, MOST_STREAMED_SAMPLES):
        return logger
    with _open_tables(files, options) as opened:
        trip = Assembly(opened.tables, options, threads, only_linear).trip()
        return OpenTrip.of(_finish(trip, files, options, opened.unread))


def _make_parts(tables: list[Table], options: ReadOptions, threads: int) -> list[Part]:
    """Cut the tables into trips. If the options name no column, make one trip and flag them."""
    if parts := split_tables(tables, options, threads):
        return parts
    trip = Assembly(tables, options, threads).trip()
    columns = {"--label-column": options.label_column, "--split-by": options.split_by}
    for option, column in columns.items():
        if column:
            trip.quality.add(Finding.NO_SUCH_COLUMN, option=option, column=column)
    return [Part("", None, {}, trip)]


def read_parts(files: Files, options: ReadOptions, threads: int) -> list[Part]:
    """Return the trips that `label_column` and `split_by` make of a recording."""
    if logger := _open_logger(files, options, MOST_SAMPLES):
        trip = logger.whole()
        if trip.total and trip.gyro:  # The two sensors share their times.
            trip.gyro = Stream(trip.total.time, trip.gyro.values)
        return [Part("", None, {}, trip)]
    with _open_tables(files, options) as opened:
        parts = _make_parts(opened.tables, options, threads)
        for index, part in enumerate(parts):
            if isinstance(part.trip, Trip):
                _finish(part.trip, files, options, opened.unread)
            else:
                parts[index] = part._replace(trip=_refusal(files, part.trip))
        return parts


def table_parts(table: Any, options: ReadOptions) -> list[Part]:
    """Return the trips in a DataFrame or a mapping of columns.

    If the table is refused, and has an unnamed index of floats, that index is tried as its clock.
    """
    columns, timezone = frame_table(table)
    try:
        return _make_parts([columns], replace(options, timezone=options.timezone or timezone), 1)
    except InputError:
        index = getattr(table, "index", None)
        if index is None or index.dtype.kind != "f" or index.name or "time" in table:
            raise
    return table_parts(table.rename_axis("time"), options)


def _named_trips(parts: list[Part], recording: Recording) -> list[Trip]:
    """Give the trips their names, modes and tags. Raise the error of the first refused trip."""
    trips = []
    for part in parts:
        if isinstance(part.trip, InputError):
            raise part.trip
        name, mode = part.name_after(recording.name), part.mode or recording.mode
        trips.append(replace(part.trip, name=name, mode=mode, tags=recording.tags | part.tags))
    return trips


def _single_trip(trips: list[Trip], name: str | None, mode: str) -> Trip:
    """Return the only trip, with the name and the mode if the caller gave them."""
    trip = trips[0]
    if len(trips) > 1:
        source = f"{trip.source}: " if trip.source else ""
        raise InputError(f"{source}it holds {len(trips)} trips; read_trips gives them all")
    return replace(trip, name=name or trip.name, mode=trip.mode if mode == UNKNOWN_MODE else mode)


@public
def read(
    path: str | os.PathLike[str] | DataFrame,
    *,
    rate: float | None = None,
    units: str | None = None,
    name: str | None = None,
    mode: str = UNKNOWN_MODE,
    threads: int | None = None,
    **options: Any,
) -> Trip:
    """Read one recording, in any format that jostle knows.

    The format is recognised by the content. An option fills in only what the file leaves open. If
    the file contradicts an option, the file wins and the trip is flagged ``ignored``.

    Parameters
    ----------
    path : str, path-like or DataFrame
        A file, a zip or the folder of an export. A DataFrame is read as `read_table` reads it.
    rate : float, optional
        The sampling rate in Hz, for a table without times, or with times that are too coarse to
        tell the samples apart.
    units : {"g", "m/s2", "mg", "cm/s2", "mm/s2", "ft/s2"}, optional
        The unit of the acceleration in the file.
    name : str, optional
        The trip's name. By default it is the folder's name, or the file's without its extension.
    mode : str, default "unknown"
        The trip's mode, such as "Bus". It replaces a mode from ``layout`` or ``label_column``.
    threads : int, optional
        The number of threads that parse the file. By default all processors are used.
    **options
        Further reading options, which are those of ``jostle ingest`` with underscores. All are
        optional. A column is given by its name, or by its number from 1.

        - ``gyro_units``: the unit of the gyroscope, "rad/s" or "deg/s".
        - ``counts_per_g``: the scale of raw counts, in counts per g.
        - ``zero_counts``: the value of unsigned raw counts at 0 g, in counts.
        - ``gravity``: "included" if the acceleration is ``total``, "removed" if it is ``linear``.
        - ``signs``: the platform whose signs the file has, "android" or "ios".
        - ``columns``: the columns of x, y and z, with or without that of the time before them.
        - ``gyro_columns``: the columns of the gyroscope's x, y and z.
        - ``time_unit``: the unit of a time column of numbers: "s", "ms", "us", "ns", "min", "h"
          or "day".
        - ``date_order``: "dmy" or "mdy", for dates such as 03/04/2024.
        - ``timezone``: the zone of dates that name none, such as "Europe/Berlin".
        - ``start``: when the first sample of an undated recording was taken, as ISO 8601 text, a
          datetime, or Unix time in seconds.
        - ``keep_location``: True to read the GPS fixes too, from the recording or a GPX file.
        - ``layout``: a pattern such as "{person}/{mode}/{trip}", which takes the mode, the name
          and tags from the path.
        - ``label_column``, ``split_by``: the columns that cut a table into trips. Use
          `read_trips` if they give more than one.

    Returns
    -------
    Trip
        Its times are in seconds, its acceleration in m/s² with Android's signs, and its gyroscope
        in rad/s. A stream that was not recorded is None; a batch derives what it needs.
        ``quality`` holds the flags, and each decision with its evidence.

    Raises
    ------
    ValueError
        If an option is invalid, or if the recording is refused. A refusal names the file and the
        cause, and any option that would settle it.

    See Also
    --------
    read_table : Read a DataFrame or a mapping of columns.
    read_trips : Read a recording that holds several trips.

    References
    ----------
    .. [1] docs/inputs.md lists the formats, the options, the decisions and the flags.

    Examples
    --------
    This synthetic file is in g and has no times, so it needs a rate.

    >>> import numpy as np
    >>> import jostle
    >>> values = np.random.default_rng(0).normal([0, 0, 1], 0.02, (500, 3))
    >>> np.savetxt("ride.csv", values, delimiter=",", header="acc_x,acc_y,acc_z", comments="")
    >>> trip = jostle.read("ride.csv", rate=50, mode="Bus")
    >>> trip.name, float(trip.total.time[-1])
    ('ride', 9.98)
    >>> round(float(trip.total.values[:, 2].mean()), 1)
    9.8
    """
    if hasattr(path, "columns"):
        return read_table(path, name=name or "trip", mode=mode, rate=rate, units=units, **options)
    trips = read_trips(path, threads=threads, rate=rate, units=units, **options)
    return _single_trip(trips, name, mode)


@public
def read_trips(
    path: str | os.PathLike[str], *, threads: int | None = None, **options: Any
) -> list[Trip]:
    """Read a recording that holds several trips, such as a table of several people or activities.

    Parameters
    ----------
    path : str or path-like
        A file, a zip or the folder of an export.
    threads : int, optional
        The number of threads that parse the file. By default all processors are used.
    **options
        The reading options. All are optional. Two of them cut the recording into trips.

        - ``label_column``: a column of activity labels. Each run of one label becomes a numbered
          trip, with that label as its mode. A run also ends where the clock starts again, and a
          column of people splits the table too.
        - ``split_by``: a column of people or devices. Each value becomes a trip, and a tag of that
          trip. The value "table" makes a trip of each sheet, struct or table in the file.

        `read` describes the others: ``rate`` (Hz), ``units`` (such as "g" or "m/s2"),
        ``gyro_units`` ("rad/s" or "deg/s"), ``counts_per_g`` (counts per g), ``zero_counts``
        (counts), ``gravity``, ``signs``, ``columns``, ``gyro_columns``, ``time_unit`` (such as
        "ms"), ``date_order``, ``timezone``, ``start`` (ISO 8601, or Unix time in seconds),
        ``keep_location`` and ``layout``.

    Returns
    -------
    list of Trip
        The trips, in the units that `read` gives. The list has one trip if nothing cuts the
        recording. An option that names a column which the file lacks is flagged on that trip.

    Raises
    ------
    ValueError
        If an option is invalid, or if the recording or any one of its trips is refused.

    References
    ----------
    .. [1] docs/inputs.md, "Several trips, and other layouts".

    Examples
    --------
    This synthetic table has ten seconds of each of two activities.

    >>> import numpy as np
    >>> import jostle
    >>> values = np.random.default_rng(0).normal([0, 0, 9.8], 0.2, (1000, 3))
    >>> with open("day.csv", "w") as file:
    ...     print("acc_x,acc_y,acc_z,activity", file=file)
    ...     for row, (x, y, z) in enumerate(values):
    ...         print(x, y, z, "Walk" if row < 500 else "Bus", sep=",", file=file)
    >>> trips = jostle.read_trips("day.csv", rate=50, label_column="activity")
    >>> [(trip.name, trip.mode, len(trip.total.time)) for trip in trips]
    [('day-1', 'Walk', 500), ('day-2', 'Bus', 500)]
    """
    chosen = ReadOptions.of(**options)
    recording = apply_layout(lone_recording((Path(path),)), chosen.layout)
    return _named_trips(read_parts(recording.files, chosen, thread_count(threads)), recording)


@public
def read_table(table: Any, *, name: str = "trip", mode: str = UNKNOWN_MODE, **options: Any) -> Trip:
    """Make a trip from a table in memory, as `read` would from a CSV file of that table.

    Parameters
    ----------
    table : DataFrame or mapping of str to array_like
        The columns by name, all of the same length. The time may be a column or the index. Dates
        that have a zone keep it.
    name : str, default "trip"
        The trip's name.
    mode : str, default "unknown"
        The trip's mode, such as "Bus".
    **options
        The reading options, which `read` describes. All are optional. They are ``rate``
        (Hz), ``units`` (such as "g" or "m/s2"), ``gyro_units`` ("rad/s" or "deg/s"),
        ``counts_per_g`` (counts per g), ``zero_counts`` (counts), ``gravity``, ``signs``,
        ``columns``, ``gyro_columns``, ``time_unit`` (such as "ms"), ``date_order``, ``timezone``,
        ``start`` (ISO 8601, or Unix time in seconds) and ``keep_location``. ``label_column`` and
        ``split_by`` must give a single trip. ``layout`` has no effect, as a table has no path.

    Returns
    -------
    Trip
        Its times are in seconds, its acceleration in m/s² with Android's signs, and its gyroscope
        in rad/s. A stream that the table lacks is None.

    Raises
    ------
    ValueError
        If an option is invalid, or if the table is refused. The message gives the cause.

    References
    ----------
    .. [1] docs/inputs.md lists the options, the decisions and the flags.

    Examples
    --------
    The names of these synthetic columns state their units.

    >>> import numpy as np
    >>> import jostle
    >>> x, y, z = np.random.default_rng(0).normal([0, 0, 1], 0.02, (500, 3)).T
    >>> table = {"time (ms)": np.arange(500) * 20, "x (g)": x, "y (g)": y, "z (g)": z}
    >>> trip = jostle.read_table(table)
    >>> float(trip.total.time[-1]), round(float(trip.total.values[:, 2].mean()), 1)
    (9.98, 9.8)
    """
    parts = table_parts(table, ReadOptions.of(**options))
    recording = Recording(UNKNOWN_MODE, name, Files(()), ())
    return _single_trip(_named_trips(parts, recording), name, mode)
