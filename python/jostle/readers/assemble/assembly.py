"""Makes one trip from the tables of one recording."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from jostle.base.flags.catalogue import Finding
from jostle.errors import InputError
from jostle.readers import apps, names
from jostle.readers.apps.app import ANY_TABLE, App
from jostle.readers.assemble.dating import date_by_option
from jostle.readers.assemble.first_sample import first_sample
from jostle.readers.assemble.found import Found, Precedents, interpreted
from jostle.readers.assemble.joining import joined
from jostle.readers.assemble.table_streams import NoSamplesError, Raw, raw_streams
from jostle.readers.discover.file_names import ACCELERATIONS, MOTIONS, file_name
from jostle.readers.infer import advice
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.sensor import Channel, axes_of
from jostle.readers.infer.sorting import OnlyOthersError, by_sensor
from jostle.readers.infer.stated import Stated
from jostle.readers.infer.titles import stated_in
from jostle.readers.infer.unit import NotAccelerationError
from jostle.readers.location.columns import may_hold_fixes
from jostle.readers.location.tables import add_location
from jostle.readers.options import ReadOptions
from jostle.readers.parse.containers import is_metadata
from jostle.readers.parse.selection import Selection
from jostle.readers.parse.table import Table
from jostle.readers.start_option import flag_unused_start
from jostle.trip import Quality, Trip

_ORDER = ("gravity", "total", "accel", "linear", "gyro", "attitude")  # gravity reveals the unit
_SENSORS = {"gyro": "a gyroscope", "attitude": "quaternions", "other": "another sensor"}


def _priority(table: Table) -> tuple[bool, ...]:
    """Named sensors first, and of those the one that most jobs need alone."""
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
    return file_name(table.name).other_sensor and may_hold_fixes(table.name)


def _described(tables: list[Table]) -> tuple[App, Stated]:
    """By the app whose metadata the recording has."""
    if any(map(is_metadata, tables)):
        for app in apps.APPS:
            if app.metadata and (stated := app.metadata(tables)):
                return app, stated
    return ANY_TABLE, Stated()


class Assembly:
    def __init__(
        self,
        tables: list[Table],
        options: ReadOptions,
        only_linear: bool = False,
        threads: int = 1,
        precedents: Precedents | None = None,
    ) -> None:
        self._options, self._only_linear, self._threads = options, only_linear, threads
        self._precedents = {} if precedents is None else precedents
        self._app, self._stated = _described(tables)
        self._tables = sorted((table for table in tables if not is_metadata(table)), key=_priority)
        self._with_fixes = self._tables if options.keep_location else []
        if options.keep_location and any(not file_name(t.name).other_sensor for t in self._tables):
            self._tables = [t for t in self._tables if not _is_location(t)]
        self._found: dict[str, Found] = {}
        self._quality = Quality()
        self._problems: dict[str, bool] = {}  # and whether each concerns acceleration
        self._others: list[str] = []  # what the axes that are no acceleration were taken for

    def trip(self, frame: Table | None = None) -> Trip:
        """With a `frame`, only for as long as that one of the tables lasts."""
        for whole in self._tables:
            if self._only_linear and "linear" in self._found and file_name(whole.name).motion:
                continue
            with self._naming(whole):
                try:
                    parts = self._parts(whole)
                except OnlyOthersError as error:
                    self._others.append(str(error))
                    continue
            for table, case in parts:
                with self._naming(table):
                    self._add(table, case, whole is frame)
        if not self._found.keys() & {"linear", "total"}:
            causes = (problem for problem, central in self._problems.items() if central)
            raise InputError(next(causes, None) or self._nothing_found())
        trip = joined(self._found, self._only_linear)
        for problem in self._problems:
            self._quality.add(Finding.UNUSABLE_PART, reason=problem)
        if self._options.start is not None:
            self._apply_start(trip, self._options.start, frame)
        if self._with_fixes:
            add_location(trip, self._with_fixes, self._found)
        return trip

    def _apply_start(self, trip: Trip, start: str | float, frame: Table | None) -> None:
        if trip.start is None:
            main = self._found.get("linear") or self._found["total"]
            date_by_option(trip, start, self._options.timezone, first_sample(main, frame))
        else:
            flag_unused_start(start, trip.quality)

    def _named(self, table: Table, error: Exception) -> str:
        alone = len(self._tables) == 1 and self._tables[0].name == table.name
        return (
            str(error) if alone and not file_name(table.name).motion else f"{table.name}: {error}"
        )

    @contextmanager
    def _naming(self, table: Table) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise InputError(self._named(table, error)) from None

    def _case(self, table: Table, app: App) -> Case:
        stated = self._stated
        if stated == Stated():
            stated = stated_in(table.titles, self._options.date_order)
            stated = replace(stated, timezone=table.timezone or stated.timezone)
        app = app.variant(app, table, stated) if app.variant else app
        return Case(self._options, app, stated, self._quality)

    def _parts(self, whole: Table) -> list[tuple[Table, Case]]:
        """Tables in which all rows are of the same sensors."""
        app = apps.recognise(whole)
        if app is ANY_TABLE or (self._stated.notes and file_name(whole.name).motion):
            app = self._app if file_name(whole.name).motion or not self._stated.notes else app
        tables = app.tables(whole) if app.tables else [whole]
        if app.header and len(whole.header) >= len(app.header):
            tables = [named := Selection(whole)]
            named.header = app.header + ("",) * (len(whole.header) - len(app.header))
        parts = (
            part
            for table in tables
            for part in by_sensor(table, Case(self._options, app, self._stated, self._quality))
        )
        return [(part, self._case(part, app)) for part in sorted(parts, key=_priority)]

    def _nothing_found(self) -> str:
        for name, found in self._found.items():
            self._others.append(f"{_SENSORS.get(name, name)}, going by {found.channel.source}")
        if self._others:
            return f"it holds no acceleration, only {'; '.join(dict.fromkeys(self._others))}"
        if not self._tables:
            return "it holds no motion samples"
        table = next((table for table in self._tables if table.first_row), self._tables[0])
        file = file_name(table.name)
        if table.first_row and file.role not in (None, *ACCELERATIONS) and not file.weak:
            return "it holds no acceleration, going by its name and its columns"
        return advice.without_axes(table)

    def _wanted(self, channel: Channel) -> bool:
        if channel.role == "other" or not channel.last_resort:
            return channel.role != "other"
        derivable = channel.role == "total" and self._found.keys() >= {"linear", "gravity"}
        return channel.role not in self._found and not derivable

    def _is_stray(self, table: Table) -> bool:
        """Whether it is another recording, that lies among an export's files."""
        file = file_name(table.name)
        named = [file_name(found.table) for found in self._found.values()]
        if file.worn:
            return not all(other.worn for other in named)
        export = self._found.keys() & {"linear", "total"} and any(other.motion for other in named)
        return bool(export and file.rest and (file.role not in MOTIONS[3:] or self._stated.notes))

    def _add(self, table: Table, case: Case, framing: bool) -> None:
        if not table.first_row:
            return
        axes = axes_of(table, case)
        wanted = sorted(
            filter(self._wanted, axes.channels), key=lambda c: (c.last_resort, _ORDER.index(c.role))
        )
        if not wanted:
            others = [c for c in axes.channels if c.role == "other"]
            self._others += [f"{_SENSORS['other']}, going by {c.source}" for c in others[:1]]
            self._quality.unread.append(table.name)
        elif self._is_stray(table):
            self._quality.add(Finding.OTHER_RECORDING, table=table.name)
        else:
            try:
                streams = raw_streams(table, axes, wanted, case, self._threads)
            except InputError as error:
                needed = any(channel.role in ACCELERATIONS for channel in wanted)
                if needed and not isinstance(error, NoSamplesError):
                    raise
                self._note_problem(table, wanted, error)
                return
            beside: Found | None = None
            for raw in streams:
                if self._wanted(raw.channel):
                    found = self._interpret(table, raw, beside, case, framing)
                    beside = found if found and found.name in ("total", "gravity") else beside

    def _note_problem(self, table: Table, channels: list[Channel], error: InputError) -> None:
        problem = self._named(table, error).replace(": it has fewer", " has fewer")
        self._problems[problem] = any(channel.role in ACCELERATIONS for channel in channels)
        self._others += [f"{_SENSORS.get(c.role, c.role)}, going by {c.source}" for c in channels]

    def _interpret(
        self, table: Table, raw: Raw, beside: Found | None, case: Case, framing: bool
    ) -> Found | None:
        try:
            found = interpreted(table.name, raw, beside, case, self._precedents)
        except NotAccelerationError as error:
            self._others.append(f"{_SENSORS['other']}, as {error}")
            self._quality.unread.append(table.name)
            return None
        except InputError as error:
            if raw.channel.role in ACCELERATIONS and not self._options.columns:
                error = InputError(f"{error}{advice.gravity_elsewhere(table, raw.channel.columns)}")
            self._note_problem(table, [raw.channel], error)
            return None
        if (name := found.name) not in self._found:
            self._found[name] = found._replace(framing=framing)
            return found
        if name in ("linear", "total") and not file_name(table.name).motion:
            raise InputError(self._several(table, name, raw.channel))
        second = (
            f"{table.name} {raw.channel.subject}"
            if file_name(table.name).role
            else raw.channel.subject
        )
        self._quality.add(Finding.SECOND_STREAM, stream=name, where=second.strip())
        return None

    def _several(self, table: Table, name: str, channel: Channel) -> str:
        first = self._found[name]
        if first.table != table.name:
            return (
                f"{first.table} holds {name} acceleration too; give each recording as a file of "
                "its own, or their folder to ingest or analyze"
            )
        choices = (advice.numbers(c.columns) for c in (first.channel, channel))
        shown = (names.shown(table.header, c.columns[0]) for c in (first.channel, channel))
        return (
            f"it holds more than one {name} acceleration, at {' and at '.join(shown)}; "
            f"choose with --columns {' or '.join(choices)}"
        )
