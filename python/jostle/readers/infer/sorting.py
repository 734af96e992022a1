"""This module handles columns that sort a table's rows by sensor, person or activity label."""

import re
from collections.abc import Iterator

import numpy as np

from jostle import _core
from jostle.base.flags.catalogue import Finding
from jostle.base.types import Floats
from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.apps.app import ANY_TABLE
from jostle.readers.discover.file_names import MOTIONS, file_name
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.sensor import Channel
from jostle.readers.parse.selection import TableView
from jostle.readers.parse.table import HEAD_ROWS, Labels, Table
from jostle.readers.parse.text_table import TextTable

_SENSOR = re.compile(r"(sensor|data|event)?(type|name|kind)|sensor(id)?|stream|channel|source|tag")
_PERSON = re.compile(
    r"(user|subj(ect)?|participant|person|patient|volunteer|rider)(id|name|no)?|[ps]id"
)
_LABEL = re.compile(
    r"(activity|label|class|mode|annotation|gesture|exercise|category|target|state|gt"
    r"|trial|session|device|position|placement|node|animal|model)s?(id|name|label|type)?"
)
_DEVICE = re.compile(
    r"(device|node|imu|unit)(id|name|no|address)?|mac(address)?|serial(no|number)?"
)
_LETTERS = {"a": "acc", "g": "gyro", "m": "mag"}
# These are the numbers of Android's Sensor.TYPE_ constants.
_ANDROID = {
    **{"1": "accelerometer", "2": "magnetometer", "3": "euler", "4": "gyroscope", "5": "light"},
    **{"6": "pressure", "8": "proximity", "9": "gravity", "10": "linear acceleration"},
    **{"11": "rotation vector", "14": "magnetometer uncalibrated", "15": "game rotation vector"},
    **{"16": "gyroscope uncalibrated", "35": "accelerometer uncalibrated"},
}
MOST_EXAMINED = 8  # At most this many columns of one table are examined.


class OnlyOthersError(InputError):
    """A table has no rows of motion, though another table may. The message lists its sensors."""


def _is_text(table: Table, column: int) -> bool:
    """Return whether a column's first cell is neither a number nor a time."""
    return column < len(table.first_row) and _core.cell_form(table.first_row[column]) is None


def _spare_columns(table: Table) -> list[int]:
    """Return the columns that are neither axes nor times."""
    taken = {index for triple in names.triples(table.header) for index in triple.columns}
    taken.update(names.time_columns(table.header))
    return [index for index in range(len(table.header)) if index not in taken]


def _sensor_names(texts: list[str], key: str, case: Case) -> list[str] | None:
    """Return the sensor that each text stands for, or None if the texts are not sensors.

    `key` is the key of their column's name.
    """
    named = _SENSOR.fullmatch(key)
    distinct = {text.lower() for text in texts}
    if "type" in key and len(distinct) > 1 and distinct & {"1", "10"} and distinct <= set(_ANDROID):
        case.quality.add(Finding.ANDROID_NUMBERS)
        return [_ANDROID[text] for text in texts]
    if distinct >= {"a", "g"} and (named or distinct <= set(_LETTERS)):
        texts = [_LETTERS.get(text.lower(), text) for text in texts]
    files = [file_name(text) for text in texts]
    if named:
        return texts if any(file.role and not file.weak for file in files) else None
    return texts if any(file.motion and file.role in MOTIONS for file in files) else None


def _sensor_table(whole: TableView, rows: np.ndarray, name: str) -> Table:
    """Return one sensor's rows as a table. Axes that only other sensors fill lose their names."""
    part = TableView(whole, rows, name)
    empty: set[int] = set()
    for triple in names.triples(whole.header):
        values = part.read([("number", triple.columns)]).groups[0]
        empty.update(np.array(triple.columns)[np.isnan(values).all(axis=0)])
    part.header = tuple("" if index in empty else name for index, name in enumerate(whole.header))
    return part


