"""This module cuts a recording into trips: by person, by device, by table or by activity label."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle.base.naming import printable
from jostle.base.types import Floats
from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.apps import recognise
from jostle.readers.assemble.assembly import Assembly
from jostle.readers.assemble.first_sample import TripRows
from jostle.readers.assemble.identifying import Precedents
from jostle.readers.discover.file_names import ACCELERATIONS, file_name
from jostle.readers.infer.clock.cells import find_wraps
from jostle.readers.infer.clock.columns import clock_for
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.sensor import axes_of
from jostle.readers.infer.sorting import person_column
from jostle.readers.infer.stated import StatedFacts
from jostle.readers.options import ReadOptions
from jostle.readers.parse.containers import is_metadata
from jostle.readers.parse.selection import TableView
from jostle.readers.parse.table import Form, Labels, Table
from jostle.trip import Quality, Trip

Rows = NDArray[np.intp]
JUMP_STEPS = 250  # A clock that runs back by more time steps than this has started again.
EACH_TABLE = "table"  # This value of --split-by means each table, unless a column has that name.
SHORTEST_RUN = 4  # rows


class Part(NamedTuple):
    """One of the trips that a recording was cut into, or the error that refused this trip."""

    suffix: str  # It is added to the recording's name.
    mode: str | None
    tags: dict[str, str]
    trip: Trip | InputError

    def name_after(self, recording: str) -> str:
        """Return the trip's name, given the name of its recording."""
        return printable(f"{recording}-{self.suffix}") if self.suffix else recording


class _TripRows(NamedTuple):
    """The rows that make one trip, with its person and activity label. Either may be empty."""

    rows: Rows
    person: str
    activity: str


def _column(table: Table, name: str | None) -> int | None:
    return names.column_called(table.header, name) if name else None


def _clock_values(table: Table, options: ReadOptions) -> Floats | None:
    """Return each row's time, in any unit.

    Return None if the table has no clock, or a clock that runs back as a matter of course, such as
    a time of day or a counter that wraps around.
    """
    case = Case(options, recognise(table), StatedFacts(), Quality())
    axes = axes_of(table, case)
    clock = clock_for(axes.channels[0], axes, table, case) if axes.channels else None
    if not clock:
        return None
    cells = table.read([("clock", [clock.column])], case.day_first)
    times = cells.groups[0].sum(axis=1)
    return None if clock.parts or cells.form == Form.TIME_OF_DAY or find_wraps(times) else times


def _restarts(times: Floats) -> NDArray[np.bool_]:
    """Return for each time step whether the clock starts again there.

    One stray time, such as 0, is no new start. So the clock must also run back when the row after
    the jump is left out, and when the row before the jump is left out.
    """
    steps = np.diff(times)
    far = JUMP_STEPS * (np.median(steps[steps > 0]) if (steps > 0).any() else np.inf)
    later = np.append(times[2:], -np.inf)
    earlier = np.append(np.inf, times[:-2])
    return np.asarray((steps < -far) & (later < times[:-1] - far) & (times[1:] < earlier - far))


def _runs(rows: Rows, labels: Labels, times: Floats | None) -> list[Rows]:
    """Split the rows where the activity label changes, and where the clock starts again.

    If the label usually changes within `SHORTEST_RUN` rows, then the rows of several recordings
    alternate. In that case the rows of each label are first brought together.
    """
    changes = np.flatnonzero(np.diff(labels.codes[rows]))
    if len(changes) > 10 * len(labels.texts) and np.median(np.diff(changes)) < SHORTEST_RUN:
        rows = rows[np.argsort(labels.codes[rows], kind="stable")]
    ends = np.diff(labels.codes[rows]) != 0
    if times is not None and len(rows) > 2:
        ends |= _restarts(times[rows])
    return np.split(rows, np.flatnonzero(ends) + 1)


def _rows_of_trips(
    table: Table, person: int | None, activity: int | None, options: ReadOptions
) -> list[_TripRows]:
    """Split the table's rows by its column of people, its column of activity labels, or both."""
    by_person = []
    if person is not None:
        codes, people = table.labels(person)
        by_person = [(np.flatnonzero(codes == code), name) for code, name in enumerate(people)]
    if activity is None:
        return [_TripRows(rows, name, "") for rows, name in by_person]
    labels, times = table.labels(activity), _clock_values(table, options)
    if person is None:
        by_person = [(np.arange(len(labels.codes)), "")]
    return [
        _TripRows(run, name, labels.texts[labels.codes[run[0]]])
        for rows, name in by_person
        for run in _runs(rows, labels, times)
    ]


