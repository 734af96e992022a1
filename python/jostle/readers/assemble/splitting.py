"""Cuts a file into trips: one for each person, device or table, and each run of one label."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle.base.naming import printable
from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.apps import recognise
from jostle.readers.assemble.assembly import Assembly
from jostle.readers.assemble.found import Precedents
from jostle.readers.discover.file_names import ACCELERATIONS, file_name
from jostle.readers.infer.clock.cells import wraps
from jostle.readers.infer.clock.columns import clock_for
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.sensor import axes_of
from jostle.readers.infer.sorting import person_column
from jostle.readers.infer.stated import Stated
from jostle.readers.options import ReadOptions
from jostle.readers.parse.containers import is_metadata
from jostle.readers.parse.selection import Selection
from jostle.readers.parse.table import Form, Table
from jostle.trip import Quality, Trip

Rows = NDArray[np.intp]
JUMP_STEPS = 250  # a clock that runs back by more steps than this has started again
EACH_TABLE = "table"  # as the value of --split-by, where no column has that name
SHORTEST_RUN = 4  # rows; labels that usually change sooner are taking turns


class Part(NamedTuple):
    suffix: str  # of the recording's name
    mode: str | None
    tags: dict[str, str]
    trip: Trip | InputError

    def name_after(self, recording: str) -> str:
        return printable(f"{recording}-{self.suffix}") if self.suffix else recording


class _Stretch(NamedTuple):
    rows: Rows
    person: str
    label: str


def _column(table: Table, name: str | None) -> int | None:
    return names.column_called(table.header, name) if name else None


def _clock(table: Table, options: ReadOptions) -> NDArray[np.float64] | None:
    """In any unit. None if there is none, or if it is one that runs back by its nature."""
    case = Case(options, recognise(table), Stated(), Quality())
    axes = axes_of(table, case)
    if not axes.channels or not (clock := clock_for(axes.channels[0], axes, table, case)):
        return None
    cells = table.read([("clock", [clock.column])], case.day_first)
    times = cells.groups[0].sum(axis=1)
    return None if clock.parts or cells.form == Form.TIME_OF_DAY or wraps(times) else times


def _restarts(times: NDArray[np.float64]) -> NDArray[np.bool_]:
    """After which rows the clock starts again. One stray time, such as 0, is no new start."""
    steps = np.diff(times)
    far = JUMP_STEPS * (np.median(steps[steps > 0]) if (steps > 0).any() else np.inf)
    later = np.append(times[2:], -np.inf)
    earlier = np.append(np.inf, times[:-2])
    return np.asarray((steps < -far) & (later < times[:-1] - far) & (times[1:] < earlier - far))


def _stretches(table: Table, person: int | None, options: ReadOptions) -> Iterator[_Stretch]:
    label = _column(table, options.label_column)
    people = table.labels(person) if person is not None else None
    labels = table.labels(label) if label is not None else None
    count = len(next(filter(None, (people, labels))).codes)
    times = _clock(table, options) if labels else None
    for code, name in enumerate(people.texts if people else [""]):
        rows = np.flatnonzero(people.codes == code) if people else np.arange(count)
        if not labels:
            yield _Stretch(rows, name, "")
            continue
        changes = np.flatnonzero(np.diff(labels.codes[rows]))
        if len(changes) > 10 * len(labels.texts) and np.median(np.diff(changes)) < SHORTEST_RUN:
            rows = rows[np.argsort(labels.codes[rows], kind="stable")]
        ends = np.diff(labels.codes[rows]) != 0
        if times is not None and len(rows) > 2:
            ends |= _restarts(times[rows])
        for run in np.split(rows, np.flatnonzero(ends) + 1):
            yield _Stretch(run, name, labels.texts[labels.codes[run[0]]])


def _of_person(table: Table, column: str, person: str) -> Table:
    if not column or (index := _column(table, column)) is None:
        return table
    codes, texts = table.labels(index)
    return Selection(table, np.flatnonzero(np.array(texts, object)[codes] == person))


def _telling_words(texts: list[str]) -> list[str]:
    """Each text without the words that all of them have."""
    shared = set.intersection(*(set(text.split()) for text in texts))
    short = [" ".join(word for word in text.split() if word not in shared) for text in texts]
    return short if all(short) and len(set(short)) == len(short) else texts


def has_acceleration(table: Table, options: ReadOptions) -> bool:
    """Whether its header or the options show such axes."""
    try:
        axes = axes_of(table, Case(options, recognise(table), Stated(), Quality()))
    except InputError:
        return False
    return any(channel.role in ACCELERATIONS for channel in axes.channels)


def parts_by_table(tables: list[Table], options: ReadOptions, threads: int) -> list[Part] | None:
    """A trip for each sheet, struct or other table. None unless several hold acceleration.

    Tables whose names agree up to the sensor stay together.
    """
    metadata, groups = list(filter(is_metadata, tables)), dict[str, list[Table]]()
    for table in tables:
        if not is_metadata(table):
            groups.setdefault(file_name(table.name).rest, []).append(table)
    trials = {
        rest or group[0].name: group
        for rest, group in groups.items()
        if any(has_acceleration(table, options) for table in group)
    }
    if len(trials) < 2:
        return None
    used = {table for group in (metadata, *trials.values()) for table in group}
    parts = []
    for name, group in zip(_telling_words(list(trials)), trials.values(), strict=True):
        trip: Trip | InputError
        try:
            trip = Assembly([*group, *metadata], options, False, threads).trip()
            trip.quality.unread += [table.name for table in tables if table not in used]
        except InputError as error:
            trip = InputError(f"{name}: {error}")
        parts.append(Part(name, None, {EACH_TABLE: printable(name)}, trip))
    return parts


def parts_of(tables: list[Table], options: ReadOptions, threads: int) -> list[Part] | None:
    """None if no table has the column that `label_column` or `split_by` names."""
    chosen = (options.label_column, options.split_by)
    having = [table for table in tables if any(_column(table, name) is not None for name in chosen)]
    if not (having := [table for table in having if table.first_row and not is_metadata(table)]):
        return parts_by_table(tables, options, threads) if options.split_by == EACH_TABLE else None
    main = min(having, key=lambda table: file_name(table.name).role not in (*ACCELERATIONS, None))
    others = [t if is_metadata(t) else Selection(t) for t in tables if t is not main]
    whole, person = Selection(main), _column(main, options.split_by)
    if person is None and person_column(main) != _column(main, options.label_column):
        person = person_column(main)
    tag = "" if person is None else main.header[person] or f"column {person + 1}"
    columns = (person, _column(main, options.label_column))
    whole.sorted_by = tuple(index for index in columns if index is not None)
    stretches, precedents = list(_stretches(whole, person, options)), dict[str, Precedents]()

    def trip(stretch: _Stretch) -> Trip | InputError:
        frame = Selection(whole, stretch.rows)
        beside = [t if is_metadata(t) else _of_person(t, tag, stretch.person) for t in others]
        # People may carry different devices, but one person's runs are all from the same.
        own = precedents.setdefault(stretch.person, {})
        try:
            return Assembly([frame, *beside], options, False, threads, own).trip(frame)
        except InputError as error:
            return error

    # The longest tells best what the columns are.
    order = sorted(range(len(stretches)), key=lambda index: -len(stretches[index].rows))
    trips = {index: trip(stretches[index]) for index in order}
    labelled, digits = _column(main, options.label_column) is not None, len(str(len(stretches)))
    return [
        Part(
            f"{index + 1:0{digits}}" if labelled else stretch.person or "unnamed",
            printable(stretch.label) or None,
            {tag: stretch.person} if stretch.person else {},
            trips[index],
        )
        for index, stretch in enumerate(stretches)
    ]