def split_by_sensor(table: Table, case: Case) -> list[Table]:
    """Split a table that names each row's sensor into a table for each motion sensor.

    Any other table is returned as it is. In text without a header, each sensor may have its own
    columns, so its lines are parsed anew.
    """
    for column in _spare_columns(table):
        key = names.key(table.header[column])
        hinted = _is_text(table, column) and (not key or file_name(table.first_row[column]).role)
        if not (hinted or _SENSOR.fullmatch(key)):
            continue
        codes, texts = table.labels(column)
        sensors = _sensor_names(texts, key, case) if len(texts) <= 256 else None
        if not sensors:
            continue
        whole = TableView(table)
        whole.sorted_by += (column,)
        parts: list[Table] = []
        for code, name in enumerate(sensors):
            is_motion = file_name(name).role in MOTIONS or file_name(name).motion
            if is_motion and isinstance(table, TextTable) and not any(table.header):
                parts.append(table.lines_with(texts[code], name))
            elif is_motion:
                parts.append(_sensor_table(whole, np.flatnonzero(codes == code), name))
            elif name:
                case.quality.unread.append(f"the rows of {name}")
        if not parts:
            raise OnlyOthersError(", ".join(sensors)[:200])
        return parts
    return [table]


def person_column(table: Table) -> int | None:
    """Return the first column whose name says that it identifies a person, if there is one."""
    return next(
        (i for i in _spare_columns(table) if _PERSON.fullmatch(names.key(table.header[i]))), None
    )


def _median_change(before: Floats, after: Floats) -> float:
    """Return the median difference between pairs of rows, summed over the axes."""
    return float(np.nanmedian(np.append(np.abs(after - before).sum(axis=1), 0)))


def _recordings_alternate(table: Table, column: int, channel: Channel) -> bool:
    """Return whether the rows of several recordings alternate, going by the labels in `column`.

    Labels that name devices only have to alternate. For other labels, a row must also be far more
    like the last row with the same label than like the row before it.
    """
    codes = table.head().labels(column).codes[:HEAD_ROWS]
    switches = np.flatnonzero(np.diff(codes))
    if len(switches) < 8 or codes.max() > 32 or len(switches) < 3 * len(np.unique(codes)):
        return False
    if _DEVICE.fullmatch(names.key(table.header[column])):
        return True
    values = table.head().read([("number", channel.columns)], lenient=True).groups[0]
    order = np.argsort(codes, kind="stable")
    resumed = (np.diff(order) > 1) & (np.diff(codes[order]) == 0)
    within_label = _median_change(values[order[:-1][resumed]], values[order[1:][resumed]])
    return _median_change(values[switches], values[switches + 1]) > 2 * within_label


def _candidates(table: Table, used: set[int], case: Case) -> Iterator[int]:
    """Yield the columns that may sort the rows, and that neither `used` nor an option takes."""
    chosen = (case.options.label_column, case.options.split_by)
    settled = [names.column_called(table.header, name) for name in filter(None, chosen)]
    for column in _spare_columns(table):
        key = names.key(table.header[column])
        named = any(pattern.fullmatch(key) for pattern in (_PERSON, _LABEL, _SENSOR, _DEVICE))
        like_a_label = case.app is ANY_TABLE and (
            _is_text(table, column) or table.first_cell(column).isdecimal()
        )
        if column not in (*used, *settled) and (named or like_a_label):
            yield column


def _list_labels(labels: Labels) -> str:
    """List the first three labels for a message."""
    return ", ".join(text[:20] for text in labels.texts[:3]) + (", …" if labels.texts[3:] else "")


def check_sorting(table: Table, channel: Channel, used: set[int], case: Case) -> None:
    """Refuse a table that would merge people or devices, and flag unused activity labels.

    `used` holds the columns that are being read.
    """
    for column in list(_candidates(table, used, case))[:MOST_EXAMINED]:
        key = names.key(table.header[column])
        alternating = _recordings_alternate(table, column, channel)
        identifies = _PERSON.fullmatch(key) or re.fullmatch("sensor(id|name)?", key)
        if not (alternating or identifies or _LABEL.fullmatch(key) or _is_text(table, column)):
            continue
        labels = table.labels(column)
        count = sum(map(bool, labels.texts))
        if not 1 < count <= len(labels.codes) / 4:
            continue
        name = table.describe_column(column)
        option = repr(table.header[column]) if table.header[column] else column + 1
        if alternating or identifies:
            raise InputError(
                f"{name} sorts its rows into {count} recordings ({_list_labels(labels)}); ingest "
                f"or analyze it with --split-by {option}, which makes a trip of each"
            )
        case.quality.add(Finding.UNUSED_LABELS, column=name, count=count, argument=option)