def _only_person(table: Table, column: str, person: str) -> Table:
    """Return one person's rows, or the whole table if it is metadata or lacks the column."""
    index = None if is_metadata(table) else _column(table, column)
    if index is None:
        return table
    codes, texts = table.labels(index)
    return TableView(table, np.flatnonzero(np.array(texts, object)[codes] == person))


def _without_shared_words(texts: list[str]) -> list[str]:
    """Remove the words that all texts have, unless that leaves a text empty or two texts equal."""
    shared = set.intersection(*(set(text.split()) for text in texts))
    short = [" ".join(word for word in text.split() if word not in shared) for text in texts]
    return short if all(short) and len(set(short)) == len(short) else texts


def has_acceleration(table: Table, options: ReadOptions) -> bool:
    """Return whether the table's header or the options show axes of acceleration."""
    try:
        axes = axes_of(table, Case(options, recognise(table), StatedFacts(), Quality()))
    except InputError:
        return False
    return any(channel.role in ACCELERATIONS for channel in axes.channels)


def parts_by_table(tables: list[Table], options: ReadOptions, threads: int) -> list[Part]:
    """Return a trip for each sheet, struct or other table, if several of them hold acceleration.

    Tables whose names differ only in the sensor make one trip together.
    """
    metadata = [table for table in tables if is_metadata(table)]
    groups: dict[str, list[Table]] = {}
    for table in tables:
        if not is_metadata(table):
            groups.setdefault(file_name(table.name).rest, []).append(table)
    trials = {
        rest or group[0].name: group
        for rest, group in groups.items()
        if any(has_acceleration(table, options) for table in group)
    }
    if len(trials) < 2:
        return []
    used = {table for group in (metadata, *trials.values()) for table in group}
    parts = []
    for name, group in zip(_without_shared_words(list(trials)), trials.values(), strict=True):
        trip: Trip | InputError
        try:
            trip = Assembly([*group, *metadata], options, threads).trip()
            trip.quality.unread += [table.name for table in tables if table not in used]
        except InputError as error:
            trip = InputError(f"{name}: {error}")
        parts.append(Part(name, None, {EACH_TABLE: printable(name)}, trip))
    return parts


def _table_to_split(tables: list[Table], options: ReadOptions) -> Table | None:
    """Return a table with the column that `label_column` or `split_by` names, if there is one.

    A table whose name allows acceleration is preferred.
    """
    candidates = []
    for table in tables:
        columns = (_column(table, options.label_column), _column(table, options.split_by))
        if columns != (None, None) and table.first_row and not is_metadata(table):
            candidates.append(table)
    likely = [table for table in candidates if file_name(table.name).role in (*ACCELERATIONS, None)]
    return next(iter(likely or candidates), None)


def split_tables(tables: list[Table], options: ReadOptions, threads: int) -> list[Part]:
    """Return the trips that `label_column` and `split_by` ask for, or none if they name no column.

    The longest trip shows best what the columns are, so it is assembled first. The person's other
    trips follow its decisions. Other people get their own, as they may carry other devices.
    """
    main = _table_to_split(tables, options)
    if main is None:
        return parts_by_table(tables, options, threads) if options.split_by == EACH_TABLE else []
    person, activity = _column(main, options.split_by), _column(main, options.label_column)
    if person is None and person_column(main) != activity:
        person = person_column(main)
    tag = "" if person is None else main.header[person] or f"column {person + 1}"
    # A view keeps the columns that it has read, so each table is parsed once for all trips.
    others = [t if is_metadata(t) else TableView(t) for t in tables if t is not main]
    whole = TableView(main)
    whole.sorted_by = tuple(index for index in (person, activity) if index is not None)
    groups = _rows_of_trips(whole, person, activity, options)

    precedents: dict[str, Precedents] = {}
    parts = {}
    for number, group in sorted(enumerate(groups, 1), key=lambda pair: -len(pair[1].rows)):
        excerpt = TripRows(TableView(whole, group.rows), whole, int(group.rows[0]))
        chosen = [excerpt.table, *(_only_person(table, tag, group.person) for table in others)]
        decided = precedents.setdefault(group.person, {})
        trip: Trip | InputError
        try:
            trip = Assembly(chosen, options, threads, precedents=decided).trip(excerpt)
        except InputError as error:
            trip = error
        numbered = str(number).zfill(len(str(len(groups))))
        suffix = numbered if activity is not None else group.person or "unnamed"
        tags = {tag: group.person} if group.person else {}
        parts[number] = Part(suffix, printable(group.activity) or None, tags, trip)
    return [parts[number] for number in sorted(parts)]
