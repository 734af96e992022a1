"""This module makes one trip from the tables of one recording."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from jostle.base.flags.catalogue import Finding
from jostle.errors import InputError
from jostle.readers import apps
from jostle.readers.apps.app import ANY_TABLE, App
from jostle.readers.assemble.dating import date_by_option
from jostle.readers.assemble.first_sample import TripRows, first_sample
from jostle.readers.assemble.identifying import KnownStream, Precedents, identify, main_stream
from jostle.readers.assemble.joining import join_streams
from jostle.readers.assemble.table_streams import NoSamplesError, ShortTableError, raw_streams
from jostle.readers.discover.file_names import ACCELERATIONS, file_name
from jostle.readers.infer import advice
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.sensor import Channel, axes_of
from jostle.readers.infer.sorting import OnlyOthersError, split_by_sensor
from jostle.readers.infer.stated import StatedFacts
from jostle.readers.infer.titles import stated_in
from jostle.readers.infer.unit import NotAccelerationError
from jostle.readers.location.columns import may_hold_fixes
from jostle.readers.location.tables import add_location
from jostle.readers.options import ReadOptions
from jostle.readers.parse.containers import is_metadata
from jostle.readers.parse.selection import TableView
from jostle.readers.parse.table import Table
from jostle.readers.start_option import flag_unused_start
from jostle.trip import Quality, Trip

# The sensors of a table are read in this order, because gravity reveals the unit of the others.
_ORDER = ("gravity", "total", "accel", "linear", "gyro", "attitude")
_SENSORS = {"gyro": "a gyroscope", "attitude": "quaternions", "other": "another sensor"}


def _priority(table: Table) -> tuple[bool, ...]:
    """Return the key that sorts tables into the order in which they are read.

    Tables that are named after a motion sensor come first. Among them, the linear acceleration
    leads, because many jobs need nothing else.
    """
    file = file_name(table.name)
    return (
        not file.motion,
        file.worn,
        file.uncalibrated,
        file.role != "linear",
        file.role != "accel",
        file.role not in (*ACCELERATIONS, None),
    )


def _is_location(table: Table) -> bool:
    """Return whether the table is named after a location sensor, and so holds no motion."""
    return file_name(table.name).other_sensor and may_hold_fixes(table.name)


def _read_metadata(tables: list[Table]) -> tuple[App, StatedFacts]:
    """Return the app whose metadata is among the tables, and what that metadata states."""
    if any(map(is_metadata, tables)):
        for app in apps.APPS:
            if app.metadata and (stated := app.metadata(tables)):
                return app, stated
    return ANY_TABLE, StatedFacts()


class Assembly:
    """The work of making one trip. Create it with a recording's tables, and call `trip` once.

    With `only_linear`, the files of other motion sensors are skipped once the linear acceleration
    has been found. Trips that are cut from one table may share their `precedents`.
    """

    def __init__(
        self,
        tables: list[Table],
        options: ReadOptions,
        threads: int,
        only_linear: bool = False,
        precedents: Precedents | None = None,
    ) -> None:
        self._options, self._threads, self._only_linear = options, threads, only_linear
        self._precedents = {} if precedents is None else precedents
        self._app, self._stated = _read_metadata(tables)
        self._tables = sorted((table for table in tables if not is_metadata(table)), key=_priority)
        self._location_tables = self._tables if options.keep_location else []
        if options.keep_location and any(not file_name(t.name).other_sensor for t in self._tables):
            self._tables = [table for table in self._tables if not _is_location(table)]
        self._streams: dict[str, KnownStream] = {}
        self._quality = Quality()
        self._problems: dict[str, bool] = {}  # The value says whether it concerns acceleration.
        self._other_sensors: list[str] = []  # A refusal lists these in place of acceleration.

    def trip(self, excerpt: TripRows | None = None) -> Trip:
        """Return the trip. If one of the tables is an `excerpt`, the trip covers only its time."""
        for whole in self._tables:
            if self._only_linear and "linear" in self._streams and file_name(whole.name).motion:
                continue
            with self._naming_errors(whole):
                parts = self._split_by_sensor(whole)
            for table, case in parts:
                with self._naming_errors(table):
                    self._add_table(table, case, excerpt is not None and whole is excerpt.table)
        if not self._has_acceleration():
            raise InputError(self._why_no_acceleration())
        trip = join_streams(self._streams, self._only_linear)
        for problem in self._problems:
            self._quality.add(Finding.UNUSABLE_PART, reason=problem)
        if self._options.start is not None:
            if trip.start is None:
                first = first_sample(main_stream(self._streams), excerpt)
                date_by_option(trip, self._options.start, self._options.timezone, first)
            else:
                flag_unused_start(self._options.start, trip.quality)
        if self._location_tables:
            add_location(trip, self._location_tables, self._streams)
        return trip

    def _has_acceleration(self) -> bool:
        return "linear" in self._streams or "total" in self._streams

    def _needs_name(self, table: Table) -> bool:
        """Return whether a message has to name the table, and not only the recording."""
        alone = len(self._tables) == 1 and self._tables[0].name == table.name
        return not alone or file_name(table.name).motion

    def _message(self, table: Table, error: Exception) -> str:
        return f"{table.name}: {error}" if self._needs_name(table) else str(error)

    @contextmanager
    def _naming_errors(self, table: Table) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise InputError(self._message(table, error)) from None

    def _case(self, table: Table, app: App) -> Case:
        """Return what is known about the table. Its title rows count if there is no metadata."""
        stated = self._stated
        if stated == StatedFacts():
            stated = stated_in(table.titles, self._options.date_order)
            stated = replace(stated, timezone=table.timezone or stated.timezone)
        app = app.variant(app, table, stated) if app.variant else app
        return Case(self._options, app, stated, self._quality)

    def _app_of(self, table: Table) -> App:
        """Return the app that wrote the table.

        Metadata that has an app's own notes settles this for the files of motion sensors. Any
        other metadata counts only for a table that shows no app by itself.
        """
        app = apps.recognise(table)
        by_metadata = file_name(table.name).motion if self._stated.notes else app is ANY_TABLE
        return self._app if by_metadata else app

    def _split_by_sensor(self, whole: Table) -> list[tuple[Table, Case]]:
        """Return tables in which all rows come from the same sensors, each with its case."""
        app = self._app_of(whole)
        tables = app.tables(whole) if app.tables else [whole]
        if app.header and len(whole.header) >= len(app.header):
            tables = [TableView(whole)]
            tables[0].header = app.header + ("",) * (len(whole.header) - len(app.header))
        case = Case(self._options, app, self._stated, self._quality)
        try:
            parts = [part for table in tables for part in split_by_sensor(table, case)]
        except OnlyOthersError as error:
            self._other_sensors.append(str(error))
            return []
        return [(part, self._case(part, app)) for part in sorted(parts, key=_priority)]

    def _note_other_sensor(self, role: str, evidence: str) -> None:
        self._other_sensors.append(f"{_SENSORS.get(role, role)}, going by {evidence}")

    def _why_no_acceleration(self) -> str:
        """Return the reason for refusing a recording in which no acceleration was found."""
        for problem, concerns_acceleration in self._problems.items():
            if concerns_acceleration:
                return problem
        for name, known in self._streams.items():
            self._note_other_sensor(name, known.channel.source)
        if self._other_sensors:
            return f"it holds no acceleration, only {'; '.join(dict.fromkeys(self._other_sensors))}"
        if not self._tables:
            return "it holds no motion samples"
        table = next((table for table in self._tables if table.first_row), self._tables[0])
        file = file_name(table.name)
        if table.first_row and file.role not in (None, *ACCELERATIONS) and not file.weak:
            return "it holds no acceleration, going by its name and its columns"
        return advice.without_axes(table)

    def _is_wanted(self, channel: Channel) -> bool:
        """Return whether to read a channel. A last resort is read only if nothing replaces it."""
        derivable = channel.role == "total" and self._streams.keys() >= {"linear", "gravity"}
        replaced = channel.last_resort and (channel.role in self._streams or derivable)
        return channel.role != "other" and not replaced

    def _is_stray(self, table: Table) -> bool:
        """Return whether the table is another recording that lies among an export's files."""
        file = file_name(table.name)
        files_read = [file_name(known.table) for known in self._streams.values()]
        if file.worn:
            return not all(other.worn for other in files_read)
        is_export = self._has_acceleration() and any(other.motion for other in files_read)
        may_belong = file.role in ("gravity", "gyro", "attitude") and not self._stated.notes
        return is_export and file.rest != "" and not may_belong

    def _add_table(self, table: Table, case: Case, is_excerpt: bool) -> None:
        """Add the table's motion streams, or note why it gives none."""
        if not table.first_row:
            return
        axes = axes_of(table, case)
        wanted = [channel for channel in axes.channels if self._is_wanted(channel)]
        wanted.sort(key=lambda channel: (channel.last_resort, _ORDER.index(channel.role)))
        if not wanted:
            if others := [channel for channel in axes.channels if channel.role == "other"]:
                self._note_other_sensor("other", others[0].source)
            self._quality.unread.append(table.name)
            return
        if self._is_stray(table):
            self._quality.add(Finding.OTHER_RECORDING, table=table.name)
            return
        try:
            streams = raw_streams(table, axes, wanted, case, self._threads)
        except InputError as error:
            needed = any(channel.role in ACCELERATIONS for channel in wanted)
            if needed and not isinstance(error, NoSamplesError):
                raise
            self._note_problem(table, wanted, error)
            return
        with_gravity = None
        for raw in streams:
            if not self._is_wanted(raw.channel):  # An earlier stream of this table may replace it.
                continue
            try:
                known = identify(table.name, raw, with_gravity, case, self._precedents)
            except InputError as error:
                self._note_unidentified(table, raw.channel, error)
                continue
            if known.name in self._streams:
                self._reject_second(table, known.name, raw.channel)
                continue
            self._streams[known.name] = known._replace(from_excerpt=is_excerpt)
            if known.name in ("total", "gravity"):
                with_gravity = known

    def _note_problem(self, table: Table, channels: list[Channel], error: InputError) -> None:
        """Note why these channels cannot be used. This becomes a flag or the reason to refuse."""
        problem = self._message(table, error)
        if isinstance(error, ShortTableError) and self._needs_name(table):
            problem = f"{table.name} has fewer than two samples"
        self._problems[problem] = any(channel.role in ACCELERATIONS for channel in channels)
        for channel in channels:
            self._note_other_sensor(channel.role, channel.source)

    def _note_unidentified(self, table: Table, channel: Channel, error: InputError) -> None:
        """Note a channel whose values were read, but are not those of a usable motion stream."""
        if isinstance(error, NotAccelerationError):
            self._other_sensors.append(f"{_SENSORS['other']}, as {error}")
            self._quality.unread.append(table.name)
            return
        if channel.role in ACCELERATIONS and not self._options.columns:
            error = InputError(f"{error}{advice.gravity_elsewhere(table, channel.columns)}")
        self._note_problem(table, [channel], error)

    def _reject_second(self, table: Table, name: str, channel: Channel) -> None:
        """Flag a second stream of this name, or refuse the recording if the user has to choose."""
        file, first = file_name(table.name), self._streams[name]
        if name not in ("linear", "total") or file.motion:
            where = f"{table.name} {channel.subject}" if file.role else channel.subject
            self._quality.add(Finding.SECOND_STREAM, stream=name, where=where.strip())
        elif first.table != table.name:
            raise InputError(
                f"{first.table} holds {name} acceleration too; give each recording as a file of "
                "its own, or their folder to ingest or analyze"
            )
        else:
            rivals = (first.channel.columns, channel.columns)
            places = " and at ".join(table.describe_column(columns[0]) for columns in rivals)
            raise InputError(
                f"it holds more than one {name} acceleration, at {places}; "
                f"choose with --columns {' or '.join(map(advice.format_columns, rivals))}"
            )
